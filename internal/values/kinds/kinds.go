// Package kinds tells the kinds of value apart: it takes collections apart and rebuilds them, checks that a value is
// of the kind that a step needs, and words the error if it is not.
package kinds

import (
	"fmt"
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
)

// IsCollection reports whether v is a list or a set.
func IsCollection(v graph.Value) bool { return v.Kind() == graph.KindList || v.Kind() == graph.KindSet }

// IsSequence reports whether v has items: it is a list, a set or a path.
func IsSequence(v graph.Value) bool { return IsCollection(v) || v.Kind() == graph.KindPath }

// IsMap reports whether v is a map or a tree.
func IsMap(v graph.Value) bool { return v.Kind() == graph.KindMap || v.Kind() == graph.KindTree }

// AppendPairs appends the pairs of a map, a tree or an entry.
func AppendPairs(pairs []graph.Pair, v graph.Value) []graph.Pair {
	for key, value := range v.Pairs() {
		pairs = append(pairs, graph.Pair{Key: key, Value: value})
	}
	return pairs
}

// AppendUnfolded appends the items of a sequence, the entries of a map, or else the value itself.
func AppendUnfolded(items []graph.Value, v graph.Value) []graph.Value {
	switch {
	case IsSequence(v):
		return slices.AppendSeq(slices.Grow(items, v.Len()), v.Items())
	case IsMap(v):
		items = slices.Grow(items, v.Len())
		for key, value := range v.Pairs() {
			items = append(items, graph.Entry(key, value))
		}
		return items
	}
	return append(items, v)
}

// MarksOf returns a list with the set of marks on each object of a path.
func MarksOf(v graph.Value) graph.Value {
	path := v.Path()
	marks := append(path.Marks, make([][]string, max(len(path.Objects)-len(path.Marks), 0))...)
	setOf := func(names []string) graph.Value { return graph.Set(slice.Map(names, graph.String)...) }
	return graph.List(slice.Map(marks[:len(path.Objects)], setOf)...)
}

// MapParts rebuilds a list, set, path, map or entry with one function applied to its keys, and another to its items
// and values. A vector becomes a plain list. Any other value is returned as it is.
func MapParts(v graph.Value, mapKey, mapValue func(graph.Value) graph.Value) graph.Value {
	var items []graph.Value
	for item := range v.Items() {
		items = append(items, mapValue(item))
	}
	mapPair := func(p graph.Pair) graph.Pair { return graph.Pair{Key: mapKey(p.Key), Value: mapValue(p.Value)} }
	switch v.Kind() {
	case graph.KindList:
		return graph.List(items...)
	case graph.KindSet:
		return graph.Set(items...)
	case graph.KindPath:
		return graph.Path{Objects: items, Marks: v.Path().Marks}.Value()
	case graph.KindMap:
		pairs := make([]graph.Pair, v.Len())
		for i := range pairs {
			pairs[i] = mapPair(v.PairAt(i))
		}
		return graph.Map(pairs...)
	case graph.KindEntry:
		entry := mapPair(v.PairAt(0))
		return graph.Entry(entry.Key, entry.Value)
	}
	return v
}

// Describe names a value with its kind, for an error: "the string Ada".
func Describe(v graph.Value) string {
	if v.IsNull() {
		return "null"
	}
	return fmt.Sprintf("the %s %.60s", v.Kind(), v)
}

// Needs is the error for an object of the wrong kind.
func Needs(what string, got graph.Value) error {
	return fmt.Errorf("needs %s, not %s", what, Describe(got))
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
