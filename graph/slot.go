package graph

import "github.com/wendgraph/wend/internal/storage/table"

// slotOwner is a handle times two, plus one for an edge.
type slotOwner uint32

// A slotRow notes whether the slots of a table follow its handles, as they do after a bulk load. Either then
// gives the other without a cache miss.
type slotRow struct {
	first  uint32 // the slot of handle 1
	broken bool
}

func (r *slotRow) note(h Handle, slot uint32) {
	if h == 1 && r.first == 0 {
		r.first = slot
	}
	r.broken = r.broken || slot == 0 || slot != r.first+uint32(h)-1
}

func (t *elements) slotsInRow() bool { return !t.slotRow.broken && t.gapless() }

func (t *elements) slot(h Handle) uint32 {
	if uint(h-1) < uint(t.count) && t.slotsInRow() {
		return t.slotRow.first + uint32(h) - 1
	}
	return t.row(h).slot
}

// SlotBound returns a number above every slot in use.
func (g *Graph) SlotBound() int { return int(max(g.slots.Len(), 1)) }

// AtSlot returns the node or edge that has a slot. See [Element.Slot].
func (g *Graph) AtSlot(slot int) (Element, bool) {
	if slot < 1 || slot >= g.SlotBound() {
		return Element{}, false
	}
	for _, kind := range ownerKinds {
		if t := g.table(kind); uint(slot)-uint(t.slotRow.first) < uint(t.count) && t.slotsInRow() {
			return g.element(kind, Handle(uint32(slot)-t.slotRow.first+1)), true
		}
	}
	return g.slotOwner(slot)
}

func (g *Graph) slotOwner(slot int) (Element, bool) {
	owner := g.slots.Get(uint32(slot))
	if owner == 0 {
		return Element{}, false
	}
	return g.element(KindNode+Kind(owner&1), Handle(owner>>1)), true
}

// AppendSlots appends the slot of each node or edge. See [Element.Slot].
func (t *Tables) AppendSlots(slots []int32, kind Kind, handles []Handle) []int32 {
	elements := t.graph().table(kind)
	if first, count := elements.slotRow.first, uint(elements.count); elements.slotsInRow() {
		for _, h := range handles {
			slot := first + uint32(h) - 1
			if uint(h-1) >= count {
				slot = 0
			}
			slots = append(slots, int32(slot))
		}
		return slots
	}
	var room table.Room[row]
	for len(handles) > 0 {
		rows := table.Gather(&elements.rows, handles, &room)
		for i := range rows {
			slots = append(slots, int32(rows[i].slot))
		}
		handles = handles[len(rows):]
	}
	return slots
}
