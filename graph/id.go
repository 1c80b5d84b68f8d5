package graph

import (
	"fmt"

	"github.com/wendgraph/wend/internal/storage/table"
)

// idTable maps between handles and IDs. Both of its lookups give hints, which the column confirms,
// so that a deletion need not write to them.
type idTable struct {
	column column
	direct table.Vec[Handle] // by ID, for integers that are small enough
	hashed table.Hints
}

// Supplied IDs from here up leave the counter alone, so that it cannot be pushed to overflow.
const counterCeiling = 1 << 62

// asID returns the form in which a value serves as an ID.
func asID(v Value) (Value, bool) {
	if v.kind == KindUint64 || v.kind == KindBigInt {
		n := v.BigInt()
		return Int64(n.Int64()), n.IsInt64()
	}
	return v, v.kind.IsInt() || v.kind == KindString || v.kind == KindUUID
}

func sameID(a, b Value) bool {
	return a.kind.IsInt() && b.kind.IsInt() && a.bits == b.bits || a.Equal(b)
}

// hashID tells apart the large integers that Hash, for the sake of floats, does not.
func hashID(id Value) uint32 {
	if id.kind.IsInt() {
		return uint32(mix(id.bits))
	}
	return uint32(id.Hash())
}

func (t *elements) id(h Handle) Value {
	id, _ := t.ids.column.get(h)
	return id
}

func (t *elements) directHandle(id Value) Handle {
	if id.kind.IsInt() && id.bits < maxSlots {
		return t.ids.direct.Get(uint32(id.bits))
	}
	return 0
}

func (t *elements) findID(id Value) (Handle, bool) {
	if h := t.directHandle(id); t.live(h) && sameID(t.id(h), id) {
		return h, true
	}
	for h := range t.ids.hashed.Lookup(hashID(id)) {
		if t.live(Handle(h)) && sameID(t.id(Handle(h)), id) {
			return Handle(h), true
		}
	}
	return 0, false
}

func (t *elements) verifyID(hash, handle uint32) bool {
	id := t.id(Handle(handle))
	return t.live(Handle(handle)) && hashID(id) == hash && t.directHandle(id) != Handle(handle)
}

func (t *elements) forgetID(h Handle) {
	if t.directHandle(t.id(h)) != h {
		t.ids.hashed.Remove(hashID(t.id(h)), t.verifyID)
	}
}

// newID returns the ID for a new element: the supplied one if it is valid and free, or the counter's next.
func (g *Graph) newID(kind Kind, supplied Value) (Value, error) {
	if supplied.IsNull() {
		return Int64(g.lastID + 1), nil
	}
	id, ok := asID(supplied)
	if !ok {
		return id, fmt.Errorf("%w: an ID is a 64-bit integer, a string or a UUID, not the %s %s", ErrInvalid, supplied.kind, supplied)
	}
	if _, taken := g.table(kind).findID(id); taken {
		return id, fmt.Errorf("%s with ID %s %w", kind, id, ErrExists)
	}
	return id, nil
}

func (g *Graph) assignID(kind Kind, h Handle, id Value) {
	if n := id.Int(); n > g.lastID && (n < counterCeiling || n == g.lastID+1) {
		g.lastID = n
	}
	t := g.table(kind)
	t.ids.column.owner = g.stamp
	t.ids.column.set(h, id, 0)
	if id.kind.IsInt() && id.bits < g.directIDBound() {
		t.ids.direct.Set(g.stamp, uint32(id.bits), h)
	} else {
		t.ids.hashed.Add(hashID(id), uint32(h), t.verifyID)
	}
	for g.lastID+1 >= counterCeiling && g.idTaken(Int64(g.lastID+1)) {
		g.lastID++
	}
}

// directIDBound is above the integer IDs that are found without hashing.
func (g *Graph) directIDBound() uint64 {
	const spread, headroom = 3, 1 << 16 // how sparse the direct table may get
	return min(spread*uint64(g.slots.Len())+headroom, maxSlots)
}

func (g *Graph) idTaken(id Value) bool {
	_, node := g.nodes.findID(id)
	_, edge := g.edges.findID(id)
	return node || edge
}

func (g *Graph) withID(kind Kind, id Value) (Element, bool) {
	if id, ok := asID(id); ok {
		if h, ok := g.table(kind).findID(id); ok {
			return g.element(kind, h), true
		}
	}
	return Element{}, false
}

// Node returns the node with an ID. Integers match whatever their width.
func (g *Graph) Node(id Value) (Node, bool) {
	e, ok := g.withID(KindNode, id)
	return Node{e}, ok
}

// Edge returns the edge with an ID. Integers match whatever their width.
func (g *Graph) Edge(id Value) (Edge, bool) {
	e, ok := g.withID(KindEdge, id)
	return Edge{e}, ok
}
