package steps

import (
	"slices"

	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/internal/sharing/param"
	"github.com/wendgraph/wend/internal/values/kinds"
	"github.com/wendgraph/wend/pipe"
)

var filterSteps = family{
	"has":      {arity: plan.Between(1, 3), traits: plan.TestsObject, compile: compileHas},
	"hasLabel": {arity: plan.AtLeast(1), traits: plan.TestsObject, compile: func(s *call) { s.filter(pipe.HasLabel(s.AnyOf(s.Args).Pin())) }},
	"hasId":    {arity: plan.AtLeast(1), traits: plan.TestsObject, compile: func(s *call) { s.filter(hasID(s.AnyOf(s.Args))) }},
	"hasKey":   {arity: plan.AtLeast(1), traits: plan.TestsObject, compile: func(s *call) { s.filter(hasPart(program.Key, s.AnyOf(s.Args))) }},
	"hasValue": {arity: plan.AtLeast(1), traits: plan.TestsObject, compile: func(s *call) { s.filter(hasPart(program.Value, s.AnyOf(s.Args))) }},
	"hasNot":   {arity: plan.Exactly(1), traits: plan.TestsObject, compile: func(s *call) { s.filter(pipe.Not(pipe.Has(s.Keys(s.Args)[0], plan.Anything))) }},
	"is":       {arity: plan.Exactly(1), traits: plan.TestsObject, compile: func(s *call) { s.filter(fast.Engine.Is(pipe.Expr{}, s.LatePredicate(s.Args[0]))) }},
	"filter":   {arity: plan.Exactly(1), compile: func(s *call) { s.filter(s.test(s.Args[0])) }},
	"not":      {arity: plan.Exactly(1), compile: func(s *call) { s.filter(pipe.Not(s.test(s.Args[0]))) }},
	"and":      {arity: plan.AtLeast(0), compile: func(s *call) { s.filter(pipe.And(slice.Map(s.Args, s.test)...)) }},
	"or":       {arity: plan.AtLeast(0), compile: func(s *call) { s.filter(pipe.Or(slice.Map(s.Args, s.test)...)) }},
	"discard":  {compile: func(s *call) { s.emit(discard) }},
}

// discard reads all its input, which a filter that is asked for one result would do in small batches.
var discard = pipe.Gather("discard", func(*pipe.Run) pipe.Gatherer { return discarder{} })

type discarder struct{}

func (discarder) Add(*pipe.Batch)     {}
func (discarder) Finish(*pipe.Buffer) {}
func (discarder) Reset()              {}

func compileHas(s *call) {
	if last := s.Args[len(s.Args)-1]; last.Kind() == program.ArgProgram {
		s.Fail("a traversal cannot be compared with; use where() or filter()")
		return
	}
	for _, c := range s.Conditions() {
		switch token := program.Token(c.Part.Text()); {
		case c.Part.Kind() != graph.KindToken || c.Part.Equal(plan.NoKey):
			s.filter(fast.Engine.Has(c.Part, c.Predicate))
		case token == program.Label:
			s.filter(pipe.HasLabel(c.Predicate.Pin()))
		case token == program.ID:
			s.filter(hasID(c.Predicate))
		default:
			s.filter(hasPart(token, c.Predicate))
		}
	}
}

// hasPart tests the key or the value of a prop. Other objects fail the test.
func hasPart(token program.Token, p param.Predicate) pipe.Test {
	return is(pipe.Expr{}, funcs.On(tokenParts[token].project, p.Pin()))
}

// hasID takes an element among its operands for its ID, and compares IDs as text if every operand is a string.
func hasID(p param.Predicate) pipe.Test {
	operands := p.OperandKinds()
	if operands.Has(graph.KindList, graph.KindSet, graph.KindNode, graph.KindEdge, graph.KindLabel, graph.KindProp) {
		operands = 0
		p = param.Fixed(p.Pin().MapOperands(func(operand graph.Value) graph.Value {
			items := []graph.Value{operand}
			if kinds.IsCollection(operand) {
				items = slices.Collect(operand.Items())
			}
			for i, item := range items {
				items[i] = idOf(item)
				operands |= param.KindsOf(items[i].Kind())
			}
			if kinds.IsCollection(operand) {
				return graph.List(items...)
			}
			return items[0]
		}))
	}
	if operands.Only(graph.KindString, graph.KindNull) && (operands != 0 || !p.CallsGo()) {
		return fast.Engine.Is(idAsText(), p)
	}
	return fast.Engine.Is(tokenExpr(program.ID), p)
}

func idAsText() pipe.Expr {
	id := tokenExpr(program.ID)
	return pipe.NewExpr(id.String(), func(run *pipe.Run) pipe.Eval {
		eval := id.Start(run)
		return func(g pipe.Gremlin) (graph.Value, bool) {
			v, ok := eval(g)
			return graph.String(v.String()), ok
		}
	})
}
