package agdb

import (
	"cmp"
	"encoding"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/values/structs"
)

// A Marshaler is a type of yours that says by itself what it stores.
type Marshaler interface {
	// MarshalElement returns the element to write to, or the zero QueryID for a new node, and its properties.
	MarshalElement() (QueryID, []KeyValue, error)
}

// An Unmarshaler is a type of yours that reads itself from an element.
type Unmarshaler interface {
	UnmarshalElement(Element) error
}

// A Keyer is a type of yours that says which keys it requires. It is asked on its zero value.
type Keyer interface {
	ElementKeys() []Value
}

// KeysOf returns the keys to select in order to fill a T. If T has an optional field, or reads itself and is no
// [Keyer], it returns none, which selects all. If T cannot be stored, the query that has the keys fails.
func KeysOf[T any]() []Value { return keysToSelect(reflect.TypeFor[T]()) }

func keysToSelect(t reflect.Type) []Value {
	if keys, all := keysOf(t); all {
		return keys
	}
	return nil
}

// keysOf returns the keys that a type requires, and whether they are all that it reads.
func keysOf(t reflect.Type) (keys []Value, all bool) {
	if t == nil {
		return []Value{faultyValue("nil is not a struct")}, true
	}
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	switch zero := reflect.New(t).Interface().(type) {
	case Keyer:
		return zero.ElementKeys(), true
	case Unmarshaler:
		return nil, false
	}
	layout, err := layoutOf(t)
	if err != nil {
		return []Value{faultOf(err)}, true
	}
	all = true
	for _, f := range layout.Fields {
		if f.Role == structs.Prop && f.OmitEmpty {
			all = false
		} else if f.Role == structs.Prop {
			keys = append(keys, keyOfField(f))
		}
	}
	return keys, all
}

var dialect = &structs.Dialect{ReadTag: readTag}

func layoutOf(t reflect.Type) (*structs.Layout, error) {
	if t.Kind() != reflect.Struct || t == reflect.TypeFor[KeyValue]() || isValue(t) {
		return nil, invalid("the values of an element are a []KeyValue or a struct of yours, not a %s", t)
	}
	layout := dialect.Layout(t)
	if layout.Err != nil {
		return nil, invalid("%s: %v", t, layout.Err)
	}
	return layout, nil
}

// isValue reports whether a struct type is stored under one key.
func isValue(t reflect.Type) bool { return t == reflect.TypeFor[Value]() || structs.IsOpaqueText(t) }

func keyOfField(f structs.Field) Value { return Value{graph.String(f.Key)} }

// readTag reads a field's agdb tag, or else what agdb can use of its wend tag.
func readTag(f reflect.StructField) (structs.Tag, error) {
	text, tagged := f.Tag.Lookup("agdb")
	if !tagged {
		text = asAgdbTag(f)
	}
	if text == "-" || !f.IsExported() && (!f.Anonymous || f.Type.Kind() != reflect.Struct) {
		return structs.Tag{Skip: true}, nil
	}
	name, option, _ := strings.Cut(text, ",")
	switch cmp.Or(option, impliedOption(f, name)) {
	case "":
		return structs.Tag{Key: name}, nil
	case "optional":
		return structs.Tag{Key: name, OmitEmpty: true}, nil
	case "id":
		return structs.Tag{Role: structs.ID}, nil
	case "flatten":
		if f.Type.Kind() != reflect.Struct {
			return structs.Tag{}, fmt.Errorf("only a struct can be flattened, not a %s", f.Type)
		}
		return structs.Tag{Flatten: true}, nil
	}
	return structs.Tag{}, fmt.Errorf("%q is not an option; the options are id, flatten and optional", option)
}

func asAgdbTag(f reflect.StructField) string {
	tag, _ := structs.ReadWendTag(f) // an option that wend does not know is no mistake here
	switch {
	case tag.Skip:
		return "-"
	case tag.Role == structs.ID && !tag.Implied:
		return ",id"
	case tag.OmitEmpty:
		return tag.Key + ",optional"
	}
	return tag.Key
}

func impliedOption(f reflect.StructField, name string) string {
	idTypes := []reflect.Type{reflect.TypeFor[ID](), reflect.TypeFor[*ID](), reflect.TypeFor[QueryID](), reflect.TypeFor[*QueryID]()}
	switch {
	case name == "" && f.Name == "ID" && slices.Contains(idTypes, f.Type):
		return "id"
	case !f.IsExported() || name == "" && f.Anonymous && f.Type.Kind() == reflect.Struct && !isValue(f.Type):
		return "flatten"
	case f.Type.Kind() == reflect.Pointer:
		return "optional"
	}
	return ""
}

// toElement converts an argument of a builder. A failure travels in the properties, to the query's run.
func toElement(x any) (QueryID, []KeyValue) {
	if pairs, ok := x.([]KeyValue); ok {
		return QueryID{}, slices.Clone(pairs)
	}
	id, pairs, err := marshalElement(reflect.Indirect(reflect.ValueOf(x)))
	if err != nil {
		return QueryID{}, []KeyValue{{Key: faultOf(err)}}
	}
	return id, pairs
}

func marshalElement(r reflect.Value) (id QueryID, pairs []KeyValue, err error) {
	if !r.IsValid() {
		return id, nil, invalid("nil is not an element")
	}
	r = structs.Addressable(r)
	if self, ok := r.Addr().Interface().(Marshaler); ok {
		return self.MarshalElement()
	}
	layout, err := layoutOf(r.Type())
	if err != nil {
		return id, nil, err
	}
	pairs = make([]KeyValue, 0, len(layout.Fields))
	for _, f := range layout.Fields {
		field, stored := f.In(r)
		if f.Role == structs.Prop && stored {
			pairs = append(pairs, KeyValue{keyOfField(f), fieldValue(field)})
		} else if given := reflect.Indirect(field); f.Role == structs.ID && given.IsValid() && !given.IsZero() {
			id = toID(given.Interface())
		}
	}
	return id, pairs, nil
}

// unmarshalElement fills a struct from an element.
func unmarshalElement(e Element, into reflect.Value) error {
	layout, err := layoutOf(into.Type())
	if err != nil {
		return err
	}
	for _, f := range layout.Fields {
		field, _ := f.In(into)
		if f.Role == structs.ID {
			if err := e.ID.decode(allocate(field)); err != nil {
				return fmt.Errorf("id field of %s: %w", into.Type(), err)
			}
			continue
		}
		v, found := e.Get(keyOfField(f))
		switch {
		case found:
			if err := v.decode(field); err != nil {
				return fmt.Errorf("key '%s' of id '%d': %w", f.Key, e.ID, err)
			}
		case f.OmitEmpty:
			field.SetZero()
		default:
			return missingKey(keyOfField(f), e.ID)
		}
	}
	return nil
}

func fieldValue(field reflect.Value) Value {
	if text, ok := field.Addr().Interface().(encoding.TextMarshaler); ok {
		return toValue(text)
	}
	return toValue(field.Interface())
}
