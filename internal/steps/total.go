package steps

import (
	"fmt"
	"math"

	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/internal/values/cast"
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
				for _, item := range items {
					t.take(item, 1)
				}
				return t.Result()
			}
		})
	}}
}

func (t *total) Add(in *pipe.Batch) {
	for i := 0; i < in.Len() && !t.run.Stopped(); i++ {
		i = t.takeInts(in, i)
		if i < in.Len() {
			t.take(in.Value(i), in.Bulk(i))
		}
	}
}

// takeInts is the fast loop for the usual input. It takes the values from i on for as long as they are integers
// of bulk one that do not widen the total, and returns where it stopped.
func (t *total) takeInts(in *pipe.Batch, i int) int {
	kind, sofar, start := t.sofar.Kind(), t.sofar.Int(), i
	if kind != graph.KindInt32 && kind != graph.KindInt64 {
		return i
	}
	for end := in.Len(); i < end; i++ {
		v := in.Value(i)
		if !v.Kind().IsInt() || v.Kind() > kind || in.Bulk(i) != 1 {
			break
		}
		next := sofar + v.Int()
		if t.sign > 0 {
			next = max(sofar, v.Int())
		} else if t.sign < 0 {
			next = min(sofar, v.Int())
		} else if overflowed(sofar, v.Int(), next) || kind == graph.KindInt32 && next != int64(int32(next)) {
			break
		}
		sofar = next
	}
	t.sofar = graph.Int64(sofar)
	if kind == graph.KindInt32 {
		t.sofar = graph.Int32(int32(sofar))
	}
	t.count = t.run.AddBulks(t.count, int64(i-start))
	return i
}

// overflowed reports whether the sum of a and b has wrapped around, which gives it a sign that neither has.
func overflowed(a, b, sum int64) bool { return (sum^a)&(sum^b) < 0 }

// takeInt adds an integer to a total that is an int64, and reports false if that would overflow.
func (t *total) takeInt(n int64) bool {
	sofar := t.sofar.Int()
	next := sofar + n
	if t.sign > 0 {
		next = max(sofar, n)
	} else if t.sign < 0 {
		next = min(sofar, n)
	} else if overflowed(sofar, n, next) {
		return false
	}
	t.sofar, t.count = graph.Int64(next), t.run.AddBulks(t.count, 1)
	return true
}

func (t *total) take(v graph.Value, times int64) {
	if times == 1 && t.sofar.Kind() == graph.KindInt64 && v.Kind().IsInt() && t.takeInt(v.Int()) {
		return
	}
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

// addNumber is [funcs.Add] for a value that comes so many times, with short cuts for the usual kinds.
func addNumber(sum, v graph.Value, times int64) (_ graph.Value, err error) {
	if times == 1 {
		switch a, b := sum.Kind(), v.Kind(); {
		case a == graph.KindFloat64 && b == graph.KindFloat64:
			return graph.Float64(sum.Float() + v.Float()), nil
		case a == graph.KindInt64 && b.IsInt():
			if n := sum.Int() + v.Int(); !overflowed(sum.Int(), v.Int(), n) {
				return graph.Int64(n), nil
			}
		case a == graph.KindInt32 && b == graph.KindInt32:
			if n := sum.Int() + v.Int(); n == int64(int32(n)) {
				return graph.Int32(int32(n)), nil
			}
		}
	}
	if !v.Kind().IsNumber() {
		return sum, kinds.Needs("numbers", v)
	}
	if times != 1 {
		v, err = funcs.Mul(v, narrowCount(times))
		if err != nil {
			return sum, err
		}
	}
	if sum.IsNull() {
		return v, nil
	}
	return funcs.Add(sum, v)
}

// narrowCount returns a count as the narrowest integer that holds it, so that it does not widen a sum.
func narrowCount(n int64) graph.Value {
	switch {
	case n <= math.MaxInt8:
		return graph.Int8(int8(n))
	case n <= math.MaxInt16:
		return graph.Int16(int16(n))
	case n <= math.MaxInt32:
		return graph.Int32(int32(n))
	}
	return graph.Int64(n)
}

func divideByCount(sum graph.Value, count int64) (graph.Value, error) {
	if kind := sum.Kind(); kind != graph.KindBigInt && kind != graph.KindDecimal {
		return graph.Float64(sum.Float() / float64(count)), nil
	}
	sum, err := cast.Number(sum, graph.KindDecimal)
	if err != nil {
		return sum, err
	}
	return funcs.Div(sum, graph.Int64(count))
}

// extreme keeps the least value for a sign of -1, and the greatest for +1. NaN loses to every other number,
// and numbers of two kinds are promoted as in a sum.
func extreme(sign int) func(best, v graph.Value, _ int64) (graph.Value, error) {
	return func(best, v graph.Value, _ int64) (graph.Value, error) {
		order, comparable := funcs.Compare(v, best)
		switch {
		case comparable:
		case best.IsNull() || isNaN(best) && v.Kind().IsNumber():
			return v, nil
		case isNaN(v) && best.Kind().IsNumber():
			return best, nil
		default:
			return best, fmt.Errorf("cannot compare the %s %.60s with the %s %.60s", best.Kind(), best, v.Kind(), v)
		}
		loser := v
		if order*sign > 0 {
			best, loser = v, best
		}
		if best.Kind() == loser.Kind() || !best.Kind().IsNumber() {
			return best, nil
		}
		return promote(best, loser.Kind())
	}
}

func isNaN(v graph.Value) bool { return v.Kind().IsFloat() && math.IsNaN(v.Float()) }

// promote converts a number to the kind that it has in a sum with one of another kind.
func promote(v graph.Value, other graph.Kind) (graph.Value, error) {
	zero, err := cast.Number(graph.Int8(0), other)
	if err != nil {
		return v, err
	}
	return funcs.Add(v, zero)
}
