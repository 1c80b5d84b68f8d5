package fast

import (
	"math"
	"runtime"
	"sync/atomic"
	"time"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/pipe"
)

// A pipeline that begins with a scan, treats each gremlin alone and ends in a total can run on several cores.
// Workers each take a share of the scan after another, and run the pipeline on it in a run of their own. The
// query's own goroutine feeds their results, in the order of the shares, to pipes that make the total of them:
//
//	scan | filter | groupCount     in each share
//	add up the maps                once
//
// The result is thus the same however the scan was cut. Whatever goes wrong in a worker, from an error to a lack of
// memory, the query falls back on its own goroutine, which then meets what it would have met alone.

// A Division is one way to split a total.
type Division struct {
	Each  []pipe.Pipe // for each share
	Total []pipe.Pipe // over the results of all shares
	// Exact, if set, reports whether a share's result can be part of a total. Floats that are added cannot, since they would round differently.
	Exact func(graph.Value) bool

	merged *pipe.Reducer // in place of Total; see [ByMerging]
}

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
	work    atomic.Int64 // about how long a run takes on one core
}

func (d *divided) String() string { return d.pipes[len(d.pipes)-1].String() }

// Start implements [pipe.Pipe].
func (d *divided) Start(run *pipe.Run) pipe.Stage {
	return &dividedStage{divided: d, run: run, alone: run.NewChild(d.pipes), totals: make([]pipe.Stage, len(d.divisions)), merged: make([]Mergeable, len(d.divisions)), in: run.NewBatch()}
}

// busyCores counts the goroutines that work on large totals, so that many queries at once each stay on one.
var busyCores atomic.Int32

type dividedStage struct {
	pipe.Input
	*divided
	run    *pipe.Run
	alone  *pipe.Child
	totals []pipe.Stage // for each division, once it is needed
	merged []Mergeable  // the accumulators of those that are merged
	in     *pipe.Batch

	total   pipe.Stage // that has the results, if the run was divided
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
	usual, began := time.Duration(s.work.Load()), time.Now()
	var work time.Duration
	if usual >= Dividing.Work {
		busy := int(busyCores.Add(1))
		defer busyCores.Add(-1)
		if cores := min(s.run.Limits().Cores, runtime.GOMAXPROCS(0)-busy+1); cores > 1 {
			work = s.divide(cores)
		}
	}
	out := s.next(want)
	if s.total == nil {
		work = time.Since(began)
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
			s.totals[n], s.merged[n] = s.divisions[n].startTotal(s.run)
		}
		t := newTeam(s.run, s.workers[n], cores)
		outcome := t.work(s.totals[n], s.merged[n], s.in)
		if outcome == inexact || outcome == finished && !s.divisions[n].pays(t) && Dividing.Work > 0 {
			s.givenUp.CompareAndSwap(int32(n), int32(n+1))
		}
		if outcome == finished {
			s.total = s.totals[n]
			return t.busy
		}
		s.totals[n].Reset()
		if outcome == failed {
			break
		}
	}
	return 0
}

// pays reports whether a team has spent little enough of its time on handing over rows and on the total. Groups are merged only after the
// workers have ended, and each worker has had to make most of them, so that may take a far smaller share.
func (d *Division) pays(t *team) bool {
	if d.merged != nil {
		return t.merging <= t.elapsed/6
	}
	return t.merging <= t.elapsed/2 && t.handing <= t.busy/3
}

func (s *dividedStage) Reset() {
	s.Input.Reset()
	s.alone.Begin()
	if s.total != nil {
		s.total.Reset()
	}
	s.total, s.running = nil, false
}
