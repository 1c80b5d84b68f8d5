package algo_test

import (
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/algo"
	"github.com/wendgraph/wend/graph"
)

// A trial is one view of a random graph.
type trial struct {
	sketch
	view       *algo.View
	arcs, both []edge
}

func forRandomViews(t *testing.T, check func(*testing.T, trial)) {
	seeds := uint64(120)
	if testing.Short() {
		seeds = 24
	}
	for seed := range seeds {
		s := randomSketch(seed, 24)
		options := algo.Options{Direction: algo.Direction(seed % 3), Weight: []string{"", "w"}[seed/12%2]}
		both := s.arcs(algo.Options{Direction: algo.Both, Weight: options.Weight})
		t.Run(fmt.Sprint(seed), func(t *testing.T) { check(t, trial{s, viewOf(t, s.build(t), options), s.arcs(options), both}) })
	}
}

func TestPageRankAsDefined(t *testing.T) {
	forRandomViews(t, func(t *testing.T, c trial) {
		jumps := slices.Repeat([]float64{1 / float64(c.nodes)}, c.nodes)
		require.InDeltaSlice(t, plainPageRank(c.nodes, c.arcs, jumps, 0.85, 200), must(algo.PageRank(t.Context(), c.view, algo.PageRankOptions{})), 1e-9)

		clear(jumps)
		jumps[0] += 0.5
		jumps[c.nodes-1] += 0.5
		sources := []graph.Node{c.view.Node(0), c.view.Node(c.nodes - 1), c.view.Node(0)}
		personalized := must(algo.PageRank(t.Context(), c.view, algo.PageRankOptions{Damping: new(0.6), Iterations: 3, Sources: sources}))
		require.InDeltaSlice(t, plainPageRank(c.nodes, c.arcs, jumps, 0.6, 3), personalized, 1e-14)
	})
}

func TestComponentsAndDistancesAsDefined(t *testing.T) {
	forRandomViews(t, func(t *testing.T, c trial) {
		require.Equal(t, plainStrongComponents(c.nodes, c.both), must(algo.Components(t.Context(), c.view)))
		require.Equal(t, plainStrongComponents(c.nodes, c.arcs), must(algo.StrongComponents(t.Context(), c.view)))
		for source, costs := range plainCosts(c.nodes, c.arcs) {
			require.Equal(t, costs, must(algo.Distances(t.Context(), c.view, c.view.Node(source))))
		}
	})
}

func TestAnOrderOrACycle(t *testing.T) {
	var orders, cycles int
	forRandomViews(t, func(t *testing.T, c trial) {
		positions, err := algo.TopologicalOrder(t.Context(), c.view)
		if found, ok := errors.AsType[*algo.CycleError](err); ok {
			cycles++
			require.NotEmpty(t, found.Cycle)
			for i, node := range found.Cycle {
				from, to := int(node.ID().Int()), int(found.Cycle[(i+1)%len(found.Cycle)].ID().Int())
				require.True(t, slices.ContainsFunc(c.arcs, func(arc edge) bool { return arc.from == from && arc.to == to }))
			}
			return
		}
		orders++
		require.NoError(t, err)
		require.Equal(t, numbered(positions), slices.Sorted(slices.Values(positions)))
		for _, arc := range c.arcs {
			require.Less(t, positions[arc.from], positions[arc.to])
		}
	})
	require.Positive(t, min(orders, cycles))
}

func TestCohesionAsDefined(t *testing.T) {
	forRandomViews(t, func(t *testing.T, c trial) {
		neighbours, joined := plainNeighbourhoods(c.nodes, c.both)
		for node, triangles := range must(algo.Triangles(t.Context(), c.view)) {
			require.Equal(t, joined[node], 2*triangles)
		}
		require.Equal(t, plainClustering(c.nodes, c.both), must(algo.Clustering(t.Context(), c.view)))
		require.Equal(t, plainClustering(c.nodes, c.arcs), must(algo.DirectedClustering(t.Context(), c.view)))
		require.Equal(t, plainCoreNumbers(neighbours), must(algo.CoreNumber(t.Context(), c.view)))
	})
}

func TestBetweennessAsDefined(t *testing.T) {
	forRandomViews(t, func(t *testing.T, c trial) {
		want := plainBetweenness(c.nodes, c.arcs)
		if c.view.Direction() == algo.Both {
			for node := range want {
				want[node] /= 2
			}
		}
		require.InDeltaSlice(t, want, must(algo.Betweenness(t.Context(), c.view, algo.BetweennessOptions{})), 1e-9)
	})
}

func TestLabelPropagationAsDefined(t *testing.T) {
	forRandomViews(t, func(t *testing.T, c trial) {
		got := must(algo.LabelPropagation(t.Context(), c.view, algo.LabelPropagationOptions{Iterations: 4}))
		require.Equal(t, plainLabelPropagation(c.nodes, c.both, 4), got)
	})
}

// Leiden's method promises connected communities, no two of which are better off as one.
func TestCommunitiesAreConnectedAndSeparate(t *testing.T) {
	forRandomViews(t, func(t *testing.T, c trial) {
		communities := must(algo.Communities(t.Context(), c.view, algo.CommunitiesOptions{}))
		inside := slices.DeleteFunc(slices.Clone(c.both), func(arc edge) bool { return communities[arc.from] != communities[arc.to] })
		require.Equal(t, plainStrongComponents(c.nodes, inside), communities)
		for _, arc := range c.both {
			merged := slices.Clone(communities)
			for node, community := range communities {
				if community == communities[arc.from] {
					merged[node] = communities[arc.to]
				}
			}
			require.LessOrEqual(t, plainModularity(c.both, merged), plainModularity(c.both, communities)+1e-9)
		}
	})
}
