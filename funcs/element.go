package funcs

import "github.com/wendgraph/wend/graph"

// ID projects an element's ID.
func ID(v graph.Value) (graph.Value, bool) {
	if !v.Kind().IsElement() {
		return graph.Value{}, false
	}
	return v.ID(), true
}

// Label projects what Gremlin calls the label: a node's first label, an edge's type or a prop's key.
func Label(v graph.Value) (graph.Value, bool) {
	switch v.Kind() {
	case graph.KindNode:
		return graph.String(v.Node().Label()), true
	case graph.KindEdge:
		return graph.String(v.Edge().Label()), true
	case graph.KindProp:
		return v.Prop().Key(), true
	}
	return graph.Value{}, false
}

// Data projects an element's data, if it has any. A prop's data is its value.
func Data(v graph.Value) (graph.Value, bool) {
	if !v.Kind().IsElement() {
		return graph.Value{}, false
	}
	data := v.Data()
	return data, !data.IsNull()
}

// Prop returns the projection of an element's first value for a key, or of a map's.
func Prop(key string) Projection {
	return func(v graph.Value) (graph.Value, bool) { return lookup(v, graph.String(key)) }
}

func lookup(v, key graph.Value) (graph.Value, bool) {
	if v.Kind().IsElement() {
		return v.Element().Lookup(key)
	}
	return v.Lookup(key)
}

func hasData(v, want, _ graph.Value) bool {
	data, _ := Data(v)
	return v.Kind().IsElement() && Equal(data, want)
}

func hasProp(v, key, _ graph.Value) bool {
	_, ok := lookup(v, key)
	return ok
}

// isNodeProp tells a prop with an ID in Gremlin from one that is only a key and a value.
func isNodeProp(v graph.Value) bool {
	return v.Kind() == graph.KindProp && v.Prop().Owner().Kind() == graph.KindNode
}

// elements compares two elements of one rank.
func (rule comparison) elements(a, b graph.Value) (int, bool) {
	if a.Kind() == graph.KindProp && !isNodeProp(a) {
		x, y := a.Prop(), b.Prop()
		return rule.pairs(graph.Pair{Key: x.Key(), Value: a.Data()}, graph.Pair{Key: y.Key(), Value: b.Data()})
	}
	return rule.parts(a.ID(), b.ID())
}
