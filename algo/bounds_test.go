package algo_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime"
	"runtime/debug"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/algo"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/limit"
)

// severalBlocks is large enough for the cores to share, and sparse enough for exact betweenness to be quick.
func severalBlocks(t *testing.T) *graph.Graph {
	s := randomEdges(rand.New(rand.NewPCG(1, 0)), 5000, 4500)
	for i := range s.edges {
		s.edges[i].weight /= 7 // so that the order of a sum shows
	}
	return s.build(t)
}

func TestResultsAreTheSameOnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	g := severalBlocks(t)
	for name, run := range everyAlgorithm {
		var results []string
		for _, cores := range []int{1, 5} {
			runtime.GOMAXPROCS(cores)
			results = append(results, fmt.Sprint(run(t.Context(), viewOf(t, g, algo.Options{Weight: "w"}))))
		}
		assert.True(t, results[0] == results[1], name)
	}
}

func TestGoroutinesShareAViewWhileAWriterGoesOn(t *testing.T) {
	g := severalBlocks(t).Clone()
	shared, own := viewOf(t, g, algo.Options{}), viewOf(t, g, algo.Options{})
	var readers sync.WaitGroup
	for name, run := range everyAlgorithm {
		want := fmt.Sprint(run(t.Context(), own))
		if name != "topologicalOrder" { // whose error prints nodes of g, which only its writer may read
			readers.Go(func() { assert.True(t, want == fmt.Sprint(run(t.Context(), shared)), name) })
		}
	}
	for i := range 1000 {
		must(g.Connect(own.Node(i), "", own.Node(i+1)))
	}
	readers.Wait()
}

func TestHopsAreCostsOfOneWhereLevelsAreWide(t *testing.T) {
	s := randomEdges(rand.New(rand.NewPCG(2, 0)), 9000, 30_000)
	for i := range s.edges {
		s.edges[i].weight = 1
	}
	g := s.build(t)
	hops, costs := viewOf(t, g, algo.Options{Direction: algo.In}), viewOf(t, g, algo.Options{Direction: algo.In, Weight: "w"})
	assert.Equal(t, must(algo.Distances(t.Context(), costs, costs.Node(0))), must(algo.Distances(t.Context(), hops, hops.Node(0))))
}

func TestTrianglesOfAClique(t *testing.T) {
	clique := sketch{nodes: 100}
	for a := range clique.nodes {
		for b := range a {
			clique.edges = append(clique.edges, edge{a, b, 1})
		}
	}
	view := viewOf(t, clique.build(t), algo.Options{})
	assert.Equal(t, slices.Repeat([]int{99 * 98 / 2}, 100), must(algo.Triangles(t.Context(), view)))
	assert.Equal(t, slices.Repeat([]float64{0.5}, 100), must(algo.DirectedClustering(t.Context(), view)))
}

// Node i of a clique's tail is joined to the first i nodes of the clique, so degrees and core numbers pass 256.
func TestCoreNumbersOfACliqueWithATail(t *testing.T) {
	const size = 300
	s, want := sketch{nodes: 2 * size}, slices.Repeat([]int{size - 1}, 2*size)
	for a := range size {
		want[size+a] = a
		for b := range a {
			s.edges = append(s.edges, edge{a, b, 1}, edge{size + a, b, 1})
		}
	}
	assert.Equal(t, want, must(algo.CoreNumber(t.Context(), viewOf(t, s.build(t), algo.Options{}))))
}

func TestPageRankAsDefinedOnSeveralBlocks(t *testing.T) {
	s, options := randomEdges(rand.New(rand.NewPCG(4, 0)), 5000, 20_000), algo.Options{Weight: "w"}
	want := plainPageRank(s.nodes, s.arcs(options), slices.Repeat([]float64{1.0 / 5000}, s.nodes), 0.85, 9)
	assert.InEpsilonSlice(t, want, must(algo.PageRank(t.Context(), viewOf(t, s.build(t), options), algo.PageRankOptions{Iterations: 9})), 1e-9)
}

func TestEachReportsProgressAndStopsWithItsContext(t *testing.T) {
	g := chain(20_000).build(t)
	enough := errors.New("enough")
	for name, run := range everyAlgorithm {
		var reports int
		counting := algo.WithProgress(t.Context(), func(p algo.Progress) {
			reports++
			assert.NotEmpty(t, p.Task, name)
			assert.True(t, p.Total == 0 || p.Done <= p.Total, "%s: %v", name, p)
		})
		view := viewOf(t, g, algo.Options{})
		must(run(t.Context(), view)) // so that what follows is the algorithm, and not the reading of the edges
		must(run(counting, view))
		assert.Positive(t, reports, name)

		ctx, cancel := context.WithCancelCause(t.Context())
		_, err := run(algo.WithProgress(ctx, func(algo.Progress) { cancel(enough) }), view)
		assert.ErrorIs(t, err, enough, name)
		cancel(nil)
	}
}

func TestTheBudgetGivesAnErrorOrTheWholeResult(t *testing.T) {
	g := chain(3000).build(t)
	for name, run := range everyAlgorithm {
		want := must(run(t.Context(), viewOf(t, g, algo.Options{})))
		budget := int64(20_000)
		for ; ; budget *= 2 {
			got, err := run(t.Context(), viewOf(t, g, algo.Options{Memory: budget}))
			if err == nil {
				assert.Equal(t, want, got, name)
				break
			}
			require.ErrorIs(t, err, limit.ErrExceeded, name)
		}
		assert.True(t, budget > 40_000 && budget < 2<<20, "%s needs %d bytes", name, budget)
	}
}

func TestAChainOfAMillionNodes(t *testing.T) {
	nodes := 1_000_000
	if testing.Short() {
		nodes = 20_000
	}
	defer debug.SetMaxStack(debug.SetMaxStack(256 << 10)) // recursion would end the process
	view, ctx := viewOf(t, chain(nodes).build(t), algo.Options{}), t.Context()
	last, middle := nodes-1, nodes/2

	assert.Equal(t, 0, slices.Max(must(algo.Components(ctx, view))))
	assert.Equal(t, last, must(algo.StrongComponents(ctx, view))[last])
	assert.Equal(t, last, must(algo.TopologicalOrder(ctx, view))[last])
	assert.EqualValues(t, last, must(algo.Distances(ctx, view, view.Node(0)))[last])
	assert.Equal(t, 0, slices.Max(must(algo.Triangles(ctx, view))))
	assert.Zero(t, slices.Max(must(algo.DirectedClustering(ctx, view))))
	assert.Equal(t, 1, slices.Min(must(algo.CoreNumber(ctx, view))))
	assert.Equal(t, middle-2, must(algo.LabelPropagation(ctx, view, algo.LabelPropagationOptions{Iterations: 2}))[middle])
	assert.EqualValues(t, middle*(last-middle), must(algo.Betweenness(ctx, view, algo.BetweennessOptions{}))[middle])
	assert.InEpsilon(t, 1/float64(nodes), must(algo.PageRank(ctx, view, algo.PageRankOptions{Iterations: 5}))[middle], 1e-3)
	communities := must(algo.Communities(ctx, view, algo.CommunitiesOptions{}))
	assert.True(t, slices.IsSorted(communities))
	assert.Greater(t, plainModularity(chain(nodes).arcs(algo.Options{Direction: algo.Both}), communities), 0.98)
}

func TestALongCycleIsShownInPart(t *testing.T) {
	ring := chain(100)
	ring.edges = append(ring.edges, edge{99, 0, 1})
	_, err := algo.TopologicalOrder(t.Context(), viewOf(t, ring.build(t), algo.Options{}))
	assert.ErrorContains(t, err, "v[18] -> v[19] -> (80 more) -> v[0]")
}

func TestRanksThatSwingForEverAreAnError(t *testing.T) {
	view := viewOf(t, chain(3).build(t), algo.Options{Direction: algo.Both})
	_, err := algo.PageRank(t.Context(), view, algo.PageRankOptions{Damping: new(1.0)})
	assert.ErrorContains(t, err, "have not converged")
}

// Along a row of 1,100 diamonds there are 2^1100 shortest paths, which no float can count.
func TestBetweennessAmongCountlessPaths(t *testing.T) {
	const diamonds = 1100
	s := sketch{nodes: 3*diamonds + 1}
	for joint := 0; joint < 3*diamonds; joint += 3 {
		s.edges = append(s.edges, edge{joint, joint + 1, 1}, edge{joint, joint + 2, 1}, edge{joint + 1, joint + 3, 1}, edge{joint + 2, joint + 3, 1})
	}
	scores := must(algo.Betweenness(t.Context(), viewOf(t, s.build(t), algo.Options{}), algo.BetweennessOptions{}))
	assert.InEpsilon(t, 30*(3*diamonds-30), scores[30], 1e-9)
	assert.InEpsilon(t, 31*(3*diamonds-32)/2, scores[31], 1e-9)
}

func TestSampledBetweennessIsNearTheExact(t *testing.T) {
	view := viewOf(t, randomEdges(rand.New(rand.NewPCG(3, 0)), 400, 1500).build(t), algo.Options{Direction: algo.Both})
	exact := must(algo.Betweenness(t.Context(), view, algo.BetweennessOptions{}))
	sample := func(seed uint64) []float64 {
		return must(algo.Betweenness(t.Context(), view, algo.BetweennessOptions{Samples: 200, Seed: seed}))
	}
	assert.InEpsilon(t, exact[0], sample(1)[0], 0.2)
	assert.NotEqual(t, sample(1), sample(2))
}
