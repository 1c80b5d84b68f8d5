package steps_test

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
)

// nodeSteps lead from a node to nodes. Each does all its reading before it writes or gives a result.
var nodeSteps = []string{
	"out('e')", "both('f')", "V().identity()", "V().has('n', 0).identity()", "V(1, 1).identity()",
	"has('n', lt(2))", "hasNot('m')", "not(out('f'))", "where(__.in('e'))", "filter(V().count().is(lt(6)))",
	"filter(E().count().is(lt(6)))", "where(values('n').is(gt(0)))",
	"property('n', values('n').math('_ + 1').asNumber(GType.INT))", "property('m', 1)", "property('n', 0)", "property('m', null)",
	"addV().property('n', 0).identity()", "addE('e').to(V(1)).outV()", "addE('f').outV()", "mergeV([n: 1])",
	"sideEffect(outE('e').limit(1).drop())", "sideEffect(properties('m').drop())",
}

// A randomStep is one of nodeSteps, or a step with children.
type randomStep struct {
	name     string
	children [][]randomStep
}

func randomWrites(random *rand.Rand, most, depth int) []randomStep {
	steps := make([]randomStep, 1+random.IntN(most))
	for i := range steps {
		steps[i].name = nodeSteps[random.IntN(len(nodeSteps))]
		if depth > 0 && random.IntN(4) == 0 {
			steps[i] = randomStep{[]string{"union", "coalesce"}[random.IntN(2)], [][]randomStep{randomWrites(random, 2, depth-1), randomWrites(random, 2, depth-1)}}
		}
	}
	return steps
}

func textOfSteps(steps []randomStep) string {
	texts := make([]string, len(steps))
	for i, step := range steps {
		texts[i] = step.name
		if step.children != nil {
			texts[i] += "(__." + textOfSteps(step.children[0]) + ", __." + textOfSteps(step.children[1]) + ")"
		}
	}
	return strings.Join(texts, ".")
}

// oneByOne takes a node through steps depth first, with a query of its own for each step and each node.
func oneByOne(t *testing.T, g *graph.Graph, steps []randomStep, node graph.Value, yield func(graph.Value)) {
	if len(steps) == 0 {
		yield(node)
		return
	}
	produced := false
	next := func(v graph.Value) {
		produced = true
		oneByOne(t, g, steps[1:], v, yield)
	}
	for _, child := range steps[0].children {
		if !produced || steps[0].name == "union" {
			oneByOne(t, g, child, node, next)
		}
	}
	if steps[0].children == nil {
		rows, err := setups[0].query(t, g, "g.V("+gremlin.ValueArg(node.ID()).String()+").barrier()."+steps[0].name)
		require.NoError(t, err)
		for _, row := range rows {
			next(row)
		}
	}
}

func TestWritesShowAsIfGremlinsWentOneByOne(t *testing.T) {
	// Only the order in which IDs are handed out may differ, so this leaves them out.
	const summary = "g.V().project('props', 'e', 'f').by(valueMap().order(local).by(keys)).by(outE('e').count()).by(bothE('f').count()).asString().order().fold()"
	random, start := rand.New(rand.NewPCG(13, 1)), triangle(t)
	first, _ := start.Node(graph.Int64(1))
	rounds := 400
	if testing.Short() {
		rounds = 40
	}
	for range rounds {
		steps := append([]randomStep{{name: "V(1, 2).identity()"}}, randomWrites(random, 3, 1)...)
		if strings.Count(textOfSteps(steps), "V().") > 2 { // with addV, more scans grow too large
			continue
		}
		want, results := start.Clone(), 0
		oneByOne(t, want, steps, first.Value(), func(graph.Value) { results++ })
		wantGraph, err := setups[0].query(t, want, summary)
		require.NoError(t, err)
		query := "g." + textOfSteps(steps)
		for _, s := range setups {
			got := start.Clone()
			rows, err := s.query(t, got, query)
			require.NoError(t, err, query)
			require.Len(t, rows, results, "%s: %s", s.name, query)
			gotGraph, err := s.query(t, got, summary)
			require.NoError(t, err)
			require.Equal(t, wantGraph[0].String(), gotGraph[0].String(), "%s: %s", s.name, query)
		}
	}
}
