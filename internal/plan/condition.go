package plan

import (
	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/internal/sharing/param"
)

// Anything is the predicate of has(key), which every value passes.
var Anything = funcs.Const(true)

// LatePredicate is [Reader.Predicate] for a pipe that can wait for the predicate until it runs.
func (s *Reader) LatePredicate(arg program.Arg) param.Predicate {
	if p := program.ParameterOf(arg); p != nil && !isCollection(arg) {
		return p.Predicate()
	}
	return param.Fixed(s.Predicate(arg))
}

// AnyOf reads one predicate, or values of which any may match.
func (s *Reader) AnyOf(args []program.Arg) param.Predicate {
	switch p := program.ParameterOf(args[0]); {
	case len(args) == 1 && !isCollection(args[0]):
		return s.LatePredicate(args[0])
	case len(args) == 1 && p != nil && !p.Items.Has(graph.KindList, graph.KindSet):
		return p.Predicate()
	}
	return param.Fixed(funcs.New(funcs.OpWithin, s.Unpacked(args)...))
}

// IDs is [Reader.Unpacked] for a pipe that passes the result through [param.AppendItems] when it runs.
func (s *Reader) IDs(args []program.Arg) (ids []graph.Value) {
	for i, arg := range args {
		if p := program.ParameterOf(arg); p != nil && arg.Kind() == program.ArgValue && p.Items != 0 {
			ids = append(ids, p.Placeholder())
		} else {
			ids = append(ids, s.Unpacked(args[i:i+1])...)
		}
	}
	return ids
}

func isCollection(arg program.Arg) bool {
	return program.KindOf(arg) == graph.KindList || program.KindOf(arg) == graph.KindSet
}

// A Condition is what a has step asks of one part of an element: a prop, or T.id, T.label, T.key or T.value.
type Condition struct {
	Part      graph.Value
	Predicate param.Predicate
}

// Conditions reads has(key), has(key, test), has(label, key, test), hasLabel and hasId.
func (s *Reader) Conditions() (conditions []Condition) {
	args := s.Args
	switch {
	case s.Is("hasLabel"):
		return []Condition{{program.Label.Value(), s.AnyOf(args)}}
	case s.Is("hasId"):
		return []Condition{{program.ID.Value(), s.AnyOf(args)}}
	case len(args) == 3:
		conditions, args = []Condition{{program.Label.Value(), s.LatePredicate(args[0])}}, args[1:]
	}
	last := Condition{Part: args[0].Value()}
	if program.TokenClass(args[0]) != "T" {
		last.Part = s.Keys(args[:1])[0]
	}
	if len(args) == 2 {
		last.Predicate = s.LatePredicate(args[1])
	} else {
		last.Predicate = param.Fixed(Anything)
	}
	return append(conditions, last)
}
