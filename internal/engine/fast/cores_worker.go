package fast

import (
	"runtime"
	"time"

	"github.com/wendgraph/wend/internal/engine/walk"
	"github.com/wendgraph/wend/pipe"
)

// workerPipe is the one pipe of a worker's plan. Asked for results, it works on shares until there are none.
func workerPipe(d Division) pipe.Pipe {
	return pipe.New("worker", func(run *pipe.Run) pipe.Stage {
		w := &worker{run: run}
		Engine.Scope(run).Offer(&w.share, func() { w.child = run.NewChild(d.Each) })
		if d.Relay != nil {
			w.relay = d.Relay(run)
		}
		if d.isMerged() {
			w.accumulator = d.reducer.Start(run).(Mergeable)
		}
		return w
	})
}

type worker struct {
	pipe.Input
	run   *pipe.Run
	share walk.Share
	child *pipe.Child
	relay Relay           // or nil
	held  [16]pipe.Memory // for the results of its latest shares, which may still be waiting

	accumulator Mergeable // that takes the results, if the division is merged
	arrivals    []newGroups
	rows        int // that it has taken
}

func (w *worker) Next(int) (*pipe.Batch, pipe.Demand) {
	ctx := w.run.Context()
	job := ctx.Value(assignmentKey{}).(assignment)
	const firstSize = walk.Whole / 1024
	size := firstSize
	for n := 0; job.isFirst || int(busyCores.Load()) <= runtime.GOMAXPROCS(0); n++ {
		p := job.deal(ctx, size)
		if p == nil {
			break
		}
		w.share = walk.Share{From: p.from, To: p.to, Team: &job.shared}
		w.cover(job.team, p, &w.held[n%len(w.held)])
		if p.isTooSmall() {
			size = min(4*size, walk.Whole)
		}
		outcome := p.outcome
		close(p.done)
		if outcome != finished {
			break
		}
	}
	if w.accumulator != nil {
		w.handIn(job.team)
	}
	return nil, pipe.Done
}

// isTooSmall reports whether a share was too quick to outweigh handing it over, and what the total does again with
// its results. Past some number of those, larger shares would only make them wait outside the cache.
func (p *part) isTooSmall() bool {
	const aim, aimForEachRow, manyRows = 500 * time.Microsecond, 20 * time.Microsecond, 4096
	return p.rows < manyRows && p.took < aim+time.Duration(p.rows)*aimForEachRow
}

func (w *worker) cover(t *team, p *part, memory *pipe.Memory) {
	began := time.Now()
	memory.Release()
	hand := func(results *pipe.Batch, deliver func(pipe.Accumulator, *pipe.Batch)) {
		kept, reused := t.spare.Get().(*pipe.Batch)
		if !reused {
			kept = new(pipe.Batch)
		}
		Engine.Hold(memory, results)
		p.results, p.rows = append(p.results, delivery{kept, deliver}), p.rows+results.Len()
		Engine.Swap(kept, results)
	}
	w.child.Begin(pipe.Gremlin{Bulk: 1})
	for batch := w.child.Next(pipe.All); batch != nil; batch = w.child.Next(pipe.All) {
		switch {
		case w.accumulator != nil:
			w.rows += batch.Len()
			w.accumulator.Add(batch)
		case w.relay != nil:
			w.relay.Pass(batch, hand)
		default:
			hand(batch, nil)
		}
	}
	if w.accumulator != nil {
		w.noteShare(p)
	}
	if w.share.Refused {
		p.outcome = unsuited
	}
	if w.run.Stopped() {
		p.outcome = failed
	}
	p.took = time.Since(began)
}

func (w *worker) Reset() {
	w.Input.Reset()
	w.child.Begin()
	w.share, w.arrivals, w.rows = walk.Share{}, w.arrivals[:0], 0
	if w.relay != nil {
		w.relay.Reset()
	}
	if w.accumulator != nil {
		w.accumulator.Reset()
	}
}
