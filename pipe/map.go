package pipe

import (
	"slices"

	"github.com/wendgraph/wend/graph"
)

// Identity passes every gremlin on.
func Identity() Pipe {
	return Transform("identity", func(*Run) func(*Batch) { return func(*Batch) {} })
}

// Transform changes each batch in place. It asks for no more input than is wanted of it.
func Transform(description string, start func(*Run) func(*Batch)) Pipe {
	return New(description, func(run *Run) Stage { return &transformStage{change: start(run)} })
}

type transformStage struct {
	Input
	change  func(*Batch)
	dropped bool
}

func (s *transformStage) Next(want int) (*Batch, Demand) {
	in := s.Take()
	if in != nil {
		before := in.Len()
		s.change(in)
		s.dropped = s.dropped || in.Len() < before
	}
	if s.dropped { // it has turned out to be a filter, which needs more than is wanted of it
		return s.Answer(in, Pull)
	}
	return s.Answer(in, Demand(want))
}

func (s *transformStage) Reset() { s.Input, s.dropped = Input{}, false }

// Map moves each gremlin to the value of an expression, and drops it if there is none.
func Map(e Expr) Pipe { return mapping{mapTransform(e), e} }

type mapping struct {
	Pipe
	expr Expr
}

func mapTransform(e Expr) Pipe {
	return Transform(e.String(), func(run *Run) func(*Batch) {
		eval := e.startBatch(run)
		return func(in *Batch) {
			values := in.keepValues(eval)
			in.moveTo(values)
			if run.metLarge {
				clear(values) // or each Map in a row would keep its own
			}
		}
	})
}

// moveTo moves each gremlin to the value at its position.
func (b *Batch) moveTo(values []graph.Value) {
	b.handles, b.values = b.handles[:0], b.values[:0]
	if len(values) > 0 && values[0].Kind().IsElement() {
		for _, v := range values {
			b.addValue(v)
		}
	} else {
		b.values = append(b.values, values...)
	}
	b.recordMoves(0)
}

// Each replaces each gremlin with what a function makes of it, and drops it if that reports false.
// It serves side effects, and changes to marks, sack or bulk.
func Each(description string, start func(*Run) func(Gremlin) (Gremlin, bool)) Pipe {
	return Transform(description, func(run *Run) func(*Batch) {
		change, out := start(run), run.NewBatch()
		var sacks Memory
		return func(in *Batch) {
			out.Reset()
			for i := 0; i < in.Len() && !run.Stopped(); i++ {
				g, ok := change(in.At(i))
				if !ok || g.Bulk <= 0 {
					continue
				}
				out.Add(g)
				if g.sack != nil {
					sacks.HoldValue(run, *g.sack)
				}
			}
			sacks.Release()
			*in, *out = *out, *in
		}
	})
}

// Mark sets marks, whose names are not empty, on the object of each gremlin.
func Mark(names ...string) Pipe {
	return marking(names, func(in *Batch, name string) { in.extendTrails(0, name) })
}

func marking(names []string, mark func(in *Batch, name string)) Pipe {
	names = slices.Clone(names)
	return Transform(call("mark", names...), func(run *Run) func(*Batch) {
		run.stages += len(names) // each adds to every trail, as a stage would
		return func(in *Batch) {
			for _, name := range names {
				mark(in, name)
			}
		}
	})
}

// An Expand appends the objects that a gremlin moves to.
type Expand func(objects []graph.Value, g Gremlin) []graph.Value

// FlatMap moves each gremlin to each of the objects that a function gives for it.
func FlatMap(description string, start func(*Run) Expand) Pipe {
	return New(description, func(run *Run) Stage { return newFlatMap(run, start(run)) })
}

func newFlatMap(run *Run, expand Expand) *flatMapStage {
	return &flatMapStage{run: run, expand: expand, out: run.NewBatch()}
}

type flatMapStage struct {
	Input
	run     *Run
	expand  Expand
	out     *Batch
	from    Gremlin
	objects []graph.Value
	emitted int
}

func (s *flatMapStage) Next(want int) (*Batch, Demand) {
	s.out.Reset()
	for room := s.run.Room(want); s.out.Len() < room; {
		if s.emitted == len(s.objects) {
			var ok bool
			s.from, ok = s.TakeOne()
			if !ok || s.run.Stopped() {
				break
			}
			s.objects, s.emitted = s.expand(s.objects[:0], s.from), 0
		}
		n := min(room-s.out.Len(), len(s.objects)-s.emitted)
		for _, object := range s.objects[s.emitted : s.emitted+n] {
			s.out.addValue(object)
		}
		s.out.carryMoved(n, &s.from)
		s.emitted += n
	}
	return s.Answer(s.out, Pull)
}

func (s *flatMapStage) Reset() { s.Input, s.objects, s.emitted = Input{}, s.objects[:0], 0 }
