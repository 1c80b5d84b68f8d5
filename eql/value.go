package eql

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/values/kinds"
)

// number returns a numeric value as a signed integer or a float64, and any other as null.
func number(v graph.Value) graph.Value {
	switch kind := v.Kind(); {
	case kind.IsInt(), kind == graph.KindFloat64:
		return v
	case kind == graph.KindString:
		return parseNumber(v.Text())
	case kind.IsNumber(): // through its text, so that the float32 0.1 is 0.1
		if n := parseNumber(text(v)); !n.IsNull() {
			return n
		}
		return graph.Float64(v.Float())
	}
	return graph.Value{}
}

// parseNumber takes no words for numbers: NAN and INF are airports.
func parseNumber(s string) graph.Value {
	if s == "" || s[0] > '9' {
		return graph.Value{}
	}
	whole := true
	for i := range len(s) {
		if c := s[i]; (c < '0' || c > '9') && (c != '-' && c != '+' || i > 0 && s[i-1]|0x20 != 'e') {
			whole = false
			if c != '.' && c|0x20 != 'e' {
				return graph.Value{}
			}
		}
	}
	if whole {
		if n, err := strconv.ParseInt(s, 10, 64); err == nil {
			return graph.Int64(n)
		}
	}
	if f, err := strconv.ParseFloat(s, 64); err == nil {
		return graph.Float64(f)
	}
	return graph.Value{}
}

const objectPrefix = "map["

// text is what a value is to the operators that work on text.
func text(v graph.Value) string {
	switch v.Kind() {
	case graph.KindString:
		return v.Text()
	case graph.KindFloat32:
		return floatText(v.Float(), 32)
	case graph.KindFloat64:
		return floatText(v.Float(), 64)
	case graph.KindList, graph.KindSet, graph.KindMap:
		return string(appendText(nil, v))
	}
	return v.String()
}

func appendText(out []byte, v graph.Value) []byte {
	switch {
	case kinds.IsCollection(v):
		out = append(out, '[')
		for i := range v.Len() {
			if i > 0 {
				out = append(out, ' ')
			}
			out = appendText(out, v.At(i))
		}
	case v.Kind() == graph.KindMap:
		pairs := make([]string, v.Len())
		for i := range pairs {
			pairs[i] = text(v.PairAt(i).Key) + ":" + text(v.PairAt(i).Value)
		}
		slices.Sort(pairs)
		out = append(out, objectPrefix+strings.Join(pairs, " ")...)
	default:
		return append(out, text(v)...)
	}
	return append(out, ']')
}

func floatText(f float64, bits int) string {
	switch size := math.Abs(f); {
	case size == 0:
		return "0"
	case size < 1e-6 || size >= 1e21:
		return strconv.FormatFloat(f, 'e', -1, bits)
	}
	return strconv.FormatFloat(f, 'f', -1, bits)
}

// describe shows a value in an error or a plan.
func describe(v graph.Value) string {
	if v.Kind() == graph.KindString {
		return fmt.Sprintf("%.60q", v.Text())
	}
	return fmt.Sprintf("%.60s", text(v))
}

// truth is what a value is as a condition.
func truth(v graph.Value) bool {
	if v.IsNull() || v.Kind() == graph.KindBool {
		return v.Bool()
	}
	if n := number(v); !n.IsNull() {
		return n.Float() > 0
	}
	return v.Kind() != graph.KindString || v.Text() != ""
}

// An operand is the right side of a comparison, with its number worked out, which for a constant happens once.
type operand struct{ value, number graph.Value }

func operandOf(v graph.Value) operand { return operand{v, number(v)} }

// compareNumbers is exact for integers. It reports false for NaN.
func compareNumbers(a, b graph.Value) (int, bool) {
	if a.Kind().IsInt() && b.Kind().IsInt() {
		return cmp.Compare(a.Int(), b.Int()), true
	}
	x, y := a.Float(), b.Float()
	return cmp.Compare(x, y), !math.IsNaN(x) && !math.IsNaN(y)
}

func (b *operand) equals(a graph.Value) bool {
	switch {
	case a.IsNull() || b.value.IsNull():
		return a.IsNull() && b.value.IsNull()
	case !b.number.IsNull():
		n := number(a)
		order, ok := compareNumbers(n, b.number)
		return !n.IsNull() && ok && order == 0
	case a.Kind() == graph.KindString && b.value.Kind() == graph.KindString:
		return a.Text() == b.value.Text()
	}
	return (a.Kind() == graph.KindMap) == (b.value.Kind() == graph.KindMap) && number(a).IsNull() && text(a) == text(b.value)
}

// compare orders a against the operand. It reports false if they have no order.
func (b *operand) compare(a graph.Value) (int, bool) {
	if a.IsNull() || b.value.IsNull() {
		return 0, false
	}
	if !b.number.IsNull() {
		if n := number(a); !n.IsNull() {
			return compareNumbers(n, b.number)
		}
	}
	return strings.Compare(text(a), text(b.value)), true
}

// sortKey returns a value's number, else its text, else null.
func sortKey(v graph.Value) graph.Value {
	if n := number(v); !n.IsNull() || v.IsNull() {
		return n
	}
	return graph.String(text(v))
}

// compareSortKeys puts numbers before text and text before null, since < alone is no order on a mixed column.
func compareSortKeys(a, b graph.Value) int {
	rank := func(v graph.Value) int {
		switch v.Kind() {
		case graph.KindString:
			return 1
		case graph.KindNull:
			return 2
		}
		return 0
	}
	if x, y := rank(a), rank(b); x > 0 || y > 0 {
		return cmp.Or(x-y, strings.Compare(a.Text(), b.Text()))
	}
	order, _ := compareNumbers(a, b)
	return order
}

// A valueSet answers "in" for a constant list without a pass over it.
type valueSet map[setKey][]operand

// A setKey is the same for values that are equal.
type setKey struct {
	number float64
	text   string
}

func setKeyOf(v graph.Value) setKey {
	if n := number(v); !n.IsNull() {
		return setKey{number: n.Float()}
	}
	return setKey{text: text(v)}
}

func newValueSet(list graph.Value) valueSet {
	set := valueSet{}
	for item := range list.Items() {
		if key := setKeyOf(item); !slices.ContainsFunc(set[key], func(o operand) bool { return o.value.Equal(item) }) {
			set[key] = append(set[key], operandOf(item))
		}
	}
	return set
}

func (s valueSet) has(v graph.Value) bool {
	candidates := s[setKeyOf(v)]
	for i := range candidates {
		if candidates[i].equals(v) {
			return true
		}
	}
	return false
}
