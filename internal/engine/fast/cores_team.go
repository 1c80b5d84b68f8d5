package fast

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/wendgraph/wend/internal/engine/walk"
	"github.com/wendgraph/wend/pipe"
)

// A team is the workers of one divided total. The query's own goroutine is the first of them.
//
// Shares are dealt in the order of the scan, and wait in that order. A worker that finishes one then feeds the total
// with all that are ready at the front, unless another is doing so. Results thus mostly reach the total while they are
// still in the cache, and only one goroutine at a time touches the query's run.
type team struct {
	run    *pipe.Run
	total  *total
	cores  int
	shared sync.Map
	spare  *sync.Pool // of batches
	cancel context.CancelFunc

	reserved int64 // bytes of the budget, for the workers

	mutex    sync.Mutex
	hasRoom  sync.Cond // in waiting
	dealt    int       // how much of the scan has been given out
	waiting  []*part
	feeding  bool
	worst    outcome
	arrivals []newGroups // that the workers of a merged division hand in

	busy, totalling time.Duration // the time of all shares, and that of the total
}

// waitingForEach bounds the shares whose results wait, for each worker.
const waitingForEach = 8

// A part is a share of the scan, and its results.
type part struct {
	from, to int
	done     bool
	outcome  outcome
	results  []delivery
	rows     int // in all of those
	took     time.Duration
}

// A delivery is what a worker has given a [Hand].
type delivery struct {
	batch   *pipe.Batch
	deliver func(Collector, *pipe.Batch)
}

type outcome uint8

const (
	finished outcome = iota
	unsuited         // the division does not suit this graph
	late             // it has taken longer than one core does
	failed
)

var errLate = errors.New("one core is quicker")

// An assignment tells a worker its team, by way of its context, since the input of its run is that of the query.
type assignment struct {
	*team
	isFirst bool
}

type assignmentKey struct{}

// workWithin is work that is given up after some time.
func (t *team) workWithin(allowed time.Duration, plan *pipe.Plan) outcome {
	ctx, cancel := context.WithTimeoutCause(t.run.Context(), allowed, errLate)
	defer cancel()
	outcome := t.work(ctx, plan)
	if outcome == failed && errors.Is(context.Cause(ctx), errLate) {
		return late
	}
	return outcome
}

// work runs a plan of one worker on each core, and ends the total's input. No goroutine outlives it.
func (t *team) work(ctx context.Context, plan *pipe.Plan) outcome {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	t.cancel, t.hasRoom.L = cancel, &t.mutex
	if deadline, ok := Engine.Deadline(t.run); ok {
		timer := time.AfterFunc(time.Until(deadline), cancel)
		defer timer.Stop()
	}

	// Half of the budget is for the workers, and half for the total.
	limits := t.run.Limits()
	t.reserved = Engine.MemoryLeft(t.run) / 2
	limits.Memory = max(t.reserved/int64(t.cores), 1)
	cursors := make([]pipe.Cursor, t.cores)
	for i := range cursors {
		cursors[i] = plan.OpenWith(context.WithValue(ctx, assignmentKey{}, assignment{t, i == 0}), t.run.Graph(), limits, t.run.Input())
		defer cursors[i].Close() // only at the end, since the others may use its buffers
	}
	var others sync.WaitGroup
	busyCores.Add(int32(t.cores - 1))
	for i := 1; i < t.cores; i++ {
		others.Go(func() {
			defer busyCores.Add(-1)
			cursors[i].NextBatch()
		})
	}
	cursors[0].NextBatch()
	others.Wait()
	return t.endTotal()
}

func (t *team) endTotal() outcome {
	if t.worst == finished && t.total.merged != nil {
		start := time.Now()
		t.merge(t.total.merged)
		t.totalling += time.Since(start)
	}
	if t.worst != finished {
		return t.worst
	}
	if t.dealt < walk.Whole || t.run.Stopped() {
		return failed
	}
	t.total.Next(pipe.All) // to its demand for input
	t.total.Push(nil)
	return finished
}

// deal returns the next share, of about some size, or nil if there is none. Toward the end they shrink, so that all workers finish together.
func (t *team) deal(size int) *part {
	const smallest = walk.Whole / 512
	t.mutex.Lock()
	defer t.mutex.Unlock()
	for len(t.waiting) >= waitingForEach*t.cores && t.worst == finished {
		t.hasRoom.Wait()
	}
	if t.dealt == walk.Whole || t.worst != finished {
		return nil
	}
	size = min(size, max((walk.Whole-t.dealt)/(2*t.cores), smallest))
	p := &part{from: t.dealt, to: min(t.dealt+size, walk.Whole)}
	t.dealt, t.waiting = p.to, append(t.waiting, p)
	return p
}

// finish takes back a share with its results.
func (t *team) finish(p *part) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	p.done = true
	t.busy += p.took
	t.note(p.outcome)
	for !t.feeding && t.worst == finished && len(t.waiting) > 0 && t.waiting[0].done {
		ready := t.waiting[0]
		t.feeding = true
		t.mutex.Unlock()
		outcome := t.feed(ready.results)
		t.mutex.Lock()
		t.feeding, t.waiting = false, t.waiting[1:]
		t.note(outcome)
		t.hasRoom.Signal()
	}
}

// note stops all workers after the first outcome that is not good, which stands. The caller holds the mutex.
func (t *team) note(o outcome) {
	if o != finished && t.worst == finished {
		t.worst = o
		t.cancel()
		t.hasRoom.Broadcast()
	}
}

func (t *team) feed(results []delivery) outcome {
	start, total := time.Now(), t.total
	for i := 0; i < len(results) && !t.run.Stopped(); i++ {
		Engine.Swap(total.in, results[i].batch)
		t.spare.Put(results[i].batch)
		if deliver := results[i].deliver; deliver != nil {
			deliver(total.collector, total.in)
			continue
		}
		total.Next(pipe.All) // it has no output yet, and asks for input
		total.Push(total.in)
		total.Next(pipe.All)
	}
	t.totalling += time.Since(start)
	if t.run.Stopped() || Engine.MemoryLeft(t.run) < t.reserved {
		return failed
	}
	return finished
}

// OfTeam returns what the workers on one total have in common under a key. The first to ask creates it, as does a run
// that works alone. It may lie in that one's buffers, which no other query gets before the team has ended.
func OfTeam[K comparable, T any](run *pipe.Run, key K, create func() T) T {
	share := Engine.Scope(run).Share
	if share == nil {
		return create()
	}
	once, _ := share.Team.LoadOrStore(key, sync.OnceValue(create))
	return once.(func() T)()
}
