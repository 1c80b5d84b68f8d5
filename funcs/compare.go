// Package funcs has the predicates and projections that filter a traversal, and Gremlin's rules for
// comparing values and for arithmetic.
//
// Three rules compare values. [Equal] and [Compare] serve predicates: they promote numbers, and values of
// unlike types are neither equal nor in any order. [Order] serves sorting, and places any two values.
package funcs

import (
	"bytes"
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/values/kinds"
)

// Equal reports whether a equals b in Gremlin: 1 equals 1.0, also inside a collection, null equals
// only null, and NaN equals nothing.
func Equal(a, b graph.Value) bool {
	ka, kb := a.Kind(), b.Kind()
	switch {
	case ka.IsInt() && kb.IsInt():
		return a.Int() == b.Int()
	case ka == graph.KindString:
		return kb == graph.KindString && a.Text() == b.Text()
	case ka.IsNumber():
		c, ok := Compare(a, b)
		return ok && c == 0
	case ka != kb || a.Len() != b.Len():
		return false
	case a.Len() == 0 && ka != graph.KindList && ka != graph.KindProp:
		return a.Equal(b)
	}
	c, ok := comparability.values(a, b)
	return ok && c == 0
}

// Compare returns -1, 0 or 1 as a is less than, equal to or greater than b. It reports false if they are
// not comparable: if they are of unlike types, or one is NaN.
//
// An integer is compared with a float as a 64-bit float. Strings compare by code point, elements by ID,
// lists and paths item by item, and sets and maps likewise once sorted.
func Compare(a, b graph.Value) (int, bool) {
	ka, kb := a.Kind(), b.Kind()
	switch {
	case ka.IsInt() && kb.IsInt():
		return cmp.Compare(a.Int(), b.Int()), true
	case ka == graph.KindString && kb == graph.KindString:
		return strings.Compare(a.Text(), b.Text()), true
	case ka.IsNumber() && kb.IsNumber():
		return compareNumbers(a, b)
	}
	return comparability.values(a, b)
}

// Order places any two values, for sorting. It agrees with [Compare], except that it never rounds a number.
// NaN follows the other numbers, and unlike types go in this order: null, bool, number, time, string, UUID,
// node, edge, prop of a node, other prop, path, set, list, map, map entry, and then the rest. A token goes
// among the strings, by its short name.
func Order(a, b graph.Value) int {
	ka, kb := a.Kind(), b.Kind()
	switch {
	case ka.IsInt() && kb.IsInt():
		return cmp.Compare(a.Int(), b.Int())
	case ka == graph.KindString && kb == graph.KindString:
		return strings.Compare(a.Text(), b.Text())
	case ka.IsNumber() && kb.IsNumber():
		return orderNumbers(a, b)
	case (ka == graph.KindToken || kb == graph.KindToken) && isName(a) && isName(b):
		return cmp.Or(strings.Compare(a.String(), b.String()), cmp.Compare(ka, kb), strings.Compare(a.Text(), b.Text()))
	}
	c, _ := orderability.values(a, b)
	return c
}

func compareNumbers(a, b graph.Value) (int, bool) {
	x, y := a.Float(), b.Float()
	switch {
	case x < y:
		return -1, true
	case x > y:
		return 1, true
	case x != y:
		return 0, false
	case commonKind(a.Kind(), b.Kind()).IsFloat():
		return 0, true
	}
	return compareExactly(a, b), true
}

func orderNumbers(a, b graph.Value) int {
	x, y := a.Float(), b.Float()
	switch {
	case x < y:
		return -1
	case x > y:
		return 1
	case x != y:
		return compareBools(math.IsNaN(x), math.IsNaN(y))
	case a.Kind().IsFloat() && b.Kind().IsFloat():
		return 0
	}
	return compareExactly(a, b)
}

// exactFloats bounds the integers that a 64-bit float holds exactly.
const exactFloats = 1 << 53

// compareExactly compares two numbers that round to the same float.
func compareExactly(a, b graph.Value) int {
	ka, kb := a.Kind(), b.Kind()
	switch {
	case ka != graph.KindDecimal && kb != graph.KindDecimal && math.Abs(a.Float()) < exactFloats:
		return 0
	case ka == graph.KindUint64 && kb == graph.KindUint64:
		return cmp.Compare(a.Uint(), b.Uint())
	}
	return toDecimal(a).Cmp(toDecimal(b))
}

func compareBools(a, b bool) int { return slice.OneIf(a) - slice.OneIf(b) }

// A comparison is one of the two rules, which differ only in what they do with unlike types and NaN.
type comparison bool

const (
	comparability comparison = false
	orderability  comparison = true
)

func (rule comparison) parts(a, b graph.Value) (int, bool) {
	if rule == orderability {
		return Order(a, b), true
	}
	return Compare(a, b)
}

// values compares two values that are not both numbers or both strings.
func (rule comparison) values(a, b graph.Value) (int, bool) {
	if ra, rb := rank(a), rank(b); ra != rb || isName(a) && a.Kind() != b.Kind() {
		if rule == comparability {
			return 0, false
		}
		return cmp.Compare(ra, rb), true
	}
	switch a.Kind() {
	case graph.KindNull:
		return 0, true
	case graph.KindBool:
		return compareBools(a.Bool(), b.Bool()), true
	case graph.KindTime:
		return a.Time().Compare(b.Time()), true
	case graph.KindUUID:
		x, y := a.UUID(), b.UUID()
		return bytes.Compare(x[:], y[:]), true
	case graph.KindBytes:
		return bytes.Compare(a.Bytes(), b.Bytes()), true
	case graph.KindToken:
		return strings.Compare(a.Text(), b.Text()), true
	case graph.KindEntry:
		return rule.pairs(a.PairAt(0), b.PairAt(0))
	case graph.KindList, graph.KindPath:
		return rule.sequences(a, b)
	case graph.KindSet, graph.KindMap, graph.KindTree:
		return rule.sequences(sorted(a), sorted(b))
	case graph.KindNode, graph.KindEdge, graph.KindLabel, graph.KindProp:
		return rule.elements(a, b)
	}
	return 0, rule == orderability || a.Equal(b)
}

func (rule comparison) pairs(a, b graph.Pair) (int, bool) {
	if c, ok := rule.parts(a.Key, b.Key); c != 0 || !ok {
		return c, ok
	}
	return rule.parts(a.Value, b.Value)
}

func (rule comparison) sequences(a, b graph.Value) (int, bool) {
	for i := range min(a.Len(), b.Len()) {
		if c, ok := rule.parts(a.At(i), b.At(i)); c != 0 || !ok {
			return c, ok
		}
	}
	return cmp.Compare(a.Len(), b.Len()), true
}

// sorted lists the items of a set, or the entries of a map, in order.
func sorted(v graph.Value) graph.Value {
	items := kinds.AppendUnfolded(nil, v)
	slices.SortFunc(items, Order)
	return graph.List(items...)
}

var ranks = [...]int{
	graph.KindNull: 0, graph.KindBool: 1, graph.KindInt64: 2, graph.KindTime: 3, graph.KindString: 4, graph.KindToken: 4, graph.KindUUID: 5,
	graph.KindNode: 6, graph.KindEdge: 7, graph.KindProp: 9, // a node's prop is 8
	graph.KindPath: 10, graph.KindSet: 11, graph.KindList: 12, graph.KindMap: 13, graph.KindEntry: 14,
	graph.KindTree: 15, graph.KindLabel: 16, graph.KindBytes: 17, graph.KindGraph: 18,
}

func isName(v graph.Value) bool { return v.Kind() == graph.KindString || v.Kind() == graph.KindToken }

func rank(v graph.Value) int {
	switch {
	case v.Kind().IsNumber():
		return ranks[graph.KindInt64]
	case isNodeProp(v):
		return ranks[graph.KindProp] - 1
	}
	return ranks[v.Kind()]
}
