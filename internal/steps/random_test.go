package steps_test

import (
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/pipe"
)

const seeded = "g.withStrategies(new SeedStrategy(seed: 7))."

func TestASeedFixesEveryRandomStep(t *testing.T) {
	for _, steps := range []string{
		"unfold().coin(0.5)", "unfold().sample(9)", "unfold().order().by(shuffle)", "sample(local, 9)", "order(local).by(shuffle)",
		"unfold().where(constant(1..3).unfold().coin(0.3)).coin(0.9)",
	} {
		query := "inject(1..200)." + steps
		first, err := setups[0].query(t, graph.New(), seeded+query)
		require.NoError(t, err)
		for _, s := range setups {
			rows, err := s.query(t, graph.New(), seeded+query)
			require.NoError(t, err)
			assert.Equal(t, graph.List(first...).String(), graph.List(rows...).String(), "%s: %s", s.name, query)
		}
		g := wend.OpenMemory().G()
		twice := func(text string) (a, b []any) { // the second run reuses the plan
			a, err = wend.Collect[any](t.Context(), g.Parse(text))
			require.NoError(t, err)
			b, err = wend.Collect[any](t.Context(), g.Parse(text))
			require.NoError(t, err)
			return a, b
		}
		a, b := twice(seeded + query)
		assert.Equal(t, a, b, query)
		a, b = twice("g." + query)
		assert.NotEqual(t, a, b, query)
	}
}

func TestRandomStepsKeepTheirOdds(t *testing.T) {
	for query, want := range map[string]float64{
		"coin(0.25)":                       1000,
		"constant(1).barrier().coin(0.25)": 1000,
		"local(constant([1, 2, 3, 4]).unfold().sample(1)).is(4)":       1000,
		"local(constant([0, 1, 3]).unfold().sample(1).by()).is(3)":     3000,
		"local(constant([0, 1, 3]).unfold().sample(2).by()).is(gt(0))": 8000,
	} {
		rows, err := setups[0].query(t, graph.New(), seeded+"inject(1..4000).unfold()."+query+".count()")
		require.NoError(t, err)
		assert.InDelta(t, want, rows[0].Int(), 100, query)
	}
	play(t, graph.New(), `
		g.inject(1, 2).sample(0) =>
		g.inject(-1).sample(1).by() !! not negative
		g.inject(1).coin('often') !! a probability
	`)
}

func TestTimeLimitEndsAnEndlessLoop(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		tick := wend.Anon.SideEffect(func(pipe.Gremlin) { time.Sleep(10 * time.Millisecond) })
		g := wend.OpenMemory().G()
		for _, loop := range []wend.Traversal{g.Inject(1).Repeat(tick).Emit().TimeLimit(35), g.Inject(1).Repeat(tick.TimeLimit(35)).Emit()} {
			n, err := wend.First[int](t.Context(), loop.Count())
			require.NoError(t, err)
			assert.Equal(t, 4, n, loop)
		}
	})
}
