package storage

import (
	"iter"

	"github.com/wendgraph/wend/internal/storage/table"
)

// A Handle is an element's dense number among those of its kind, from 1.
type Handle uint32

// MaxSlots is above every handle and slot, and leaves a bit of each free for a flag.
const MaxSlots = 1<<31 - 1

var (
	// OwnerKinds are the kinds of element that have props, IDs and slots.
	OwnerKinds = [...]Kind{KindNode, KindEdge}
	// tableKinds are those that have handles.
	tableKinds = [...]Kind{KindNode, KindEdge, KindLabel}
)

// A Table holds the nodes, the edges or the labels.
type Table struct {
	rows      table.Vec[row]
	count     int
	slotOrder slotOrder
	free      table.Stack[Handle]
	retired   table.Stack[Handle] // deleted in this transaction
	ids       idTable
	props     columns
	lists     table.Vec[*propList] // of the elements whose key order is inPropList

	facetTables *facetTables // or nil
}

type row struct {
	slot     uint32 // zero for no element; labels, which have no slots, use 1
	class    uint32 // a node's label list, or an edge's type
	keyOrder uint32
}

// Table returns the table of a kind, for reading until the next write. That of any other kind is empty.
func (g *Version) Table(kind Kind) *Table {
	switch kind {
	case KindNode:
		return &g.nodes
	case KindEdge:
		return &g.edges
	case KindLabel:
		return &g.labels.Table
	}
	return &noElements
}

var noElements Table

// edit returns a table for writing.
func (g *Version) edit(kind Kind) *Table {
	switch kind {
	case KindNode:
		return &g.nodes
	case KindEdge:
		g.ownEdges()
		return &g.edges
	}
	return &g.editLabels().Table
}

// Count returns the number of elements.
func (t *Table) Count() int { return t.count }

// Bound returns a number above every handle.
func (t *Table) Bound() Handle { return Handle(max(t.rows.Len(), 1)) }

func (t *Table) row(h Handle) row { return t.rows.Get(uint32(h)) }

// Class returns the number of an edge's type, or of a node's whole list of labels.
func (t *Table) Class(h Handle) uint32 { return t.row(h).class }

// Live reports whether a handle stands for an element.
func (t *Table) Live(h Handle) bool {
	if t.gapless() { // which spares a cache miss
		return h != 0 && uint32(h) < t.rows.Len()
	}
	return t.row(h).slot != 0
}

// gapless reports whether every handle below the bound stands for an element.
func (t *Table) gapless() bool { return t.count == int(t.rows.Len())-1 }

// Handles yields those that are live.
func (t *Table) Handles() iter.Seq[Handle] {
	return func(yield func(Handle) bool) {
		for h := Handle(1); h < t.Bound(); h++ {
			if t.Live(h) && !yield(h) {
				return
			}
		}
	}
}

func (t *Table) add(writer table.Stamp, r row) Handle {
	h, reused := t.free.Pop()
	if !reused {
		h = t.Bound()
	}
	t.rows.Set(writer, uint32(h), r)
	t.slotOrder.note(h, r.slot)
	t.count++
	return h
}

func (t *Table) recycle(writer table.Stamp) {
	for h, ok := t.retired.Pop(); ok; h, ok = t.retired.Pop() {
		t.free.Push(writer, h)
	}
}

// release ends an element with all that it owns. Its ID and class stay until the handle is reused,
// so that a query can still name what it has dropped.
func (g *Version) release(kind Kind, h Handle) {
	t := g.edit(kind)
	g.clearProps(kind, h)
	for facet := range t.facets().list {
		g.SetFacet(kind, h, uint32(facet), Value{})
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

// HasRoom reports whether one more node or edge fits.
func (g *Version) HasRoom(kind Kind) bool {
	return g.slots.Len() < MaxSlots && g.Table(kind).Bound() < MaxSlots
}

// AddNode adds a node with an ID that is valid and free.
func (g *Version) AddNode(id Value) Handle {
	g.added += 2 * listBytes
	return g.create(KindNode, id, 0)
}

func (g *Version) create(kind Kind, id Value, class uint32) Handle {
	slot, reused := g.freeSlots.Pop()
	if !reused {
		slot = max(g.slots.Len(), 1)
	}
	h := g.edit(kind).add(g.stamp, row{slot: slot, class: class})
	g.slots.Set(g.stamp, slot, slotOwner(h)<<1|slotOwner(kind-KindNode))
	g.assignID(kind, h, id)
	g.added += elementBytes
	return h
}
