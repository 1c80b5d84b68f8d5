package steps

import (
	"math"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/internal/values/kinds"
	"github.com/wendgraph/wend/pipe"
)

var totalSteps = family{
	"sum":         totalStep(summation),
	"mean":        totalStep(average),
	"min":         totalStep(minimum),
	"max":         totalStep(maximum),
	"sum(local)":  localTotalStep(summation),
	"mean(local)": localTotalStep(average),
	"min(local)":  localTotalStep(minimum),
	"max(local)":  localTotalStep(maximum),
}

// A statistic is a way to make one value of many. It skips nulls, and is null if there is nothing else.
type statistic struct {
	// add takes in a value that is not null, so many times.
	add    func(sofar, v graph.Value, times int64) (graph.Value, error)
	finish func(sofar graph.Value, count int64) (graph.Value, error) // optional
	sign   int                                                       // of an extreme: -1 for the least, and +1 for the greatest
}

var (
	summation = statistic{add: addNumber}
	average   = statistic{add: addNumber, finish: divideByCount}
	minimum   = statistic{add: extreme(-1), sign: -1}
	maximum   = statistic{add: extreme(+1), sign: +1}
)

// A total is a statistic of the values so far.
type total struct {
	statistic
	run      *pipe.Run
	sofar    graph.Value
	count    int64 // of the values that are not null
	hasInput bool
}

func totalStep(of statistic) *stepDef {
	return &stepDef{traits: plan.Remembers | plan.OrderFree, compile: func(s *call) {
		s.emit(fast.MergingReduce(pipe.NewReducer(s.Name, func(run *pipe.Run) pipe.Accumulator { return &total{statistic: of, run: run} })))
	}}
}

func localTotalStep(of statistic) *stepDef {
	return &stepDef{traits: plan.MapsOne, compile: func(s *call) {
		s.mapGremlin(func(run *pipe.Run) pipe.Eval {
			var items []graph.Value
			return func(g pipe.Gremlin) (graph.Value, bool) {
				t := total{statistic: of, run: run}
				items = kinds.AppendUnfolded(items[:0], g.Value)
				for i := 0; i < len(items); i++ {
					i += t.takePlain(items[i:])
					if i < len(items) {
						t.take(items[i], 1)
					}
				}
				return t.Result()
			}
		})
	}}
}

func (t *total) Add(in *pipe.Batch) {
	values := plainValues(in)
	for i := 0; i < in.Len() && !t.run.Stopped(); i++ {
		if values != nil {
			i += t.takePlain(values[i:])
		}
		if i < in.Len() {
			t.take(in.Value(i), in.Bulk(i))
		}
	}
}

// plainValues returns the objects of a batch if each has a bulk of one and is no bare handle, and otherwise nil.
func plainValues(in *pipe.Batch) []graph.Value {
	if values := fast.Engine.Values(in); len(values) > 0 && len(*fast.Engine.Bulks(in)) == 0 {
		return values
	}
	return nil
}

// addToTotals adds each gremlin of a batch to the total whose number is at its row.
func addToTotals(run *pipe.Run, totals []*total, numbers []int32, in *pipe.Batch) {
	values := plainValues(in)
	for i := 0; i < len(numbers) && !run.Stopped(); i++ {
		if values != nil {
			i += takeEachPlain(totals, numbers[i:], values[i:])
		}
		if i < len(numbers) {
			totals[numbers[i]].take(in.Value(i), in.Bulk(i))
		}
	}
}

// takeEachPlain is the loop for the usual input of groups. It returns how many values it has taken, from the first on.
func takeEachPlain(totals []*total, numbers []int32, values []graph.Value) int {
	values = values[:len(numbers)]
	for i, number := range numbers {
		t, v := totals[number], &values[i]
		switch kind := t.sofar.Kind(); {
		case v.Kind() != kind || t.count == math.MaxInt64:
			return i
		case kind == graph.KindInt64 || kind == graph.KindInt32:
			next, fits := t.nextInt(kind, t.sofar.Int(), v.Int())
			if !fits {
				return i
			}
			t.sofar = intOfKind(kind, next)
		case kind == graph.KindFloat64 && t.sign == 0:
			t.sofar = graph.Float64(t.sofar.Float() + v.Float())
		default:
			return i
		}
		t.count++
	}
	return len(numbers)
}

// takePlain is the loop for the usual input: integers that do not widen the total, or floats for a sum of floats.
// It returns how many values it has taken, from the first on.
func (t *total) takePlain(values []graph.Value) (n int) {
	switch kind := t.sofar.Kind(); {
	case kind == graph.KindInt32 || kind == graph.KindInt64:
		sofar := t.sofar.Int()
		for ; n < len(values) && values[n].Kind().IsInt() && values[n].Kind() <= kind; n++ {
			next, fits := t.nextInt(kind, sofar, values[n].Int())
			if !fits {
				break
			}
			sofar = next
		}
		t.sofar = intOfKind(kind, sofar)
	case kind == graph.KindFloat64 && t.sign == 0:
		sum := t.sofar.Float()
		for ; n < len(values) && values[n].Kind() == kind; n++ {
			sum += values[n].Float()
		}
		t.sofar = graph.Float64(sum)
	}
	t.count = t.run.AddBulks(t.count, int64(n))
	return n
}

// nextInt returns the total after one more integer, and false if that does not fit its kind.
func (t *total) nextInt(kind graph.Kind, sofar, n int64) (next int64, fits bool) {
	switch {
	case t.sign > 0:
		return max(sofar, n), true
	case t.sign < 0:
		return min(sofar, n), true
	}
	next = sofar + n
	return next, !overflowed(sofar, n, next) && (kind == graph.KindInt64 || fitsInt32(next))
}

func intOfKind(kind graph.Kind, n int64) graph.Value {
	if kind == graph.KindInt32 {
		return graph.Int32(int32(n))
	}
	return graph.Int64(n)
}

// overflowed reports whether the sum of a and b has wrapped around, which gives it a sign that neither has.
func overflowed(a, b, sum int64) bool { return (sum^a)&(sum^b) < 0 }

func (t *total) take(v graph.Value, times int64) {
	t.hasInput = true
	if v.IsNull() {
		return
	}
	sofar, err := t.add(t.sofar, v, times)
	if err != nil {
		t.run.Fail(err)
		return
	}
	t.sofar, t.count = sofar, t.run.AddBulks(t.count, times)
}

func (t *total) Result() (graph.Value, bool) {
	if t.finish == nil || t.count == 0 {
		return t.sofar, t.hasInput
	}
	result, err := t.finish(t.sofar, t.count)
	t.run.Fail(err)
	return result, true
}

func (t *total) Reset() { t.sofar, t.count, t.hasInput = graph.Value{}, 0, false }
