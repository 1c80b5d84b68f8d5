package param

import (
	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
)

// A Predicate is a predicate in a plan: a fixed one, or one that each run brings.
type Predicate struct {
	class   Class
	fixed   *Test
	written funcs.Predicate // of fixed
	late    *Parameter
}

// Fixed returns the predicate that is p in every run.
func Fixed(p funcs.Predicate) Predicate {
	test, form := testOf(p)
	return Predicate{class: predicateClass(p, form), fixed: &test, written: p}
}

// In returns the predicate of the run with this [pipe.Run.Input]. It is cheap. Stages serve one run after
// another, so they ask for each batch or gremlin, and not when they start.
func (p Predicate) In(input any) *Test {
	if p.late == nil {
		return p.fixed
	}
	return &input.(*Values).of(p.late).test
}

// IsLate reports whether the predicate may differ from run to run.
func (p Predicate) IsLate() bool { return p.late != nil }

// Pin returns the predicate itself to a planner that cannot do without it, at the price of a plan for each value.
func (p Predicate) Pin() funcs.Predicate {
	if p.late == nil {
		return p.written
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
func (p Predicate) CallsGo() bool { return p.late == nil && p.written.CallsGo() }

// Operands returns the values that the predicate compares with, for [AppendItems]. One placeholder stands for
// all those of a late predicate.
func (p Predicate) Operands() []graph.Value {
	switch {
	case p.late == nil:
		return p.written.Operands()
	case p.class.Items == 0 || p.class.Op >= funcs.OpAnd:
		return nil
	}
	return []graph.Value{p.late.Placeholder()}
}

// String returns the predicate as Gremlin text, or a marker that [Values.Reword] replaces by that.
func (p Predicate) String() string {
	if p.late == nil {
		return p.written.String()
	}
	return marker(p.late.index, asPredicateText)
}
