package agdb

import (
	"encoding"
	"fmt"
	"reflect"

	"github.com/wendgraph/wend/graph"
)

// Decode stores the elements in a slice of a type of yours, or the first in one value of it.
// The target is a pointer to either. For one value, a result without elements is [ErrNotFound].
func (r Result) Decode(target any) error {
	into, err := pointee(target)
	if err != nil {
		return err
	}
	if _, self := target.(Unmarshaler); self || into.Kind() != reflect.Slice {
		if len(r.Elements) == 0 {
			return notFound("the result has no element to fill a %s", into.Type())
		}
		return r.Elements[0].decode(into)
	}
	all := reflect.MakeSlice(into.Type(), len(r.Elements), len(r.Elements))
	for i, e := range r.Elements {
		if err := e.decode(all.Index(i)); err != nil {
			return err
		}
	}
	into.Set(all)
	return nil
}

// Decode stores the element in the struct or [Unmarshaler] that target points to.
func (e Element) Decode(target any) error {
	into, err := pointee(target)
	if err != nil {
		return err
	}
	return e.decode(into)
}

// Decode stores the value in what target points to, converting where nothing is lost. See [ValueOf] for the
// types, and [Value.Bool] for bools. A float32 takes the nearest float.
func (v Value) Decode(target any) error {
	into, err := pointee(target)
	if err != nil {
		return err
	}
	return v.decode(into)
}

func pointee(target any) (reflect.Value, error) {
	pointer := reflect.ValueOf(target)
	if pointer.Kind() != reflect.Pointer || pointer.IsNil() {
		return pointer, invalid("Decode needs a pointer that is not nil, and got a %T", target)
	}
	return pointer.Elem(), nil
}

// allocate points a pointer at a new value and returns that. Anything else it returns as it is.
func allocate(into reflect.Value) reflect.Value {
	if into.Kind() != reflect.Pointer {
		return into
	}
	into.Set(reflect.New(into.Type().Elem()))
	return into.Elem()
}

func (e Element) decode(into reflect.Value) error {
	into = allocate(into)
	if self, ok := into.Addr().Interface().(Unmarshaler); ok {
		return self.UnmarshalElement(e)
	}
	return unmarshalElement(e, into)
}

func (id ID) decode(into reflect.Value) error {
	if named, ok := into.Addr().Interface().(*QueryID); ok {
		*named = ByID(id)
		return nil
	}
	return Value{graph.Int64(int64(id))}.decode(into)
}

func (v Value) decode(into reflect.Value) error {
	into = allocate(into)
	switch target := into.Addr().Interface().(type) {
	case *Value:
		*target = v
		return nil
	case *any:
		*target = v.Graph().Any()
		return nil
	case encoding.TextUnmarshaler:
		if v.Type() == TypeString {
			if err := target.UnmarshalText([]byte(v.held.Text())); err != nil {
				return fmt.Errorf("%w: %w", v.mismatch(into.Type()), err)
			}
			return nil
		}
	}
	if kind := into.Kind(); kind == reflect.Slice || kind == reflect.Array {
		return v.decodeItems(into)
	}
	if !v.decodeScalar(into) {
		return v.mismatch(into.Type())
	}
	return nil
}

func (v Value) decodeScalar(into reflect.Value) bool {
	switch {
	case into.CanInt():
		return set(v.Int, into.OverflowInt, into.SetInt)
	case into.CanUint():
		return set(v.Uint, into.OverflowUint, into.SetUint)
	case into.CanFloat():
		return set(v.Float, into.OverflowFloat, into.SetFloat)
	case into.Kind() == reflect.Bool:
		return set(v.Bool, nil, into.SetBool)
	}
	return into.Kind() == reflect.String && set(v.Text, nil, into.SetString)
}

func set[T any](get func() (T, error), overflows func(T) bool, store func(T)) bool {
	x, err := get()
	if err != nil || overflows != nil && overflows(x) {
		return false
	}
	store(x)
	return true
}

func (v Value) decodeItems(into reflect.Value) error {
	bytes := v.held.Bytes()
	length := len(bytes) + v.held.Len()
	if t := v.Type(); t != TypeBytes && t < TypeVecI64 || into.Kind() == reflect.Array && into.Len() != length {
		return v.mismatch(into.Type())
	}
	if into.Kind() == reflect.Slice {
		if len(bytes) > 0 && into.Type().Elem() == reflect.TypeFor[byte]() {
			into.SetBytes(bytes)
			return nil
		}
		into.Set(reflect.MakeSlice(into.Type(), length, length))
	}
	for i := range length {
		item := v.held.At(i)
		if len(bytes) > 0 {
			item = graph.Uint64(uint64(bytes[i]))
		}
		if err := (Value{item}).decode(into.Index(i)); err != nil {
			return fmt.Errorf("item %d: %w", i, err)
		}
	}
	return nil
}
