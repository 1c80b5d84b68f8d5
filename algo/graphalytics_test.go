package algo_test

import (
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/algo"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/test/corpus"
	"github.com/wendgraph/wend/persist/exchange"
)

// readNumbers returns the numbers on each line of one of Graphalytics' files.
func readNumbers(t *testing.T, name string) (lines [][]float64) {
	content, err := os.ReadFile(corpus.Path(t, "conformance", "graphalytics", name))
	require.NoError(t, err)
	for line := range strings.Lines(strings.TrimSpace(string(content))) {
		var numbers []float64
		for _, field := range strings.Fields(line) {
			numbers = append(numbers, must(strconv.ParseFloat(field, 64)))
		}
		lines = append(lines, numbers)
	}
	return lines
}

// A validation is one of Graphalytics' graphs, with the settings of its answers.
type validation struct {
	input, output           func(algorithm string) string
	direction               algo.Direction
	source                  int64
	rankRounds, labelRounds int
}

// load adds the nodes in descending order, so that a number in the view cannot pass for an ID.
func (v validation) load(t *testing.T, algorithm string) (view *algo.View, source graph.Node, want []float64) {
	g := graph.New()
	node := func(id float64) graph.Node {
		found, _ := g.Node(graph.Int64(int64(id)))
		return found
	}
	for _, line := range slices.Backward(readNumbers(t, v.output(algorithm))) {
		must(g.AddNode(graph.NodeSpec{ID: graph.Int64(int64(line[0]))}))
		want = append(want, line[1])
	}
	options := algo.Options{Direction: v.direction}
	if algorithm == "sssp" {
		options.Weight = "w"
		for _, line := range readNumbers(t, strings.Replace(v.input(algorithm), "directed-input", "directed", 1)+".e") {
			require.NoError(t, must(g.Connect(node(line[0]), "", node(line[1]))).Set("w", line[2]))
		}
		return viewOf(t, g, options), node(float64(v.source)), want
	}
	for _, line := range readNumbers(t, v.input(algorithm)) {
		for _, to := range line[1:] {
			if v.direction == algo.Out || line[0] < to { // an undirected edge is listed at both ends
				must(g.Connect(node(line[0]), "", node(to)))
			}
		}
	}
	return viewOf(t, g, options), node(float64(v.source)), want
}

func assertClose(t *testing.T, want, got []float64, algorithm string) {
	require.Len(t, got, len(want))
	for i, value := range want {
		if value >= math.MaxInt64 {
			assert.True(t, math.IsInf(got[i], 1), "%s of node %d", algorithm, i)
		} else {
			assert.InDelta(t, value, got[i], 1e-4*value, "%s of node %d", algorithm, i)
		}
	}
}

func TestGraphalytics(t *testing.T) {
	inFolder := func(name string) func(string) string {
		return func(algorithm string) string { return algorithm + "/" + name }
	}
	input := func(kind string) func(string) string {
		return func(string) string { return "example/example-" + kind + "-input" }
	}
	output := func(kind string) func(string) string {
		return func(algorithm string) string { return "example/example-" + kind + "-" + strings.ToUpper(algorithm) }
	}
	for name, v := range map[string]validation{
		"directed":           {inFolder("dir-input"), inFolder("dir-output"), algo.Out, 1, 14, 5},
		"undirected":         {inFolder("undir-input"), inFolder("undir-output"), algo.Both, 1, 26, 5},
		"example directed":   {input("directed"), output("directed"), algo.Out, 1, 2, 2},
		"example undirected": {input("undirected"), output("undirected"), algo.Both, 2, 2, 2},
	} {
		t.Run(name, func(t *testing.T) {
			ctx := t.Context()
			for _, algorithm := range []string{"bfs", "sssp"} {
				view, source, want := v.load(t, algorithm)
				assertClose(t, want, must(algo.Distances(ctx, view, source)), algorithm)
			}
			view, _, want := v.load(t, "pr")
			assertClose(t, want, must(algo.PageRank(ctx, view, algo.PageRankOptions{Iterations: v.rankRounds})), "pr")
			view, _, want = v.load(t, "lcc")
			assertClose(t, want, must(algo.DirectedClustering(ctx, view)), "lcc")
			view, _, want = v.load(t, "wcc")
			assert.Equal(t, numbered(want), must(algo.Components(ctx, view)))
			view, _, want = v.load(t, "cdlp")
			for node, label := range must(algo.LabelPropagation(ctx, view, algo.LabelPropagationOptions{Iterations: v.labelRounds})) {
				assert.EqualValues(t, want[node], view.Node(label).ID().Int(), "cdlp of node %d", node)
			}
		})
	}
}

func TestCommunitiesOfAirRoutes(t *testing.T) {
	g := graph.New()
	files := []string{corpus.Path(t, "data", "air-routes", "nodes.csv"), corpus.Path(t, "data", "air-routes", "edges.csv")}
	must(exchange.Import(t.Context(), g, files, exchange.Options{}))
	view := viewOf(t, g, algo.Options{Labels: []string{"airport"}, EdgeTypes: []string{"route"}, Direction: algo.Both})
	const igraphs = 0.626
	modularity := plainModularity(listed(t, view), must(algo.Communities(t.Context(), view, algo.CommunitiesOptions{})))
	t.Log("modularity", modularity)
	assert.Greater(t, modularity, 0.99*igraphs)
}
