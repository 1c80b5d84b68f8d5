package storage

import (
	"fmt"

	"github.com/wendgraph/wend/internal/storage/table"
)

// Check verifies every invariant of the graph's storage, in time linear in its size. It returns nil, or an
// error that wraps [ErrCorrupt] and names the first fault that it found.
func (g *Version) Check() (err error) {
	defer func() {
		if fault := recover(); fault != nil { // damage below the level that the checks look at
			err = fmt.Errorf("%w: its tables cannot be read: %v", ErrCorrupt, fault)
		}
	}()
	// Each check relies on those before it.
	for _, check := range []func() error{
		forKinds(g.checkRows, tableKinds[:]), g.checkSlots, forKinds(g.checkIDs, OwnerKinds[:]),
		g.checkEdges, g.checkAdjacency, g.checkTypeSizes,
		forKinds(g.checkFacets, tableKinds[:]), g.checkLabels, g.checkProps, g.checkIndexes, g.checkSchema,
	} {
		if err := check(); err != nil {
			return fmt.Errorf("%w: %w", ErrCorrupt, err)
		}
	}
	return nil
}

func forKinds(check func(Kind) error, kinds []Kind) func() error {
	return func() error {
		for _, kind := range kinds {
			if err := check(kind); err != nil {
				return err
			}
		}
		return nil
	}
}

// faultAt names an element by its handle, since its ID may be what is damaged.
func faultAt(kind Kind, h Handle, format string, args ...any) error {
	return fmt.Errorf("%s at handle %d: %w", kind, h, fmt.Errorf(format, args...))
}

// checkRows requires each handle to be exactly one of live, free and retired.
func (g *Version) checkRows(kind Kind) error {
	t := g.Table(kind)
	if t.row(0) != (row{}) {
		return faultAt(kind, 0, "the handle is reserved, but has a row")
	}
	spare := make([]bool, t.Bound())
	for _, stack := range []*table.Stack[Handle]{&t.free, &t.retired} {
		for i := range stack.Len() {
			h := stack.Get(i)
			if h == 0 || h >= t.Bound() || spare[h] || t.row(h).slot != 0 {
				return faultAt(kind, h, "it is listed as free, but is in use, out of range or listed twice")
			}
			spare[h] = true
		}
	}
	count := 0
	for h := Handle(1); h < t.Bound(); h++ {
		if t.row(h).slot != 0 {
			count++
		} else if !spare[h] {
			return faultAt(kind, h, "it is neither in use nor free")
		}
	}
	if count != t.count {
		return fmt.Errorf("the %s count is %d, but there are %d", kind, t.count, count)
	}
	return nil
}

func (g *Version) checkSlots() error {
	for _, kind := range OwnerKinds {
		for h := range g.Table(kind).Handles() {
			slot := int(g.Table(kind).row(h).slot)
			if ownerKind, owner := g.slotOwner(slot); ownerKind != kind || owner != h || int(g.Table(kind).Slot(h)) != slot {
				return faultAt(kind, h, "its slot %d is not its own", slot)
			}
		}
	}
	free := make([]bool, g.SlotBound())
	for i := range g.freeSlots.Len() {
		slot := g.freeSlots.Get(i)
		if slot == 0 || int(slot) >= len(free) || free[slot] || g.slots.Get(slot) != 0 {
			return fmt.Errorf("slot %d is listed as free, but is in use, out of range or listed twice", slot)
		}
		free[slot] = true
	}
	for slot := 1; slot < len(free); slot++ {
		if kind, owner := g.slotOwner(slot); !free[slot] && int(g.Table(kind).Slot(owner)) != slot {
			return fmt.Errorf("slot %d is neither in use nor free", slot)
		}
	}
	return nil
}

func (g *Version) checkIDs(kind Kind) error {
	t := g.Table(kind)
	if g.lastID < 0 {
		return fmt.Errorf("the ID counter is negative: %d", g.lastID)
	}
	if err := t.ids.column.check(); err != nil {
		return fmt.Errorf("%s IDs: %w", kind, err)
	}
	hashed := 0
	for h := range t.Handles() {
		id := t.ID(h)
		if !IsID(id) {
			return faultAt(kind, h, "its ID is the %s %s", id.kind, id)
		}
		if found, _ := t.FindID(id); found != h {
			return faultAt(kind, h, "its ID %s leads to handle %d", id, found)
		}
		if n := id.integer(); n > g.lastID && n < counterCeiling {
			return faultAt(kind, h, "its ID %d is ahead of the ID counter, %d", n, g.lastID)
		}
		if t.directHandle(id) != h {
			hashed++
		}
	}
	if hashed != t.ids.hashed.Len() {
		return fmt.Errorf("%d %s IDs are hashed, but %d are counted", hashed, kind, t.ids.hashed.Len())
	}
	return nil
}

// A hintAudit compares a table of hints with what it should hold. A lookup for each element would take
// quadratic time where many share a value.
type hintAudit struct {
	held            map[[2]uint32]struct{}
	counted, wanted int
}

func auditHints(hints *table.Hints) *hintAudit {
	audit := &hintAudit{held: map[[2]uint32]struct{}{}, counted: hints.Len()}
	for hash, handle := range hints.All() {
		audit.held[[2]uint32{hash, handle}] = struct{}{}
	}
	return audit
}

// expect reports whether a hint is there.
func (a *hintAudit) expect(hash uint32, h Handle) bool {
	a.wanted++
	_, ok := a.held[[2]uint32{hash, uint32(h)}]
	return ok
}

func (a *hintAudit) checkCount(what string) error {
	if a.counted != a.wanted {
		return fmt.Errorf("%s counts %d entries, but should have %d", what, a.counted, a.wanted)
	}
	return nil
}

func (g *Version) checkLabels() error {
	labels := g.labels
	sizes, lastMember := make([]int, labels.Bound()), make([]Handle, labels.Bound())
	members := auditHints(&labels.members)
	for node := range g.nodes.Handles() {
		if class := g.nodes.row(node).class; int(class) >= g.symbols.labelLists.Len() {
			return faultAt(KindNode, node, "its label list %d is unknown", class)
		}
		for _, label := range g.LabelsOf(node) {
			switch {
			case !labels.Live(Handle(label)):
				return faultAt(KindNode, node, "its label at handle %d does not exist", label)
			case lastMember[label] == node:
				return faultAt(KindNode, node, "it has the label at handle %d twice", label)
			case !members.expect(label, node):
				return faultAt(KindNode, node, "the label at handle %d does not list it", label)
			}
			lastMember[label] = node
			sizes[label]++
		}
	}
	for h := range labels.Bound() {
		if stored := g.LabelSize(h); stored != sizes[h] {
			return faultAt(KindLabel, h, "its size is %d, but it holds %d nodes", stored, sizes[h])
		}
		if labels.Live(h) && labels.Facet(h, FacetData).isNull() {
			return faultAt(KindLabel, h, "it has no name")
		}
	}
	return members.checkCount("the table of label members")
}
