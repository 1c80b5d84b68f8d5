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
		w := &worker{run: run, done: run.NewBatch()}
		w.done.Add(pipe.Gremlin{Bulk: 1})
		Engine.Scope(run).Offer(&w.share, func() { w.child = run.NewChild(d.Each) })
		if d.Relay != nil {
			w.relay = d.Relay(run)
		}
		if d.merged != nil {
			w.accumulator = d.merged.Start(run).(Mergeable)
		}
		return w
	})
}

type worker struct {
	pipe.Input
	run   *pipe.Run
	share walk.Share
	child *pipe.Child
	done  *pipe.Batch     // what Next gives
	relay Relay           // or nil
	held  [16]pipe.Memory // for the results of its latest shares, which may still be waiting

	accumulator Mergeable // that takes the results, if the division is merged
	arrivals    []newGroups
	rows        int // that it has taken
}

// Next works until no share is left. It then gives a batch that means nothing, since a cursor that meets the end of its
// results closes, and the team may still be using this run's buffers.
func (w *worker) Next(int) (*pipe.Batch, pipe.Demand) {
	// Shares start small, since the first may be slow. They stay small enough for work that is all in one place to be spread.
	const firstSize, largest = walk.Whole / 1024, walk.Whole / 32
	job, size := w.run.Context().Value(assignmentKey{}).(assignment), firstSize
	for n := 0; job.isFirst || int(busyCores.Load()) <= runtime.GOMAXPROCS(0); n++ {
		p := job.deal(size)
		if p == nil {
			break
		}
		w.share = walk.Share{From: p.from, To: p.to, Team: &job.shared}
		w.cover(job.team, p, &w.held[n%len(w.held)])
		if p.isTooSmall() {
			size = min(4*size, largest)
		}
		job.finish(p)
	}
	if w.accumulator != nil {
		w.handIn(job.team)
	}
	return w.done, pipe.More
}

// isTooSmall reports whether a share was too quick to outweigh handing it over. Past some number of results, a larger
// one would only make them wait outside the cache.
func (p *part) isTooSmall() bool {
	const aim, manyRows = 300 * time.Microsecond, 2048
	return p.took < aim && p.rows < manyRows
}

func (w *worker) cover(t *team, p *part, memory *pipe.Memory) {
	began := time.Now()
	memory.Release()
	hand := func(results *pipe.Batch, deliver func(Collector, *pipe.Batch)) {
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
	if w.relay != nil {
		w.relay.EndShare(hand)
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
