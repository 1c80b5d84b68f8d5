package storage

// Nodes and edges have handles of their own, but draw their slots from one sequence: two nodes and then an edge get
// the handles 1, 2 and 1, and the slots 1, 2 and 3. A slot is what agdb calls an id.

// slotOwner is a handle times two, plus one for an edge.
type slotOwner uint32

// A slotOrder notes whether the slots of a table follow its handles, as they do after a bulk load. Either then
// gives the other without a cache miss.
type slotOrder struct {
	first  uint32 // the slot of handle 1
	broken bool
}

func (o *slotOrder) note(h Handle, slot uint32) {
	if h == 1 && o.first == 0 {
		o.first = slot
	}
	o.broken = o.broken || slot == 0 || slot != o.first+uint32(h)-1
}

func (t *Table) slotsFollowHandles() bool { return !t.slotOrder.broken && t.gapless() }

// Slot returns the slot of a node or edge, or 0.
func (t *Table) Slot(h Handle) uint32 {
	if uint(h-1) < uint(t.count) && t.slotsFollowHandles() {
		return t.slotOrder.first + uint32(h) - 1
	}
	return t.row(h).slot
}

// SlotBound returns a number above every slot in use.
func (g *Version) SlotBound() int { return int(max(g.slots.Len(), 1)) }

// AtSlot returns the node or edge that has a slot, or else the handle 0.
func (g *Version) AtSlot(slot int) (Kind, Handle) {
	if slot < 1 || slot >= g.SlotBound() {
		return KindNull, 0
	}
	for _, kind := range OwnerKinds {
		if t := g.Table(kind); uint(slot)-uint(t.slotOrder.first) < uint(t.count) && t.slotsFollowHandles() {
			return kind, Handle(uint32(slot) - t.slotOrder.first + 1)
		}
	}
	return g.slotOwner(slot)
}

func (g *Version) slotOwner(slot int) (Kind, Handle) {
	owner := g.slots.Get(uint32(slot))
	return KindNode + Kind(owner&1), Handle(owner >> 1)
}
