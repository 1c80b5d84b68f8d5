package guide

import (
	"github.com/wendgraph/wend/agdb"
	"github.com/wendgraph/wend/graph"
)

// AgdbRow returns an element of one of agdb's results as a map: its ID, the ends of an edge, and its values.
func AgdbRow(e agdb.Element) graph.Value {
	pairs := append(make([]graph.Pair, 0, 3+len(e.Values)), idField("id", e.ID))
	if e.From != 0 || e.To != 0 {
		pairs = append(pairs, idField("from", e.From), idField("to", e.To))
	}
	for _, pair := range e.Values {
		pairs = append(pairs, graph.Pair{Key: pair.Key.Graph(), Value: pair.Value.Graph()})
	}
	return graph.Map(pairs...)
}

// idField has a token for its key, which no key of the user's equals.
func idField(name string, id agdb.ID) graph.Pair {
	return graph.Pair{Key: graph.Token(name), Value: graph.Int64(int64(id))}
}

// AgdbElements returns the nodes and edges of the results that a graph still has.
func AgdbElements(results []agdb.Result, g *graph.Graph) (elements []graph.Value) {
	for _, result := range results {
		for _, id := range result.IDs() {
			if element, ok := id.In(g); ok {
				elements = append(elements, element.Value())
			}
		}
	}
	return elements
}
