package agdb

import (
	"errors"
	"slices"
	"strconv"
	"time"

	"github.com/google/uuid"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/storage/raw"
)

// convert gives a stored value the form of one of agdb's nine types. Null stays null: such a prop is unseen.
// Everything that reads a prop goes through here, and origins is its inverse.
func convert(v graph.Value) graph.Value {
	if kind := v.Kind(); kind == graph.KindInt64 || kind == graph.KindString {
		return v
	}
	return convertRare(v)
}

func convertRare(v graph.Value) graph.Value {
	switch kind := v.Kind(); kind {
	case graph.KindNull, graph.KindUint64, graph.KindFloat64, graph.KindBytes:
		return v
	case graph.KindInt8, graph.KindInt16, graph.KindInt32:
		return graph.Int64(v.Int())
	case graph.KindFloat32:
		return graph.Float64(v.Float())
	case graph.KindBool:
		return graph.Uint64(uint64(slice.OneIf(v.Bool())))
	case graph.KindBigInt:
		if n := v.BigInt(); n.IsInt64() {
			return graph.Int64(n.Int64())
		} else if n.IsUint64() {
			return graph.Uint64(n.Uint64())
		}
	case graph.KindList, graph.KindSet:
		if vector, ok := convertList(v); ok {
			return vector
		}
	}
	return graph.String(v.String())
}

// convertList returns the vector that a list or set stands for, if its items convert to one type that has vectors.
func convertList(list graph.Value) (graph.Value, bool) {
	of := list.ItemKind()
	if slices.Contains(scalarKinds[TypeI64:], of) {
		return list, true
	}
	if list.Len() == 0 {
		return emptyVector(of), true
	}
	if list.At(0).Kind() == graph.KindBool {
		return convertBools(list)
	}
	items := make([]graph.Value, list.Len())
	for i := range items {
		item := list.At(i)
		if kind := item.Kind(); kind == graph.KindBool || kind >= graph.KindList {
			return graph.Value{}, false
		}
		items[i] = convert(item)
	}
	if list.Kind() == graph.KindSet && graph.Set(items...).Len() < len(items) {
		return graph.Value{}, false // an index could not find it by its vector
	}
	vector := graph.Vector(items[0].Kind(), items...)
	return vector, slices.Contains(scalarKinds[TypeI64:], vector.ItemKind())
}

func emptyVector(of graph.Kind) graph.Value {
	switch {
	case of == graph.KindBool:
		return graph.Bytes(nil)
	case of.IsInt():
		return graph.Vector(graph.KindInt64)
	case of.IsFloat():
		return graph.Vector(graph.KindFloat64)
	}
	return graph.Vector(graph.KindString)
}

func convertBools(list graph.Value) (graph.Value, bool) {
	bits := make([]byte, list.Len())
	for i := range bits {
		if list.At(i).Kind() != graph.KindBool {
			return graph.Value{}, false
		}
		bits[i] = byte(slice.OneIf(list.At(i).Bool()))
	}
	return graph.Bytes(bits), true
}

// origins appends what to look up in an index to find every prop that converts to v. For the U64 1 that is 1 and true;
// other kinds of number need no entry, as an index matches them by value. It reports false if only a scan can find them all.
func origins(values []graph.Value, v graph.Value) ([]graph.Value, bool) {
	values = append(values, v)
	switch typeOf(v) {
	case TypeI64, TypeF64:
		return values, true
	case TypeU64:
		if v.Uint() <= 1 {
			values = append(values, graph.Bool(v.Uint() == 1))
		}
		return values, true
	case TypeString:
		return textOrigins(values, v.Text())
	case TypeBytes:
		var bools []graph.Value
		for _, b := range v.Bytes() {
			if b > 1 {
				return values, true
			}
			bools = append(bools, graph.Bool(b == 1))
		}
		return listOrigins(values, bools), true
	}
	items := slices.Collect(v.Items())
	for _, item := range items {
		if others, traced := textOrigins(nil, item.Text()); len(others) > 0 || !traced {
			return values, false
		}
	}
	return listOrigins(values, items), true
}

// listOrigins appends a list, a set, and the first of the props that repeat one key.
func listOrigins(values, items []graph.Value) []graph.Value {
	return append(append(values, graph.List(items...), graph.Set(items...)), items[:min(1, len(items))]...)
}

func textOrigins(values []graph.Value, text string) ([]graph.Value, bool) {
	const uuidLength = 36
	if text == "" {
		return values, true
	}
	first, last := text[0], text[len(text)-1]
	if first == '[' && last == ']' || first == '{' && last == '}' {
		return values, false
	}
	if len(text) == uuidLength {
		if id, err := uuid.Parse(text); err == nil {
			values = append(values, graph.UUID(id))
		}
	}
	if first != '-' && (first < '0' || first > '9') && text != "NaN" && text != "Infinity" {
		return values, true
	}
	if f, err := strconv.ParseFloat(text, 64); err == nil || errors.Is(err, strconv.ErrRange) {
		return append(values, graph.Float64(f)), true
	}
	if t, err := time.Parse(time.RFC3339Nano, text); err == nil {
		values = append(values, graph.Time(t))
	}
	return values, true
}

// A property reads one key of nodes and edges.
type property [2]raw.Column

func propertyOf(g *graph.Graph, key Value) property {
	named := raw.NewKey(key.Graph())
	return property{raw.Of(g).Column(graph.KindNode, &named), raw.Of(g).Column(graph.KindEdge, &named)}
}

// get returns an element's converted value, or null.
func (p *property) get(e ref) graph.Value { return convert(stored(&p[e&1], e.handle())) }

// stored returns an element's value in a column, or null. Several props of the key count as one list.
func stored(column *raw.Column, h graph.Handle) graph.Value {
	v, count := column.Get(h)
	if count > 1 {
		return graph.List(column.AppendAll(nil, h)...)
	}
	return v
}

// seesKey reports whether agdb sees a stored key: it must be of one of the nine types as it stands.
func seesKey(key graph.Value) bool {
	return key.Kind() == graph.KindString || !key.IsNull() && convert(key).Equal(key)
}
