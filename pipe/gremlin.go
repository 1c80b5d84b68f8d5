package pipe

import (
	"errors"
	"iter"
	"math/bits"
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
)

// A Gremlin is a traverser: where it stands, how many equal ones it stands for, and what it remembers.
// It is a value, so siblings never see each other's marks.
type Gremlin struct {
	Value graph.Value
	Bulk  int64
	baggage
	// origin is set while a child pipeline runs over a whole batch. It is the row of that batch, counted from 1,
	// which this gremlin descends from.
	origin int32
}

// baggage is what only some programs use. A batch has a column of it only once a gremlin has any.
type baggage struct {
	trail *trail
	sack  *graph.Value // nil for the plan's initial sack
}

// A trail is a gremlin's history, newest first, sharing its tail with its siblings'. An entry is a mark or,
// in a plan that keeps paths, a move.
type trail struct {
	parent *trail
	object graph.Value
	mark   string // empty for a move
}

func (r *Run) extend(parent *trail, object graph.Value, mark string) *trail {
	const slab = 64
	if len(r.trails) == 0 {
		r.trails = make([]trail, slab)
	}
	if isWorthCounting(object) {
		r.largeInTrails = true
	}
	entry := &r.trails[0]
	*entry, r.trails = trail{parent, object, mark}, r.trails[1:]
	return entry
}

// isWorthCounting reports whether a trail's object is large enough to count against the budget.
func isWorthCounting(object graph.Value) bool {
	return !object.Kind().IsElement() && object.Footprint().Bytes >= largeTrailValue
}

// Spawn returns a gremlin with no history that stands on v.
func (r *Run) Spawn(v graph.Value) Gremlin { return r.Move(Gremlin{Bulk: 1}, v) }

// Move returns g on another object, which joins its path if the plan keeps paths.
func (r *Run) Move(g Gremlin, to graph.Value) Gremlin {
	g.Value = to
	if r.plan.options.Paths {
		g.trail = r.extend(g.trail, to, "")
	}
	return g
}

// Mark returns g with a mark, whose name is not empty, on its object.
func (r *Run) Mark(g Gremlin, name string) Gremlin {
	g.trail = r.extend(g.trail, g.Value, name)
	return g
}

// Sack returns g's sack.
func (r *Run) Sack(g Gremlin) graph.Value {
	if g.sack == nil {
		return r.plan.options.Sack
	}
	return *g.sack
}

// WithSack returns g with another sack.
func (g Gremlin) WithSack(sack graph.Value) Gremlin {
	g.sack = &sack
	return g
}

func (b *Batch) changeSacks(change func(row int, sack graph.Value) graph.Value) {
	const slab = 16 // one that stays keeps them all
	b.baggage = slice.Padded(b.baggage, b.Len(), baggage{})
	var sacks []graph.Value
	for row := 0; row < len(b.baggage) && !b.run.Stopped(); row++ {
		if len(sacks) == 0 || b.run.metLarge {
			sacks = make([]graph.Value, min(slab, len(b.baggage)-row))
		}
		sacks[0] = change(row, b.run.Sack(Gremlin{baggage: b.baggage[row]}))
		b.baggage[row].sack, sacks = &sacks[0], sacks[1:]
	}
}

// Marked returns the object that most recently got a mark.
func (g Gremlin) Marked(name string) (graph.Value, bool) {
	for object := range g.Marks(name) {
		return object, true
	}
	return graph.Value{}, false
}

// Marks yields every object that got a mark, newest first. In a plan that keeps paths, an object that got it
// twice without a move between comes once.
func (g Gremlin) Marks(name string) iter.Seq[graph.Value] {
	return func(yield func(graph.Value) bool) {
		var newer *trail // the last that was yielded, unless a move has been passed since
		for t := g.trail; t != nil && name != ""; t = t.parent {
			if t.mark == "" {
				newer = nil
			}
			if t.mark != name || newer != nil && newer.object.Equal(t.object) && t.lastMove() != nil {
				continue
			}
			if !yield(t.object) {
				return
			}
			newer = t
		}
	}
}

// History yields the objects of g's path, newest first. It is empty unless the plan keeps paths.
func (g Gremlin) History() iter.Seq[graph.Value] {
	return func(yield func(graph.Value) bool) {
		for t := g.trail; t != nil; t = t.parent {
			if t.mark == "" && !yield(t.object) {
				return
			}
		}
	}
}

// Path returns g's path with its marks. It is empty unless the plan keeps paths.
func (g Gremlin) Path() graph.Path {
	length := 0
	for range g.History() {
		length++
	}
	path := graph.Path{Objects: make([]graph.Value, length)}
	for t, i := g.trail, length-1; i >= 0; t = t.parent {
		if t.mark == "" {
			path.Objects[i] = t.object
			i--
			continue
		}
		if path.Marks == nil {
			path.Marks = make([][]string, length)
		}
		if !slices.Contains(path.Marks[i], t.mark) {
			path.Marks[i] = slices.Insert(path.Marks[i], 0, t.mark)
		}
	}
	return path
}

// failOverflow fails the run for a bulk that does not fit. Whichever pipe meets that, a loop is the likely cause.
func (r *Run) failOverflow() {
	const overflow = "the number of traversers does not fit in 64 bits"
	if r.hasOpenLoop {
		r.Fail(errors.New(overflow + ", most likely because repeat() goes round a cycle for ever: " +
			"put simplePath() or dedup() in its body, or bound it with times() or loops()"))
	}
	r.Fail(errors.New(overflow))
}

// AddBulks returns a + b, and fails the run if that overflows.
func (r *Run) AddBulks(a, b int64) int64 {
	if a+b < 0 {
		r.failOverflow()
		return 1
	}
	return a + b
}

// MultiplyBulks returns a * b, and fails the run if that overflows.
func (r *Run) MultiplyBulks(a, b int64) int64 {
	high, low := bits.Mul64(uint64(a), uint64(b))
	if high != 0 || int64(low) < 0 {
		r.failOverflow()
		return 1
	}
	return int64(low)
}
