package param

import (
	"math"
	"slices"
	"time"

	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
)

// A Form says which loop over a column can stand in for a predicate.
type Form uint8

// The forms of predicate.
const (
	General    Form = iota
	EqualsText      // it passes one string, Test.Text
	IntRange        // the integers that it passes are those from Test.Low to Test.High
	OtherRange      // it passes no integer, but a range of floats or times
	Substring       // it passes the strings that start with, end with or contain Test.Text
)

// A Test is a predicate with what the loops over columns need to know of it.
type Test struct {
	Low, High int64

	// A test of equality, which most queries have, is only its operand. Making a predicate would take longer
	// than a look-up in an index does.
	equals    graph.Value
	predicate funcs.Predicate
}

// Test reports whether a value passes.
func (t *Test) Test(v graph.Value) bool {
	if t.equals.IsNull() {
		return t.predicate.Test(v)
	}
	return funcs.Equal(v, t.equals)
}

// Text returns the operand of a test of the form [EqualsText] or [Substring].
func (t *Test) Text() string {
	if t.equals.IsNull() {
		return t.predicate.Operands()[0].Text()
	}
	return t.equals.Text()
}

// Predicate returns the test as a predicate.
func (t *Test) Predicate() funcs.Predicate {
	if t.equals.IsNull() {
		return t.predicate
	}
	return funcs.New(funcs.OpEq, t.equals)
}

func (a *Argument) asTest() Test {
	test, form := equalityTest(a.Value)
	if form == General {
		test, _ = testOf(a.asPredicate())
	}
	return test
}

func testOf(p funcs.Predicate) (Test, Form) {
	if p.Op() == funcs.OpEq && p.Err() == nil {
		if test, form := equalityTest(p.Operands()[0]); form != General {
			return test, form
		}
	}
	if op := p.Op(); p.Err() == nil && (op == funcs.OpStartingWith || op == funcs.OpEndingWith || op == funcs.OpContaining) {
		return Test{predicate: p}, Substring
	}
	if low, high, ok := p.IntRange(); ok {
		return Test{Low: low, High: high, predicate: p}, IntRange
	}
	if _, ok := appendBounds(nil, p); ok {
		return Test{Low: 1, High: 0, predicate: p}, OtherRange
	}
	return Test{predicate: p}, General
}

// equalityTest returns eq() of a string or an integer, and the form General for any other operand.
func equalityTest(operand graph.Value) (Test, Form) {
	switch {
	case operand.Kind() == graph.KindString:
		return Test{equals: operand}, EqualsText
	case operand.Kind().IsInt():
		return Test{Low: operand.Int(), High: operand.Int(), equals: operand}, IntRange
	}
	return Test{}, General
}

// appendBounds appends the operands of a predicate that only sets bounds, which are numbers or times. Among the
// values of one kind, those that pass such a predicate lie side by side.
func appendBounds(bounds []graph.Value, p funcs.Predicate) (_ []graph.Value, ok bool) {
	switch p.Op() {
	case funcs.OpAnd:
		ok = true
		for _, part := range p.Parts() {
			if ok {
				bounds, ok = appendBounds(bounds, part)
			}
		}
		return bounds, ok
	case funcs.OpEq, funcs.OpLt, funcs.OpLte, funcs.OpGt, funcs.OpGte, funcs.OpBetween, funcs.OpInside:
		operands := p.Operands()
		isBound := func(v graph.Value) bool { return v.Kind().IsNumber() || v.Kind() == graph.KindTime }
		return append(bounds, operands...), p.Err() == nil && slice.Every(operands, isBound)
	}
	return bounds, false
}

// Ends returns the least and the greatest value that passes, among the floats of one kind or the times. It reports
// false if none does, or if those that do may not lie side by side.
//
// The verdict can change only at a bound, so the ends are among the bounds, their neighbours and the two extremes.
// Trying those leaves every rule of comparing, as for NaN or a decimal, to the predicate itself.
func (t *Test) Ends(kind graph.Kind) (least, greatest graph.Value, ok bool) {
	const mostBounds = 64
	bounds, ok := appendBounds(nil, t.Predicate())
	if !ok || len(bounds) > mostBounds {
		return least, greatest, false
	}
	passing := slices.DeleteFunc(probes(kind, bounds), func(v graph.Value) bool { return !t.Test(v) })
	if len(passing) == 0 {
		return least, greatest, false
	}
	return slices.MinFunc(passing, funcs.Order), slices.MaxFunc(passing, funcs.Order), true
}

func probes(kind graph.Kind, bounds []graph.Value) (near []graph.Value) {
	const farSeconds = 1 << 62
	down, up := math.Inf(-1), math.Inf(1)
	for _, bound := range bounds {
		switch f := bound.Float(); kind {
		case graph.KindFloat64:
			for _, x := range [...]float64{down, math.Nextafter(f, down), f, math.Nextafter(f, up), up} {
				near = append(near, graph.Float64(x))
			}
		case graph.KindFloat32:
			f, down, up := float32(f), float32(down), float32(up)
			for _, x := range [...]float32{down, math.Nextafter32(f, down), f, math.Nextafter32(f, up), up} {
				near = append(near, graph.Float32(x))
			}
		case graph.KindTime:
			at := bound.Time()
			for _, x := range [...]time.Time{time.Unix(-farSeconds, 0), at.Add(-1), at, at.Add(1), time.Unix(farSeconds, 0)} {
				near = append(near, graph.Time(x))
			}
		}
	}
	return near
}
