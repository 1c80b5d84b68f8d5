package graph

import (
	"fmt"
	"iter"
	"slices"

	"github.com/wendgraph/wend/internal/storage/stored"
)

type (
	journal = stored.Journal[Value, Handle, *Graph]
	change  = stored.Change[Value, Handle]
	address = stored.Address[Value, Handle]
)

func tableOf(kind Kind) stored.Table { return stored.Nodes + stored.Table(kind-KindNode) }

func kindOf(t stored.Table) Kind {
	if t < stored.Nodes || t > stored.Labels {
		return KindNull
	}
	return KindNode + Kind(t-stored.Nodes)
}

func (g *Graph) note(c change) {
	if g.writes++; g.journal != nil {
		g.journal.Record(c)
	}
}

func (e Element) note(c change) {
	c.Target = address{Table: tableOf(e.host), Handle: e.handle}
	if keys := e.g.symbols.keys; e.kind == KindProp {
		c.Target.Prop, c.Target.Serial, c.Target.Key, c.Target.Meta = true, e.serial, keys.Value(e.key), keys.Value(e.meta)
	}
	e.g.note(c)
}

func (g *Graph) at(a address) Element {
	e := g.element(kindOf(a.Table), a.Handle)
	if a.Prop {
		e = e.prop(g.symbols.internKey(a.Key), a.Serial).Element
		e.meta = g.symbols.internKey(a.Meta)
	}
	return e
}

// opTargets gives the one kind of element that some ops apply to.
var opTargets = map[stored.Op]Kind{stored.OpAttach: KindNode, stored.OpDetach: KindNode, stored.OpReshape: KindEdge}

// Replay repeats the changes of one transaction, with every check of the original writes.
// It is for package persist, and no part of the stable API.
func (g *Graph) Replay(changes iter.Seq[change]) error {
	if err := g.checkWritable(); err != nil {
		return err
	}
	for c := range changes {
		if err := g.apply(c); err != nil {
			return err
		}
	}
	for _, kind := range tableKinds {
		if g.table(kind).retired.Len() > 0 {
			g.edit(kind).recycle(g.stamp)
		}
	}
	return nil
}

func (g *Graph) apply(c change) (err error) {
	e := g.at(c.Target)
	if kind, fixed := opTargets[c.Op]; fixed && e.kind != kind || c.Op == stored.OpDelete && c.Flag && e.kind != KindNode {
		return fmt.Errorf("%w: change %d does not apply to a %s", ErrInvalid, c.Op, e.kind)
	}
	switch c.Op {
	case stored.OpAdd:
		return g.applyAdd(c)
	case stored.OpDelete:
		if c.Flag {
			return Node{e}.Withdraw()
		}
		return e.Delete()
	case stored.OpAttach:
		return Label{g.element(KindLabel, c.Other)}.Attach(Node{e})
	case stored.OpDetach:
		return Label{g.element(KindLabel, c.Other)}.Detach(Node{e})
	case stored.OpReshape:
		return Edge{e}.reshape(g.appendNodes(nil, c.Handles), c.Flag)
	case stored.OpPut:
		return e.Put(c.Key, c.Value)
	case stored.OpAddProp:
		_, err = e.AddProp(PropSpec{Key: c.Key, Value: c.Value, Type: c.Name, ID: c.ID})
		return err
	case stored.OpRemove:
		_, err = e.Remove(c.Key)
		return err
	case stored.OpFacet:
		return e.applyFacet(c.Name, c.Value)
	case stored.OpCreateIndex:
		return g.CreateIndex(c.Key)
	case stored.OpDropIndex:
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

func (g *Graph) applyAdd(c change) error {
	var added Element
	switch kindOf(c.Target.Table) {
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
		return fmt.Errorf("%w: a new %s got handle %d, but was recorded with %d", ErrInvalid, kindOf(c.Target.Table), added.handle, c.Target.Handle)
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
