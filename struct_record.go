package wend

import (
	"fmt"
	"reflect"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/values/structs"
)

// A record is a struct of the user's, taken apart into what a node or an edge has.
type record struct {
	source reflect.Value
	layout *structs.Layout
	parts  map[structs.Role]graph.Value // the ID, the label and the ends, unless their fields are zero
	props  []graph.Pair                 // a null value means that the element has no such prop
}

// layoutOf returns the layout of a type that can stand for a node or an edge.
func layoutOf(t reflect.Type) (*structs.Layout, error) {
	if t.Kind() != reflect.Struct || len(structs.Wend.Layout(t).Fields) == 0 {
		return nil, fmt.Errorf("%w: a Go %s is not a struct with exported fields", graph.ErrInvalid, t)
	}
	layout := structs.Wend.Layout(t)
	if layout.Err != nil {
		return nil, fmt.Errorf("%w: %s: %w", graph.ErrInvalid, t, layout.Err)
	}
	_, hasFrom := layout.Field(structs.From)
	if _, hasTo := layout.Field(structs.To); hasFrom != hasTo {
		return nil, fmt.Errorf(`%w: %s: an edge needs both a field tagged ",from" and one tagged ",to"`, graph.ErrInvalid, t)
	}
	return layout, nil
}

func kindOf(layout *structs.Layout) graph.Kind {
	if _, isEdge := layout.Field(structs.From); isEdge {
		return graph.KindEdge
	}
	return graph.KindNode
}

func newRecord(source reflect.Value, layout *structs.Layout) (*record, error) {
	r := &record{source: source, layout: layout, parts: map[structs.Role]graph.Value{}}
	for _, f := range layout.Fields {
		var value graph.Value
		if field, stored := f.In(source); stored && (f.Role == structs.Prop || !isZero(field)) {
			var err error
			value, err = fieldValue(field)
			if err != nil {
				return nil, fmt.Errorf("field %s of %s: %w", f.Key, source.Type(), err)
			}
		}
		if f.Role == structs.Prop {
			r.props = append(r.props, graph.Pair{Key: graph.String(f.Key), Value: value})
		} else {
			r.parts[f.Role] = value
		}
	}
	if layout.Label == "" {
		return r, nil
	}
	if own := r.parts[structs.Label]; !own.IsNull() && own.Text() != layout.Label {
		return nil, fmt.Errorf("%w: a %s has the label %s, not %s", graph.ErrInvalid, source.Type(), layout.Label, own)
	}
	r.parts[structs.Label] = graph.String(layout.Label)
	return r, nil
}

// isZero reports whether a field is zero, or points to a zero.
func isZero(field reflect.Value) bool { return field.IsZero() || reflect.Indirect(field).IsZero() }

// fieldValue is [graph.ValueOf], except that a type with a text form is stored as that, also in a slice,
// and that a nil slice or map is null, so that it is nil again when it is loaded.
func fieldValue(field reflect.Value) (graph.Value, error) {
	switch kind := field.Kind(); {
	case !field.IsValid(), (kind == reflect.Slice || kind == reflect.Map) && field.IsNil():
		return graph.Value{}, nil
	case kind == reflect.Pointer && storedAsText(field.Type().Elem()):
		return fieldValue(field.Elem())
	case storedAsText(field.Type()):
		text, err := structs.Text(field)
		return graph.String(text), err
	case (kind == reflect.Slice || kind == reflect.Array) && storedAsText(structs.Pointee(field.Type().Elem())):
		items := make([]graph.Value, field.Len())
		for i := range items {
			item, err := fieldValue(field.Index(i))
			if err != nil {
				return graph.Value{}, fmt.Errorf("item %d: %w", i, err)
			}
			items[i] = item
		}
		return graph.Vector(graph.KindString, items...), nil
	}
	return graph.ValueOf(field.Interface())
}

func storedAsText(t reflect.Type) bool {
	return structs.IsText(t) && !structs.HasOwnKind(t) && !t.Implements(reflect.TypeFor[interface{ Value() graph.Value }]())
}

// prop returns the value of the field with a key.
func (r *record) prop(key string) (graph.Value, bool) {
	for _, prop := range r.props {
		if prop.Key.Text() == key {
			return prop.Value, true
		}
	}
	return graph.Value{}, false
}
