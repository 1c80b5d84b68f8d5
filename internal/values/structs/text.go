package structs

import (
	"encoding"
	"fmt"
	"reflect"
	"slices"
)

// Pointee returns the type that t points to, or t if it is no pointer.
func Pointee(t reflect.Type) reflect.Type {
	if t.Kind() == reflect.Pointer {
		return t.Elem()
	}
	return t
}

// IsText reports whether a type, or a pointer to it, is an [encoding.TextMarshaler].
func IsText(t reflect.Type) bool {
	return reflect.PointerTo(t).Implements(reflect.TypeFor[encoding.TextMarshaler]())
}

// IsOpaqueText reports whether t is a struct that only its text can stand for, as it has no exported field.
func IsOpaqueText(t reflect.Type) bool {
	if t.Kind() != reflect.Struct || !IsText(t) {
		return false
	}
	return !slices.ContainsFunc(reflect.VisibleFields(t), func(f reflect.StructField) bool { return f.IsExported() && !f.Anonymous })
}

// Addressable returns v or a copy of it, on which methods with a pointer receiver can be called.
func Addressable(v reflect.Value) reflect.Value {
	if v.CanAddr() {
		return v
	}
	held := reflect.New(v.Type()).Elem()
	held.Set(v)
	return held
}

// Text marshals a value whose type passes [IsText].
func Text(v reflect.Value) (string, error) {
	text, err := Addressable(v).Addr().Interface().(encoding.TextMarshaler).MarshalText()
	if err != nil {
		return "", fmt.Errorf("%s: %w", v.Type(), err)
	}
	return string(text), nil
}
