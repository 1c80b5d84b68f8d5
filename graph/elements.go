package graph

import (
	"fmt"
	"iter"

	"github.com/wendgraph/wend/internal/storage/table"
)

// A Handle is an element's dense number among those of its kind, from 1. It means the same element
// throughout a version, and may be reused in a later one.
type Handle uint32

// maxSlots leaves a bit of each handle and slot free for a flag.
const maxSlots = 1<<31 - 1

// elements is the table of the nodes, the edges or the labels.
type elements struct {
	rows    table.Vec[row]
	count   int
	slotRow slotRow
	free    table.Stack[Handle]
	retired table.Stack[Handle] // deleted in this transaction
	ids     idTable
	props   columns
	lists   table.Vec[*propList] // for the elements whose shape is listed
	facets  columns
}

type row struct {
	slot  uint32 // zero for no element; labels, which have no slots, use 1
	class uint32 // a node's label list, or an edge's type
	shape uint32
}

func (g *Graph) table(kind Kind) *elements {
	switch kind {
	case KindNode:
		return &g.nodes
	case KindEdge:
		return &g.edges
	case KindLabel:
		return &g.labels.elements
	}
	return &noElements
}

var noElements elements

// edit returns a table for writing.
func (g *Graph) edit(kind Kind) *elements {
	if kind == KindLabel {
		g.editLabels()
	}
	return g.table(kind)
}

func (t *elements) bound() Handle { return Handle(max(t.rows.Len(), 1)) }

func (t *elements) row(h Handle) row { return t.rows.Get(uint32(h)) }

func (t *elements) live(h Handle) bool {
	if t.gapless() { // which spares a cache miss
		return h != 0 && uint32(h) < t.rows.Len()
	}
	return t.row(h).slot != 0
}

// gapless reports whether every handle below the bound stands for an element.
func (t *elements) gapless() bool { return t.count == int(t.rows.Len())-1 }

// handles yields those that are live.
func (t *elements) handles() iter.Seq[Handle] {
	return func(yield func(Handle) bool) {
		for h := Handle(1); h < t.bound(); h++ {
			if t.live(h) && !yield(h) {
				return
			}
		}
	}
}

func (t *elements) add(writer table.Stamp, r row) Handle {
	h, reused := t.free.Pop()
	if !reused {
		h = t.bound()
	}
	t.rows.Set(writer, uint32(h), r)
	t.slotRow.note(h, r.slot)
	t.count++
	return h
}

func (t *elements) recycle(writer table.Stamp) {
	for h, ok := t.retired.Pop(); ok; h, ok = t.retired.Pop() {
		t.free.Push(writer, h)
	}
}

// release ends an element with all that it owns. Its ID and class stay until the handle is reused,
// so that a query can still name what it has dropped.
func (g *Graph) release(kind Kind, h Handle) {
	t := g.edit(kind)
	g.clearProps(kind, h)
	for facet := range t.facets.list {
		g.setFacet(kind, h, uint32(facet), Value{})
	}
	r := t.rows.Edit(g.stamp, uint32(h))
	slot := r.slot
	r.slot = 0
	t.count--
	t.retired.Push(g.stamp, h)
	if kind != KindLabel {
		t.forgetID(h)
		g.slots.Set(g.stamp, slot, 0)
		g.freeSlots.Push(g.stamp, slot)
	}
}

func (g *Graph) checkRoom(kind Kind) error {
	if g.slots.Len() >= maxSlots || g.table(kind).bound() >= maxSlots {
		return fmt.Errorf("%w: a graph holds at most %d nodes and edges", ErrInvalid, maxSlots-1)
	}
	return nil
}

// create adds a node or edge whose ID has been checked.
func (g *Graph) create(kind Kind, id Value, class uint32) Handle {
	slot, reused := g.freeSlots.Pop()
	if !reused {
		slot = max(g.slots.Len(), 1)
	}
	h := g.table(kind).add(g.stamp, row{slot: slot, class: class})
	g.slots.Set(g.stamp, slot, slotOwner(h)<<1|slotOwner(kind-KindNode))
	g.assignID(kind, h, id)
	return h
}
