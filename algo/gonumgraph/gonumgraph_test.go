package gonumgraph_test

import (
	"context"
	"fmt"
	"log"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	gonum "gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/network"
	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/topo"

	"github.com/wendgraph/wend/algo"
	"github.com/wendgraph/wend/algo/gonumgraph"
	"github.com/wendgraph/wend/graph"
)

func must[T any](result T, err error) T {
	if err != nil {
		log.Panic(err)
	}
	return result
}

// build makes a graph of edges that are a source, a target and a weight.
func build(nodes int, edges ...[3]int) *graph.Graph {
	g := graph.New()
	var made []graph.Node
	for id := range nodes {
		made = append(made, must(g.AddNode(graph.NodeSpec{ID: graph.String(fmt.Sprintf("n%d", id))})))
	}
	for _, e := range edges {
		weight := graph.Pair{Key: graph.String("w"), Value: graph.Int64(int64(e[2]))}
		must(g.AddEdge(graph.EdgeSpec{Nodes: []graph.Node{made[e[0]], made[e[1]]}, Props: []graph.Pair{weight}}))
	}
	return g
}

func Example() {
	ctx := context.Background()
	g := build(3, [3]int{0, 1, 1}, [3]int{1, 2, 1}, [3]int{0, 2, 5})
	view := must(algo.NewView(ctx, g, algo.Options{Weight: "w"}))

	directed := must(gonumgraph.NewDirected(ctx, view))
	route, cost := path.DijkstraFromTo(directed.Node(0), directed.Node(2), directed)
	for _, node := range route {
		fmt.Println(view.Node(int(node.ID())).ID())
	}
	fmt.Println(cost)
	// Output:
	// n0
	// n1
	// n2
	// 2
}

func TestTheGraphIsSimple(t *testing.T) {
	g := build(3, [3]int{0, 1, 7}, [3]int{0, 1, 2}, [3]int{1, 1, 1}, [3]int{1, 0, 1})
	directed := must(gonumgraph.NewDirected(t.Context(), must(algo.NewView(t.Context(), g, algo.Options{Weight: "w"}))))
	assert.Equal(t, 2.0, directed.WeightedEdge(0, 1).Weight())
	assert.Equal(t, []int{3, 1, 1, 0}, []int{directed.Nodes().Len(), directed.From(0).Len(), directed.To(1).Len(), directed.From(9).Len()})
	assert.True(t, directed.Edge(1, 1) == nil && directed.Edge(0, 2) == nil && directed.Edge(-1, 0) == nil && directed.Node(3) == nil)

	_, err := gonumgraph.NewUndirected(t.Context(), must(algo.NewView(t.Context(), g, algo.Options{})))
	assert.ErrorIs(t, err, graph.ErrInvalid)
	undirected := must(gonumgraph.NewUndirected(t.Context(), must(algo.NewView(t.Context(), g, algo.Options{Direction: algo.Both, Weight: "w"}))))
	assert.Equal(t, 1.0, undirected.WeightedEdgeBetween(0, 1).Weight())
}

// randomSimple has at most one edge between two nodes, so that gonum sees the same graph as package algo.
func randomSimple(seed uint64) *graph.Graph {
	dice := rand.New(rand.NewPCG(seed, 0))
	nodes := 20 + dice.IntN(60)
	var edges [][3]int
	joined := map[[2]int]bool{}
	for range nodes * (1 + int(seed%3)) {
		a, b := dice.IntN(nodes), dice.IntN(nodes)
		if pair := [2]int{min(a, b), max(a, b)}; a != b && !joined[pair] {
			joined[pair] = true
			edges = append(edges, [3]int{a, b, 1 + dice.IntN(4)})
		}
	}
	return build(nodes, edges...)
}

func requireSameGroups(t *testing.T, want [][]gonum.Node, got []int) {
	met := map[int]bool{}
	for _, group := range want {
		number := got[group[0].ID()]
		require.False(t, met[number])
		met[number] = true
		for _, node := range group {
			require.Equal(t, number, got[node.ID()])
		}
	}
}

func TestGonumAgreesOnRandomGraphs(t *testing.T) {
	ctx := t.Context()
	for seed := range uint64(12) {
		g := randomSimple(seed)
		view := must(algo.NewView(ctx, g, algo.Options{Weight: "w"}))
		directed := must(gonumgraph.NewDirected(ctx, view))
		undirected := must(gonumgraph.NewUndirected(ctx, must(algo.NewView(ctx, g, algo.Options{Direction: algo.Both}))))

		requireSameGroups(t, topo.TarjanSCC(directed), must(algo.StrongComponents(ctx, view)))
		requireSameGroups(t, topo.ConnectedComponents(undirected), must(algo.Components(ctx, view)))

		paths := path.DijkstraAllPaths(directed)
		for node, cost := range must(algo.Distances(ctx, view, view.Node(0))) {
			require.Equal(t, paths.Weight(0, int64(node)), cost)
		}
		scores := network.BetweennessWeighted(directed, paths)
		for node, score := range must(algo.Betweenness(ctx, view, algo.BetweennessOptions{})) {
			require.InDelta(t, scores[int64(node)], score, 1e-9)
		}
		ranks := network.PageRankSparse(directed, 0.85, 1e-10)
		for node, rank := range must(algo.PageRank(ctx, view, algo.PageRankOptions{})) {
			require.InDelta(t, ranks[int64(node)], rank, 1e-7)
		}
		cores := must(algo.CoreNumber(ctx, view))
		_, shells := topo.DegeneracyOrdering(undirected)
		for k, shell := range shells {
			for _, node := range shell {
				require.Equal(t, k, cores[node.ID()])
			}
		}
	}
}
