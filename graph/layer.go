package graph

import (
	"cmp"
	"fmt"
	"iter"
	"strings"

	"github.com/wendgraph/wend/internal/storage"
)

// A Layer is a facet of your own: a T on any node, edge or label, which queries do not see as a prop.
// It is versioned, rolled back and saved with the graph, and goes when its element does.
// A T is stored as [ValueOf] converts it and read back by [Value.Decode].
type Layer[T any] struct{ name string }

// NewLayer returns the layer of this name in every graph. The name is not empty and does not start with "~".
func NewLayer[T any](name string) Layer[T] { return Layer[T]{name} }

// Get returns an element's value, and whether it has one. It fails if what is stored does not fit a T.
func (l Layer[T]) Get(e Element) (value T, ok bool, err error) {
	facet, known := e.Graph().version.FindFacet(l.name)
	if !known || facet <= storage.FacetAlias || e.kind == KindProp || e.facet(facet).IsNull() {
		return value, false, nil
	}
	if err := e.facet(facet).Decode(&value); err != nil {
		return value, false, fmt.Errorf("layer %q of %s: %w", l.name, e, err)
	}
	return value, true, nil
}

// Set gives an element a value. A nil pointer removes it.
func (l Layer[T]) Set(e Element, value T) error {
	v, err := ValueOf(value)
	if err != nil {
		return fmt.Errorf("layer %q of %s: %w", l.name, e, err)
	}
	return e.setLayer(l.name, v)
}

// Remove takes away an element's value, if it has one.
func (l Layer[T]) Remove(e Element) error { return e.setLayer(l.name, Value{}) }

// Layers yields the name of each [Layer] in which the element has a value. The order is unspecified.
func (e Element) Layers() iter.Seq[string] {
	return func(yield func(string) bool) {
		for facet := storage.FacetAlias + 1; e.kind != KindProp && facet < e.table().FacetBound(); facet++ {
			if !e.facet(facet).IsNull() && !yield(e.g.version.FacetName(facet)) {
				return
			}
		}
	}
}

func (e Element) setLayer(name string, v Value) error {
	if err := cmp.Or(e.checkWritable(), v.checkStorable()); err != nil {
		return err
	}
	if name == "" || strings.HasPrefix(name, "~") {
		return fmt.Errorf("%w: %q cannot name a layer", ErrInvalid, name)
	}
	if e.kind == KindProp {
		return fmt.Errorf("%w: the prop %s cannot be in a layer; give it a meta-property", ErrInvalid, e)
	}
	e.setFacet(e.g.version.InternFacet(name), v)
	return nil
}
