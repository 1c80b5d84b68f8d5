package steps

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/pipe"
)

// A total, and groups of totals or of counts, are [fast.Mergeable], so that several cores can work on them.

// mergingSummaries are the steps whose results do not depend on the order of their input, as long as that is integers.
var mergingSummaries = []string{"count", "sum", "mean", "min", "max"}

// A totalState is what a total, or a count, has taken in.
type totalState struct {
	sofar    graph.Value
	count    int64
	hasInput bool
}

// stateOf reports false if merging the summary with others could give another result than one summary of all their input.
// Floats round differently in another order, and the first of two zeros wins whatever its sign.
func stateOf(summary pipe.Accumulator) (_ totalState, exact bool) {
	t, isTotal := summary.(*total)
	if !isTotal {
		count, _ := summary.Result()
		return totalState{count: count.Int()}, true
	}
	kind := t.sofar.Kind()
	isPlainExtreme := t.sign != 0 && (kind == graph.KindString || kind == graph.KindFloat64 && t.sofar.Float() != 0)
	return totalState{t.sofar, t.count, t.hasInput}, t.sofar.IsNull() || kind.IsInt() || isPlainExtreme
}

// addTo merges the state into a summary of the same step.
func (s totalState) addTo(summary pipe.Accumulator) {
	switch t := summary.(type) {
	case *countGroup:
		t.take(graph.Value{}, s.count)
	case *total:
		if s.hasInput {
			count := t.run.AddBulks(t.count, s.count)
			t.take(s.sofar, 1)
			t.count = count
		}
	}
}

func (t *total) Groups() int { return 1 }

func (t *total) Export() (fast.Partial, bool) {
	state, exact := stateOf(t)
	return func(into fast.Mergeable, _, _ int) { state.addTo(into) }, exact
}

func (g *groups) Groups() int { return g.keys.Len() }

func (g *groups) Export() (fast.Partial, bool) {
	states := make([]totalState, g.inUse)
	for number := range states {
		state, exact := stateOf(g.summaries[number])
		if !exact {
			return nil, false
		}
		states[number] = state
	}
	keys := g.keys.Export()
	return func(total fast.Mergeable, from, to int) {
		into := total.(*groups)
		numbers := into.keys.Merge(keys, from, to)
		into.startSummaries()
		for i, number := range numbers {
			states[from+i].addTo(into.summaries[number])
		}
	}, true
}
