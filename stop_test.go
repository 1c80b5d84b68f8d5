package wend_test

import (
	"context"
	"errors"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/pipe"
)

// Each of these would run for hours, so the test ends only if cancelling works.
func TestCancellingStopsEveryKindOfPipe(t *testing.T) {
	g := build(t, crowd(2000), wend.NoRewrites()).G()
	stopped := errors.New("stopped by the test")
	const flood = "V().V().V().V()"
	for _, rest := range []string{
		flood + ".count()", flood + ".has('age',0)", flood + ".dedup()", flood + ".order().limit(1)", flood + ".tail(1)",
		flood + ".groupCount()", flood + ".discard()", flood + ".out('none')", flood + ".barrier()", flood + ".values('age').sum()",
		"repeat(identity())", "repeat(out()).until(has('age',0))", "filter(" + flood + ".is(0))", "map(" + flood + ".count())",
		"local(" + flood + ".is(0))", "union(" + flood + ".is(0))", "order().by(" + flood + ".count())",
		"group().by('age').by(" + flood + ".count())", "repeat(both()).times(20).map(identity()).sideEffect(identity()).is(0)",
		"repeat(both()).times(20)",
	} {
		ctx, cancel := context.WithCancelCause(t.Context())
		trigger := func(graph.Value) bool { cancel(stopped); return true }
		var err error
		for _, err = range g.V(1).Filter(trigger).Parse("__." + rest).All(ctx) {
			continue
		}
		assert.ErrorIs(t, err, stopped, rest)
	}
}

func TestCancelledWriteChangesNothing(t *testing.T) {
	db := build(t, crowd(10))
	ctx, cancel := context.WithCancel(t.Context())
	err := db.G().V().AddV("new").Filter(func(graph.Value) bool { cancel(); return true }).Iterate(ctx)
	require.ErrorIs(t, err, context.Canceled)
	assert.Equal(t, []string{"10"}, rows(t, db.G().V().Count()))
}

func TestMemoryBudgetFailsTheRun(t *testing.T) {
	g := build(t, crowd(2000), wend.WithLimits(wend.Limits{Memory: 1 << 20})).G()
	for _, query := range []string{
		"g.V().V()", "g.V().V().fold()", "g.V().V().order()", "g.V().V().path().dedup().count()", "g.V().V().path().groupCount()",
		"g.V().V().group().by('age')", "g.V().V().tail(3000000).count()", "g.V().V().path().aggregate('x').count()", "g.V().V().addV()",
		"g.V().V().union(count(),fold())", "g.V(1).repeat(out()).path()", "g.inject(1).repeat(constant(1)).path()",
		"g.inject(1).repeat(as('a'))", "g.V(1).repeat(out()).times(20).fold()", "g.V(1).repeat(out()).times(20)",
		"g.inject('x').repeat(concat(identity()))", "g.V().V().path().tree()", "g.V().V().path().barrier().count()",
	} {
		results, err := wend.Collect[any](t.Context(), g.Parse(query))
		assert.ErrorIs(t, err, pipe.ErrLimit, query)
		assert.Nil(t, results, query)
	}
}

func TestStreamingNeedsNoBudget(t *testing.T) {
	g := build(t, crowd(500), wend.WithLimits(wend.Limits{Memory: 1 << 20})).G()
	assert.Equal(t, []string{"250000"}, rows(t, g.V().V().Path().Count()))
	assert.Equal(t, []string{"250000"}, rows(t, g.V().Local(__.V().Fold()).Unfold().Count()))
	assert.Len(t, rows(t, g.V().V().Order().By("age").Limit(3)), 3)
}

func TestCreatedElementsAreLimited(t *testing.T) {
	db := build(t, crowd(10), wend.WithLimits(wend.Limits{Created: 10}))
	require.ErrorIs(t, db.G().Parse("g.V().repeat(addV())").Iterate(t.Context()), pipe.ErrLimit)
	require.ErrorIs(t, db.G().Parse("g.V().addV().limit(1).addV()").Iterate(t.Context()), pipe.ErrLimit)
	require.NoError(t, db.G().V().AddV().Iterate(t.Context()))
	assert.Equal(t, []string{"20"}, rows(t, db.G().V().Count()))
}

func TestCountThatOverflowsIsAnError(t *testing.T) {
	g := build(t, crowd(10)).G()
	assert.Equal(t, []string{"953674316406250"}, rows(t, g.V().Repeat(__.Out()).Times(20).Count()))
	_, err := wend.First[int64](t.Context(), g.V().Repeat(__.Out()).Times(40).Count())
	assert.ErrorContains(t, err, "does not fit in 64 bits")
}
