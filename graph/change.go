package graph

import (
	"fmt"
	"slices"
)

// A Journal hears of a store's writes, so that it can make them durable. Its methods are called
// by one writer at a time. Package persist has the one that wend uses.
type Journal interface {
	// Record takes each change of the open transaction.
	Record(Change)
	// Commit is called before readers can see next. If it fails, the transaction is rolled back.
	Commit(next *Graph) error
	// Rollback drops what was recorded since the last successful Commit.
	Rollback()
}

// An Op is the sort of a [Change].
type Op uint8

// Each Op is given with the fields of a Change that it uses.
const (
	OpAdd         Op = iota + 1 // Target; Value is the ID or a label's name; an edge has Name, Handles and Flag as in OpReshape
	OpDelete                    // Target; Flag leaves a node's edges
	OpAttach                    // Target is the node, Other the label
	OpDetach                    // as OpAttach
	OpReshape                   // Target is the edge, Handles its nodes; Flag inverts it
	OpPut                       // Target, Key, Value
	OpAddProp                   // Target, Key, Value, ID; Name is the type
	OpRemove                    // Target, Key
	OpFacet                     // Target, Value; Name is a layer, "~data", "~type" or "~alias"
	OpCreateIndex               // Key
	OpDropIndex                 // Key
)

// A Change is one write, in terms that repeat it exactly on the version that it was made to.
type Change struct {
	Op             Op
	Target         Address
	Key, Value, ID Value
	Name           string
	Other          Handle
	Handles        []Handle
	Flag           bool
}

// An Address names an element by its place in a version.
type Address struct {
	Kind   Kind // of the handle: a node, an edge or a label
	Handle Handle
	// If Prop is set, the element is that node's or edge's prop of this key and serial number,
	// or that prop's meta-property if Meta, its key, is not null.
	Prop      bool
	Serial    uint32
	Key, Meta Value
}

func (g *Graph) note(c Change) {
	if g.changed = true; g.journal != nil {
		g.journal.Record(c)
	}
}

func (e Element) note(c Change) {
	c.Target = Address{Kind: e.host, Handle: e.handle}
	if keys := e.g.symbols.keys; e.kind == KindProp {
		c.Target.Prop, c.Target.Serial, c.Target.Key, c.Target.Meta = true, e.serial, keys.Value(e.key), keys.Value(e.meta)
	}
	e.g.note(c)
}

func (g *Graph) at(a Address) Element {
	e := g.element(a.Kind, a.Handle)
	if a.Prop {
		e = e.prop(g.symbols.internKey(a.Key), a.Serial).Element
		e.meta = g.symbols.internKey(a.Meta)
	}
	return e
}

// opTargets gives the one kind of element that some ops apply to.
var opTargets = map[Op]Kind{OpAttach: KindNode, OpDetach: KindNode, OpReshape: KindEdge}

// Apply repeats a change that a [Journal] recorded, with every check of the original write.
// The changes of one transaction must be applied as one transaction.
func (g *Graph) Apply(c Change) (err error) {
	e := g.at(c.Target)
	if kind, fixed := opTargets[c.Op]; fixed && e.kind != kind || c.Op == OpDelete && c.Flag && e.kind != KindNode {
		return fmt.Errorf("%w: change %d does not apply to a %s", ErrInvalid, c.Op, e.kind)
	}
	switch c.Op {
	case OpAdd:
		return g.applyAdd(c)
	case OpDelete:
		if c.Flag {
			return Node{e}.Withdraw()
		}
		return e.Delete()
	case OpAttach:
		return Label{g.element(KindLabel, c.Other)}.Attach(Node{e})
	case OpDetach:
		return Label{g.element(KindLabel, c.Other)}.Detach(Node{e})
	case OpReshape:
		return Edge{e}.reshape(g.appendNodes(nil, c.Handles), c.Flag)
	case OpPut:
		return e.Put(c.Key, c.Value)
	case OpAddProp:
		_, err = e.AddProp(PropSpec{Key: c.Key, Value: c.Value, Type: c.Name, ID: c.ID})
		return err
	case OpRemove:
		_, err = e.Remove(c.Key)
		return err
	case OpFacet:
		return e.applyFacet(c.Name, c.Value)
	case OpCreateIndex:
		return g.CreateIndex(c.Key)
	case OpDropIndex:
		return g.DropIndex(c.Key)
	}
	return fmt.Errorf("%w: unknown change %d", ErrInvalid, c.Op)
}

func (g *Graph) appendNodes(nodes []Node, handles []Handle) []Node {
	nodes = slices.Grow(nodes, len(handles))
	for _, h := range handles {
		nodes = append(nodes, Node{g.element(KindNode, h)})
	}
	return nodes
}

func (g *Graph) applyAdd(c Change) error {
	var added Element
	switch c.Target.Kind {
	case KindNode:
		node, err := g.AddNode(NodeSpec{ID: c.Value})
		if added = node.Element; err != nil {
			return err
		}
	case KindEdge:
		edge, err := g.AddEdge(EdgeSpec{ID: c.Value, Type: c.Name, Nodes: g.appendNodes(nil, c.Handles), Inverted: c.Flag})
		if added = edge.Element; err != nil {
			return err
		}
	case KindLabel:
		label, err := g.AddLabel(c.Value)
		if added = label.Element; err != nil {
			return err
		}
	}
	if added.handle != c.Target.Handle || added.g == nil {
		return fmt.Errorf("%w: a new %s got handle %d, but was recorded with %d", ErrInvalid, c.Target.Kind, added.handle, c.Target.Handle)
	}
	return nil
}

func (e Element) applyFacet(name string, v Value) error {
	switch {
	case name == nameData:
		return e.SetData(v)
	case name == nameType:
		return e.SetType(v.Text())
	case name == nameAlias && e.kind == KindNode:
		return Node{e}.SetAlias(v.Text())
	}
	return e.setLayer(name, v)
}
