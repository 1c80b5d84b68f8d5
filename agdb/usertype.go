package agdb

import (
	"cmp"
	"encoding"
	"reflect"
	"slices"
	"strings"

	"github.com/puzpuzpuz/xsync/v3"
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
	l := layoutOf(t)
	if l.err != nil {
		return []Value{faultyValue("%v", l.err)}, true
	}
	for _, f := range l.fields {
		if !f.optional {
			keys = append(keys, f.key)
		}
	}
	return keys, len(keys) == len(l.fields)
}

// A layout is how a struct maps to an element.
type layout struct {
	id     []int // the index of the id field, if there is one
	fields []structField
	err    error
}

type structField struct {
	key      Value
	index    []int
	optional bool
}

var layouts = xsync.NewMapOf[reflect.Type, *layout]()

func layoutOf(t reflect.Type) *layout {
	l, _ := layouts.LoadOrCompute(t, func() *layout {
		l := new(layout)
		if t.Kind() != reflect.Struct || t == reflect.TypeFor[KeyValue]() || isValue(t) {
			l.err = invalid("the values of an element are a []KeyValue or a struct of yours, not a %s", t)
		} else if err := l.add(t, nil); err != nil {
			l.err = invalid("%s: %v", t, err)
		}
		return l
	})
	return l
}

// isValue reports whether a struct type is stored under one key.
func isValue(t reflect.Type) bool {
	if t == reflect.TypeFor[Value]() {
		return true
	}
	hasFields := slices.ContainsFunc(reflect.VisibleFields(t), func(f reflect.StructField) bool { return f.IsExported() && !f.Anonymous })
	return !hasFields && reflect.PointerTo(t).Implements(reflect.TypeFor[encoding.TextMarshaler]())
}

func (l *layout) add(t reflect.Type, path []int) error {
	for f := range t.Fields() {
		tag, tagged := f.Tag.Lookup("agdb")
		if !tagged {
			tag, _, _ = strings.Cut(f.Tag.Get("wend"), ",")
		}
		if tag == "-" || !f.IsExported() && (!f.Anonymous || f.Type.Kind() != reflect.Struct) {
			continue
		}
		name, option, _ := strings.Cut(tag, ",")
		if err := l.addField(f, append(slices.Clip(path), f.Index...), name, cmp.Or(option, impliedOption(f, name))); err != nil {
			return invalid("field %s: %v", f.Name, err)
		}
	}
	return nil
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

func (l *layout) addField(f reflect.StructField, index []int, name, option string) error {
	switch option {
	case "id":
		if l.id != nil && len(l.id) == len(index) {
			return invalid("it is the second id field")
		}
		if l.id == nil || len(index) < len(l.id) { // that of a flattened struct gives way
			l.id = index
		}
	case "flatten":
		if f.Type.Kind() != reflect.Struct {
			return invalid("only a struct can be flattened, not a %s", f.Type)
		}
		return l.add(f.Type, index)
	case "", "optional":
		key := toValue(cmp.Or(name, f.Name))
		if slices.ContainsFunc(l.fields, func(other structField) bool { return other.key.Equal(key) }) {
			return invalid("another field has the key '%s'", key)
		}
		l.fields = append(l.fields, structField{key, index, option == "optional"})
	default:
		return invalid("%q is not an option; the options are id, flatten and optional", option)
	}
	return nil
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
	if !r.CanAddr() { // for the methods that have pointer receivers
		held := reflect.New(r.Type()).Elem()
		held.Set(r)
		r = held
	}
	if self, ok := r.Addr().Interface().(Marshaler); ok {
		return self.MarshalElement()
	}
	l := layoutOf(r.Type())
	if l.err != nil {
		return id, nil, l.err
	}
	if l.id != nil {
		if field := reflect.Indirect(r.FieldByIndex(l.id)); field.IsValid() && !field.IsZero() {
			id = toID(field.Interface())
		}
	}
	pairs = make([]KeyValue, 0, len(l.fields))
	for _, f := range l.fields {
		if field := r.FieldByIndex(f.index); !f.optional || !field.IsZero() {
			pairs = append(pairs, KeyValue{f.key, fieldValue(field)})
		}
	}
	return id, pairs, nil
}

func fieldValue(field reflect.Value) Value {
	if text, ok := field.Addr().Interface().(encoding.TextMarshaler); ok {
		return toValue(text)
	}
	return toValue(field.Interface())
}
