package plan

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/plan/pattern"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/pipe"
)

// A pattern walks backwards from a test that few elements pass. Many steps cannot be part of one, since they branch,
// remember or reorder. They can still be loosened into chains of moves and tests, of which one must have a result
// wherever the steps have any. Those chains become a filter on the scan, which is a pattern:
//
//	V().union(out(), in().in()).has('name', 'Bo')
//	V().or(out().has('name', 'Bo'), in().in().has('name', 'Bo')).union(out(), in().in()).has('name', 'Bo')
//
// The steps themselves stay, and run from the few elements that are left. Those that the filter drops lead nowhere, so
// the rows are the same, and come in the same order.

// guardScan adds that filter to the scan that starts a program, if each chain has a test that an index may serve.
func (c *Planner) guardScan(ops []Op, at Placement) []Op {
	if !at.Top || !c.fromScan {
		return ops
	}
	rest := skipMarks(ops[1:])
	tests := testsAtStart(rest)
	rest = rest[len(tests):]
	if len(rest) == 0 || c.isRare(tests) {
		return ops
	}
	l := loosening{Planner: c, budget: 4 * lookAhead}
	chains := l.loosen([]chain{{}}, rest[:min(len(rest), lookAhead)], shared)
	if len(chains) == 0 || !slice.Every(chains, chain.isRare) || c.startsWithRarePattern(ops, at) {
		return ops
	}
	guarded := slices.Concat(ops[:len(ops)-len(rest)], c.Ops([]program.Step{eitherOf(chains, ops[0])}), rest)
	if !c.startsWithRarePattern(guarded, at) {
		return ops
	}
	return guarded
}

// isRare reports whether tests ask for IDs, or for values that an index may list.
func (c *Planner) isRare(tests []Op) bool {
	lists := func(scan *pipe.Scan) bool { return len(scan.IDs)+len(scan.Props) > 0 }
	return slices.ContainsFunc(c.coversOf(graph.KindNode, tests), func(cover []*pipe.Scan) bool { return slice.Every(cover, lists) })
}

// startsWithRarePattern reports whether the first steps become a pattern that cannot match without passing such a test.
func (c *Planner) startsWithRarePattern(ops []Op, at Placement) bool {
	l, _, _ := c.longestPattern(ops, at, false)
	var needsRare func(terms []pattern.Term) bool
	needsRare = func(terms []pattern.Term) bool {
		return slices.ContainsFunc(terms, func(t pattern.Term) bool {
			if child, ok := t.(*pattern.Child); ok {
				return (child.Use == pattern.Exists || child.Use == pattern.Each) && slice.Every(child.Arms, needsRare)
			}
			return slices.ContainsFunc(l.parts, func(part PatternPart) bool { return pattern.Term(part.Test) == t && c.isRare(part.Ops) })
		})
	}
	return needsRare(l.terms)
}
