package algo_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/algo"
	"github.com/wendgraph/wend/graph"
)

// listed returns the edges of a view, by the numbers of their nodes.
func listed(t *testing.T, view *algo.View) (arcs []edge) {
	successors := must(view.Successors(t.Context()))
	for node := range view.Len() {
		for next, weight := range successors.Of(node) {
			arcs = append(arcs, edge{node, next, weight})
		}
	}
	return arcs
}

// tangle has labels, types, wide and inverted edges, a node with very many edges, and gaps where nodes were deleted.
func tangle(t *testing.T, dice *rand.Rand) *graph.Graph {
	g := graph.New()
	var nodes []graph.Node
	for range 20 {
		nodes = append(nodes, must(g.AddNode(graph.NodeSpec{Labels: []string{"a", "b", "c"}[dice.IntN(3):]})))
	}
	for i := range 700 {
		spec := graph.EdgeSpec{Type: []string{"", "x", "y"}[dice.IntN(3)], Inverted: dice.IntN(9) == 0}
		for range 2 + dice.IntN(9)/8 {
			spec.Nodes = append(spec.Nodes, nodes[dice.IntN(len(nodes))])
		}
		if i > 60 {
			spec.Nodes[0] = nodes[0]
		}
		require.NoError(t, must(g.AddEdge(spec)).Set("w", i))
	}
	if dice.IntN(2) == 0 {
		require.NoError(t, nodes[5].Delete())
	}
	return g
}

func TestAViewHasTheChosenNodesAndTheEdgesAmongThem(t *testing.T) {
	for seed := range uint64(60) {
		dice := rand.New(rand.NewPCG(seed, 0))
		g := tangle(t, dice)
		options := algo.Options{
			Labels:    [][]string{nil, nil, {"a"}, {"b", "none"}}[dice.IntN(4)],
			EdgeTypes: [][]string{nil, nil, {"x", "x"}, {"none"}, {"", "y"}}[dice.IntN(5)],
			Direction: algo.Direction(dice.IntN(3)),
			Weight:    []string{"", "w"}[dice.IntN(2)],
		}
		nodes := slices.Collect(g.Nodes())
		if dice.IntN(3) == 0 {
			nodes = nodes[:12]
			options.Nodes = slices.Values(slices.Concat(nodes[6:], nodes))
		}
		if dice.IntN(3) == 0 {
			options.KeepEdge = func(e graph.Edge) bool { return e.Get("w").Int()%2 == 0 }
		}
		nodes = slices.DeleteFunc(nodes, func(n graph.Node) bool {
			return options.Labels != nil && !slices.ContainsFunc(options.Labels, n.HasLabel)
		})
		view := viewOf(t, g, options)
		require.Equal(t, len(nodes), view.Len())
		for node := range g.Nodes() {
			number, ok := view.Index(node)
			require.Equal(t, slices.Contains(nodes, node), ok)
			require.True(t, !ok || nodes[number] == node && view.Node(number) == node)
		}
		require.Equal(t, counted(among(g, nodes, options).arcs(options)), counted(listed(t, view)), "seed %d", seed)
	}
}

func counted(arcs []edge) map[edge]int {
	counts := map[edge]int{}
	for _, arc := range arcs {
		counts[arc]++
	}
	return counts
}

// among pairs each source of an edge with each of its targets.
func among(g *graph.Graph, nodes []graph.Node, options algo.Options) (s sketch) {
	for e := range g.Edges() {
		if options.EdgeTypes != nil && !slices.Contains(options.EdgeTypes, e.Type()) || options.KeepEdge != nil && !options.KeepEdge(e) {
			continue
		}
		for source := range e.Sources() {
			for target := range e.Targets() {
				if from, to := slices.Index(nodes, source), slices.Index(nodes, target); from >= 0 && to >= 0 {
					s.edges = append(s.edges, edge{from, to, e.Get("w").Float()})
				}
			}
		}
	}
	return s
}

func TestAViewKeepsItsVersionAndItsNodesTakeWrites(t *testing.T) {
	g := chain(3).build(t).Clone()
	view := viewOf(t, g, algo.Options{})
	must(g.Connect(view.Node(2), "", view.Node(0)))
	late := must(g.AddNode(graph.NodeSpec{}))

	assert.Equal(t, []int{0, 1, 2}, must(algo.TopologicalOrder(t.Context(), view)))
	assert.NoError(t, view.Node(1).Set("position", 1))
	_, err := algo.Distances(t.Context(), view, late)
	assert.ErrorIs(t, err, graph.ErrNotFound)
}

func TestAnEmptyViewHasNoValues(t *testing.T) {
	view := viewOf(t, graph.New(), algo.Options{})
	for name, run := range everyAlgorithm {
		values, err := run(t.Context(), view)
		assert.Empty(t, values, name)
		assert.Equal(t, name == "distances", err != nil, "%s: %v", name, err)
	}
}

func TestABadWeightNamesItsEdge(t *testing.T) {
	for message, weight := range map[string]any{
		`e\[4\].* has no "w"`:      nil,
		`"w" of .*e\[4\].* string`: "far",
		`e\[4\].* -1`:              -1,
		`e\[4\].* NaN`:             math.NaN(),
		`e\[4\].* \+?Inf`:          math.Inf(1),
	} {
		g := chain(3).build(t).Clone()
		last := slices.Collect(g.Edges())[1]
		must(last.Remove(graph.String("w")))
		if weight != nil {
			require.NoError(t, last.Set("w", weight))
		}
		view := viewOf(t, g, algo.Options{Weight: "w"})
		_, err := algo.PageRank(t.Context(), view, algo.PageRankOptions{})
		require.ErrorIs(t, err, graph.ErrInvalid)
		assert.Regexp(t, message, err.Error())
		assert.Equal(t, []int{0, 0, 0}, must(algo.Components(t.Context(), view)), "it reads no weights")
	}
}

func TestBadSettings(t *testing.T) {
	view := viewOf(t, sketch{2, []edge{{0, 1, 0}}}.build(t), algo.Options{Weight: "w"})
	for message, run := range map[string]runner{
		"damping must be from 0 to 1, not 1.5": with(algo.PageRank, algo.PageRankOptions{Damping: new(1.5)}),
		"iterations must be":                   with(algo.PageRank, algo.PageRankOptions{Iterations: -1}),
		"tolerance must be":                    with(algo.PageRank, algo.PageRankOptions{Tolerance: math.NaN()}),
		"is not in the view":                   with(algo.PageRank, algo.PageRankOptions{Sources: []graph.Node{{}}}),
		"resolution must be":                   with(algo.Communities, algo.CommunitiesOptions{Resolution: -1}),
		"samples must be":                      with(algo.Betweenness, algo.BetweennessOptions{Samples: -1}),
		`between v[0] and v[1] has a "w" of 0`: with(algo.Betweenness, algo.BetweennessOptions{}),
	} {
		_, err := run(t.Context(), view)
		assert.ErrorContains(t, err, message)
	}
}
