package graph

import (
	"cmp"
	"fmt"
	"iter"
	"slices"

	"github.com/wendgraph/wend/internal/storage"
	"github.com/wendgraph/wend/internal/storage/stored"
)

// Data, types, aliases and users' layers are facets: one value beside an element's props. Null is no value.

func (e Element) facet(facet uint32) Value { return fromStorage(e.table().Facet(e.handle, facet)) }

func (e Element) setFacet(facet uint32, v Value) {
	version := &e.g.version
	e.note(change{Op: stored.OpFacet, Name: version.FacetName(facet), Value: v})
	switch {
	case e.kind == KindEdge && facet == storage.FacetType:
		version.Retype(e.handle, v.Text())
	case e.kind != KindProp:
		version.SetFacet(e.kind.stored(), e.handle, facet, v.stored())
	case facet == storage.FacetType:
		version.SetPropType(e.host.stored(), e.handle, e.key, e.serial, v.Text())
	case e.meta != 0:
		e.putMeta(e.meta, v)
	default:
		version.SetPropValue(e.host.stored(), e.handle, e.key, e.serial, v.stored())
	}
}

// withFacet finds the one holder of a value that is unique.
func (g *Graph) withFacet(kind Kind, facet uint32, v Value) (Element, bool) {
	if h, ok := g.table(kind).Holder(facet, v.stored()); ok {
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
	return e.facet(storage.FacetData)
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
	e.setFacet(storage.FacetData, data)
	return nil
}

// Type returns the element's type, or "". An edge's type is what Gremlin calls its label.
func (e Element) Type() string {
	switch e.kind {
	case KindEdge:
		return e.g.version.TypeName(e.table().Class(e.handle))
	case KindProp:
		record, _ := e.record()
		return e.g.version.TypeName(record.Type())
	}
	return e.facet(storage.FacetType).Text()
}

// SetType sets the element's type. The empty string removes it.
func (e Element) SetType(name string) error {
	if err := e.checkWritable(); err != nil {
		return err
	}
	if e.meta != 0 {
		return fmt.Errorf("%w: the meta-property %s cannot have a type", ErrInvalid, e)
	}
	e.setFacet(storage.FacetType, textOrNull(name))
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
	return g.allWithFacet(kind, storage.FacetData, data)
}

// WithType yields the elements of a kind that have this type. For edges and props it scans.
func (g *Graph) WithType(kind Kind, name string) iter.Seq[Element] {
	if kind == KindProp || kind == KindEdge || name == "" {
		return g.scan(kind, func(e Element) bool { return e.Type() == name })
	}
	return g.allWithFacet(kind, storage.FacetType, String(name))
}

func (g *Graph) allWithFacet(kind Kind, facet uint32, v Value) iter.Seq[Element] {
	holders := g.each(kind, func() []Handle {
		return slices.Compact(slices.Sorted(g.table(kind).Holders(facet, v.stored())))
	})
	return where(holders, func(e Element) bool { return e.facet(facet).Equal(v) })
}

// Alias returns the node's alias, or "".
func (n Node) Alias() string { return n.only(KindNode).facet(storage.FacetAlias).Text() }

// SetAlias gives the node a unique name, in place of any that it had, and takes that name from any other
// node. The empty string removes the alias.
func (n Node) SetAlias(alias string) error {
	if err := n.checkWritableAs(KindNode); err != nil {
		return err
	}
	if holder, ok := n.g.Aliased(alias); ok {
		holder.setFacet(storage.FacetAlias, Value{})
	}
	n.setFacet(storage.FacetAlias, textOrNull(alias))
	return nil
}

// Aliased returns the node that has an alias.
func (g *Graph) Aliased(alias string) (Node, bool) {
	e, ok := g.withFacet(KindNode, storage.FacetAlias, String(alias))
	return Node{e}, ok
}

// Aliases yields every alias with its node, in the order of [Graph.Nodes].
func (g *Graph) Aliases() iter.Seq2[string, Node] {
	return func(yield func(string, Node) bool) {
		aliased := func() []Handle { return g.table(KindNode).InFacet(storage.FacetAlias) }
		for e := range g.each(KindNode, aliased) {
			if alias := (Node{e}).Alias(); alias != "" && !yield(alias, Node{e}) {
				return
			}
		}
	}
}
