package fast

import (
	"math"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/wendgraph/wend/pipe"
)

// A pipeline that begins with a scan, treats each gremlin alone and ends in a total can run on several cores.
// Workers each take a share of the scan after another, and run the pipeline on it in a run of their own.
// Their results go, in the order of the shares, to pipes that make the total of them:
//
//	scan | filter | max     in each share
//	max                     once
//
// The result is thus the same however the scan was cut. Whatever goes wrong in a worker, from an error to a lack of
// memory, the query falls back on its own goroutine, which then meets what it would have met alone.

// Dividing says from when a total is divided. Tests lower it, so that small graphs are.
var Dividing = struct {
	Elements int           // in the graph
	Work     time.Duration // that the plan's last runs took
}{Elements: 50_000, Work: 2 * time.Millisecond}

// OnAllCores returns a pipe that does what some pipes do at the start of a plan. For a large total it tries the
// divisions, each until it has proved not to work or not to pay.
func OnAllCores(pipes []pipe.Pipe, options pipe.Options, divisions ...Division) pipe.Pipe {
	d := &divided{pipes: pipes, divisions: divisions}
	options.Timeout = 0 // the workers get the deadline of the query
	for _, division := range divisions {
		d.workers = append(d.workers, pipe.NewPlan([]pipe.Pipe{workerPipe(division)}, options))
	}
	d.work.Store(int64(unknownWork))
	return d
}

// unknownWork has a plan's first run divided.
const unknownWork = time.Duration(math.MaxInt64)

type divided struct {
	pipes     []pipe.Pipe
	divisions []Division
	workers   []*pipe.Plan // for each division

	givenUp atomic.Int32 // how many of the divisions
	losses  atomic.Int32 // the runs in a row in which the present division has not paid
	spare   sync.Pool    // batches that the total has finished with
	work    atomic.Int64 // about how long a run takes on one core
	onOne   atomic.Int64 // how long the latest slow run on one core took, or 0
}

func (d *divided) String() string { return d.pipes[len(d.pipes)-1].String() }

// Start implements [pipe.Pipe].
func (d *divided) Start(run *pipe.Run) pipe.Stage {
	return &dividedStage{divided: d, run: run, alone: run.NewChild(d.pipes), totals: make([]*total, len(d.divisions))}
}

// busyCores counts the goroutines that work on large totals, so that many queries at once each stay on one.
var busyCores atomic.Int32

type dividedStage struct {
	pipe.Input
	*divided
	run    *pipe.Run
	alone  *pipe.Child
	totals []*total // for each division, once it is needed

	total   *total // that has the results, if the run was divided
	running bool
}

func (s *dividedStage) Next(want int) (*pipe.Batch, pipe.Demand) {
	if !s.running {
		start := s.Take()
		if start == nil {
			return s.Answer(nil, pipe.Pull)
		}
		s.running = true
		s.alone.BeginBatch(start)
		if g := s.run.Graph(); g.NodeCount()+g.EdgeCount() >= Dividing.Elements && !g.Writable() {
			return answer(s.first(want))
		}
	}
	return answer(s.next(want))
}

func answer(out *pipe.Batch) (*pipe.Batch, pipe.Demand) {
	if out == nil {
		return nil, pipe.Done
	}
	return out, pipe.More
}

func (s *dividedStage) next(want int) *pipe.Batch {
	if s.total == nil {
		return s.alone.Next(want)
	}
	out, _ := s.total.Next(want)
	return out
}

// first does all the work, since a total has no result before that, and notes how much it was.
func (s *dividedStage) first(want int) *pipe.Batch {
	usual := time.Duration(s.work.Load())
	var work time.Duration
	if usual >= Dividing.Work {
		busy := int(busyCores.Add(1))
		defer busyCores.Add(-1)
		if cores := min(s.run.Limits().Cores, runtime.GOMAXPROCS(0)-busy+1); cores > 1 {
			work = s.divide(cores)
		}
	}
	began := time.Now()
	out := s.next(want)
	if s.total == nil {
		work = time.Since(began)
		if work >= Dividing.Work {
			s.onOne.Store(int64(work))
		}
	}
	switch {
	case usual == unknownWork:
		s.work.Store(int64(work))
	case max(usual, work) >= Dividing.Work: // quick plans write nothing, since many goroutines may be running them
		s.work.Store(int64(max(work, usual/4))) // a shared plan may have quick runs between its slow ones
	}
	return out
}

// divide sets s.total to a stage that has had the results of all shares, unless it gives up. It returns the workers' time.
func (s *dividedStage) divide(cores int) time.Duration {
	for n := int(s.givenUp.Load()); n < len(s.divisions); n++ {
		if s.totals[n] == nil {
			s.totals[n] = s.divisions[n].startTotal(s.run)
		}
		t := &team{run: s.run, total: s.totals[n], cores: cores, spare: &s.spare}
		var outcome outcome
		switch allowed := time.Duration(s.onOne.Load()); {
		case !s.divisions[n].MayRepeatWork || Dividing.Work == 0:
			outcome = t.work(s.run.Context(), s.workers[n])
		case allowed == 0:
			return 0
		default:
			outcome = t.workWithin(allowed, s.workers[n])
		}
		if outcome == unsuited || outcome != failed && s.keepsLosing(outcome == finished && s.divisions[n].pays(t)) {
			s.givenUp.CompareAndSwap(int32(n), int32(n+1))
			s.losses.Store(0)
		}
		if outcome == finished {
			s.total = s.totals[n]
			return t.busy
		}
		s.totals[n].Reset()
		if outcome != unsuited {
			break
		}
	}
	return 0
}

// keepsLosing notes whether a run has paid. One that has not proves little, since the machine may have been busy.
func (d *divided) keepsLosing(paid bool) bool {
	const enough = 2
	if paid || Dividing.Work == 0 {
		d.losses.Store(0)
		return false
	}
	return d.losses.Add(1) >= enough
}

// pays reports whether the total has taken little enough time beside the workers. Groups are merged only after the
// workers have ended, and each worker has had to make most of them, so that may take a far smaller share.
func (d *Division) pays(t *team) bool {
	if d.merged != nil {
		return t.totalling <= t.busy/8
	}
	return t.totalling <= t.busy
}

func (s *dividedStage) Reset() {
	s.Input.Reset()
	s.alone.Begin()
	if s.total != nil {
		s.total.Reset()
	}
	s.total, s.running = nil, false
}
