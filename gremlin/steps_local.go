package gremlin

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/pipe"
)

var localSteps = family{
	"unfold": {compile: compileUnfold},
}

// isSequence reports whether v has items: it is a list, a set or a path.
func isSequence(v graph.Value) bool { return isCollection(v) || v.Kind() == graph.KindPath }

// appendUnfolded appends the items of a sequence, the entries of a map, or else the value itself.
func appendUnfolded(items []graph.Value, v graph.Value) []graph.Value {
	switch {
	case isSequence(v):
		return slices.AppendSeq(slices.Grow(items, v.Len()), v.Items())
	case isMap(v):
		for key, value := range v.Pairs() {
			items = append(items, graph.Entry(key, value))
		}
		return items
	}
	return append(items, v)
}

func compileUnfold(s *call) {
	s.emit(pipe.FlatMap("unfold", func(*pipe.Run) pipe.Expand {
		return func(items []graph.Value, g pipe.Gremlin) []graph.Value { return appendUnfolded(items, g.Value) }
	}))
}
