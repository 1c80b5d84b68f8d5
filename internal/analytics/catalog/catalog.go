// Package catalog presents the algorithms of package algo to Gremlin's call step: by name, with their options and
// results as values. They take the same form as a user's own.
package catalog

import (
	"context"
	"maps"

	"github.com/wendgraph/wend/algo"
	"github.com/wendgraph/wend/graph"
)

// An Entry is an algorithm with all the options that it takes, those that choose its view included.
type Entry algo.Algorithm

// viewOptions describes the options that choose a view.
var viewOptions = map[string]string{
	"labels":    "the labels of the edges to follow; by default all",
	"direction": "OUT, IN or BOTH; by default OUT",
	"weight":    "the key of an edge's weight; by default each weighs 1",
}

// BuiltIn has the built-in algorithms, by name.
var BuiltIn = byName(
	entry("pageRank", "the chance that a random walk is at the node", pageRank, weighted(map[string]string{
		"damping":    "the chance that the walk follows an edge and does not jump; by default 0.85",
		"iterations": "how many to run, or with a tolerance the most; by default until the ranks converge",
		"tolerance":  "stop when the ranks change by less than this in all; by default 1e-10",
		"sources":    "the IDs of the nodes that the walk jumps to, for a personalized rank",
	})),
	entry("components", "the number of the node's weakly connected component", counting(algo.Components), undirected(nil)),
	entry("strongComponents", "the number of the node's strongly connected component", counting(algo.StrongComponents), nil),
	entry("topologicalOrder", "the node's position in an order where every edge leads forward; a cycle is an error",
		counting(algo.TopologicalOrder), nil),
	entry("distances", "the hops, or with a weight the cost, from the source; a node out of reach has no row", distances,
		weighted(map[string]string{"source": "the ID of the node to start from"})),
	entry("triangles", "the triangles at the node, in the simple undirected graph", counting(algo.Triangles), undirected(nil)),
	entry("clustering", "the share of the pairs of the node's neighbours that an edge joins", clustering, map[string]string{
		"direction": "BOTH, the default, for the simple undirected graph; OUT or IN for Graphalytics' directed definition",
	}),
	entry("coreNumber", "the highest k-core that has the node, in the simple undirected graph", counting(algo.CoreNumber), undirected(nil)),
	entry("labelPropagation", "the node's community, as the ID of the node whose label it took", labelPropagation,
		undirected(weighted(map[string]string{"iterations": "the most to run; by default 10"}))),
	entry("communities", "the number of the node's community, by Leiden's method", communities, undirected(weighted(map[string]string{
		"resolution": "higher gives smaller communities; by default 1",
		"iterations": "how often to run the method; by default 2",
	}))),
	entry("betweenness", "how many shortest paths pass through the node, not normalized", betweenness, weighted(map[string]string{
		"samples": "estimate it from the paths that start at so many nodes; by default it is exact",
		"seed":    "chooses the samples; by default 0",
	})),
)

// Custom returns the entry of a user's algorithm.
func Custom(algorithm algo.Algorithm) Entry {
	algorithm.Options = joined(viewOptions, algorithm.Options)
	return Entry(algorithm)
}

// A builtIn reads its options before it runs, and must then check for a wrong one.
type builtIn func(context.Context, *algo.View, *Reader) ([]graph.Value, error)

func entry(name, description string, run builtIn, options map[string]string) Entry {
	options = joined(map[string]string{"labels": viewOptions["labels"], "direction": viewOptions["direction"]}, options)
	return Entry{Name: name, Description: description, Options: options,
		Run: func(ctx context.Context, view *algo.View, given map[string]graph.Value) ([]graph.Value, error) {
			return run(ctx, view, &Reader{Options: given})
		}}
}

func weighted(options map[string]string) map[string]string {
	return joined(options, map[string]string{"weight": viewOptions["weight"]})
}

func undirected(options map[string]string) map[string]string {
	return joined(options, map[string]string{"direction": "makes no difference"})
}

func joined(first, second map[string]string) map[string]string {
	all := map[string]string{}
	maps.Copy(all, first)
	maps.Copy(all, second)
	return all
}

func byName(entries ...Entry) map[string]Entry {
	named := map[string]Entry{}
	for _, e := range entries {
		named[e.Name] = e
	}
	return named
}
