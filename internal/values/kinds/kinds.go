// Package kinds checks that a value is of the kind that a step needs, and words the error if it is not.
package kinds

import (
	"fmt"

	"github.com/wendgraph/wend/graph"
)

// IsCollection reports whether v is a list or a set.
func IsCollection(v graph.Value) bool { return v.Kind() == graph.KindList || v.Kind() == graph.KindSet }

// IsMap reports whether v is a map or a tree.
func IsMap(v graph.Value) bool { return v.Kind() == graph.KindMap || v.Kind() == graph.KindTree }

// Needs is the error for an object of the wrong kind.
func Needs(what string, got graph.Value) error {
	if got.IsNull() {
		return fmt.Errorf("needs %s, not null", what)
	}
	return fmt.Errorf("needs %s, not the %s %.60s", what, got.Kind(), got)
}

// CheckName returns the error for what cannot be a key or a label.
func CheckName(what string, name graph.Value) error {
	switch {
	case name.IsNull():
		return fmt.Errorf("%s can not be null", what)
	case name.Kind() != graph.KindString:
		return fmt.Errorf("%s must be a string, not the %s %.60s", what, name.Kind(), name)
	case name.Text() == "":
		return fmt.Errorf("%s can not be empty", what)
	case name.Text()[0] == '~':
		return fmt.Errorf("%s can not be a hidden key: %.60s", what, name)
	}
	return nil
}

// CheckKey returns the error for what cannot be the key of a prop.
func CheckKey(key graph.Value) error { return CheckName("the property key", key) }

// CheckLabel returns the error for what cannot be a label.
func CheckLabel(label graph.Value) error { return CheckName("the label", label) }

// CheckMap returns the error for what is neither a map nor null.
func CheckMap(m graph.Value) error {
	if m.IsNull() || IsMap(m) {
		return nil
	}
	return Needs("a Map", m)
}
