package gremlin

import (
	"slices"

	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/pipe"
)

var filterSteps = family{
	"has":      {arity: between(1, 3), traits: testsObject, compile: compileHas},
	"hasLabel": {arity: atLeast(1), traits: testsObject, compile: func(s *call) { s.filter(pipe.HasLabel(s.anyOf(s.Args))) }},
	"hasId":    {arity: atLeast(1), traits: testsObject, compile: func(s *call) { s.filter(hasID(s.anyOf(s.Args))) }},
	"hasKey":   {arity: atLeast(1), traits: testsObject, compile: func(s *call) { s.filter(hasPart(Key, s.anyOf(s.Args))) }},
	"hasValue": {arity: atLeast(1), traits: testsObject, compile: func(s *call) { s.filter(hasPart(Value, s.anyOf(s.Args))) }},
	"hasNot":   {arity: exactly(1), traits: testsObject, compile: func(s *call) { s.filter(pipe.Not(pipe.Has(s.keys(s.Args)[0], anything))) }},
	"is":       {arity: exactly(1), traits: testsObject, compile: func(s *call) { s.filter(is(pipe.Expr{}, s.predicate(s.Args[0]))) }},
	"filter":   {arity: exactly(1), compile: func(s *call) { s.filter(s.test(s.Args[0])) }},
	"not":      {arity: exactly(1), compile: func(s *call) { s.filter(pipe.Not(s.test(s.Args[0]))) }},
	"and":      {arity: atLeast(0), compile: func(s *call) { s.filter(pipe.And(each(s.Args, s.test)...)) }},
	"or":       {arity: atLeast(0), compile: func(s *call) { s.filter(pipe.Or(each(s.Args, s.test)...)) }},
	"discard":  {compile: func(s *call) { s.emit(discard) }},
}

var (
	anything = funcs.Const(true)
	// discard reads all its input, which a filter that is asked for one result would do in small batches.
	discard = pipe.Gather("discard", func(*pipe.Run) pipe.Gatherer { return discarder{} })
)

type discarder struct{}

func (discarder) Add(*pipe.Batch)     {}
func (discarder) Finish(*pipe.Buffer) {}
func (discarder) Reset()              {}

// anyOf reads one predicate, or values of which any may match.
func (s *call) anyOf(args []Arg) funcs.Predicate {
	if len(args) == 1 && !isCollection(args[0].Value()) {
		return s.predicate(args[0])
	}
	return funcs.New(funcs.OpWithin, s.unpacked(args)...)
}

// A condition is what a has step asks of one part of an element: a prop, or T.id, T.label, T.key or T.value.
type condition struct {
	part      graph.Value
	predicate funcs.Predicate
}

// conditions reads has(key), has(key, test), has(label, key, test), hasLabel and hasId.
func (s *call) conditions() (conditions []condition) {
	args := s.Args
	switch {
	case s.is("hasLabel"):
		return []condition{{Label.Value(), s.anyOf(args)}}
	case s.is("hasId"):
		return []condition{{ID.Value(), s.anyOf(args)}}
	case len(args) == 3:
		conditions, args = []condition{{Label.Value(), s.predicate(args[0])}}, args[1:]
	}
	last := condition{args[0].Value(), anything}
	if tokenClass(args[0]) != "T" {
		last.part = s.keys(args[:1])[0]
	}
	if len(args) == 2 {
		last.predicate = s.predicate(args[1])
	}
	return append(conditions, last)
}

func compileHas(s *call) {
	if last := s.Args[len(s.Args)-1]; last.Kind() == ArgProgram {
		s.fail("a traversal cannot be compared with; use where() or filter()")
		return
	}
	for _, c := range s.conditions() {
		switch token := Token(c.part.Text()); {
		case c.part.Kind() != graph.KindToken || c.part.Equal(noKey):
			s.filter(pipe.Has(c.part, c.predicate))
		case token == Label:
			s.filter(pipe.HasLabel(c.predicate))
		case token == ID:
			s.filter(hasID(c.predicate))
		default:
			s.filter(hasPart(token, c.predicate))
		}
	}
}

// hasPart tests the key or the value of a prop. Other objects fail the test.
func hasPart(token Token, p funcs.Predicate) pipe.Test {
	return is(pipe.Expr{}, funcs.On(tokenParts[token].project, p))
}

// hasID compares an element with its ID, and compares IDs as text if every operand is a string.
func hasID(p funcs.Predicate) pipe.Test {
	allText, operands := true, 0
	p = p.MapOperands(func(operand graph.Value) graph.Value {
		operands++
		items := []graph.Value{operand}
		if isCollection(operand) {
			items = slices.Collect(operand.Items())
		}
		for i, item := range items {
			if item.Kind().IsElement() {
				items[i] = item.Element().ID()
			}
			allText = allText && (item.Kind() == graph.KindString || item.IsNull())
		}
		if isCollection(operand) {
			return graph.List(items...)
		}
		return items[0]
	})
	if allText && (operands > 0 || !p.CallsGo()) {
		return pipe.Is(tokenExpr(ID), p.String(), func(id graph.Value) bool { return p.Test(graph.String(id.String())) })
	}
	return is(tokenExpr(ID), p)
}
