package steps

import (
	"fmt"

	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/internal/storage/table"
	"github.com/wendgraph/wend/internal/values/kinds"
	"github.com/wendgraph/wend/pipe"
)

// A barrier merges equal gremlins. That normally changes only their bulk, but under withSack(1, sum) two gremlins on one
// node become one with the sack 2, and under withBulk(false) one of bulk 1. Such merges are done here, and only where a
// barrier is written.

func compileBarrier(s *call) {
	merge := s.merge()
	switch {
	case len(s.Args) == 0:
		s.emit(merge)
	case program.IsToken(s.Args[0], program.NormSack):
		s.emit(merge, pipe.Gather("normSack", func(run *pipe.Run) pipe.Gatherer { return &sackScaler{run: run, held: run.NewBuffer()} }))
	default:
		size := s.Integer(s.Args[0])
		if size < 1 {
			s.Expected("a positive size or Barrier.normSack", s.Args[0])
		}
		s.emit(pipe.New(s.String(), func(run *pipe.Run) pipe.Stage {
			return &windowStage{size: int(min(size, pipe.All)), barrier: merge.Start(run), part: run.NewBatch()}
		}))
	}
}

// merge returns the barrier that makes one of equal gremlins.
func (s *call) merge() pipe.Pipe {
	if !s.merging.changesResults() {
		return pipe.Merge()
	}
	how, paths, marks := s.merging, s.overall.Any(plan.ReadsPath), s.marked
	return pipe.Gather("merge sacks", func(run *pipe.Run) pipe.Gatherer {
		return &sackMerger{merging: how, run: run, byPath: paths, byMarks: marks}
	})
}

// A sackMerger merges the gremlins that have the same object and remember the same.
type sackMerger struct {
	merging
	run             *pipe.Run
	byPath, byMarks bool

	keys     table.Set[graph.Value]
	gremlins []pipe.Gremlin
	memory   pipe.Memory
}

// key is equal for the gremlins that merge: their object, with their path or their marks if the program has those.
func (m *sackMerger) key(g pipe.Gremlin) graph.Value {
	if !m.byPath && !m.byMarks {
		return g.Value
	}
	path, parts := g.Path(), []graph.Value{g.Value}
	if m.byPath {
		parts = append(parts, path.Objects...)
	}
	for i, marks := range path.Marks {
		for _, mark := range marks {
			parts = append(parts, graph.Entry(graph.String(mark), path.Objects[i]))
		}
	}
	return graph.List(parts...)
}

func (m *sackMerger) Add(in *pipe.Batch) {
	for i := 0; i < in.Len() && !m.run.Stopped(); i++ {
		g := in.At(i)
		key := m.key(g)
		n, added := m.keys.Add(key)
		if added {
			m.gremlins = append(m.gremlins, g)
			m.memory.HoldValue(m.run, key)
			m.memory.Hold(m.run, 3*entrySize)
			continue
		}
		first := &m.gremlins[n]
		if !m.dropBulk {
			first.Bulk = m.run.AddBulks(first.Bulk, g.Bulk)
		}
		if m.sacks != nil {
			sack, err := m.sacks(m.run.Sack(*first), m.run.Sack(g))
			m.run.Fail(err)
			*first = first.WithSack(sack)
		}
	}
}

func (m *sackMerger) Finish(out *pipe.Buffer) {
	for _, g := range m.gremlins {
		out.Add(g)
	}
}

func (m *sackMerger) Reset() {
	m.keys.Reset()
	m.gremlins = m.gremlins[:0]
	m.memory.Release()
}

// A sackScaler replaces each sack by its share of all of them, weighted by bulk.
type sackScaler struct {
	run  *pipe.Run
	held *pipe.Buffer
}

func (s *sackScaler) Add(in *pipe.Batch) { s.held.Append(in) }
func (s *sackScaler) Reset()             { s.held.Reset() }

func (s *sackScaler) Finish(out *pipe.Buffer) {
	apply := func(combine operation, a, b graph.Value) graph.Value {
		if !a.Kind().IsNumber() {
			s.run.Fail(fmt.Errorf("each sack %w", kinds.Needs("a number", a)))
		}
		result, err := combine(a, b)
		s.run.Fail(err)
		return result
	}
	weight := func(g pipe.Gremlin) graph.Value { return apply(funcs.Mul, s.run.Sack(g), graph.Int64(g.Bulk)) }
	total := graph.Float64(0)
	for i := 0; i < s.held.Len() && !s.run.Stopped(); i++ {
		total = apply(funcs.Add, total, weight(s.held.At(i)))
	}
	for i := 0; i < s.held.Len() && !s.run.Stopped(); i++ {
		g := s.held.At(i)
		out.Add(g.WithSack(apply(funcs.Div, weight(g), total)))
	}
}

// A windowStage is barrier(n). It feeds a barrier n gremlins, ends its input, hands on what it gives, and starts it
// again for the next n.
type windowStage struct {
	pipe.Input
	size    int
	barrier pipe.Stage
	part    *pipe.Batch
	taken   int
	closed  bool // the barrier has had all of this window
}

func (w *windowStage) Next(want int) (*pipe.Batch, pipe.Demand) {
	for {
		out, _ := w.barrier.Next(want)
		if out != nil {
			return out, pipe.More
		}
		if w.closed {
			w.restart()
		}
		w.part.Reset()
		for w.taken < w.size {
			g, ok := w.TakeOne()
			if !ok {
				break
			}
			w.part.Add(g)
			w.taken++
		}
		switch {
		case w.part.Len() > 0:
			w.barrier.Push(w.part)
		case w.taken == w.size || w.Ended() && w.taken > 0:
			w.barrier.Push(nil)
			w.closed = true
		default:
			return w.Answer(nil, pipe.Demand(w.size-w.taken))
		}
	}
}

func (w *windowStage) restart() {
	w.barrier.Reset()
	w.taken, w.closed = 0, false
}

func (w *windowStage) Reset() {
	w.Input.Reset()
	w.restart()
}
