package agdb

import (
	"cmp"
	"encoding"
	"fmt"
	"math"
	"reflect"
	"strconv"
	"strings"

	"github.com/wendgraph/wend/graph"
)

// A Type is one of the nine types of a [Value]. Values of different types are ordered as their types are.
type Type uint8

// The types, under agdb's names.
const (
	TypeBytes Type = iota
	TypeI64
	TypeU64
	TypeF64
	TypeString
	TypeVecI64
	TypeVecU64
	TypeVecF64
	TypeVecString
)

var typeNames = []string{"Bytes", "I64", "U64", "F64", "String", "VecI64", "VecU64", "VecF64", "VecString"}

// String returns the name that the type has in JSON.
func (t Type) String() string { return nameOf(typeNames, t) }

func nameOf[T ~uint8](names []string, n T) string {
	if int(n) < len(names) {
		return names[n]
	}
	return "invalid"
}

// vectorOffset leads from the type of an item to that of a vector of it.
const vectorOffset = TypeVecI64 - TypeI64

var scalarKinds = [...]graph.Kind{graph.KindBytes, graph.KindInt64, graph.KindUint64, graph.KindFloat64, graph.KindString}

// typeOf returns the type of a graph value that is in the form of one.
func typeOf(v graph.Value) Type {
	if v.Kind() == graph.KindList {
		return scalarType(v.ItemKind()) + vectorOffset
	}
	return scalarType(v.Kind())
}

func scalarType(kind graph.Kind) Type {
	switch kind {
	case graph.KindString:
		return TypeString
	case graph.KindUint64:
		return TypeU64
	case graph.KindFloat64:
		return TypeF64
	case graph.KindBytes:
		return TypeBytes
	}
	return TypeI64
}

// A Value is a key or a value: agdb's DbValue. It is immutable, and the zero Value is the I64 0.
type Value struct {
	// held is null for the zero Value, and a token with the message for one that a builder could not convert.
	held graph.Value
}

// A KeyValue is one property of an element.
type KeyValue struct {
	Key   Value `json:"key"`
	Value Value `json:"value"`
}

// KV returns a property from two Go values, as [ValueOf] converts them.
// If it cannot, the query that has the property fails.
func KV(key, value any) KeyValue { return KeyValue{toValue(key), toValue(value)} }

// ValueOf converts a Go value. Signed integers become I64, unsigned ones and bools U64, and floats F64.
// A slice of those or of strings becomes a vector, but a []byte or []bool becomes Bytes. A time, a UUID or
// any other [encoding.TextMarshaler] becomes a String. A [graph.Value] is converted as stored values are.
func ValueOf(x any) (Value, error) {
	v := toValue(x)
	if err := v.check(); err != nil {
		return Value{}, err
	}
	return v, nil
}

// toValue is ValueOf for a builder, which cannot return an error: the value carries it to the query's run.
func toValue(x any) Value {
	switch x := x.(type) {
	case string:
		return Value{graph.String(x)}
	case int:
		return Value{graph.Int64(int64(x))}
	case int64:
		return Value{graph.Int64(x)}
	case uint64:
		return Value{graph.Uint64(x)}
	case float64:
		return Value{graph.Float64(x)}
	case Value:
		return x
	case graph.Value:
		if x.IsNull() {
			return faultyValue("null is not an agdb value")
		}
		return Value{convert(x)}
	}
	return reflectValue(reflect.ValueOf(x))
}

func reflectValue(r reflect.Value) Value {
	if !r.IsValid() || r.Kind() == reflect.Pointer && r.IsNil() {
		return faultyValue("nil is not an agdb value")
	}
	switch x := r.Interface().(type) {
	case *Value:
		return *x
	case encoding.TextMarshaler:
		text, err := x.MarshalText()
		if err != nil {
			return faultyValue("%s: %v", r.Type(), err)
		}
		return Value{graph.String(string(text))}
	}
	stored, err := graph.ValueOf(r.Interface())
	if err == nil && stored.Kind() == graph.KindList {
		if vector, ok := convertList(stored); ok {
			return Value{vector}
		}
	} else if err == nil && !stored.IsNull() && stored.Kind() < graph.KindList {
		return Value{convert(stored)}
	}
	return faultyValue("a Go %s is none of agdb's nine types", r.Type())
}

func faultyValue(format string, args ...any) Value {
	return Value{graph.Token(fmt.Sprintf(format, args...))}
}

func faultOf(err error) Value { return faultyValue("%v", err) }

func (v Value) check() error {
	if v.held.Kind() == graph.KindToken {
		return invalid("%s", v.held.Text())
	}
	return nil
}

// Graph returns the value as the graph stores it.
func (v Value) Graph() graph.Value {
	if v.held.IsNull() {
		return graph.Int64(0)
	}
	return v.held
}

// Type returns the value's type.
func (v Value) Type() Type { return typeOf(v.held) }

// Compare orders values as conditions and searches do: by type, then numbers by size (-0.0 before 0.0),
// and strings, bytes and vectors item by item.
func (v Value) Compare(other Value) int { return compare(v.Graph(), other.Graph()) }

// Equal reports whether two values have the same type and content.
func (v Value) Equal(other Value) bool { return v.Compare(other) == 0 }

// String returns the value as agdb prints it: bytes as UTF-8, a whole float without a point.
func (v Value) String() string {
	switch v.Type() {
	case TypeBytes:
		return strings.ToValidUTF8(string(v.held.Bytes()), "\uFFFD")
	case TypeF64:
		return strconv.FormatFloat(v.held.Float(), 'f', -1, 64)
	case TypeI64, TypeU64, TypeString:
		return v.Graph().String()
	}
	items := make([]string, v.held.Len())
	for i := range items {
		items[i] = Value{v.held.At(i)}.String()
	}
	return "[" + strings.Join(items, ", ") + "]"
}

func (v Value) mismatch(wanted any) error {
	return invalid("the %s '%.60s' cannot be read as %s", v.Type(), v, wanted)
}

// Int returns a number of any type that is exactly an int64.
func (v Value) Int() (int64, error) {
	switch t, f := v.Type(), v.held.Float(); {
	case t == TypeI64:
		return v.held.Int(), nil
	case t == TypeU64 && v.held.Uint() <= math.MaxInt64:
		return int64(v.held.Uint()), nil
	case t == TypeF64 && f == math.Trunc(f) && f >= -(1<<63) && f < 1<<63:
		return int64(f), nil
	}
	return 0, v.mismatch("int64")
}

// Uint returns a number of any type that is exactly a uint64.
func (v Value) Uint() (uint64, error) {
	switch t, f := v.Type(), v.held.Float(); {
	case t == TypeU64:
		return v.held.Uint(), nil
	case t == TypeI64 && f >= 0:
		return uint64(v.held.Int()), nil
	case t == TypeF64 && f == math.Trunc(f) && f >= 0 && f < 1<<64:
		return uint64(f), nil
	}
	return 0, v.mismatch("uint64")
}

// Float returns a number of any type that is exactly a float64.
func (v Value) Float() (float64, error) {
	switch t, f := v.Type(), v.held.Float(); {
	case t == TypeF64,
		t == TypeI64 && f < 1<<63 && int64(f) == v.held.Int(),
		t == TypeU64 && f < 1<<64 && uint64(f) == v.held.Uint():
		return f, nil
	}
	return 0, v.mismatch("float64")
}

// Bool returns true for a number other than zero and for the strings "true" and "1",
// and false for other numbers and strings.
func (v Value) Bool() (bool, error) {
	switch v.Type() {
	case TypeI64, TypeU64, TypeF64:
		return v.held.Float() != 0, nil
	case TypeString:
		return v.held.Text() == "true" || v.held.Text() == "1", nil
	}
	return false, v.mismatch("bool")
}

// Text returns a String. [Value.String] describes a value of any type.
func (v Value) Text() (string, error) {
	if v.Type() != TypeString {
		return "", v.mismatch("string")
	}
	return v.held.Text(), nil
}

// compare orders two graph values that are in the form of agdb's types.
func compare(a, b graph.Value) int {
	t := typeOf(a)
	if other := typeOf(b); t != other {
		return cmp.Compare(t, other)
	}
	switch t {
	case TypeI64:
		return cmp.Compare(a.Int(), b.Int())
	case TypeString:
		return strings.Compare(a.Text(), b.Text())
	case TypeU64:
		return cmp.Compare(a.Uint(), b.Uint())
	case TypeF64:
		return cmp.Compare(totalOrder(a.Float()), totalOrder(b.Float()))
	case TypeBytes:
		return strings.Compare(string(a.Bytes()), string(b.Bytes()))
	}
	for i := range min(a.Len(), b.Len()) {
		if order := compare(a.At(i), b.At(i)); order != 0 {
			return order
		}
	}
	return cmp.Compare(a.Len(), b.Len())
}

// totalOrder maps floats to integers in the total order of IEEE 754.
func totalOrder(f float64) int64 {
	bits := int64(math.Float64bits(f))
	return bits ^ int64(uint64(bits>>63)>>1)
}
