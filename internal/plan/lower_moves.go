package plan

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/plan/pattern"
	"github.com/wendgraph/wend/pipe"
)

// These steps are other ways to write a row of plain moves.

// otherEnd lowers otherV() after a move to edges.
func (l *lowering) otherEnd() bool {
	moves := slices.DeleteFunc(slices.Clone(l.trail), func(b pattern.Binding) bool { return b.Mark != "" })
	at := slices.IndexFunc(l.terms, func(t pattern.Term) bool {
		arc, ok := t.(*pattern.Arc)
		return ok && arc.To == l.at && arc.Way.ToEdges && len(moves) > 0 && moves[len(moves)-1].Var == l.at &&
			(len(moves) == 1 || l.resolve(moves[len(moves)-2].Var) == l.resolve(arc.From))
	})
	if at < 0 || l.standing != onVariable || l.resolve(l.at) != l.at {
		return false
	}
	l.trail = slices.DeleteFunc(slices.Clone(l.trail), func(b pattern.Binding) bool { return b.Mark == NearMark })
	move := l.terms[at].(*pattern.Arc)
	l.plainEdges = l.plainEdges || move.Way.In // a node can be on both sides of a wide edge
	if move.Way.Out != move.Way.In {
		return l.arc(pattern.Way{Hop: pipe.Hop{Out: move.Way.In, In: move.Way.Out}, FromEdge: true})
	}
	return l.crossEdge(at)
}

// crossEdge replaces an arc to edges in both directions, and the terms after it, by one arc to their other ends.
// Those terms may only test the edge, which is left out, so no mark or path may show it.
func (l *lowering) crossEdge(at int) bool {
	move, edge := l.terms[at].(*pattern.Arc), l.at
	tests := PatternPart{Test: &pattern.Test{Var: edge}}
	for _, t := range l.terms[at+1:] {
		test, ok := t.(*pattern.Test)
		if !ok || test.Var != edge {
			return false
		}
		part := l.parts[slices.IndexFunc(l.parts, func(p PatternPart) bool { return p.Test == test })]
		tests.Ops = append(tests.Ops, part.Ops...)
	}
	if l.trail[len(l.trail)-1].Mark != "" || l.RunOptions.Paths && !l.relyOn(onlyNumber) {
		return false
	}
	across := move.Way
	across.ToEdges = false
	if len(tests.Ops) > 0 {
		across.EdgeTest, l.parts = tests.Test, append(l.parts, tests)
	}
	l.terms, l.trail = slices.Clip(l.terms[:at]), slices.Clip(l.trail[:len(l.trail)-1])
	l.simple, l.lacksEdge = min(l.simple, len(l.trail)), true
	l.visible &^= pattern.SetOf(edge)
	l.at = move.From
	return l.arc(across)
}

// asOneHop returns the hop that a union() of single moves amounts to, if there is one.
func (l *lowering) asOneHop(s *Reader) (all pipe.Hop, ok bool) {
	if len(s.Args) > mostArms {
		return all, false
	}
	for i, arg := range s.Args {
		ops := s.ChildOps(arg)
		if len(ops) != 1 || !ops[0].isMove() {
			return all, false
		}
		hop := l.HopOf(ops[0])
		overlaps := len(hop.Types) == 0 || len(all.Types) == 0 || slices.ContainsFunc(hop.Types, func(name string) bool {
			return name == "" || name == graph.DefaultEdgeLabel || slices.Contains(all.Types, name)
		})
		switch {
		case i == 0:
			all = hop
		case hop.ToEdges != all.ToEdges:
			return all, false
		case hop.Out != all.Out && hop.In != all.In && slices.Equal(hop.Types, all.Types):
			all.Out, all.In = true, true
		case hop.Out == all.Out && hop.In == all.In && !overlaps:
			all.Types = slices.Concat(all.Types, hop.Types)
		default:
			return all, false
		}
	}
	return all, len(s.Args) > 0 && l.relyOn(pattern.AnyOrder)
}
