package graph

import (
	"fmt"
	"iter"
	"math"
	"strconv"

	"github.com/cockroachdb/apd/v3"

	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/values/jsontext"
)

// maxJSONDepth is the nesting beyond which encoding/json refuses a document.
const maxJSONDepth = 10_000

// MarshalJSON returns the value as the command line prints it.
//
// A list, set or path is an array. A map, tree or entry is an object, whose keys are named as they print.
// A finite number is a number, and every other scalar is the string that [Value.String] gives.
// For elements, see [Element.MarshalJSON].
func (v Value) MarshalJSON() ([]byte, error) {
	if v.Footprint().Depth > maxJSONDepth {
		return nil, fmt.Errorf("%w: it is nested more than %d deep, which JSON cannot hold", ErrInvalid, maxJSONDepth)
	}
	const usualLength = 48
	return appendJSON(make([]byte, 0, usualLength), v), nil
}

// MarshalJSON returns what identifies the element, without its props. The zero Element is null.
//
//	node   {"id":1,"label":"person"}
//	edge   {"id":7,"label":"knows","from":1,"to":2}, and "sources" and "targets" if it has more than two nodes
//	label  {"label":"person"}
//	prop   {"key":"name","value":"Ada"}
func (e Element) MarshalJSON() ([]byte, error) { return e.Value().MarshalJSON() }

// MarshalJSON returns the path's objects as an array.
func (p Path) MarshalJSON() ([]byte, error) { return List(p.Objects...).MarshalJSON() }

// MarshalJSON returns the graph as the command line prints a subgraph: {"nodes":[...],"edges":[...]}.
// Package persist/exchange writes formats that keep the props.
func (g *Graph) MarshalJSON() ([]byte, error) { return g.Value().MarshalJSON() }

func appendJSON(b []byte, v Value) []byte {
	switch kind := v.Kind(); {
	case kind.IsInt():
		return strconv.AppendInt(b, v.Int(), 10)
	case kind == KindNull, kind == KindBool, isFiniteNumber(v):
		return append(b, v.String()...)
	case kind == KindList, kind == KindSet, kind == KindPath:
		return appendJSONArray(b, v.Items(), func(item Value) Value { return item })
	case kind == KindMap, kind == KindTree, kind == KindEntry:
		return appendJSONObject(b, v)
	case kind.IsElement():
		return append(appendJSONMembers(append(b, '{'), v), '}')
	case kind == KindGraph:
		b = appendJSONArray(append(b, `{"nodes":`...), v.Graph().Nodes(), Node.Value)
		b = appendJSONArray(append(b, `,"edges":`...), v.Graph().Edges(), Edge.Value)
		return append(b, '}')
	}
	return jsontext.AppendString(b, v.String())
}

func isFiniteNumber(v Value) bool {
	switch kind := v.Kind(); {
	case kind.IsFloat():
		return !math.IsNaN(v.Float()) && !math.IsInf(v.Float(), 0)
	case kind == KindDecimal:
		return v.Decimal().Form == apd.Finite
	}
	return v.Kind().IsNumber()
}

func appendJSONArray[T any](b []byte, items iter.Seq[T], valueOf func(T) Value) []byte {
	b = append(b, '[')
	separator := ""
	for item := range items {
		b = appendJSON(append(b, separator...), valueOf(item))
		separator = ","
	}
	return append(b, ']')
}

func appendJSONObject(b []byte, v Value) []byte {
	keys := slice.Map(v.pairs(), func(p Pair) Value { return p.Key })
	b = append(b, '{')
	for i, name := range jsontext.KeyNames(keys, KindToken, KindString) {
		if i > 0 {
			b = append(b, ',')
		}
		b = append(jsontext.AppendString(b, name), ':')
		b = appendJSON(b, v.PairAt(i).Value)
	}
	return append(b, '}')
}

// appendJSONMembers appends what stands between the braces of an element.
func appendJSONMembers(b []byte, element Value) []byte {
	member := func(name string, v Value) { b = appendJSON(append(b, name...), v) }
	switch element.Kind() {
	case KindNode:
		member(`"id":`, element.Node().ID())
		member(`,"label":`, String(element.Node().Label()))
	case KindEdge:
		e := element.Edge()
		member(`"id":`, e.ID())
		member(`,"label":`, String(e.Label()))
		member(`,"from":`, e.From().ID())
		member(`,"to":`, e.To().ID())
		if e.Len() > 2 {
			b = appendJSONArray(append(b, `,"sources":`...), e.Sources(), Node.ID)
			b = appendJSONArray(append(b, `,"targets":`...), e.Targets(), Node.ID)
		}
	case KindProp:
		member(`"key":`, element.Prop().Key())
		member(`,"value":`, element.Data())
	default:
		member(`"label":`, element.Label().Data())
	}
	return b
}
