package graph

import (
	"cmp"
	"fmt"
	"hash/fnv"

	"github.com/wendgraph/wend/internal/storage"
	"github.com/wendgraph/wend/internal/storage/stored"
)

// A Handle is an element's dense number among those of its kind, from 1: a uint32. It means the same element
// throughout a version, and may be reused in a later one.
type Handle = storage.Handle

// An Element is a node, an edge, a label or a prop in one version of a graph. [Node], [Edge], [Label] and
// [Prop] embed it. Elements of one version can be compared with ==. The zero Element does not exist:
// reading it gives zero values, and writing it an error. The same goes for one wrapped as the wrong kind, in the
// methods of that kind.
type Element struct {
	g      *Graph
	handle Handle // for a prop, of the node or edge that it is on
	kind   Kind
	place
}

// place is a struct of its own because the compiler keeps only structs of up to four fields in registers.
type place struct {
	host   Kind   // what handle is the handle of
	key    uint32 // with serial, which of the host's props
	serial uint32
	meta   uint32 // for a meta-property, its own key
}

func (g *Graph) element(kind Kind, h Handle) Element {
	return Element{g: g, handle: h, kind: kind, place: place{host: kind}}
}

// Graph returns the version that the element belongs to.
func (e Element) Graph() *Graph {
	if e.g == nil {
		return none
	}
	return e.g
}

func (e Element) table() *storage.Table { return e.Graph().table(e.host) }

// Kind returns KindNode, KindEdge, KindLabel or KindProp.
func (e Element) Kind() Kind { return e.kind }

// Handle returns the element's handle, or for a prop that of the node or edge that it is on.
func (e Element) Handle() Handle { return e.handle }

// Exists reports whether the element is in its version, and has not been deleted from it.
func (e Element) Exists() bool {
	if e.kind == KindProp {
		_, ok := e.record()
		return ok
	}
	return e.table().Live(e.handle)
}

// ID returns what identifies the element in every version: an integer, a string or a UUID. Nodes and edges
// are numbered apart. A label's ID is its data. A prop that was given none has one derived from its owner and key.
func (e Element) ID() Value {
	switch e.kind {
	case KindLabel:
		return e.Data()
	case KindProp:
		if record, _ := e.record(); !record.id.IsNull() {
			return record.id
		}
		owner := Prop{e}.Owner()
		hash := fnv.New64a()
		fmt.Fprintf(hash, "%s %s\x00%s\x00%d", owner.kind, owner.ID(), Prop{e}.Key(), e.serial)
		return Int64(int64(hash.Sum64() >> 1))
	}
	return fromStorage(e.table().ID(e.handle))
}

// Slot returns the place of a node or edge in the one sequence that both draw from, starting at 1.
// The slot freed last is reused first. It is 0 for other elements.
func (e Element) Slot() int {
	if e.kind != KindNode && e.kind != KindEdge {
		return 0
	}
	return int(e.table().Slot(e.handle))
}

// Delete removes the element and what it owns. A node takes its edges with it; see [Node.Withdraw].
func (e Element) Delete() error {
	if err := e.checkWritable(); err != nil {
		return err
	}
	e.note(change{Op: stored.OpDelete})
	switch e.kind {
	case KindNode:
		e.g.version.DeleteNode(e.handle, false)
	case KindEdge:
		e.g.version.DeleteEdge(e.handle)
	case KindLabel:
		e.g.version.DeleteLabel(e.handle)
	default:
		e.deleteProp()
	}
	return nil
}

// checkWritable comes before every write to an element.
func (e Element) checkWritable() error {
	if e.g != nil && !e.g.Writable() {
		return e.g.checkWritable()
	}
	if !e.Exists() {
		return e.missing()
	}
	if e.kind == KindProp {
		return e.checkUnderived(Value{})
	}
	return nil
}

// checkWritableAs also refuses what a caller wrapped as the wrong kind, such as an edge in a [Node].
func (e Element) checkWritableAs(kind Kind) error {
	return cmp.Or(e.checkWritable(), e.checkKind(kind))
}

func (e Element) checkKind(kind Kind) error {
	if e.kind != kind {
		return fmt.Errorf("%w: %s is of kind %s, not %s", ErrInvalid, e, e.kind, kind)
	}
	return nil
}

// only returns the element if it is of a kind, and else the zero Element.
func (e Element) only(kind Kind) Element {
	if e.kind != kind {
		return Element{}
	}
	return e
}

func (e Element) missing() error { return fmt.Errorf("element %s %w", e, ErrNotFound) }

// Resolve returns the element of this version that has the ID of e, which may be from another version.
func (g *Graph) Resolve(e Element) (Element, bool) {
	if e.g == g || e.g == nil {
		return e, e.Exists()
	}
	if e.kind == KindLabel {
		label, ok := g.Label(e.Data())
		return label.Element, ok
	}
	host, ok := g.withID(e.host, fromStorage(e.table().ID(e.handle)))
	if !ok || e.kind != KindProp {
		return host, ok
	}
	key, hasKey := g.version.FindKey(e.g.version.KeyName(e.key))
	meta, hasMeta := g.version.FindKey(e.g.version.KeyName(e.meta))
	prop := host.prop(key, e.serial)
	prop.meta = meta
	return prop.Element, hasKey && hasMeta && prop.Exists()
}

// resolveAs resolves an argument of a write, and requires it to be of a kind.
func (g *Graph) resolveAs(e Element, kind Kind) (Handle, error) {
	found, ok := g.Resolve(e)
	if !ok {
		return 0, e.missing()
	}
	return found.handle, found.checkKind(kind)
}

// String describes the element as Gremlin's console does: v[1], e[7][1-knows->2], vp[name->Ada].
func (e Element) String() string {
	switch e.kind {
	case KindNode:
		return fmt.Sprintf("v[%s]", e.ID())
	case KindEdge:
		edge := Edge{e}
		return fmt.Sprintf("e[%s][%s-%s->%s]", e.ID(), edge.From().ID(), edge.Label(), edge.To().ID())
	case KindLabel:
		return fmt.Sprintf("label[%s]", e.Data())
	case KindProp:
		if e.host == KindNode && e.meta == 0 {
			return fmt.Sprintf("vp[%s->%s]", Prop{e}.Key(), e.Data())
		}
		return fmt.Sprintf("p[%s->%s]", Prop{e}.Key(), e.Data())
	}
	return "(none)"
}
