package plan

import (
	"fmt"
	"slices"

	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/plan/pattern"
	"github.com/wendgraph/wend/internal/program"
)

// The child of a filter becomes an arm: terms of their own, whose variables the rest of the pattern cannot see. In
// where(out().as('a')), the arm is one arc to the variable of a. Only the number of an arm's matches matters.

// arm lowers something as one more arm of a child. Its moves and marks are forgotten afterwards.
func (l *lowering) arm(c *pattern.Child, lower func() bool) bool {
	if l.depth == deepestChild {
		return false
	}
	outer := l.row
	l.terms, l.trail, l.own = nil, slices.Clip(l.trail), 0
	filters := slice.OneIf(c.Use != pattern.Each && c.Use != pattern.EachOrOnce)
	l.depth, l.filters = l.depth+1, l.filters+filters
	ok := lower()
	l.depth, l.filters = l.depth-1, l.filters-filters
	c.Arms = append(c.Arms, l.terms)
	c.Private |= l.visible &^ outer.visible
	l.row = outer
	return ok
}

// connective lowers filter, not, and or or, given how to lower each of its children as a condition.
func (l *lowering) connective(o Op, condition func(*Reader, []Op) bool) bool {
	s := l.Read(o)
	either := &pattern.Child{Name: "exists", Use: pattern.Exists}
	if o.Is("not") {
		either.Name, either.Use = "not", pattern.NotExists
	}
	for _, arg := range o.Args {
		if arg.Kind() != program.ArgProgram {
			return false
		}
		lower := func() bool { return condition(s, s.ChildOps(arg)) }
		if o.Is("or", "not") && !l.arm(either, lower) || o.Is("and", "filter") && !lower() {
			return false
		}
	}
	if o.Is("or", "not") {
		for i, arm := range either.Arms {
			either.Arms[i] = l.unwrapped(either, arm)
		}
		l.add(either)
	}
	return len(o.Args) > 0
}

// unwrapped returns the terms of an arm that only asks whether one other arm exists.
func (l *lowering) unwrapped(outer *pattern.Child, arm []pattern.Term) []pattern.Term {
	if len(arm) == 1 {
		if inner, ok := arm[0].(*pattern.Child); ok && inner.Use == pattern.Exists && len(inner.Arms) == 1 {
			outer.Private |= inner.Private
			return inner.Arms[0]
		}
	}
	return arm
}

// filterArm lowers the condition that some steps have a result.
func (l *lowering) filterArm(_ *Reader, ops []Op) bool { return l.exists(Stretch{Ops: ops}) }

// exists lowers the condition that a stretch has a result, which may be a count that passes a test.
func (l *lowering) exists(x Stretch) bool {
	c := &pattern.Child{Name: "exists", Use: pattern.Exists}
	if x.End == "" {
		x.Ops = l.withoutLastLimit(x.Ops)
	}
	if n := len(x.Ops); n > 2 && x.End == "" && endsByTestingCount(x.Ops) && !callsGo(x.Ops[n-1]) {
		c.Passes = l.Read(x.Ops[n-1]).LatePredicate(x.Ops[n-1].Args[0])
		c.Name, c.Use = "count is "+c.Passes.String(), pattern.CountPasses
		x.Ops = x.Ops[:n-2]
	}
	ok := l.arm(c, func() bool { return l.stretch(x) })
	if ok && c.Use == pattern.Exists && holdsOnceAtMost(c.Arms[0]) {
		l.terms = append(l.terms, c.Arms[0]...)
	} else {
		l.add(c)
	}
	return ok
}

// stretch lowers the steps of a filter's child. Its end is looked up first, since the steps may set that mark again.
func (l *lowering) stretch(x Stretch) bool {
	if x.End != "" {
		end, found := l.marked(x.End)
		if !found {
			return false
		}
		end.Mark = fmt.Sprint("~end", l.depth)
		l.trail = append(l.trail, end)
		x.Ops = slices.Concat(x.Ops, l.opsOf("~same", textArg(end.Mark)))
	}
	return (x.Start == "" || l.selectMark(x.Start)) && l.steps(x.Ops, onlyCounted)
}

// holdsOnceAtMost reports whether terms only filter, so that asking if they have a match is the same as applying them.
func holdsOnceAtMost(terms []pattern.Term) bool {
	return !slices.ContainsFunc(terms, func(t pattern.Term) bool {
		switch t := t.(type) {
		case *pattern.Scan, *pattern.Arc:
			return true
		case *pattern.Child:
			return t.Use == pattern.Each || t.Use == pattern.EachOrOnce
		}
		return false
	})
}

func (l *lowering) where(s *Reader) bool {
	last := s.Args[len(s.Args)-1]
	if last.Kind() == program.ArgPredicate {
		return l.comparisons(s, last.Predicate())
	}
	return last.Kind() == program.ArgProgram && len(s.Args) == 1 && len(s.Mods) == 0 && l.whereArm(s, s.ChildOps(last))
}

// whereArm lowers the traversal of a where(). The children of a connective at its start are such traversals too.
func (l *lowering) whereArm(s *Reader, ops []Op) bool {
	if len(ops) == 0 || !ops[0].IsConnective() {
		return l.exists(s.Stretch(ops))
	}
	inner := func(_ *Reader, ops []Op) bool { return l.whereArm(s, ops) }
	rest := append([]Op{l.Derive(ops[0], "identity")}, ops[1:]...) // a mark that follows is no start
	return l.connective(ops[0], inner) && l.exists(s.Stretch(rest))
}
