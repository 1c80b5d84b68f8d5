package jsontree

import (
	"math"
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/values/jsontext"
	"github.com/wendgraph/wend/persist/internal/dump"
)

// Hold returns a value if JSON without types can hold it, and else the nearest one that it can.
func Hold(v graph.Value) graph.Value {
	switch kind := v.Kind(); {
	case kind == graph.KindList || kind == graph.KindMap:
		return dump.Inside(v, dump.Text, Hold)
	case kind == graph.KindSet:
		return Hold(graph.List(slices.Collect(v.Items())...))
	case kind == graph.KindDecimal:
		return Hold(graph.Float64(v.Float()))
	case kind == graph.KindNull || kind == graph.KindBool,
		kind.IsNumber() && (!kind.IsFloat() || math.Abs(v.Float()) <= math.MaxFloat64):
		return v
	}
	return dump.Text(v)
}

// AppendValue appends a value that [Hold] has returned.
func AppendValue(b []byte, v graph.Value) []byte {
	separator := ""
	switch v.Kind() {
	case graph.KindString:
		return jsontext.AppendMinimal(b, v.Text())
	case graph.KindList:
		b = append(b, '[')
		for item := range v.Items() {
			b, separator = AppendValue(append(b, separator...), item), ", "
		}
		return append(b, ']')
	case graph.KindMap:
		b = append(b, '{')
		for key, item := range v.Pairs() {
			b = append(AppendValue(append(b, separator...), key), ": "...)
			b, separator = AppendValue(b, item), ", "
		}
		return append(b, '}')
	}
	return append(b, v.String()...)
}
