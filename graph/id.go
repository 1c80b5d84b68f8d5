package graph

import (
	"fmt"

	"github.com/wendgraph/wend/internal/storage"
)

// asID returns the form in which a value serves as an ID.
func asID(v Value) (Value, bool) {
	if v.kind == KindUint64 || v.kind == KindBigInt {
		n := v.BigInt()
		return Int64(n.Int64()), n.IsInt64()
	}
	return v, storage.IsID(v.stored())
}

// newID returns the ID for a new element: the supplied one if it is valid and free, or the counter's next.
func (g *Graph) newID(kind Kind, supplied Value) (Value, error) {
	if supplied.IsNull() {
		return Int64(g.version.NextID()), nil
	}
	id, ok := asID(supplied)
	if !ok {
		return id, fmt.Errorf("%w: an ID is a 64-bit integer, a string or a UUID, not the %s %s", ErrInvalid, supplied.kind, supplied)
	}
	if _, taken := g.table(kind).FindID(id.stored()); taken {
		return id, fmt.Errorf("%s with ID %s %w", kind, id, ErrExists)
	}
	return id, nil
}

func (g *Graph) withID(kind Kind, id Value) (Element, bool) {
	if id, ok := asID(id); ok {
		if h, ok := g.table(kind).FindID(id.stored()); ok {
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

// SlotBound returns a number above every slot in use.
func (g *Graph) SlotBound() int { return g.version.SlotBound() }

// AtSlot returns the node or edge that has a slot. See [Element.Slot].
func (g *Graph) AtSlot(slot int) (Element, bool) {
	if kind, h := g.version.AtSlot(slot); h != 0 {
		return g.element(Kind(kind), h), true
	}
	return Element{}, false
}
