package pipe

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
)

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
	if len(b.marks)+len(from.marks) > 0 {
		b.matchMarks(before, from)
	}
	for m := range b.marks {
		c, other := &b.marks[m], &from.marks[m]
		c.handles = appendColumn(c.handles, before, other.handles, start, end, 0)
		c.values = appendColumn(c.values, before, other.values, start, end, graph.Value{})
	}
	b.bulks = appendColumn(b.bulks, before, from.bulks, start, end, 1)
	b.baggage = appendColumn(b.baggage, before, from.baggage, start, end, baggage{})
	b.origins = appendColumn(b.origins, before, from.origins, start, end, 0)
}

// appendAt adds the gremlins of another batch at some positions, in their order.
func (b *Batch) appendAt(from *Batch, positions []int32) {
	if len(positions) == 0 {
		return
	}
	before := b.Len()
	if len(from.handles) > 0 && b.takesHandles(from.kind) {
		b.handles = appendColumnAt(b.handles, before, from.handles, positions, 0)
	} else {
		for _, i := range positions {
			b.addValue(from.Value(int(i)))
		}
	}
	b.carryAt(before, from, positions)
}

// carryAt gives the gremlins from before on what those of another batch at some positions carry.
func (b *Batch) carryAt(before int, from *Batch, positions []int32) {
	if len(b.marks)+len(from.marks) > 0 {
		b.matchMarks(before, from)
	}
	for m := range b.marks {
		c, other := &b.marks[m], &from.marks[m]
		c.handles = appendColumnAt(c.handles, before, other.handles, positions, 0)
		c.values = appendColumnAt(c.values, before, other.values, positions, graph.Value{})
	}
	b.bulks = appendColumnAt(b.bulks, before, from.bulks, positions, 1)
	b.baggage = appendColumnAt(b.baggage, before, from.baggage, positions, baggage{})
	b.origins = appendColumnAt(b.origins, before, from.origins, positions, 0)
}

// take moves the gremlins of another batch to this one, and leaves that one the room that this one had.
func (b *Batch) take(from *Batch) {
	b.Reset()
	*b, *from = *from, *b
	b.run, from.run, from.kind = from.run, b.run, b.kind
}

// descend fills an empty batch with gremlins on some elements. Each carries what the gremlin at its row of another batch
// does, if there is one. It adds nothing to their paths.
func (b *Batch) descend(from *Batch, rows []int32, kind graph.Kind, handles []graph.Handle) {
	b.kind, b.handles = kind, append(b.handles, handles...)
	if from != nil {
		b.carryAt(0, from, rows)
	}
}

func appendColumnAt[T any](column []T, before int, from []T, positions []int32, absent T) []T {
	if len(from) == 0 {
		return appendColumn(column, before, nil, 0, len(positions), absent)
	}
	column = slices.Grow(slice.Padded(column, before, absent), len(positions))[:before+len(positions)]
	for to, i := range positions {
		column[before+to] = from[i]
	}
	return column
}

// appendColumn appends part of a column to another that has, or would have, a length of before.
// An empty column stands for one that is all absent.
func appendColumn[T any](column []T, before int, from []T, start, end int, absent T) []T {
	switch {
	case len(from) > 0:
		return append(slice.Padded(column, before, absent), from[start:end]...)
	case len(column) > 0:
		return slice.Padded(column, before+end-start, absent)
	}
	return column
}
