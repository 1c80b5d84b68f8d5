package fast

import (
	"context"
	"runtime"
	"sync"
	"time"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/engine/walk"
	"github.com/wendgraph/wend/pipe"
)

// A team is the workers of one divided total.
type team struct {
	run    *pipe.Run
	plan   *pipe.Plan // of a worker
	cores  int
	shared sync.Map

	mutex sync.Mutex
	dealt int        // how much of the scan has been given out
	parts chan *part // in the order of the scan; its room bounds the results that wait

	// What the workers of a merged division hand in.
	handedIn sync.Mutex
	arrivals []newGroups
	worst    outcome

	elapsed, busy, merging time.Duration
	handing                time.Duration // the part of busy that went into copying results for the total
}

// A part is a share of the scan and, once done is closed, its results.
type part struct {
	from, to int
	done     chan struct{}
	outcome  outcome
	results  []pipe.Gremlin
	took     time.Duration
	handing  time.Duration
}

type outcome uint8

const (
	finished outcome = iota
	inexact          // the division does not suit this graph
	failed
)

func newTeam(run *pipe.Run, plan *pipe.Plan, cores int) *team {
	return &team{run: run, plan: plan, cores: cores, parts: make(chan *part, 8*cores)}
}

// An assignment tells a worker its team, by way of its context, since the input of its run is that of the query.
type assignment struct {
	*team
	isFirst bool
}

type assignmentKey struct{}

// work runs the workers, and feeds their results to a stage, or merges them into its accumulator. No goroutine outlives it.
func (t *team) work(total pipe.Stage, merged Mergeable, in *pipe.Batch) outcome {
	began := time.Now()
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
		t.feed(total, in, p.results)
		t.merging += time.Since(start)
		t.busy += p.took
		t.handing += p.handing
		covered = p.to
	}
	if merged != nil {
		workers.Wait()
		start := time.Now()
		if outcome := t.merge(merged); outcome != finished {
			return outcome
		}
		t.merging += time.Since(start)
	}
	if t.run.Stopped() {
		return failed
	}
	total.Next(pipe.All) // to its demand for input
	total.Push(nil)
	t.elapsed = time.Since(began)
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

func (t *team) feed(total pipe.Stage, in *pipe.Batch, results []pipe.Gremlin) {
	for len(results) > 0 && !t.run.Stopped() {
		total.Next(pipe.All) // it has no output yet, and asks for input
		n := min(len(results), t.run.Room(pipe.All))
		in.Reset()
		for _, g := range results[:n] {
			in.Add(g)
		}
		total.Push(in)
		total.Next(pipe.All)
		results = results[n:]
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

// workerPipe is the one pipe of a worker's plan. Asked for results, it works on shares until there are none.
func workerPipe(d Division) pipe.Pipe {
	return pipe.New("worker", func(run *pipe.Run) pipe.Stage {
		w := &worker{run: run, exact: d.Exact}
		Engine.Scope(run).Offer(&w.share, func() { w.child = run.NewChild(d.Each) })
		if d.merged != nil {
			w.accumulator = d.merged.Start(run).(Mergeable)
		}
		return w
	})
}

type worker struct {
	pipe.Input
	run   *pipe.Run
	exact func(graph.Value) bool
	share walk.Share
	child *pipe.Child
	held  [16]pipe.Memory // for the results of its latest shares, which may still be waiting

	accumulator Mergeable // that takes the results, if the division is merged
	arrivals    []newGroups
}

func (w *worker) Next(int) (*pipe.Batch, pipe.Demand) {
	ctx := w.run.Context()
	job := ctx.Value(assignmentKey{}).(assignment)
	// A share should take long enough to outweigh handing it over, and the making and merging of its results.
	const firstSize, aim, aimForEachResult = walk.Whole / 1024, 300 * time.Microsecond, 2 * time.Microsecond
	size := firstSize
	for n := 0; job.isFirst || int(busyCores.Load()) <= runtime.GOMAXPROCS(0); n++ {
		p := job.deal(ctx, size)
		if p == nil {
			break
		}
		w.share = walk.Share{From: p.from, To: p.to, Team: &job.shared}
		w.cover(p, &w.held[n%len(w.held)])
		took, outcome, weight := p.took, p.outcome, len(p.results)
		for _, g := range p.results[:min(weight, 1)] {
			weight += g.Value.Len()
		}
		close(p.done)
		if outcome != finished {
			break
		}
		if took < aim+time.Duration(weight)*aimForEachResult {
			size = min(4*size, walk.Whole)
		}
	}
	if w.accumulator != nil {
		w.handIn(job.team)
	}
	return nil, pipe.Done
}

func (w *worker) cover(p *part, memory *pipe.Memory) {
	const gremlinSize = 96 // with the room that a slice grows by
	began := time.Now()
	memory.Release()
	w.child.Begin(pipe.Gremlin{Bulk: 1})
	for batch := w.child.Next(pipe.All); batch != nil; batch = w.child.Next(pipe.All) {
		if w.accumulator != nil {
			w.accumulator.Add(batch)
			continue
		}
		if !memory.Hold(w.run, int64(gremlinSize*batch.Len())) {
			break
		}
		copying := time.Now()
		for i := range batch.Len() {
			g := batch.At(i)
			if w.exact != nil && !w.exact(g.Value) {
				p.outcome = inexact
			}
			memory.HoldValue(w.run, g.Value)
			p.results = append(p.results, g)
		}
		p.handing += time.Since(copying)
	}
	if w.accumulator != nil {
		w.noteShare(p)
	}
	if w.share.Refused {
		p.outcome = inexact
	}
	if w.run.Stopped() {
		p.outcome = failed
	}
	p.took = time.Since(began)
}

func (w *worker) Reset() {
	w.Input.Reset()
	w.child.Begin()
	w.share, w.arrivals = walk.Share{}, w.arrivals[:0]
	if w.accumulator != nil {
		w.accumulator.Reset()
	}
}
