package plan

import (
	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/internal/values/kinds"
)

// Anything is the predicate of has(key), which every value passes.
var Anything = funcs.Const(true)

// AnyOf reads one predicate, or values of which any may match.
func (s *Reader) AnyOf(args []program.Arg) funcs.Predicate {
	if len(args) == 1 && !kinds.IsCollection(args[0].Value()) {
		return s.Predicate(args[0])
	}
	return funcs.New(funcs.OpWithin, s.Unpacked(args)...)
}

// A condition is what a has step asks of one part of an element: a prop, or T.id, T.label, T.key or T.value.
type condition struct {
	Part      graph.Value
	Predicate funcs.Predicate
}

// Conditions reads has(key), has(key, test), has(label, key, test), hasLabel and hasId.
func (s *Reader) Conditions() (conditions []condition) {
	args := s.Args
	switch {
	case s.Is("hasLabel"):
		return []condition{{program.Label.Value(), s.AnyOf(args)}}
	case s.Is("hasId"):
		return []condition{{program.ID.Value(), s.AnyOf(args)}}
	case len(args) == 3:
		conditions, args = []condition{{program.Label.Value(), s.Predicate(args[0])}}, args[1:]
	}
	last := condition{args[0].Value(), Anything}
	if program.TokenClass(args[0]) != "T" {
		last.Part = s.Keys(args[:1])[0]
	}
	if len(args) == 2 {
		last.Predicate = s.Predicate(args[1])
	}
	return append(conditions, last)
}
