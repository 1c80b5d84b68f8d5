package steps

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/pipe"
)

// compileRoutes compiles a repeat, with the tests after it, that the planner has found to be a search for a goal. In
//
//	repeat(out().has('open', true)).until(has('code', 'SYD')).limit(1)
//
// a route may go through the nodes that are open and not SYD, and ends at one that is both. The plain repeat is
// compiled too, for the search to fall back on.
func compileRoutes(s *call) {
	search := s.Args[0].Func().(*plan.Search)
	repeat, _ := s.about(search.Repeat).repeat()
	plain := []pipe.Pipe{repeat}
	if tests := slices.DeleteFunc(slices.Clone(search.Following), func(o plan.Op) bool { return o.Is("as") }); len(tests) > 0 {
		plain = append(plain, pipe.Filter(s.exists(tests)))
	}
	s.target = nil
	if search.Target != "" {
		s.target = &fast.Target{Expr: s.scoped(search.Target)}
	}
	routes := &fast.Routes{
		Target: s.target,
		Plain:  plain, Hop: search.Hop, Simple: search.Simple, OtherSide: search.OtherSide,
		Edge: s.allOf(search.EdgeTests), Longest: fast.NoBound,
		OnEdge: s.assemble(search.OnEdge, plan.Placement{}), OnNode: s.assemble(search.OnNode, plan.Placement{}),
	}
	node, after := s.allOf(search.NodeTests), s.allOf(search.After)
	until, emit := s.exitTest(search.Until), s.exitTest(search.Emit)

	routes.Through = node
	if until != nil {
		routes.Through = conjunction(node, new(pipe.Not(*until)))
	}
	routes.Between = routes.Through
	if after == nil {
		routes.Between = node
	}
	goal := func(exit *pipe.Test, exitSteps []plan.Op) *fast.Goal {
		tests := slices.Concat(exitSteps, search.After, search.NodeTests)
		goal := &fast.Goal{Test: *conjunction(exit, after, node), Hints: s.ScanFor(graph.KindNode, tests)}
		if slices.ContainsFunc(tests, func(o plan.Op) bool { return o.Is("~atTarget") }) {
			goal.Only = routes.Target
		}
		return goal
	}
	switch {
	case until != nil && emit != nil:
		routes.Early = goal(new(pipe.Or(*until, *emit)), nil)
	case until != nil:
		routes.Early = goal(until, search.Until.Tests)
	case emit != nil:
		routes.Early = goal(emit, search.Emit.Tests)
	}
	if search.Longest > 0 {
		routes.Longest = int(search.Longest)
		if after != nil || node != nil {
			routes.Last = goal(nil, nil)
		}
	}
	if search.Until.First {
		routes.StopsAtOnce = until
	}
	if search.Emit.First {
		routes.EmitsAtOnce = conjunction(emit, after)
	}
	s.emit(routes)
}

// allOf returns the test that steps make together, or nil if there are none.
func (s *call) allOf(tests []plan.Op) *pipe.Test {
	if len(tests) == 0 {
		return nil
	}
	return new(s.exists(slices.Clone(tests)))
}

func (s *call) exitTest(exit plan.Exit) *pipe.Test {
	if !exit.Exists {
		return nil
	}
	return conjunction(s.allOf(exit.Tests))
}

// conjunction returns the test that passes what all pass, but for those that are nil.
func conjunction(tests ...*pipe.Test) *pipe.Test {
	var given []pipe.Test
	for _, test := range tests {
		if test != nil {
			given = append(given, *test)
		}
	}
	return new(pipe.And(given...))
}
