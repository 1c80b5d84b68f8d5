package wend_test

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/pipe"
)

func TestWhatGrowsWithoutEndIsAnError(t *testing.T) {
	g := build(t, crowd(300), wend.WithLimits(wend.Limits{Memory: 1 << 20})).G()
	const doubled = "g.inject(1).repeat(project('a','b')).times(60)"
	for _, query := range []string{
		"g.inject(1).repeat(fold())", "g.inject(1).repeat(path())", "g.inject(1).repeat(groupCount())", "g.inject(1).repeat(index())",
		doubled + ".dedup()", doubled + ".asString()", doubled + ".as('x').V(1).property('x',select('x'))",
		"g.inject(1).repeat(aggregate('x').select('x'))", "g.withSack(1).inject(1).repeat(sack(assign).by(sack().fold()))",
		"g.withSack([1]).inject(1).repeat(sack(addAll).by(sack()))",
		"g.withSack(0).V().sack(assign).by(V().fold()).barrier().count()",
		"g.V().map(V().fold()).as('all').constant(1).order().count()",
		"g.inject('x').repeat(concat('xxxxxxxx')).times(2000).path().count(local)",
		"g.V(1).repeat(property(list,'x',1))", "g.V(1).repeat(sideEffect(addV().drop()))",
		"g.V().fold().as('all').unfold().select('all')", "g.V().fold().as('all').unfold().select('all').barrier()",
	} {
		_, err := wend.Collect[any](t.Context(), g.Parse(query))
		assert.ErrorIs(t, err, pipe.ErrLimit, query)
	}
}

func TestValuesNestOnlySoDeep(t *testing.T) {
	g := wend.OpenMemory().G()
	const chain = "g.inject(1).repeat(constant(1))"
	assert.Equal(t, []string{"1"}, rows(t, g.Parse(chain+".times(9000).tree().count()")))
	for _, rest := range []string{".tree().count()", ".tree('t').cap('t').count()", ".tree('t').where(eq('t'))"} {
		err := g.Parse(chain + ".times(11000)" + rest).Iterate(t.Context())
		assert.ErrorContains(t, err, "nested more than 10000 deep", rest)
	}
}

func TestSharedValueCountsOnce(t *testing.T) {
	g := build(t, crowd(2000), wend.WithLimits(wend.Limits{Memory: 2 << 20})).G()
	const marked = "g.V().fold().as('all').unfold()"
	for _, query := range []string{
		marked + ".select('all')", marked + ".project('v','all').by().by(select('all'))", marked + ".path()",
		marked + ".order().by('age')", "g.V().aggregate('all').select('all').by(identity())",
		"g.V().constant([" + strings.Repeat("1,", 2000) + "])",
	} {
		assert.Equal(t, []string{"2000"}, rows(t, g.Parse(query+".count()")), query)
	}
}

// Time that was quadratic or exponential in any of these would keep the test from ending.
func TestLongAndDeepQueriesCompile(t *testing.T) {
	g := build(t, crowd(3)).G()
	nested := func(opening, closing string, depth int) string {
		return "g.V(1)." + strings.Repeat(opening, depth) + "identity()" + strings.Repeat(closing, depth)
	}
	for _, query := range []string{
		nested("repeat(", ").times(1)", 900), nested("where(", ")", 900), nested("group().by().by(", ")", 900),
		nested("is(0).project('a','b').by(", ")", 900), nested("select('a','b').by(", ")", 900),
		nested("project('p').by(", ").dedup()", 60), nested("groupCount().by(project('p').by(", "))", 60),
		"g.V(1)" + strings.Repeat(".constant(1)", 20_000),
	} {
		assert.NoError(t, g.Parse(query).Iterate(t.Context()), query[:40])
	}
}

func TestTextHasOnlySoManyArguments(t *testing.T) {
	if testing.Short() {
		t.Skip("parses four megabytes")
	}
	_, err := gremlin.Parse("g.inject(" + strings.Repeat("1,", 1<<21) + ")")
	assert.ErrorIs(t, err, pipe.ErrLimit)
}

func TestMatchTakesOnlySoManyPatterns(t *testing.T) {
	match := func(patterns int) error {
		var text strings.Builder
		for i := patterns; i > 0; i-- {
			fmt.Fprintf(&text, "as('v%d').out().as('v%d'),", i, i+1)
		}
		return wend.OpenMemory().G().Parse("g.V().match(" + text.String() + ")").Iterate(t.Context())
	}
	require.NoError(t, match(1000))
	require.ErrorIs(t, match(1001), pipe.ErrLimit)
}

func TestValueMapOfManyKeys(t *testing.T) {
	var text strings.Builder
	for i := range 200 {
		fmt.Fprintf(&text, ".property('k%d',%d)", i%100, i)
	}
	g := wend.OpenMemory().G()
	assert.Equal(t, []string{"100"}, rows(t, g.Parse("g.addV()"+text.String()+".valueMap().count(local)")))
	assert.Equal(t, []string{"[7, 107]"}, rows(t, g.Parse("g.V().valueMap().select('k7')")))
}

func TestEvaluationTimeout(t *testing.T) {
	g := build(t, crowd(3)).G()
	err := g.Parse("g.with('evaluationTimeout',1).V().repeat(identity())").Iterate(t.Context())
	require.ErrorIs(t, err, context.DeadlineExceeded)
	assert.Equal(t, []string{"3"}, rows(t, g.Parse("g.with('evaluationTimeout',0).V().count()")))
}

func TestEmptyTraversalAsACall(t *testing.T) {
	assert.Equal(t, []string{"1", "2"}, rows(t, wend.OpenMemory().G().Parse("g.inject(1).union(__(), __().constant(2))")))
}

func TestEmptyRangeDoesNotCutWritesShort(t *testing.T) {
	g := build(t, crowd(3)).G()
	assert.Empty(t, rows(t, g.Parse("g.V().addV().limit(0)")))
	assert.Equal(t, []string{"6"}, rows(t, g.Parse("g.V().aggregate('x').limit(0).cap('x').count(local)")))
}

func TestFootprintWritesSharedPartsOut(t *testing.T) {
	v := graph.Vector(graph.KindString, graph.String("text"))
	for depth := 1; depth < 20; depth++ {
		require.Equal(t, depth, v.Footprint().Depth)
		doubled := graph.List(v, v)
		require.Greater(t, doubled.Footprint().Bytes, 2*v.Footprint().Bytes)
		v = doubled
	}
	for range 100 {
		v = graph.List(v, v)
	}
	assert.Greater(t, v.Footprint().Bytes, int64(1<<60))
	assert.Equal(t, 2, v.Len())
}
