// Package param lets one plan serve every query of the same shape, by leaving its values to each run.
//
// Before a query is compiled, each of its values and predicates becomes a [Parameter]. Whatever reads a
// parameter while the plan is made pins it: the plan then holds for that value alone. A step that can wait asks
// for a [Parameter.Placeholder] or a [Parameter.Predicate] instead, and its pipe looks the value up in the
// [Values] that are the input of its run. So in
//
//	g.V().has('person', 'name', 'marko').limit(3)
//
// 'person', 'name' and 3 are pinned, 'marko' is bound late, and the plan serves any other name too. Code that
// knows nothing of parameters is therefore right, and only gets its plans less often from the cache.
//
// A plan may depend on the [Class] of a late parameter, since queries whose classes differ have different shapes.
package param

import (
	"slices"

	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/values/kinds"
)

// An Argument is a value or a predicate, as a query has it.
type Argument struct {
	Value       graph.Value
	Predicate   funcs.Predicate
	IsPredicate bool
}

// A Class is what may be known of an argument without pinning it.
type Class struct {
	Kind graph.Kind // of a value; KindNull for a predicate
	// Op and Form are those of the predicate that the argument is or stands for. See [Parameter.Predicate].
	Op   funcs.Op
	Form Form
	// Items has the kinds of a predicate's operands, of the items of a list or set, or of any other value itself.
	Items Kinds
}

// Kinds is a set of kinds of value.
type Kinds uint32

// KindsOf returns the set of these kinds.
func KindsOf(kinds ...graph.Kind) (set Kinds) {
	for _, kind := range kinds {
		set |= 1 << kind
	}
	return set
}

// Only reports whether the set has no kind but these.
func (k Kinds) Only(kinds ...graph.Kind) bool { return k&^KindsOf(kinds...) == 0 }

// Has reports whether the set has any of these kinds.
func (k Kinds) Has(kinds ...graph.Kind) bool { return k&KindsOf(kinds...) != 0 }

// Class returns the argument's class.
func (a *Argument) Class() Class {
	kind := a.Value.Kind()
	switch {
	case a.IsPredicate:
		return predicateClass(a.Predicate, formOf(a.Predicate))
	case kind == graph.KindString:
		return Class{kind, funcs.OpEq, EqualsText, KindsOf(kind)}
	case kind.IsInt():
		return Class{kind, funcs.OpEq, IntRange, KindsOf(kind)}
	case kinds.IsCollection(a.Value):
		class := Class{Kind: kind, Op: funcs.OpWithin}
		for item := range a.Value.Items() {
			class.Items |= KindsOf(item.Kind())
		}
		return class
	case kind.IsNumber() || kind == graph.KindTime:
		return Class{kind, funcs.OpEq, formOf(a.asPredicate()), KindsOf(kind)}
	}
	return Class{kind, funcs.OpEq, General, KindsOf(kind)}
}

func predicateClass(p funcs.Predicate, form Form) Class {
	return Class{Op: p.Op(), Form: form, Items: operandKinds(p)}
}

func formOf(p funcs.Predicate) Form {
	_, form := testOf(p)
	return form
}

func operandKinds(p funcs.Predicate) (set Kinds) {
	for _, part := range p.Parts() {
		set |= operandKinds(part)
	}
	for _, operand := range p.Operands() {
		set |= KindsOf(operand.Kind())
	}
	return set
}

func (a *Argument) asPredicate() funcs.Predicate {
	switch {
	case a.IsPredicate:
		return a.Predicate
	case kinds.IsCollection(a.Value):
		return funcs.New(funcs.OpWithin, slices.Collect(a.Value.Items())...)
	}
	return funcs.New(funcs.OpEq, a.Value)
}

// A Parameter is an argument of the query from which a plan is being made.
type Parameter struct {
	Class
	index int
	own   Bound // the argument of that query

	// What the plan does with it.
	pinned, usedAsValue, usedAsTest bool

	sealed bool
	place  int // among the late ones, in [Values]
}

// New returns the parameter for the query's argument number index.
func New(index int, argument Argument) *Parameter {
	return &Parameter{Class: argument.Class(), index: index, own: Bound{Argument: argument}}
}

// Pin returns the argument, and makes it part of the query's shape.
func (p *Parameter) Pin() Argument {
	if !p.sealed {
		p.pinned = true
	} else if p.IsLate() {
		panic("param: a running pipe must look a late parameter up in its run")
	}
	return p.own.Argument
}

// IsLate reports whether the plan holds for every argument of the parameter's class. One that no step has asked
// for is not late, since a pipe may have kept its Arg to read later.
func (p *Parameter) IsLate() bool { return !p.pinned && (p.usedAsValue || p.usedAsTest) }

// Placeholder returns a value that stands for the parameter until [Value] or [AppendItems] looks it up.
func (p *Parameter) Placeholder() graph.Value {
	if !p.sealed {
		p.usedAsValue = true
	}
	return graph.Token(marker(p.index, asPlainText))
}

// Predicate returns the predicate that the parameter is. A list or set stands for within() of its items, and any
// other value for eq() of it. It must be asked for while the plan is made.
func (p *Parameter) Predicate() Predicate {
	p.usedAsTest = true
	return Predicate{class: p.Class, late: p}
}
