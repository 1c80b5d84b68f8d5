package funcs

import "github.com/wendgraph/wend/graph"

// sides is a set of the places that a value may have beside a bound. That of lte is below|level.
type sides uint8

const (
	below sides = 1 << iota
	level
	above
)

func (s sides) has(order int) bool { return s>>(order+1)&1 != 0 }

// comparing prepares a comparison with one operand.
func comparing(wanted sides) func([]graph.Value) (testFunc, error) {
	return func(operands []graph.Value) (testFunc, error) { return wanted.of(operands[0]), nil }
}

// bounded prepares the test that a value is on these sides of one operand, and below another.
func bounded(wanted sides) func([]graph.Value) (testFunc, error) {
	return func(operands []graph.Value) (testFunc, error) {
		low, high := wanted.of(operands[0]), below.of(operands[1])
		return func(v graph.Value) bool { return low(v) && high(v) }, nil
	}
}

// of returns the test against a bound, which settles the usual numbers without a call.
func (s sides) of(bound graph.Value) testFunc {
	isInt, n, f := bound.Kind().IsInt(), bound.Int(), bound.Float()
	isPlain := isInt || bound.Kind() == graph.KindFloat64
	return func(v graph.Value) bool {
		switch kind := v.Kind(); {
		case isInt && kind.IsInt():
			return s&sideOf(v.Int(), n) != 0
		case isPlain && kind == graph.KindFloat64:
			return s&sideOf(v.Float(), f) != 0
		}
		order, ok := Compare(v, bound)
		return ok && s.has(order)
	}
}

// sideOf gives no side for NaN.
func sideOf[N int64 | float64](x, bound N) (side sides) {
	if x < bound {
		side = below
	}
	if x == bound {
		side = level
	}
	if x > bound {
		side = above
	}
	return side
}
