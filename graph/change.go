package graph

import (
	"fmt"
	"iter"

	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/storage"
	"github.com/wendgraph/wend/internal/storage/stored"
)

type (
	journal = stored.Journal[Value, Handle, *Graph]
	change  = stored.Change[Value, Handle]
	address = stored.Address[Value, Handle]
)

func kindOf(t stored.Table) Kind { return Kind(storage.KindOf(t)) }

func (g *Graph) note(c change) {
	g.version.CountWrite()
	if g.journal != nil {
		g.journal.Record(c)
	}
	if g.derivation.Keeper != nil {
		g.derivation.Keeper.Record(c)
	}
}

func (e Element) note(c change) {
	c.Target = address{Table: storage.TableOf(e.host.stored()), Handle: e.handle}
	if e.kind == KindProp {
		c.Target.Prop, c.Target.Serial, c.Target.Key, c.Target.Meta = true, e.serial, e.g.keyName(e.key), e.g.keyName(e.meta)
	}
	e.g.note(c)
}

func (g *Graph) at(a address) Element {
	e := g.element(kindOf(a.Table), a.Handle)
	if a.Prop {
		e = e.prop(g.version.InternKey(a.Key.stored()), a.Serial).Element
		e.meta = g.version.InternKey(a.Meta.stored())
	}
	return e
}

// opTargets gives the one kind of element that some ops apply to.
var opTargets = map[stored.Op]Kind{stored.OpAttach: KindNode, stored.OpDetach: KindNode, stored.OpReshape: KindEdge}

// replay repeats the changes of one transaction, with every check of the original writes.
func (g *Graph) replay(changes iter.Seq[change]) error {
	if err := g.checkWritable(); err != nil {
		return err
	}
	for c := range changes {
		if err := g.apply(c); err != nil {
			return err
		}
	}
	g.version.RecycleHandles()
	g.derivation.Settle(g.version.Writes()) // the changes include those to derived props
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
		return Edge{e}.reshape(g.nodesAt(c.Handles), c.Flag)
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
	case stored.OpDeclare:
		return g.Declare(declarationIn(c))
	case stored.OpUndeclare:
		return g.Undeclare(declarationIn(c))
	}
	return fmt.Errorf("%w: unknown change %d", ErrInvalid, c.Op)
}

func (g *Graph) nodesAt(handles []Handle) []Node {
	return slice.Map(handles, func(h Handle) Node { return Node{g.element(KindNode, h)} })
}

func (g *Graph) applyAdd(c change) error {
	var added Element
	switch kindOf(c.Target.Table) {
	case KindNode:
		node, err := g.AddNode(NodeSpec{ID: c.Value})
		added = node.Element
		if err != nil {
			return err
		}
	case KindEdge:
		edge, err := g.AddEdge(EdgeSpec{ID: c.Value, Type: c.Name, Nodes: g.nodesAt(c.Handles), Inverted: c.Flag})
		added = edge.Element
		if err != nil {
			return err
		}
	case KindLabel:
		label, err := g.AddLabel(c.Value)
		added = label.Element
		if err != nil {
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
	case name == storage.NameData:
		return e.SetData(v)
	case name == storage.NameType:
		return e.SetType(v.Text())
	case name == storage.NameAlias && e.kind == KindNode:
		return Node{e}.SetAlias(v.Text())
	}
	return e.setLayer(name, v)
}
