// Package structs works out which field of a Go struct stands for which part of a node or an edge.
// Every conversion between structs and the graph starts here. What a field's value becomes is left to the
// caller, since agdb has fewer types than the graph.
package structs

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"sync"
)

// A Dialect is a way to read tags. It remembers the layouts that it has made.
type Dialect struct {
	ReadTag func(reflect.StructField) (Tag, error)
	layouts sync.Map // by reflect.Type
}

// A Layout is how a struct type maps to an element.
type Layout struct {
	Fields []Field // in the order of their declaration; at most one has each role other than Prop
	Label  string  // that every value of the type has, or empty
	Err    error   // the first mistake in the type; Fields is still what can be made of it
}

// A Field is a stored field of a struct, or of a struct that is flattened into it.
type Field struct {
	Tag
	Type     reflect.Type
	name     string // in Go
	index    []int
	promoted bool // only embedding leads to it, so Go's rules for hiding apply
}

// Layout returns the layout of a struct type.
func (d *Dialect) Layout(t reflect.Type) *Layout {
	if known, ok := d.layouts.Load(t); ok {
		return known.(*Layout)
	}
	l := new(Layout)
	d.collect(l, []reflect.Type{t}, Field{promoted: true})
	l.dropHidden()
	l.settleRoles()
	l.checkKeys()
	d.layouts.Store(t, l)
	return l
}

// collect adds the fields of the last of some nested structs, with those that are skipped, which can hide others.
func (d *Dialect) collect(l *Layout, nest []reflect.Type, outer Field) {
	for declared := range nest[len(nest)-1].Fields() {
		tag, err := d.ReadTag(declared)
		if err != nil {
			l.fail(declared.Name, "%v", err)
		}
		tag.Key = cmp.Or(tag.Key, declared.Name)
		f := Field{Tag: tag, Type: declared.Type, name: declared.Name, index: slices.Concat(outer.index, declared.Index), promoted: outer.promoted}
		if tag.FixedLabel != "" && (l.Label == "" || len(nest) == 1) {
			l.Label = tag.FixedLabel
		}
		if inner := Pointee(declared.Type); tag.Flatten && !tag.Skip {
			if !slices.Contains(nest, inner) {
				f.promoted = f.promoted && declared.Anonymous
				d.collect(l, append(nest, inner), f)
			}
			continue
		}
		f.Skip = f.Skip || !declared.IsExported()
		l.Fields = append(l.Fields, f)
	}
}

func (l *Layout) fail(field, format string, args ...any) {
	if l.Err == nil {
		l.Err = fmt.Errorf("field %s: %s", field, fmt.Sprintf(format, args...))
	}
}

// dropHidden drops the skipped fields, and those that Go would not find by their name because another has it.
// A field that has a key of its own stays.
func (l *Layout) dropHidden() {
	all := slices.Clone(l.Fields)
	l.Fields = slices.DeleteFunc(l.Fields, func(f Field) bool {
		if f.Skip {
			return true
		}
		for _, other := range all {
			rivals := other.name == f.name && f.promoted && other.promoted && (other.Skip || other.Key == f.Key)
			if !rivals || len(other.index) > len(f.index) || slices.Equal(other.index, f.index) {
				continue
			}
			if len(other.index) == len(f.index) {
				if other.Skip {
					continue
				}
				l.fail(f.name, "another field has the key '%s'", f.Key)
			}
			return true
		}
		return false
	})
}

// settleRoles gives each role to one field: a tagged one before an implied one, and then the outermost.
// Of the others, an implied one becomes a prop and a tagged one is dropped.
func (l *Layout) settleRoles() {
	holders := map[Role]Field{}
	for _, f := range l.Fields {
		holder, taken := holders[f.Role]
		switch {
		case f.Role == Prop:
		case !taken, holder.Implied && !f.Implied, holder.Implied == f.Implied && len(f.index) < len(holder.index):
			holders[f.Role] = f
		case !f.Implied && len(f.index) == len(holder.index):
			l.fail(f.name, "it is the second %s field", f.Role)
		}
	}
	var kept []Field
	for _, f := range l.Fields {
		if f.Role != Prop && !slices.Equal(holders[f.Role].index, f.index) {
			if !f.Implied {
				continue
			}
			f.Role, f.Implied = Prop, false
		}
		kept = append(kept, f)
	}
	l.Fields = kept
}

func (l *Layout) checkKeys() {
	seen := map[string]bool{}
	for _, f := range l.Fields {
		if f.Role != Prop {
			continue
		}
		if seen[f.Key] {
			l.fail(f.name, "another field has the key '%s'", f.Key)
		}
		seen[f.Key] = true
	}
}

// Field returns the field that has a role.
func (l *Layout) Field(role Role) (Field, bool) {
	for _, f := range l.Fields {
		if f.Role == role {
			return f, true
		}
	}
	return Field{}, false
}

// In returns the field of a struct, and whether it is to be stored. It is not if it lies behind an embedded
// pointer that is nil, or if it is empty and tagged to be left out then.
func (f Field) In(owner reflect.Value) (reflect.Value, bool) {
	field, err := owner.FieldByIndexErr(f.index)
	return field, err == nil && (!f.OmitEmpty || !field.IsZero())
}

// Reach returns the field of a struct for setting it, and makes the embedded structs on the way.
func (f Field) Reach(owner reflect.Value) (reflect.Value, error) {
	field := owner
	for _, i := range f.index {
		if field.Kind() == reflect.Pointer {
			if field.IsNil() && !field.CanSet() {
				return field, fmt.Errorf("the embedded %s is nil and not exported", field.Type())
			}
			if field.IsNil() {
				field.Set(reflect.New(field.Type().Elem()))
			}
			field = field.Elem()
		}
		field = field.Field(i)
	}
	return field, nil
}
