package algo_test

import (
	"context"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/algo"
	"github.com/wendgraph/wend/graph"
)

// A sketch is a graph as plain data. Its nodes are the numbers below nodes, and have those IDs.
type sketch struct {
	nodes int
	edges []edge
}

type edge struct {
	from, to int
	weight   float64
}

// randomSketch has self-loops and parallel edges, and is anything from a forest to dense.
func randomSketch(seed uint64, mostNodes int) sketch {
	dice := rand.New(rand.NewPCG(seed, 0))
	nodes := 1 + dice.IntN(mostNodes)
	return randomEdges(dice, nodes, dice.IntN(nodes*[]int{1, 2, 2, 6}[seed%4]+1))
}

func randomEdges(dice *rand.Rand, nodes, edges int) sketch {
	s := sketch{nodes: nodes}
	for range edges {
		e := edge{dice.IntN(nodes), dice.IntN(1 + dice.IntN(nodes)), float64(1 + dice.IntN(3))}
		s.edges = append(s.edges, e)
		if dice.IntN(5) == 0 {
			s.edges = append(s.edges, edge{e.to, e.from, e.weight})
		}
	}
	return s
}

func chain(nodes int) sketch {
	s := sketch{nodes: nodes}
	for node := 1; node < nodes; node++ {
		s.edges = append(s.edges, edge{node - 1, node, 1})
	}
	return s
}

// build stores the weights under "w".
func (s sketch) build(t testing.TB) *graph.Graph {
	t.Helper()
	g := graph.New()
	nodes := make([]graph.Node, s.nodes)
	var err error
	for i := 0; i < len(nodes) && err == nil; i++ {
		nodes[i], err = g.AddNode(graph.NodeSpec{ID: graph.Int64(int64(i))})
	}
	for i := 0; i < len(s.edges) && err == nil; i++ {
		e := s.edges[i]
		weight := graph.Pair{Key: graph.String("w"), Value: graph.Float64(e.weight)}
		_, err = g.AddEdge(graph.EdgeSpec{Nodes: []graph.Node{nodes[e.from], nodes[e.to]}, Props: []graph.Pair{weight}})
	}
	require.NoError(t, err)
	return g.Snapshot()
}

// arcs returns the edges as a view with these options follows them.
func (s sketch) arcs(options algo.Options) (arcs []edge) {
	for _, e := range s.edges {
		if options.Weight == "" {
			e.weight = 1
		}
		if options.Direction != algo.In {
			arcs = append(arcs, e)
		}
		if options.Direction != algo.Out {
			arcs = append(arcs, edge{e.to, e.from, e.weight})
		}
	}
	return arcs
}

func viewOf(t testing.TB, g *graph.Graph, options algo.Options) *algo.View {
	t.Helper()
	view, err := algo.NewView(t.Context(), g, options)
	require.NoError(t, err)
	return view
}

// must returns a result whose error would be a fault of the test.
func must[T any](result T, err error) T {
	if err != nil {
		panic(err)
	}
	return result
}

// numbered numbers groups from 0 in the order of their first members, so that groupings compare up to renaming.
func numbered[T comparable](groups []T) []int {
	numbers, result := map[T]int{}, make([]int, len(groups))
	for i, group := range groups {
		if _, ok := numbers[group]; !ok {
			numbers[group] = len(numbers)
		}
		result[i] = numbers[group]
	}
	return result
}

type runner func(context.Context, *algo.View) (any, error)

func simply[T any](run func(context.Context, *algo.View) (T, error)) runner {
	return func(ctx context.Context, view *algo.View) (any, error) { return run(ctx, view) }
}

func with[T, O any](run func(context.Context, *algo.View, O) (T, error), options O) runner {
	return func(ctx context.Context, view *algo.View) (any, error) { return run(ctx, view, options) }
}

var everyAlgorithm = map[string]runner{
	"pageRank":           with(algo.PageRank, algo.PageRankOptions{}),
	"components":         simply(algo.Components),
	"strongComponents":   simply(algo.StrongComponents),
	"topologicalOrder":   simply(algo.TopologicalOrder),
	"triangles":          simply(algo.Triangles),
	"clustering":         simply(algo.Clustering),
	"directedClustering": simply(algo.DirectedClustering),
	"coreNumber":         simply(algo.CoreNumber),
	"labelPropagation":   with(algo.LabelPropagation, algo.LabelPropagationOptions{}),
	"communities":        with(algo.Communities, algo.CommunitiesOptions{}),
	"betweenness":        with(algo.Betweenness, algo.BetweennessOptions{}),
	"sampledBetweenness": with(algo.Betweenness, algo.BetweennessOptions{Samples: 8, Seed: 3}),
	"distances": func(ctx context.Context, view *algo.View) (any, error) {
		return algo.Distances(ctx, view, view.Node(0))
	},
}
