package graph

import (
	"cmp"
	"fmt"
	"iter"
	"slices"

	"github.com/wendgraph/wend/internal/storage/stored"
)

// A facet is a column beside the props that costs nothing until it is used: data, type, alias, or a user's
// layer. Null is no value. The built-in ones can be looked up by value.

func (e Element) facet(facet uint32) Value {
	v, _ := e.table().facets.get(facet).get(e.handle)
	return v
}

func (e Element) setFacet(facet uint32, v Value) {
	e.note(change{Op: stored.OpFacet, Name: e.g.symbols.facets.Value(facet), Value: v})
	switch {
	case e.kind == KindProp:
		e.g.setPropFacet(e, facet, v)
	case e.kind == KindEdge && facet == facetType:
		e.g.retype(e.handle, v.Text())
	default:
		e.g.setFacet(e.kind, e.handle, facet, v)
	}
}

func (g *Graph) setFacet(kind Kind, h Handle, facet uint32, v Value) {
	old, had := g.table(kind).facets.get(facet).get(h)
	if !had && v.IsNull() {
		return
	}
	c := g.edit(kind).facets.edit(g.stamp, facet)
	searchable := facet <= facetAlias
	if had {
		if c.clear(h); searchable {
			c.byValue.Remove(uint32(old.Hash()), c.verify)
		}
	}
	if !v.IsNull() {
		if c.set(h, v, 0); searchable {
			c.byValue.Add(uint32(v.Hash()), uint32(h), c.verify)
		}
	}
}

func (c *column) verify(hash, handle uint32) bool {
	v, ok := c.get(Handle(handle))
	return ok && uint32(v.Hash()) == hash
}

// holders yields, in any order and perhaps twice, the handles that have a value in a searchable facet.
func (c *column) holders(v Value) iter.Seq[Handle] {
	return func(yield func(Handle) bool) {
		if c == nil {
			return
		}
		for h := range c.byValue.Lookup(uint32(v.Hash())) {
			if held, ok := c.get(Handle(h)); ok && held.Equal(v) && !yield(Handle(h)) {
				return
			}
		}
	}
}

// withFacet finds the one holder of a value that is unique.
func (g *Graph) withFacet(kind Kind, facet uint32, v Value) (Element, bool) {
	for h := range g.table(kind).facets.get(facet).holders(v) {
		return g.element(kind, h), true
	}
	return Element{}, false
}

// Data returns the element's data, or null. A prop's data is its value, and a label's its name.
func (e Element) Data() Value {
	if e.kind == KindProp {
		record, _ := e.record()
		return record.value
	}
	return e.facet(facetData)
}

// SetData sets the element's data. Null removes that of a node or edge.
func (e Element) SetData(data Value) error {
	if err := cmp.Or(e.checkWritable(), data.checkStorable()); err != nil {
		return err
	}
	if e.kind == KindLabel && !data.Equal(e.Data()) {
		if err := e.g.checkLabelName(data); err != nil {
			return err
		}
	}
	e.setFacet(facetData, data)
	return nil
}

// Type returns the element's type, or "". An edge's type is what Gremlin calls its label.
func (e Element) Type() string {
	switch e.kind {
	case KindEdge:
		return e.g.symbols.types.Value(e.table().row(e.handle).class)
	case KindProp:
		record, _ := e.record()
		return e.g.symbols.types.Value(record.class)
	}
	return e.facet(facetType).Text()
}

// SetType sets the element's type. The empty string removes it.
func (e Element) SetType(name string) error {
	if err := e.checkWritable(); err != nil {
		return err
	}
	if e.meta != 0 {
		return fmt.Errorf("%w: the meta-property %s cannot have a type", ErrInvalid, e)
	}
	e.setFacet(facetType, textOrNull(name))
	return nil
}

func textOrNull(s string) Value {
	if s == "" {
		return Value{}
	}
	return String(s)
}

// WithData yields the elements of a kind that have this data, by [Value.Equal]. For props it scans.
func (g *Graph) WithData(kind Kind, data Value) iter.Seq[Element] {
	if kind == KindProp || data.IsNull() {
		return g.scan(kind, func(e Element) bool { return e.Data().Equal(data) })
	}
	return g.allWithFacet(kind, facetData, data)
}

// WithType yields the elements of a kind that have this type. For edges and props it scans.
func (g *Graph) WithType(kind Kind, name string) iter.Seq[Element] {
	if kind == KindProp || kind == KindEdge || name == "" {
		return g.scan(kind, func(e Element) bool { return e.Type() == name })
	}
	return g.allWithFacet(kind, facetType, String(name))
}

func (g *Graph) allWithFacet(kind Kind, facet uint32, v Value) iter.Seq[Element] {
	holders := g.each(kind, func() []Handle {
		return slices.Compact(slices.Sorted(g.table(kind).facets.get(facet).holders(v)))
	})
	return where(holders, func(e Element) bool { return e.facet(facet).Equal(v) })
}

// Alias returns the node's alias, or "".
func (n Node) Alias() string { return n.only(KindNode).facet(facetAlias).Text() }

// SetAlias gives the node a unique name, in place of any that it had, and takes that name from any other
// node. The empty string removes the alias.
func (n Node) SetAlias(alias string) error {
	if err := n.checkWritableAs(KindNode); err != nil {
		return err
	}
	if holder, ok := n.g.Aliased(alias); ok {
		holder.setFacet(facetAlias, Value{})
	}
	n.setFacet(facetAlias, textOrNull(alias))
	return nil
}

// Aliased returns the node that has an alias.
func (g *Graph) Aliased(alias string) (Node, bool) {
	e, ok := g.withFacet(KindNode, facetAlias, String(alias))
	return Node{e}, ok
}

// Aliases yields every alias with its node, in the order of [Graph.Nodes].
func (g *Graph) Aliases() iter.Seq2[string, Node] {
	return func(yield func(string, Node) bool) {
		for e := range g.each(KindNode, g.nodes.facets.get(facetAlias).handles) {
			if alias := (Node{e}).Alias(); alias != "" && !yield(alias, Node{e}) {
				return
			}
		}
	}
}

// handles returns those that have a value.
func (c *column) handles() (handles []Handle) {
	for h := range c.filled() {
		handles = append(handles, h)
	}
	return handles
}
