package wend_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
)

// A visits counts the gremlins that pass a place in a traversal.
type visits int

func (v *visits) count(graph.Value) bool {
	*v++
	return true
}

func TestLimitTouchesAHandfulOfElements(t *testing.T) {
	g := build(t, crowd(20_000)).G()
	for name, traversal := range map[string]wend.Traversal{
		"moves":    g.V().Out().Out().Limit(1),
		"edges":    g.V().OutE().InV().BothE().OtherV().Limit(1),
		"dedup":    g.V().Both().Both().Dedup().Limit(1),
		"repeat":   g.V().Repeat(__.Out()).Times(4).Limit(1),
		"emit":     g.V().Repeat(__.Out()).Emit().Limit(1),
		"union":    g.V().Union(__.Out(), __.In()).Out().Limit(1),
		"local":    g.V().Local(__.Out().Limit(2)).Out().Limit(1),
		"coalesce": g.V().Coalesce(__.Out("none"), __.Out()).Values("age").Limit(1),
	} {
		profile, err := traversal.Profile(t.Context())
		require.NoError(t, err)
		for _, measure := range profile {
			assert.EqualValues(t, 1, measure.Gremlins, "%s: %s", name, measure.Pipe)
		}
	}
}

func TestWorkIsAtMostTwiceWhatTheResultsNeed(t *testing.T) {
	g := build(t, crowd(20_000)).G()
	for _, wanted := range []int{1, 2, 7, 100, 1500} {
		old, err := wend.Collect[int](t.Context(), g.V().Has("age", funcs.Gt(70)).Values("n"))
		require.NoError(t, err)
		var starts visits
		assert.Len(t, rows(t, g.V().Filter(starts.count).Has("age", funcs.Gt(70)).Out().Values("n").Limit(5*wanted)), 5*wanted)
		assert.LessOrEqual(t, int(starts), 2*(old[wanted-1]+1), "for %d", wanted)
	}
}

func TestSecondPageDoesNotRedoTheFirst(t *testing.T) {
	g := build(t, crowd(5000)).G()
	var starts, ends visits
	cursor := g.V().Filter(starts.count).Out().Filter(ends.count).Values("n").Cursor(t.Context())
	assert.Zero(t, starts, "nothing runs until it is asked for")

	var paged []graph.Value
	for page := 1; page <= 20; page++ {
		values, err := cursor.Take(50)
		require.NoError(t, err)
		paged = append(paged, values...)
		assert.LessOrEqual(t, int(ends), 2*50*page)
		assert.LessOrEqual(t, int(starts), 2*(2*10*page+1))
	}
	whole := must(wend.Collect[graph.Value](t.Context(), g.V().Out().Values("n").Limit(1000)))
	assert.True(t, graph.List(whole...).Equal(graph.List(paged...)))
}

func TestLimitEndsAnEndlessRepeat(t *testing.T) {
	g := build(t, crowd(1000)).G()
	var steps visits
	assert.Len(t, rows(t, g.V(1).Repeat(__.Out().Filter(steps.count)).Emit().Limit(100)), 100)
	assert.LessOrEqual(t, int(steps), 200)
	assert.Len(t, rows(t, g.Inject(1).Repeat(__.Identity()).Emit().Limit(10_000)), 10_000)
}

func TestChildStopsAtItsFirstResult(t *testing.T) {
	g := build(t, crowd(100)).G()
	var seen visits
	assert.Equal(t, []string{"100"}, rows(t, g.V().Filter(__.Out().Out().Filter(seen.count)).Count()))
	assert.EqualValues(t, 100, seen)
}

func TestMovesAndFiltersDoNotAllocateForEachGremlin(t *testing.T) {
	g := build(t, crowd(20_000), wend.NoRewrites()).G()
	for _, traversal := range []wend.Traversal{
		g.V().Out("knows").Has("age", funcs.Gt(30)).In().HasLabel("person").Count(),
		g.V().OutE().InV().Values("age").Is(funcs.Lt(40)).Count(),
		g.V().Both().Dedup().Filter(__.Out().Has("age", 30)).Count(),
	} {
		allocations := testing.AllocsPerRun(3, func() { must(wend.First[int64](t.Context(), traversal)) })
		assert.Less(t, allocations, 300.0, "for over 100,000 gremlins in %s", traversal)
	}
}

func TestNeighbourTestsAgreeWithAChildPipeline(t *testing.T) {
	for seed := range uint64(2) {
		g := build(t, tangle(seed)).G()
		for _, child := range []string{"out('x').has('k',2)", "both().hasLabel('a').has('k',gt(1))", "inE().has('w',gt(2))", "out().has('many',3)"} {
			want := rows(t, g.Parse("g.V().filter("+child+".limit(1))"))
			assert.NotEmpty(t, want, child)
			assert.Equal(t, want, rows(t, g.Parse("g.V().filter("+child+")")), child)
		}
	}
}
