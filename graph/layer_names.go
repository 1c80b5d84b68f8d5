package graph

import "iter"

// Layers yields the name of each [Layer] in which the element has a value. The order is unspecified.
func (e Element) Layers() iter.Seq[string] {
	return func(yield func(string) bool) {
		for facet := facetAlias + 1; e.kind != KindProp && int(facet) < len(e.table().facets.list); facet++ {
			if !e.facet(facet).IsNull() && !yield(e.g.symbols.facets.Value(facet)) {
				return
			}
		}
	}
}
