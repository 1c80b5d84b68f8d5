package pipe

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
)

// A Batch is a row of gremlins, stored by column. While all stand on nodes, or all on edges, of the run's
// graph they are bare handles. The other columns are empty until a gremlin needs them.
type Batch struct {
	run     *Run
	kind    graph.Kind // KindNode or KindEdge while handles is in use
	handles []graph.Handle
	values  []graph.Value
	bulks   []int64
	baggage []baggage
	origins []int32

	marks      []markColumn // what follows the trails in baggage; see marks.go
	trailsMade int          // from those columns, one gremlin at a time

	// deferred says that the paths lack the last move. It holds only from a move to the filter after it.
	deferred bool
}

// NewBatch returns an empty batch for a stage to fill and reuse.
func (r *Run) NewBatch() *Batch { return &Batch{run: r} }

// Len returns the number of gremlins, each of which may have a bulk of many.
func (b *Batch) Len() int { return len(b.handles) + len(b.values) }

// Reset empties the batch.
func (b *Batch) Reset() {
	b.handles, b.values = b.handles[:0], b.values[:0]
	b.bulks, b.origins = b.bulks[:0], b.origins[:0]
	b.baggage, b.marks = b.baggage[:0], b.marks[:0]
}

// Truncate keeps the first n gremlins.
func (b *Batch) Truncate(n int) {
	b.handles = b.handles[:min(n, len(b.handles))]
	b.values = b.values[:min(n, len(b.values))]
	b.bulks = b.bulks[:min(n, len(b.bulks))]
	b.baggage = b.baggage[:min(n, len(b.baggage))]
	b.origins = b.origins[:min(n, len(b.origins))]
	for m := range b.marks {
		c := &b.marks[m]
		c.handles, c.values = c.handles[:min(n, len(c.handles))], c.values[:min(n, len(c.values))]
	}
}

// Handles returns the batch's own column of handles and their kind, or nil if it holds values.
func (b *Batch) Handles() ([]graph.Handle, graph.Kind) {
	if len(b.handles) == 0 {
		return nil, graph.KindNull
	}
	return b.handles, b.kind
}

// Value returns the object that gremlin i stands on.
func (b *Batch) Value(i int) graph.Value {
	if len(b.handles) == 0 {
		return b.values[i]
	}
	return b.run.element(b.kind, b.handles[i])
}

// Bulk returns the bulk of gremlin i.
func (b *Batch) Bulk(i int) int64 {
	if len(b.bulks) == 0 {
		return 1
	}
	return b.bulks[i]
}

// Count returns the sum of the bulks.
func (b *Batch) Count() int64 {
	if len(b.bulks) == 0 {
		return int64(b.Len())
	}
	var count, signs int64 // signs turns negative if any partial sum overflows
	for _, bulk := range b.bulks {
		count += bulk
		signs |= count
	}
	if signs < 0 {
		b.run.failOverflow()
		return 1
	}
	return count
}

func (b *Batch) baggageAt(i int) baggage {
	if len(b.marks) > 0 {
		return b.baggageWithMarks(i)
	}
	return b.baggageBeforeMarks(i)
}

func (b *Batch) baggageBeforeMarks(i int) baggage {
	if len(b.baggage) == 0 {
		return baggage{}
	}
	return b.baggage[i]
}

func (b *Batch) originAt(i int) int32 {
	if len(b.origins) == 0 {
		return 0
	}
	return b.origins[i]
}

// isBare reports whether the gremlins carry nothing but their objects.
func (b *Batch) isBare() bool { return len(b.bulks)+len(b.baggage)+len(b.marks)+len(b.origins) == 0 }

// At returns gremlin i.
func (b *Batch) At(i int) Gremlin {
	return Gremlin{b.Value(i), b.Bulk(i), b.baggageAt(i), b.originAt(i)}
}

// bareAt returns a gremlin on the object of gremlin i, for a reader of nothing else.
func (b *Batch) bareAt(i int) Gremlin { return Gremlin{Value: b.Value(i), Bulk: 1} }

// Add appends a gremlin. An element of another version becomes that of the run's, if it has it.
func (b *Batch) Add(g Gremlin) {
	b.addValue(g.Value)
	b.carry(1, g.Bulk, g.baggage, g.origin)
}

func (b *Batch) addValue(v graph.Value) {
	if kind := v.Kind(); kind == graph.KindNode || kind == graph.KindEdge {
		if h, ok := b.run.handleOf(v); ok {
			b.addHandle(kind, h)
			return
		}
	} else if kind >= graph.KindString {
		b.run.admit(v.Footprint())
	}
	b.useValues()
	b.values = append(b.values, v)
}

func (b *Batch) addHandle(kind graph.Kind, h graph.Handle) {
	if b.takesHandles(kind) {
		b.handles = append(b.handles, h)
		return
	}
	b.useValues()
	b.values = append(b.values, b.run.element(kind, h))
}

// AddHandles appends g moved to each of these nodes or edges of the run's graph.
func (b *Batch) AddHandles(g Gremlin, kind graph.Kind, handles ...graph.Handle) {
	if b.takesHandles(kind) {
		b.handles = append(b.handles, handles...)
	} else {
		for _, h := range handles {
			b.addHandle(kind, h)
		}
	}
	b.carryMoved(len(handles), &g)
}

// takesHandles reports whether elements of a kind can be added as bare handles. An empty batch takes on that kind.
func (b *Batch) takesHandles(kind graph.Kind) bool {
	if b.Len() == 0 {
		b.kind = kind
	}
	return b.kind == kind && len(b.values) == 0
}

// useValues turns bare handles into values, so that any object can be added.
func (b *Batch) useValues() {
	for _, h := range b.handles {
		b.values = append(b.values, b.run.element(b.kind, h))
	}
	b.handles = b.handles[:0]
}

// carry gives the n gremlins that were added last their bulk, baggage and origin.
func (b *Batch) carry(n int, bulk int64, carried baggage, origin int32) {
	if len(b.marks) > 0 {
		b.marksToTrails()
	}
	if bulk != 1 || len(b.bulks) > 0 {
		b.bulks = slice.Padded(slice.Padded(b.bulks, b.Len()-n, 1), b.Len(), bulk)
	}
	if carried != (baggage{}) || len(b.baggage) > 0 {
		b.baggage = slice.Padded(slice.Padded(b.baggage, b.Len()-n, baggage{}), b.Len(), carried)
	}
	if origin != 0 || len(b.origins) > 0 {
		b.origins = slice.Padded(slice.Padded(b.origins, b.Len()-n, 0), b.Len(), origin)
	}
}

// carryMoved is carry for gremlins that have just moved on from another.
func (b *Batch) carryMoved(n int, from *Gremlin) {
	if n > 0 {
		b.carry(n, from.Bulk, from.baggage, from.origin)
		b.recordMoves(b.Len() - n)
	}
}

// recordMoves adds to the paths of the gremlins from start on, if the plan keeps paths.
func (b *Batch) recordMoves(start int) {
	if b.run.plan.options.Paths {
		b.extendTrails(start, "")
	}
}

func (b *Batch) recordDeferredMoves() {
	if b.deferred {
		b.deferred = false
		b.recordMoves(0)
	}
}

func (b *Batch) extendTrails(start int, mark string) {
	b.marksToTrails()
	b.baggage = slice.Padded(b.baggage, b.Len(), baggage{})
	for i := start; i < len(b.baggage); i++ {
		b.baggage[i].trail = b.run.extend(b.baggage[i].trail, b.Value(i), mark)
	}
}

// Keep drops all gremlins but those at the positions, which ascend.
func (b *Batch) Keep(positions []int32) {
	if len(positions) < b.Len() {
		b.handles, b.values = keep(b.handles, positions), keep(b.values, positions)
		b.bulks, b.baggage = keep(b.bulks, positions), keep(b.baggage, positions)
		b.origins = keep(b.origins, positions)
		for m := range b.marks {
			c := &b.marks[m]
			c.handles, c.values = keep(c.handles, positions), keep(c.values, positions)
		}
	}
}

// keep is [slice.Keep] for a column that may be empty because no gremlin needs it.
func keep[T any](column []T, positions []int32) []T {
	if len(column) == 0 {
		return column
	}
	return slice.Keep(column, positions)
}

func (b *Batch) setBulk(i int, bulk int64) {
	if bulk != b.Bulk(i) {
		b.bulks = slice.Padded(b.bulks, b.Len(), 1)
		b.bulks[i] = bulk
	}
}

func (b *Batch) multiply(bulk int64) {
	if bulk != 1 {
		b.bulks = slice.Padded(b.bulks, b.Len(), 1)
		for i := range b.bulks {
			b.bulks[i] = b.run.MultiplyBulks(b.bulks[i], bulk)
		}
	}
}

// setOrigin gives all gremlins one origin.
func (b *Batch) setOrigin(origin int32) {
	b.origins = b.origins[:0]
	if origin != 0 {
		b.origins = slice.Padded(b.origins, b.Len(), origin)
	}
}

func (r *Run) element(kind graph.Kind, h graph.Handle) graph.Value {
	return r.tables().Element(kind, h).Value()
}

func (r *Run) handleOf(v graph.Value) (graph.Handle, bool) {
	e := v.Element()
	if e.Graph() == r.Graph() {
		return e.Handle(), true
	}
	e, ok := r.Graph().Resolve(e)
	return e.Handle(), ok
}
