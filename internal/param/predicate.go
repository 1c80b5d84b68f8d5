package param

import (
	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
)

// A Form says which loop over a column can stand in for a predicate.
type Form uint8

// The forms of predicate.
const (
	General    Form = iota
	EqualsText      // it passes one string, Test.Text
	IntRange        // the integers that it passes are those from Test.Low to Test.High
)

// A Test is a predicate with what the loops over columns need to know of it.
type Test struct {
	funcs.Predicate
	Passes    func(graph.Value) bool // its Test method, which would be allocated for each use
	Form      Form
	Low, High int64
	Text      string
}

func testOf(p funcs.Predicate) Test {
	if p.Op() == funcs.OpEq && p.Err() == nil {
		if t, ok := equalityTest(p, p.Operands()[0]); ok {
			return t
		}
	}
	if low, high, ok := p.IntRange(); ok {
		return Test{Predicate: p, Form: IntRange, Low: low, High: high}
	}
	return Test{Predicate: p}
}

// equalityTest spares eq() of a string or an integer, the commonest predicates, the search for a range.
func equalityTest(p funcs.Predicate, operand graph.Value) (Test, bool) {
	if operand.Kind() == graph.KindString {
		return Test{Predicate: p, Form: EqualsText, Text: operand.Text()}, true
	}
	return Test{Predicate: p, Form: IntRange, Low: operand.Int(), High: operand.Int()}, operand.Kind().IsInt()
}

// A Predicate is a predicate in a plan: a fixed one, or one that each run brings.
type Predicate struct {
	class Class
	fixed *Test
	late  *Parameter
}

// Fixed returns the predicate that is p in every run.
func Fixed(p funcs.Predicate) Predicate {
	t := testOf(p)
	t.Passes = p.Test
	return Predicate{class: Class{Op: p.Op(), Form: t.Form, Items: operandKinds(p)}, fixed: &t}
}

// In returns the predicate of the run with this [pipe.Run.Input]. It is cheap. Stages serve one run after
// another, so they ask for each batch or gremlin, and not when they start.
func (p Predicate) In(input any) *Test {
	if p.late == nil {
		return p.fixed
	}
	return &input.(*Values).bound[p.late.index].test
}

// IsLate reports whether the predicate may differ from run to run.
func (p Predicate) IsLate() bool { return p.late != nil }

// Pin returns the predicate itself to a planner that cannot do without it, at the price of a plan for each value.
func (p Predicate) Pin() funcs.Predicate {
	if p.late == nil {
		return p.fixed.Predicate
	}
	argument := p.late.Pin()
	return argument.asPredicate()
}

// Op returns the kind of test, which is the same in every run.
func (p Predicate) Op() funcs.Op { return p.class.Op }

// Form returns the predicate's form, which is the same in every run.
func (p Predicate) Form() Form { return p.class.Form }

// OperandKinds returns the kinds of the values that it and its parts compare with, which are the same in every run.
func (p Predicate) OperandKinds() Kinds { return p.class.Items }

// CallsGo reports whether the predicate holds a Go function. A late one never does.
func (p Predicate) CallsGo() bool { return p.late == nil && p.fixed.CallsGo() }

// Operands returns the values that the predicate compares with, for [AppendItems]. One placeholder stands for
// all those of a late predicate.
func (p Predicate) Operands() []graph.Value {
	switch {
	case p.late == nil:
		return p.fixed.Operands()
	case p.class.Items == 0 || p.class.Op >= funcs.OpAnd:
		return nil
	}
	return []graph.Value{p.late.Placeholder()}
}

// String returns the predicate as Gremlin text, or a marker that [Values.Reword] replaces by that.
func (p Predicate) String() string {
	if p.late == nil {
		return p.fixed.String()
	}
	return marker(p.late.index, asPredicateText)
}
