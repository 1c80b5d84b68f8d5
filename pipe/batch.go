package pipe

import (
	"slices"

	"github.com/wendgraph/wend/graph"
)

// A Batch is a row of gremlins, stored by column. While all stand on nodes, or all on edges, of the run's
// graph they are bare handles. The columns for bulk and baggage are empty until a gremlin needs them.
type Batch struct {
	run     *Run
	kind    graph.Kind // KindNode or KindEdge while handles is in use
	handles []graph.Handle
	values  []graph.Value
	bulks   []int64
	baggage []baggage
	// deferred: the paths still lack the last move. That holds only from a move to the filter after it.
	deferred bool
}

// NewBatch returns an empty batch for a stage to fill and reuse.
func (r *Run) NewBatch() *Batch { return &Batch{run: r} }

// Len returns the number of gremlins, each of which may have a bulk of many.
func (b *Batch) Len() int { return len(b.handles) + len(b.values) }

// Reset empties the batch.
func (b *Batch) Reset() { b.Truncate(0) }

// Truncate keeps the first n gremlins.
func (b *Batch) Truncate(n int) {
	b.handles, b.values = b.handles[:min(n, len(b.handles))], b.values[:min(n, len(b.values))]
	b.bulks, b.baggage = b.bulks[:min(n, len(b.bulks))], b.baggage[:min(n, len(b.baggage))]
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
	var count, signs int64
	for _, bulk := range b.bulks {
		count += bulk
		signs |= count
	}
	if signs < 0 {
		b.run.Fail(errBulkOverflow)
		return 1
	}
	return count
}

func (b *Batch) baggageAt(i int) baggage {
	if len(b.baggage) == 0 {
		return baggage{}
	}
	return b.baggage[i]
}

// At returns gremlin i.
func (b *Batch) At(i int) Gremlin { return Gremlin{b.Value(i), b.Bulk(i), b.baggageAt(i)} }

// Add appends a gremlin. An element of another version becomes that of the run's, if it has it.
func (b *Batch) Add(g Gremlin) {
	b.addValue(g.Value)
	b.carry(1, g.Bulk, g.baggage)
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
	b.carryMoved(len(handles), g.Bulk, g.baggage)
}

func (b *Batch) takesHandles(kind graph.Kind) bool {
	if b.Len() == 0 {
		b.kind = kind
	}
	return b.kind == kind && len(b.values) == 0
}

func (b *Batch) useValues() {
	for _, h := range b.handles {
		b.values = append(b.values, b.run.element(b.kind, h))
	}
	b.handles = b.handles[:0]
}

// carry gives the n gremlins that were added last their bulk and baggage.
func (b *Batch) carry(n int, bulk int64, carried baggage) {
	if bulk != 1 || len(b.bulks) > 0 {
		b.bulks = pad(pad(b.bulks, b.Len()-n, 1), b.Len(), bulk)
	}
	if carried != (baggage{}) || len(b.baggage) > 0 {
		b.baggage = pad(pad(b.baggage, b.Len()-n, baggage{}), b.Len(), carried)
	}
}

// carryMoved is carry for gremlins that have just moved.
func (b *Batch) carryMoved(n int, bulk int64, carried baggage) {
	if n > 0 {
		b.carry(n, bulk, carried)
		b.recordMoves(b.Len() - n)
	}
}

// recordMoves adds to the paths of the gremlins from start on, if the plan keeps paths.
func (b *Batch) recordMoves(start int) {
	if b.run.plan.options.Paths {
		b.extendTrails(start, "")
	}
}

func (b *Batch) recordDeferred() {
	if b.deferred {
		b.deferred = false
		b.recordMoves(0)
	}
}

// siblingsEnd returns the end of the row of gremlins that have the trail of gremlin start.
func (b *Batch) siblingsEnd(start int) int {
	if len(b.baggage) == 0 {
		return b.Len()
	}
	end := start + 1
	for shared := b.baggage[start].trail; end < len(b.baggage) && b.baggage[end].trail == shared; {
		end++
	}
	return end
}

func (b *Batch) extendTrails(start int, mark string) {
	b.baggage = pad(b.baggage, b.Len(), baggage{})
	for i := start; i < len(b.baggage); i++ {
		b.baggage[i].trail = b.run.extend(b.baggage[i].trail, b.Value(i), mark)
	}
}

func pad[T any](column []T, length int, filler T) []T {
	n := len(column)
	if n >= length {
		return column
	}
	column = slices.Grow(column, length-n)[:length]
	for i := n; i < length; i++ {
		column[i] = filler
	}
	return column
}

// Append adds the gremlins of another batch from start up to, but without, end.
func (b *Batch) Append(from *Batch, start, end int) {
	if start == end {
		return
	}
	before := b.Len()
	if len(from.handles) > 0 && b.takesHandles(from.kind) {
		b.handles = append(b.handles, from.handles[start:end]...)
	} else {
		for i := start; i < end; i++ {
			b.addValue(from.Value(i))
		}
	}
	b.bulks = appendColumn(b.bulks, before, from.bulks, start, end, 1)
	b.baggage = appendColumn(b.baggage, before, from.baggage, start, end, baggage{})
}

// appendAt adds the gremlins of another batch at some positions, in their order.
func (b *Batch) appendAt(from *Batch, positions []int32) {
	if len(from.handles) > 0 && len(from.bulks)+len(from.baggage)+len(b.bulks)+len(b.baggage) == 0 && b.takesHandles(from.kind) {
		for _, i := range positions {
			b.handles = append(b.handles, from.handles[i])
		}
		return
	}
	for _, i := range positions {
		b.Append(from, int(i), int(i)+1)
	}
}

func appendColumn[T any](column []T, before int, from []T, start, end int, absent T) []T {
	switch {
	case len(from) > 0:
		return append(pad(column, before, absent), from[start:end]...)
	case len(column) > 0:
		return pad(column, before+end-start, absent)
	}
	return column
}

// Keep drops all gremlins but those at the positions, which ascend.
func (b *Batch) Keep(positions []int32) {
	if len(positions) < b.Len() {
		b.handles, b.values = keep(b.handles, positions), keep(b.values, positions)
		b.bulks, b.baggage = keep(b.bulks, positions), keep(b.baggage, positions)
	}
}

func keep[T any](column []T, positions []int32) []T {
	if len(column) == 0 {
		return column
	}
	for to, from := range positions {
		column[to] = column[from]
	}
	return column[:len(positions)]
}

func (b *Batch) setBulk(i int, bulk int64) {
	if bulk != b.Bulk(i) {
		b.bulks = pad(b.bulks, b.Len(), 1)
		b.bulks[i] = bulk
	}
}

func (r *Run) element(kind graph.Kind, h graph.Handle) graph.Value {
	return r.graph.Tables().Element(kind, h).Value()
}

func (r *Run) handleOf(v graph.Value) (graph.Handle, bool) {
	e := v.Element()
	if e.Graph() == r.graph {
		return e.Handle(), true
	}
	e, ok := r.graph.Resolve(e)
	return e.Handle(), ok
}
