package storage

import (
	"iter"

	"github.com/wendgraph/wend/internal/storage/table"
)

// A facet is a column beside the props that costs nothing until it is used: data, type, alias, or a user's
// layer. Null is no value. The built-in ones can be looked up by value, and users' layers follow them.
const (
	FacetData uint32 = iota + 1
	FacetType
	FacetAlias
)

// The names of the built-in facets, which no layer can take.
const (
	NameData  = "~data"
	NameType  = "~type"
	NameAlias = "~alias"
)

// facetTables stand apart from a table's header, which every commit copies.
type facetTables struct {
	owner   table.Stamp
	columns columns
	hints   [FacetAlias + 1]table.Hints // find elements by their value in each built-in facet
}

var noFacets facetTables

// facets returns the columns of the facets, for reading.
func (t *Table) facets() *columns { return &t.readFacets().columns }

func (t *Table) readFacets() *facetTables {
	if t.facetTables == nil {
		return &noFacets
	}
	return t.facetTables
}

func (t *Table) editFacets(writer table.Stamp) *facetTables {
	if t.facetTables == nil || t.facetTables.owner != writer {
		t.facetTables = new(*t.readFacets())
		t.facetTables.owner = writer
	}
	return t.facetTables
}

// lookup returns the hints of a facet, for reading.
func (t *Table) lookup(facet uint32) *table.Hints {
	if facet > FacetAlias {
		return &noFacets.hints[0]
	}
	return &t.readFacets().hints[facet]
}

func (t *Table) editLookup(writer table.Stamp, facet uint32) *table.Hints {
	return &t.editFacets(writer).hints[facet]
}

// Facet returns an element's value in a facet, or null.
func (t *Table) Facet(h Handle, facet uint32) Value {
	v, _ := t.facets().get(facet).read(h)
	return v
}

// FacetBound returns a number above every facet in which an element has a value.
func (t *Table) FacetBound() uint32 { return uint32(len(t.facets().list)) }

// SetFacet sets an element's value in a facet. Null removes it.
func (g *Version) SetFacet(kind Kind, h Handle, facet uint32, v Value) {
	old, had := g.Table(kind).facets().get(facet).get(h)
	if !had && v.isNull() {
		return
	}
	t := g.edit(kind)
	c := t.editFacets(g.stamp).columns.edit(g.stamp, facet)
	searchable := facet <= FacetAlias
	if had {
		c.clear(h)
		if searchable {
			t.editLookup(g.stamp, facet).Remove(uint32(old.Hash()), c.verify)
		}
	}
	if !v.isNull() {
		g.added += c.set(h, v, 0)
		if searchable {
			t.editLookup(g.stamp, facet).Add(uint32(v.Hash()), uint32(h), c.verify)
			g.added += hintBytes
		}
	}
}

func (c *column) verify(hash, handle uint32) bool {
	v, ok := c.get(Handle(handle))
	return ok && uint32(v.Hash()) == hash
}

// Holders yields, in any order and perhaps twice, the elements that have a value in a built-in facet.
func (t *Table) Holders(facet uint32, v Value) iter.Seq[Handle] {
	return func(yield func(Handle) bool) {
		c := t.facets().get(facet)
		for h := range t.lookup(facet).Lookup(uint32(v.Hash())) {
			if held, ok := c.get(Handle(h)); ok && held.Equal(v) && !yield(Handle(h)) {
				return
			}
		}
	}
}

// Holder finds the one element that has a value which is unique.
func (t *Table) Holder(facet uint32, v Value) (Handle, bool) {
	for h := range t.Holders(facet, v) {
		return h, true
	}
	return 0, false
}

// InFacet returns, in ascending order, the elements that have any value in a facet.
func (t *Table) InFacet(facet uint32) (handles []Handle) {
	for h := range t.facets().get(facet).filled() {
		handles = append(handles, h)
	}
	return handles
}
