package pipe

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
)

// A batch can keep its gremlins' latest marks in columns, beside their trails. A trail costs an allocation for each
// mark and a search for each read. A column is copied like any other, and is read for the whole batch at once.
// After as('a').out().as('b'), three gremlins may be
//
//	a  1 1 2
//	b  5 6 5
//
// The columns become trails when a stage reads many gremlins one by one. Neighbours with the same marks then share
// their trail, and so could merge. The planner therefore asks for columns only where that cannot show.

// A markColumn is one entry of every gremlin's trail. It has handles or values.
type markColumn struct {
	name    string // empty for a move
	kind    graph.Kind
	handles []graph.Handle
	values  []graph.Value

	// The entry that was made last, and its element.
	entry   *trail
	entryOf graph.Handle
}

// mostMarkColumns bounds what each move copies. Older marks go into the trails.
const mostMarkColumns = 8

// addMark gives each gremlin one more mark, on the element or the value at its row. kind is that of the elements, or null.
func (b *Batch) addMark(name string, kind graph.Kind, handles []graph.Handle, values []graph.Value) {
	if len(b.marks) == mostMarkColumns {
		b.marksToTrails()
	}
	c := b.newMarkColumn(name, kind)
	c.handles = append(c.handles, handles...)
	c.values = append(c.values, values...)
}

// newMarkColumn adds an empty column, in the room of an earlier one.
func (b *Batch) newMarkColumn(name string, kind graph.Kind) *markColumn {
	b.marks = slices.Grow(b.marks, 1)[:len(b.marks)+1]
	b.trailsMade = 0
	c := &b.marks[len(b.marks)-1]
	*c = markColumn{name: name, kind: kind, handles: c.handles[:0], values: c.values[:0]}
	return c
}

// markInColumns is [Mark] for a program in which no gremlins merge.
func markInColumns(names ...string) Pipe {
	return marking(names, func(in *Batch, name string) {
		switch {
		case len(in.handles) > 0:
			in.addMark(name, in.kind, in.handles, nil)
		case in.Len() < fewValues || slices.ContainsFunc(in.values, isWorthCounting): // only a trail counts against the budget
			in.extendTrails(0, name)
		default:
			in.addMark(name, graph.KindNull, nil, in.values)
		}
	})
}

// extend returns a trail with the column's entry for a row.
func (c *markColumn) extend(run *Run, parent *trail, row int) *trail {
	if len(c.values) > 0 {
		return run.extend(parent, c.values[row], c.name)
	}
	h := c.handles[row]
	if c.entry == nil || c.entry.parent != parent || c.entryOf != h {
		c.entry, c.entryOf = run.extend(parent, run.element(c.kind, h), c.name), h
	}
	return c.entry
}

// baggageWithMarks is baggageAt for a batch that has columns of marks. It keeps those while few gremlins are asked for.
func (b *Batch) baggageWithMarks(i int) baggage {
	const fewShare = 8
	b.trailsMade++
	if b.trailsMade > b.Len()/fewShare {
		b.marksToTrails()
		return b.baggage[i]
	}
	carried := b.baggageBeforeMarks(i)
	for m := range b.marks {
		carried.trail = b.marks[m].extend(b.run, carried.trail, i)
	}
	return carried
}

// marksToTrails moves the marks out of their columns, if there are any.
func (b *Batch) marksToTrails() {
	for m := range b.marks {
		c := &b.marks[m]
		b.baggage = slice.Padded(b.baggage, len(c.handles)+len(c.values), baggage{})
		for i := range b.baggage {
			b.baggage[i].trail = c.extend(b.run, b.baggage[i].trail, i)
		}
	}
	b.marks = b.marks[:0]
}

// matchMarks gives a batch that had so many gremlins the same columns of marks as another, or takes away those of both.
func (b *Batch) matchMarks(before int, from *Batch) {
	alike := func(x, y markColumn) bool { return x.name == y.name && x.kind == y.kind }
	switch {
	case before == 0:
		b.marks = b.marks[:0]
		for m := range from.marks {
			b.newMarkColumn(from.marks[m].name, from.marks[m].kind)
		}
	case !slices.EqualFunc(b.marks, from.marks, alike):
		b.marksToTrails()
		from.marksToTrails()
	}
}

// siblingsEnd returns the end of the row of gremlins that have the marks of gremlin start.
func (b *Batch) siblingsEnd(start int) int {
	if len(b.baggage)+len(b.marks) == 0 {
		return b.Len()
	}
	end := start + 1
	for end < b.Len() && b.haveSameMarks(start, end) {
		end++
	}
	return end
}

func (b *Batch) haveSameMarks(i, j int) bool {
	for m := range b.marks {
		if handles := b.marks[m].handles; len(handles) == 0 || handles[i] != handles[j] {
			return false
		}
	}
	return len(b.baggage) == 0 || b.baggage[i].trail == b.baggage[j].trail
}
