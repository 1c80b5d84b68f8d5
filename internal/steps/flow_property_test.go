package steps_test

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/pipe"
)

// flowSteps lead from vertices to vertices. A $ stands for a child.
var flowSteps = []string{
	"out()", "both()", "in('x')", "has('n', 2)", "hasLabel('p', 'q')", "limit(3)", "dedup()", "barrier()", "barrier(2)",
	"as('m')", "select('m')", "where(neq('m'))", "where(both().as('m'))", "where(without('x'))", "where(within('x'))",
	"aggregate('x')", "store('x')", "local(aggregate('x'))", "groupCount('c')", "group('g').by(label).by(out().count())",
	"sack(sum).by('n')", "order().by(id, desc)", "dedup('m')",
	"local($)", "where($)", "not($)", "optional($)", "union($, $)", "coalesce($, $)", "sideEffect($)", "choose($, $, $)",
	"choose(label).option('p', $).option('q', $)", "repeat($).times(2)", "repeat($).emit().times(2)",
	"match(as('m').$.as('k')).select('k')",
}

var flowEnds = []string{
	"id()", "count()", "limit(2)", "sack()", "cap('x', 'c')", "limit(2).cap('x', 'c')", "select('x').count(local)", "path().count(local)",
	"groupCount().order(local).by(keys)", "group().by(label).by($.count())", "select('g')",
}

func randomFlow(random *rand.Rand, from []string, depth int) string {
	step := from[random.IntN(len(from))]
	for depth == 0 && strings.Contains(step, "$") {
		step = from[random.IntN(len(from))]
	}
	for strings.Contains(step, "$") {
		step = strings.Replace(step, "$", "identity()."+randomSteps(random, depth-1)+".identity()", 1)
	}
	return step
}

func randomSteps(random *rand.Rand, depth int) string {
	steps := make([]string, 1+random.IntN(2+depth))
	for i := range steps {
		steps[i] = randomFlow(random, flowSteps, depth)
	}
	return strings.Join(steps, ".")
}

func TestRowsDependOnNoSetup(t *testing.T) {
	g, random, rounds := diamond(t), rand.New(rand.NewPCG(1, 2)), 1500
	if testing.Short() {
		rounds = 200
	}
	for range rounds {
		query := "g.withSack(0).withSideEffect('x', []).withSideEffect('c', [:]).V().as('m')." + randomSteps(random, 2) + "." + randomFlow(random, flowEnds, 1)
		var want string
		for i, s := range setups {
			rows, err := s.query(t, g, query)
			require.NoError(t, err, query)
			if got := graph.List(rows...).String(); i == 0 {
				want = got
			} else {
				assert.Equal(t, want, got, "%s: %s", s.name, query)
			}
		}
	}
}

func TestWhereToAMarkLooksAtEdges(t *testing.T) {
	g := wend.OpenMemory().G()
	for _, where := range []string{
		"where(out('x').as('a'))", "where(as('b').both().as('a'))", "where(not(in().as('a')))", "not(where(out().as('a')))",
		"where(or(out().as('a'), and(in().as('a'), has('k'))))", "where(outE('x').inV().as('a'))",
	} {
		plan, err := g.Parse("g.V().as('a').out().as('b')." + where).Explain()
		require.NoError(t, err)
		assert.Contains(t, plan, "count b in a.", where)
		assert.NotContains(t, plan, "find", where)
	}
}

func TestSummariesHoldNoGremlins(t *testing.T) {
	small := setup{limits: pipe.Limits{Memory: 1 << 18}}
	const many = "g.inject(1..200).unfold().flatMap(constant(1..200).unfold())."
	for query, want := range map[string]string{
		"group().by(constant('k')).by(count())":         "{k=40000}",
		"group().by(constant('k')).by(sum())":           "{k=4020000}",
		"group().by(constant('k')).by(is(lt(9)).max())": "{k=8}",
		"aggregate('x').select('x').count()":            "",
		"store('x').cap('x')":                           "",
		"group().by(constant('k'))":                     "",
		"group().by(constant('k')).by(order().fold())":  "",
	} {
		rows, err := small.query(t, graph.New(), many+query)
		if want == "" {
			assert.ErrorIs(t, err, pipe.ErrLimit, query)
		} else if assert.NoError(t, err, query) {
			assert.Equal(t, want, rows[0].String())
		}
	}
}

func TestReadersShareASideEffect(t *testing.T) {
	allocations := func(steps string) float64 {
		traversal := wend.OpenMemory().G().Parse("g.inject(1..2000).unfold()." + steps + ".count()")
		return testing.AllocsPerRun(2, func() {
			n, err := wend.First[int](t.Context(), traversal)
			require.NoError(t, err)
			require.Equal(t, 2000, n)
		})
	}
	for _, steps := range []string{"aggregate('x').select('x')", "aggregate('x').where(within('x'))", "store('x').where(within('x'))"} {
		assert.Less(t, allocations(steps), 200.0, steps)
	}
}

func TestOnlyVisibleLazinessRunsStepwise(t *testing.T) {
	for query, want := range map[string]bool{
		"local(aggregate('x')).cap('x')":                false,
		"limit(90).sideEffect(aggregate('x')).cap('x')": false,
		"aggregate('x').where(within('x')).limit(90)":   false,
		"local(aggregate('x')).where(within('x'))":      true,
		"local(aggregate('x')).limit(90).cap('x')":      true,
	} {
		compiler, size := gremlin.NewCompiler(gremlin.CompilerOptions{}), 0
		require.NoError(t, compiler.DefineStep("probe", gremlin.CustomStep{Pipe: func([]gremlin.Arg) (pipe.Pipe, error) {
			return pipe.Transform("probe", func(run *pipe.Run) func(*pipe.Batch) {
				return func(*pipe.Batch) { size = run.Limits().BatchSize }
			}), nil
		}}))
		program, err := gremlin.Parse("g.inject(1).probe()." + query)
		require.NoError(t, err)
		plan, err := compiler.Compile(program)
		require.NoError(t, err)
		cursor := plan.Open(t.Context(), graph.New(), pipe.Limits{})
		require.True(t, cursor.Next())
		assert.Equal(t, want, size == 1, query)
	}
}

func TestGoFunctionsInFlow(t *testing.T) {
	g, seen := wend.OpenMemory().G(), 0
	counted := g.Inject(1, 1, 2, 3, 4, 5, 6).Barrier().SideEffect(func(pipe.Gremlin) { seen++ })
	require.NoError(t, counted.Is(3).Limit(1).Iterate(t.Context()))
	assert.Equal(t, 4, seen)

	noFuncs := g.WithStrategies(gremlin.Strategy{Name: "LambdaRestrictionStrategy"})
	assert.ErrorContains(t, noFuncs.V().Filter(func(graph.Value) bool { return true }).Iterate(t.Context()), "lambda")
	assert.ErrorContains(t, g.V().SideEffect(func() {}).Iterate(t.Context()), "func(pipe.Gremlin)")
	assert.ErrorIs(t, g.Inject(1).Fail().Iterate(t.Context()), gremlin.ErrFailStep)
}
