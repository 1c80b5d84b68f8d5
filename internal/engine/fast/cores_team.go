package fast

import (
	"context"
	"sync"
	"time"

	"github.com/wendgraph/wend/internal/engine/walk"
	"github.com/wendgraph/wend/pipe"
)

// A team is the workers of one divided total.
type team struct {
	run    *pipe.Run
	plan   *pipe.Plan // of a worker
	cores  int
	shared sync.Map
	spare  *sync.Pool // of batches

	mutex sync.Mutex
	dealt int        // how much of the scan has been given out
	parts chan *part // in the order of the scan; its room bounds the results that wait

	// What the workers of a merged division hand in.
	handedIn sync.Mutex
	arrivals []newGroups
	worst    outcome

	busy, totalling time.Duration // the time of all workers, and that of the total
}

// A part is a share of the scan and, once done is closed, its results.
type part struct {
	from, to int
	done     chan struct{}
	outcome  outcome
	results  []delivery
	rows     int // in all of those
	took     time.Duration
}

// A delivery is what a worker has given a [Hand].
type delivery struct {
	batch   *pipe.Batch
	deliver func(pipe.Accumulator, *pipe.Batch)
}

type outcome uint8

const (
	finished outcome = iota
	unsuited         // the division does not suit this graph
	failed
)

func newTeam(run *pipe.Run, plan *pipe.Plan, cores int, spare *sync.Pool) *team {
	return &team{run: run, plan: plan, cores: cores, spare: spare, parts: make(chan *part, 8*cores)}
}

// An assignment tells a worker its team, by way of its context, since the input of its run is that of the query.
type assignment struct {
	*team
	isFirst bool
}

type assignmentKey struct{}

// work runs the workers, and feeds their results to a stage, or merges them into its accumulator. No goroutine outlives it.
func (t *team) work(total *total) outcome {
	ctx, cancel := context.WithCancel(t.run.Context())
	var workers sync.WaitGroup
	defer workers.Wait()
	defer cancel()
	if deadline, ok := Engine.Deadline(t.run); ok {
		timer := time.AfterFunc(time.Until(deadline), cancel)
		defer timer.Stop()
	}

	// Half of the budget is for the workers, and half for the total.
	limits, reserved := t.run.Limits(), Engine.MemoryLeft(t.run)/2
	limits.Memory = max(reserved/int64(t.cores), 1)
	busyCores.Add(int32(t.cores - 1))
	for i := range t.cores {
		workers.Go(func() {
			if i > 0 {
				defer busyCores.Add(-1)
			}
			cursor := t.plan.OpenWith(context.WithValue(ctx, assignmentKey{}, assignment{t, i == 0}), t.run.Graph(), limits, t.run.Input())
			cursor.NextBatch()
			cursor.Close()
		})
	}
	for covered := 0; covered < walk.Whole; {
		p := t.nextPart(ctx)
		if p == nil || Engine.MemoryLeft(t.run) < reserved {
			return failed
		}
		if p.outcome != finished {
			return p.outcome
		}
		start := time.Now()
		t.feed(total, p.results)
		t.totalling += time.Since(start)
		t.busy += p.took
		covered = p.to
	}
	if total.merged != nil {
		workers.Wait()
		start := time.Now()
		if outcome := t.merge(total.merged); outcome != finished {
			return outcome
		}
		t.totalling += time.Since(start)
	}
	if t.run.Stopped() {
		return failed
	}
	total.Next(pipe.All) // to its demand for input
	total.Push(nil)
	return finished
}

// nextPart waits for the results of the next share. It returns nil if the run has stopped.
func (t *team) nextPart(ctx context.Context) *part {
	if t.run.Stopped() {
		return nil
	}
	select {
	case p := <-t.parts:
		<-p.done
		return p
	case <-ctx.Done():
		return nil
	}
}

func (t *team) feed(total *total, results []delivery) {
	for i := 0; i < len(results) && !t.run.Stopped(); i++ {
		Engine.Swap(total.in, results[i].batch)
		t.spare.Put(results[i].batch)
		if deliver := results[i].deliver; deliver != nil {
			deliver(total.accumulator, total.in)
			continue
		}
		total.Next(pipe.All) // it has no output yet, and asks for input
		total.Push(total.in)
		total.Next(pipe.All)
	}
}

// deal returns the next share, of about some size, or nil if there is none. Toward the end they shrink, so that all workers finish together.
func (t *team) deal(ctx context.Context, size int) *part {
	const smallest = walk.Whole / 512
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if t.dealt == walk.Whole {
		return nil
	}
	size = min(size, max((walk.Whole-t.dealt)/(2*t.cores), smallest))
	p := &part{from: t.dealt, to: min(t.dealt+size, walk.Whole), done: make(chan struct{})}
	select {
	case t.parts <- p:
		t.dealt = p.to
		return p
	case <-ctx.Done():
		return nil
	}
}

// OfTeam returns what the workers on one total have in common under a key. The first to ask creates it, as does a run that works alone.
func OfTeam[K comparable, T any](run *pipe.Run, key K, create func() T) T {
	share := Engine.Scope(run).Share
	if share == nil {
		return create()
	}
	once, _ := share.Team.LoadOrStore(key, sync.OnceValue(create))
	return once.(func() T)()
}
