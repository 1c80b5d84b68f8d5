package graph

import (
	"cmp"
	"fmt"
	"unsafe"

	"github.com/wendgraph/wend/internal/storage"
	"github.com/wendgraph/wend/internal/storage/table"
)

// Value returns the element as a value that can flow through a query. A prop's own value is its [Element.Data],
// which the result keeps: see [Value.Data].
func (e Element) Value() Value {
	switch e.kind {
	case KindNode, KindEdge, KindLabel:
		return pointing(e.kind, unsafe.Pointer(e.g), uint64(e.handle))
	case KindProp:
		return e.holdProp()
	}
	return Value{}
}

// A heldProp is a prop with a copy of its value, so that a query can still read one that it has dropped or replaced.
// A value of KindProp points to one if its graph is writable, and otherwise to the Element alone.
type heldProp struct {
	Element
	data, id Value // the ID only if the prop was given one
}

const propIsHeld = 1 // in a value's bits

func (e Element) holdProp() Value {
	if !e.Graph().Writable() {
		return pointing(KindProp, unsafe.Pointer(new(e)), 0)
	}
	record, _ := e.record()
	return pointing(KindProp, unsafe.Pointer(&heldProp{e, record.value, record.id}), propIsHeld)
}

// held returns nil unless v is a prop that may have changed since v was made.
func (v Value) held() *heldProp {
	if v.kind != KindProp || v.bits != propIsHeld {
		return nil
	}
	return (*heldProp)(v.ptr)
}

// Data returns the [Element.Data] of an element. For a prop that is the value that it had when v was made, even if
// it has since been replaced or deleted.
func (v Value) Data() Value {
	if held := v.held(); held != nil {
		return held.data
	}
	return v.Element().Data()
}

// ID returns the [Element.ID] of an element, which a prop keeps as it does its [Value.Data].
func (v Value) ID() Value {
	if held := v.held(); held != nil && !held.id.IsNull() {
		return held.id
	}
	return v.Element().ID()
}

// Value returns a snapshot of the graph as a value that can flow through a query.
func (g *Graph) Value() Value { return pointing(KindGraph, unsafe.Pointer(g.Snapshot()), 0) }

// Element returns the node, edge, label or prop that v is, or else the zero Element.
func (v Value) Element() Element {
	switch v.kind {
	case KindNode, KindEdge, KindLabel:
		return (*Graph)(v.ptr).element(v.kind, Handle(v.bits))
	case KindProp:
		return *(*Element)(v.ptr)
	}
	return Element{}
}

func (v Value) elementOf(kind Kind) Element {
	if v.kind != kind {
		return Element{}
	}
	return v.Element()
}

// Node returns the node that v is, or else the zero Node.
func (v Value) Node() Node { return Node{v.elementOf(KindNode)} }

// Edge returns the edge that v is, or else the zero Edge.
func (v Value) Edge() Edge { return Edge{v.elementOf(KindEdge)} }

// Label returns the label that v is, or else the zero Label.
func (v Value) Label() Label { return Label{v.elementOf(KindLabel)} }

// Prop returns the prop that v is, or else the zero Prop.
func (v Value) Prop() Prop { return Prop{v.elementOf(KindProp)} }

// Graph returns the graph that v is, or else nil.
func (v Value) Graph() *Graph {
	if v.kind != KindGraph {
		return nil
	}
	return (*Graph)(v.ptr)
}

// comparesByContent holds for the props that have no identity in Gremlin: those of edges and of other props.
func (e Element) comparesByContent() bool {
	return e.kind == KindProp && (e.host == KindEdge || e.meta != 0)
}

func (v Value) sameElement(other Value) bool {
	a, b := v.Element(), other.Element()
	switch {
	case a.comparesByContent() || b.comparesByContent():
		return a.comparesByContent() == b.comparesByContent() && Prop{a}.Key().Equal(Prop{b}.Key()) && v.Data().Equal(other.Data())
	case a.g == b.g:
		return a == b && (a.kind != KindProp || v.Data().Equal(other.Data())) // a new prop takes the place of the one that it replaces
	}
	return storage.SameID(v.ID().stored(), other.ID().stored())
}

func (v Value) hashElement() uint64 {
	e := v.Element()
	if e.comparesByContent() {
		return Prop{e}.Key().Hash() + table.Mix(v.Data().Hash())
	}
	return uint64(storage.HashID(v.ID().stored()))
}

func (v Value) describeElement() string {
	if g := v.Graph(); g != nil {
		return fmt.Sprintf("graph[vertices:%d edges:%d]", g.NodeCount(), g.EdgeCount())
	}
	switch {
	case v.held() == nil:
		return v.Element().String()
	case v.Element().comparesByContent():
		return fmt.Sprintf("p[%s->%s]", v.Prop().Key(), v.Data())
	}
	return fmt.Sprintf("vp[%s->%s]", v.Prop().Key(), v.Data())
}

func (v Value) goElement() any {
	switch v.kind {
	case KindNode:
		return v.Node()
	case KindEdge:
		return v.Edge()
	case KindLabel:
		return v.Label()
	case KindProp:
		return v.Prop()
	}
	return v.Graph()
}

// checkStorable refuses what has meaning only inside a query.
func (v Value) checkStorable() error {
	if v.kind < KindList {
		return nil
	}
	return v.checkNested(0)
}

func (v Value) checkNested(depth int) error {
	if v.kind > KindMap {
		return fmt.Errorf("%w: a %s cannot be stored in a graph", ErrInvalid, v.kind)
	}
	if depth > MaxDepth {
		return fmt.Errorf("%w: it is nested more than %d deep", ErrInvalid, MaxDepth)
	}
	for _, item := range v.items() {
		if err := item.checkNested(depth + 1); err != nil {
			return err
		}
	}
	for _, pair := range v.pairs() {
		if err := cmp.Or(pair.Key.checkNested(depth+1), pair.Value.checkNested(depth+1)); err != nil {
			return err
		}
	}
	return nil
}
