package graph

import (
	"encoding"
	"fmt"
	"math"
	"math/big"
	"reflect"
	"slices"
	"strings"

	"github.com/cockroachdb/apd/v3"

	"github.com/wendgraph/wend/internal/values/structs"
)

// Decode stores the value in what target points to, converting where nothing is lost.
//
// A number fits any numeric type that holds it exactly, and a float any float type with room for it. A list,
// set or path fits a slice or array, and a map a map. A map, node or edge fits a struct: each field takes the
// key or prop of its name, or of its tag `wend:"name"`, in any letter case. The fields ID and Label take an
// element's own, unless it has a prop of that name that is not zero; those tagged `wend:",id"` and `wend:",label"`
// always do. A list of one item, as valueMap gives, fits a field of the item's type. A string fits an
// [encoding.TextUnmarshaler]. Null is the zero value.
func (v Value) Decode(target any) error {
	switch target := target.(type) {
	case *any:
		if target != nil {
			*target = v.Any()
			return nil
		}
	case *Value:
		if target != nil {
			*target = v
			return nil
		}
	case *string:
		if target != nil && v.kind == KindString {
			*target = v.raw()
			return nil
		}
	case *int64:
		if target != nil && v.kind.IsInt() {
			*target = v.Int()
			return nil
		}
	case *map[string]int64:
		if target != nil && v.isCounts() {
			*target = make(map[string]int64, v.Len())
			for _, pair := range v.pairs() {
				(*target)[pair.Key.raw()] = pair.Value.Int()
			}
			return nil
		}
	}
	pointer := reflect.ValueOf(target)
	if pointer.Kind() != reflect.Pointer || pointer.IsNil() {
		return fmt.Errorf("%w: Decode needs a pointer that is not nil, not %T", ErrInvalid, target)
	}
	return v.decode(pointer.Elem())
}

// isCounts reports whether v maps strings to integers, as most results of groupCount do. They need no reflection.
func (v Value) isCounts() bool {
	return v.kind == KindMap && !slices.ContainsFunc(v.pairs(), func(p Pair) bool { return p.Key.kind != KindString || !p.Value.kind.IsInt() })
}

func (v Value) decode(dst reflect.Value) error {
	switch t := dst.Type(); {
	case v.kind == KindString && t.PkgPath() != "" && reflect.PointerTo(t).Implements(reflect.TypeFor[encoding.TextUnmarshaler]()):
		return v.decodeText(dst)
	case v.kind == KindString && dst.Kind() == reflect.String:
		dst.SetString(v.raw())
		return nil
	case v.kind.IsInt() && dst.CanInt() && !dst.OverflowInt(v.Int()):
		dst.SetInt(v.Int())
		return nil
	case t == reflect.TypeFor[Value]():
		dst.Set(reflect.ValueOf(v))
		return nil
	case v.IsNull():
		dst.SetZero()
		return nil
	case t == reflect.TypeFor[Element]() && v.kind.IsElement():
		dst.Set(reflect.ValueOf(v.Element()))
		return nil
	case t == reflect.TypeFor[Pair]() && v.kind == KindEntry:
		dst.Set(reflect.ValueOf(v.PairAt(0)))
		return nil
	case v.decodeScalar(dst) || v.decodeAsItself(dst):
		return nil
	}
	keyed := v.kind == KindMap || v.kind == KindTree || v.kind == KindEntry
	listed := v.kind == KindList || v.kind == KindSet || v.kind == KindPath
	switch kind := dst.Kind(); {
	case kind == reflect.Pointer:
		dst.Set(reflect.New(dst.Type().Elem()))
		return v.decode(dst.Elem())
	case listed && (kind == reflect.Slice || kind == reflect.Array && dst.Len() == v.Len()):
		return v.decodeItems(dst)
	case keyed && kind == reflect.Map:
		return v.decodePairs(dst)
	case (keyed || v.kind.IsElement()) && kind == reflect.Struct && len(structs.Wend.Layout(dst.Type()).Fields) > 0:
		return v.decodeFields(dst)
	}
	return fmt.Errorf("%w: the %s %.80s does not fit a Go %s", ErrInvalid, v.kind, v, dst.Type())
}

func (v Value) decodeText(dst reflect.Value) error {
	err := dst.Addr().Interface().(encoding.TextUnmarshaler).UnmarshalText([]byte(v.Text()))
	switch {
	case err == nil:
	case dst.Kind() == reflect.String: // ValueOf stores such a type as it is, and not as its text
		dst.SetString(v.Text())
	default:
		return fmt.Errorf("%w: the string %.80s does not fit a Go %s: %w", ErrInvalid, v, dst.Type(), err)
	}
	return nil
}

// decodeAsItself stores what [Value.Any] returns, if the target takes that.
func (v Value) decodeAsItself(dst reflect.Value) bool {
	if v.Len() > 0 && dst.Kind() != reflect.Interface && dst.Type() != reflect.TypeFor[Path]() && dst.Type() != reflect.TypeFor[[]Pair]() {
		return false
	}
	own := reflect.ValueOf(v.Any())
	switch {
	case v.pairs() != nil && dst.Type() == reflect.TypeFor[[]Pair]():
		own = reflect.ValueOf(append([]Pair(nil), v.pairs()...))
	case own.Kind() == reflect.Pointer && own.Type().Elem() == dst.Type():
		own = own.Elem()
	case own.Kind() == dst.Kind() && dst.Kind() != reflect.Struct && own.CanConvert(dst.Type()):
		own = own.Convert(dst.Type())
	}
	if !own.Type().AssignableTo(dst.Type()) {
		return false
	}
	dst.Set(own)
	return true
}

func (v Value) decodeScalar(dst reflect.Value) bool {
	if !v.kind.IsNumber() {
		return false
	}
	f, whole := v.Float(), v.wholeNumber()
	overflows := math.IsInf(f, 0) && v.kind == KindDecimal && v.Decimal().Form == apd.Finite
	switch {
	case dst.CanInt() && whole != nil && whole.IsInt64() && !dst.OverflowInt(whole.Int64()):
		dst.SetInt(whole.Int64())
	case dst.CanUint() && whole != nil && whole.IsUint64() && !dst.OverflowUint(whole.Uint64()):
		dst.SetUint(whole.Uint64())
	case dst.CanFloat() && !overflows && !dst.OverflowFloat(f) && (v.BigInt() == nil || holdsExactly(dst, v)):
		dst.SetFloat(f)
	case dst.Type() == reflect.TypeFor[big.Int]() && whole != nil:
		dst.Set(reflect.ValueOf(whole).Elem())
	case dst.Type() == reflect.TypeFor[apd.Decimal]() && v.kind != KindDecimal:
		d, _, err := apd.NewFromString(v.String())
		if err != nil {
			return false
		}
		dst.Set(reflect.ValueOf(d).Elem())
	default:
		return false
	}
	return true
}

// wholeNumber returns a number of any kind that has no fraction, or nil.
func (v Value) wholeNumber() *big.Int {
	switch f := v.Float(); {
	case v.kind.IsFloat() && f == math.Trunc(f) && !math.IsInf(f, 0):
		whole, _ := big.NewFloat(f).Int(nil)
		return whole
	case v.kind == KindDecimal && !math.IsInf(f, 0) && !math.IsNaN(f):
		var whole, fraction apd.Decimal
		v.Decimal().Modf(&whole, &fraction)
		if fraction.IsZero() {
			n, _ := new(big.Int).SetString(whole.Text('f'), 10)
			return n
		}
	}
	return v.BigInt()
}

// holdsExactly reports whether a float has the precision for an integer.
func holdsExactly(float reflect.Value, integer Value) bool {
	precision := 53
	if float.Kind() == reflect.Float32 {
		precision = 24
	}
	n := integer.BigInt()
	return n.BitLen()-int(n.TrailingZeroBits()) <= precision && !math.IsInf(integer.Float(), 0)
}

func (v Value) decodeItems(dst reflect.Value) error {
	if dst.Kind() == reflect.Slice {
		dst.Set(reflect.MakeSlice(dst.Type(), v.Len(), v.Len()))
	}
	for i, item := range v.items() {
		if err := item.decode(dst.Index(i)); err != nil {
			return fmt.Errorf("item %d: %w", i, err)
		}
	}
	return nil
}

func (v Value) decodePairs(dst reflect.Value) error {
	dst.Set(reflect.MakeMapWithSize(dst.Type(), v.Len()))
	key, value := reflect.New(dst.Type().Key()).Elem(), reflect.New(dst.Type().Elem()).Elem()
	for i, pair := range v.pairs() {
		key.SetZero()
		value.SetZero()
		if err := pair.Key.decode(key); err != nil {
			return fmt.Errorf("key %s: %w", pair.Key, err)
		}
		if err := pair.Value.decodeField(value); err != nil {
			return fmt.Errorf("key %s: %w", pair.Key, err)
		}
		if key.Kind() != reflect.String && !key.Comparable() {
			return fmt.Errorf("%w: the %s %.80s cannot be the key of a Go map", ErrInvalid, pair.Key.kind, pair.Key)
		}
		dst.SetMapIndex(key, value)
		if dst.Len() <= i {
			return fmt.Errorf("%w: two keys become %v in a Go %s", ErrInvalid, key, dst.Type())
		}
	}
	return nil
}

func (v Value) decodeFields(dst reflect.Value) error {
	for _, f := range structs.Wend.Layout(dst.Type()).Fields {
		value, ok := v.field(f)
		if !ok {
			continue
		}
		field, err := f.Reach(dst)
		if err != nil {
			return fmt.Errorf("field %s: %w: %w", f.Key, ErrInvalid, err)
		}
		if f.Role != structs.Prop && structs.Pointee(field.Type()).Kind() == reflect.String && (value.kind.IsInt() || value.kind == KindUUID) {
			value = String(value.String()) // the graph chose the ID, and knew nothing of the field
		}
		if err := value.decodeField(field); err != nil {
			return fmt.Errorf("field %s: %w", f.Key, err)
		}
	}
	return nil
}

// decodeField is decode, except that a list of one item fits the type of that item, and the reverse.
func (v Value) decodeField(dst reflect.Value) error {
	err := v.decode(dst)
	switch {
	case err == nil:
	case v.kind == KindList && v.Len() == 1 && v.At(0).decode(dst) == nil:
	case v.kind != KindList && dst.Kind() == reflect.Slice && List(v).decode(dst) == nil:
	default:
		return err
	}
	return nil
}

// field finds what a map or an element has for a field of a struct.
func (v Value) field(f structs.Field) (Value, bool) {
	own, hasOwn := v.part(f.Role)
	if hasOwn && !f.Implied {
		return own, true
	}
	named, ok := v.named(f.Key)
	// A prop ID of zero was stored from a struct that had no ID yet, and must not hide the one that it got.
	if hasOwn && (!ok || named.isZero()) {
		return own, true
	}
	return named, ok
}

// part returns the ID, the label or an end of an element, or of the map that elementMap makes of one.
func (v Value) part(role structs.Role) (Value, bool) {
	switch {
	case role == structs.ID && v.kind.IsElement():
		return v.Element().ID(), true
	case role == structs.Label && v.kind == KindNode:
		return String(v.Node().Label()), true
	case role == structs.Label && v.kind == KindEdge:
		return String(v.Edge().Label()), true
	case role == structs.From && v.kind == KindEdge:
		return v.Edge().From().ID(), true
	case role == structs.To && v.kind == KindEdge:
		return v.Edge().To().ID(), true
	case role == structs.Prop:
		return Value{}, false
	}
	found, ok := v.Lookup(Token(role.Token()))
	if ok && found.kind == KindMap { // an end
		return found.part(structs.ID)
	}
	return found, ok
}

// named finds what a map or element has under a name: a list if an element has several such props.
func (v Value) named(name string) (Value, bool) {
	pairs := v.Pairs()
	if v.kind.IsElement() {
		pairs = v.Element().Pairs()
	}
	for _, matches := range []func(a, b string) bool{func(a, b string) bool { return a == b }, strings.EqualFold} {
		var found []Value
		for key, value := range pairs {
			if key.Text() != "" && matches(key.String(), name) {
				found = append(found, value)
			}
		}
		if len(found) > 1 && v.kind.IsElement() {
			return List(found...), true
		}
		if len(found) > 0 {
			return found[0], true
		}
	}
	return Value{}, false
}

// isZero reports whether v is what the zero value of a field for an ID or a label converts to.
func (v Value) isZero() bool {
	return v.IsNull() || v.kind < KindList && reflect.ValueOf(v.Any()).IsZero()
}
