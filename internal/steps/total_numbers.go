package steps

import (
	"fmt"
	"math"

	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/values/cast"
	"github.com/wendgraph/wend/internal/values/kinds"
)

// addNumber is [funcs.Add] for a value that comes so many times, with short cuts for the usual kinds.
func addNumber(sum, v graph.Value, times int64) (_ graph.Value, err error) {
	switch a, b := sum.Kind(), v.Kind(); {
	case a == graph.KindFloat64 && b == graph.KindFloat64:
		return graph.Float64(sum.Float() + float64(v.Float()*float64(times))), nil // the conversion forbids fusing the two
	case (a == graph.KindInt64 || a == graph.KindInt32) && b.IsInt() && b <= a && (times == 1 || fitsInt32(times) && fitsInt32(v.Int())):
		added := v.Int() * times
		n := sum.Int() + added
		if a == graph.KindInt64 && !overflowed(sum.Int(), added, n) || fitsInt32(added) && fitsInt32(n) {
			return intOfKind(a, n), nil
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

func fitsInt32(n int64) bool { return n == int64(int32(n)) }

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
