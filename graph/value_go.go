package graph

import (
	"cmp"
	"fmt"
	"math/big"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/cockroachdb/apd/v3"
	"github.com/google/uuid"

	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/values/structs"
)

// MaxDepth is how deeply lists, sets and maps may nest in a stored value.
const MaxDepth = 500

// ValueOf copies a Go value into a Value.
//
// An int is 64 bits wide, and every unsigned integer becomes a uint64. A slice of numbers, strings or
// bools becomes a vector, and any other slice a list. A map has its keys sorted. A struct becomes a map of
// its exported fields, which the tag `wend:"name"` renames and `wend:"-"` skips; `wend:",omitempty"` skips one
// that is zero. A struct without exported fields becomes its text, if it is an [encoding.TextMarshaler].
// A nil pointer is null.
// A type can convert itself with a method `Value() graph.Value`.
func ValueOf(x any) (Value, error) { return valueOf(x, 0) }

func valueOf(x any, depth int) (Value, error) {
	switch x := x.(type) {
	case nil:
		return Value{}, nil
	case Value:
		return x, nil
	case string:
		return String(x), nil
	case int:
		return Int64(int64(x)), nil
	case int64:
		return Int64(x), nil
	case float64:
		return Float64(x), nil
	case time.Time:
		return Time(x), nil
	case uuid.UUID:
		return UUID(x), nil
	case *big.Int:
		return BigInt(x), nil
	case big.Int:
		return BigInt(&x), nil
	case *apd.Decimal:
		return Decimal(x), nil
	case apd.Decimal:
		return Decimal(&x), nil
	case Pair:
		return Entry(x.Key, x.Value), nil
	case []Pair:
		return Map(x...), nil
	case []string:
		return vectorOf(KindString, slice.Map(x, String)), nil
	case []int64:
		return vectorOf(KindInt64, slice.Map(x, Int64)), nil
	}
	if depth > MaxDepth {
		return Value{}, fmt.Errorf("%w: it is nested more than %d deep, or holds itself", ErrInvalid, MaxDepth)
	}
	r := reflect.ValueOf(x)
	if r.Kind() == reflect.Pointer && r.IsNil() {
		return Value{}, nil
	}
	if self, ok := x.(interface{ Value() Value }); ok {
		return self.Value(), nil
	}
	return reflectValue(r, depth+1)
}

// scalarKinds gives the kind that each of Go's scalars becomes.
var scalarKinds = map[reflect.Kind]Kind{
	reflect.Bool: KindBool, reflect.String: KindString, reflect.Float32: KindFloat32, reflect.Float64: KindFloat64,
	reflect.Int8: KindInt8, reflect.Int16: KindInt16, reflect.Int32: KindInt32, reflect.Int64: KindInt64, reflect.Int: KindInt64,
	reflect.Uint8: KindUint64, reflect.Uint16: KindUint64, reflect.Uint32: KindUint64, reflect.Uint64: KindUint64, reflect.Uint: KindUint64,
}

func reflectValue(r reflect.Value, depth int) (Value, error) {
	switch kind := scalarKinds[r.Kind()]; {
	case kind == KindBool:
		return Bool(r.Bool()), nil
	case kind == KindString:
		return String(r.String()), nil
	case kind.IsInt():
		return scalar(kind, uint64(r.Int())), nil
	case kind == KindUint64:
		return Uint64(r.Uint()), nil
	case kind == KindFloat32:
		return Float32(float32(r.Float())), nil
	case kind == KindFloat64:
		return Float64(r.Float()), nil
	}
	switch r.Kind() {
	case reflect.Pointer:
		return valueOf(r.Elem().Interface(), depth)
	case reflect.Slice, reflect.Array:
		return reflectList(r, depth)
	case reflect.Map:
		return reflectMap(r, depth)
	case reflect.Struct:
		return reflectStruct(r, depth)
	}
	return Value{}, fmt.Errorf("%w: a Go %s cannot be a graph value", ErrInvalid, r.Type())
}

func reflectList(r reflect.Value, depth int) (v Value, err error) {
	of := r.Type().Elem().Kind()
	if of == reflect.Uint8 && r.Kind() == reflect.Slice {
		return Bytes(r.Bytes()), nil
	}
	items := make([]Value, r.Len())
	for i := range items {
		items[i], err = valueOf(r.Index(i).Interface(), depth)
		if err != nil {
			return Value{}, err
		}
	}
	return vectorOf(scalarKinds[of], items), nil
}

func reflectMap(r reflect.Value, depth int) (Value, error) {
	pairs := make([]Pair, 0, r.Len())
	for k, v := range r.Seq2() {
		key, err := valueOf(k.Interface(), depth)
		if err != nil {
			return Value{}, err
		}
		value, err := valueOf(v.Interface(), depth)
		if err != nil {
			return Value{}, err
		}
		pairs = append(pairs, Pair{key, value})
	}
	slices.SortFunc(pairs, func(a, b Pair) int {
		return cmp.Or(cmp.Compare(a.Key.kind, b.Key.kind), cmp.Compare(a.Key.Float(), b.Key.Float()),
			strings.Compare(a.Key.String(), b.Key.String()))
	})
	return distinctMap(pairs, r.Type())
}

// distinctMap refuses to lose a value where two of Go's keys or fields become one key.
func distinctMap(pairs []Pair, from reflect.Type) (Value, error) {
	m := Map(pairs...)
	for i, pair := range pairs {
		if m.Len() < len(pairs) && (i >= m.Len() || !m.PairAt(i).Key.Equal(pair.Key)) {
			return Value{}, fmt.Errorf("%w: a Go %s gives the key %s twice", ErrInvalid, from, pair.Key)
		}
	}
	return m, nil
}

func reflectStruct(r reflect.Value, depth int) (Value, error) {
	fields := structs.Wend.Layout(r.Type()).Fields
	if len(fields) == 0 && structs.IsText(r.Type()) {
		text, err := structs.Text(r)
		if err != nil {
			return Value{}, fmt.Errorf("%w: %w", ErrInvalid, err)
		}
		return String(text), nil
	}
	if len(fields) == 0 && r.NumField() > 0 {
		return Value{}, fmt.Errorf("%w: a Go %s has no exported fields to keep", ErrInvalid, r.Type())
	}
	pairs := make([]Pair, 0, len(fields))
	for _, f := range fields {
		field, stored := f.In(r)
		if !stored {
			continue
		}
		value, err := valueOf(field.Interface(), depth)
		if err != nil {
			return Value{}, withField(f.Key, depth, err)
		}
		pairs = append(pairs, Pair{String(f.Key), value})
	}
	return distinctMap(pairs, r.Type())
}

// withField says where an error arose, for the first few levels of what may be an endless nest.
func withField(name string, depth int, err error) error {
	const levelsNamed = 8
	if depth > levelsNamed {
		return err
	}
	return fmt.Errorf("field %s: %w", name, err)
}

// Any copies the value into the nearest Go type.
//
// A list or set becomes a []any. A map, tree or entry becomes a map[string]any if its keys are strings or
// tokens with distinct names, a map[any]any if Go can compare its keys, and a []Pair otherwise. A token
// becomes its short name. Elements, paths and graphs become a [Node], [Edge], [Label], [Prop], [Path] or *[Graph].
func (v Value) Any() any {
	switch v.kind {
	case KindNull:
		return nil
	case KindBool:
		return v.Bool()
	case KindInt8:
		return int8(v.bits)
	case KindInt16:
		return int16(v.bits)
	case KindInt32:
		return int32(v.bits)
	case KindInt64:
		return int64(v.bits)
	case KindUint64:
		return v.bits
	case KindBigInt:
		return v.BigInt()
	case KindFloat32:
		return float32(v.Float())
	case KindFloat64:
		return v.Float()
	case KindDecimal:
		return v.Decimal()
	case KindString, KindToken:
		return v.String()
	case KindBytes:
		return v.Bytes()
	case KindTime:
		return v.Time()
	case KindUUID:
		return v.UUID()
	case KindList, KindSet:
		return slice.Map(v.items(), Value.Any)
	case KindMap, KindTree, KindEntry:
		return goMap(v.pairs())
	case KindPath:
		return v.Path()
	}
	return v.goElement()
}

func goMap(pairs []Pair) any {
	if !slices.ContainsFunc(pairs, func(p Pair) bool { return p.Key.kind != KindString && p.Key.kind != KindToken }) {
		named := make(map[string]any, len(pairs))
		for _, pair := range pairs {
			named[pair.Key.String()] = pair.Value.Any()
		}
		if len(named) == len(pairs) {
			return named
		}
		return slices.Clone(pairs)
	}
	keyed := make(map[any]any, len(pairs))
	for _, pair := range pairs {
		if key := pair.Key.Any(); key == nil || reflect.TypeOf(key).Comparable() {
			keyed[key] = pair.Value.Any()
		}
	}
	if len(keyed) == len(pairs) {
		return keyed
	}
	return slices.Clone(pairs)
}
