package pattern

import "slices"

// A term that only rules a few rows out can still tie a part to one more variable, and so keep it from a memo or
// from being a degree. Such a part is counted as a difference: all its rows without the term, less those for which
// the term fails. In
//
//	g.V().as('a').out().as('b').out().where(neq('a')).out().count()
//
// the walks from b then count once for each b, and those that come back to a are found by one look at an arc.

// difference returns the factor that counts a part in that way, or nil if there is nothing to gain.
func (b *builder) difference(at *scope, part []Term) *factor {
	const mostExclusions, deepest = 3, 6 // each difference doubles the tree below it
	if at.differences == deepest {
		return nil
	}
	exclusions := slices.DeleteFunc(slices.Clone(part), func(t Term) bool { return !excludes(t, at.bound) })
	rest := slices.DeleteFunc(slices.Clone(part), func(t Term) bool { return slices.Contains(exclusions, t) })
	context := usedBy(part) & at.bound
	if at.anyWillDo || len(exclusions) == 0 || len(exclusions) > mostExclusions || context.size() < 2 || (usedBy(rest)&at.bound).size() != 1 {
		return nil
	}
	exclusion := exclusions[0]
	without := slices.DeleteFunc(slices.Clone(part), func(t Term) bool { return t == exclusion })
	f := &factor{kind: difference, context: context}
	all := *at
	all.differences++
	failing := all
	whole, _ := b.settle(&all, without, 0, false)
	var excluded group
	if c, ok := exclusion.(*Child); ok {
		opposite := *c
		opposite.Name, opposite.Use = "exists", Exists
		excluded, _ = b.settle(&failing, append(without, &opposite), 0, false)
	} else {
		excluded.factors = []*factor{b.countWhereSame(&failing, without, exclusion.uses())}
	}
	f.arms = []group{whole, excluded}
	at.sample = all.sample
	return f
}

// excludes reports whether a term only says that an unbound variable is not a bound one, or not its neighbour.
func excludes(t Term, bound VarSet) bool {
	if (t.uses()&bound).size() != 1 || (t.uses()&^bound).size() != 1 {
		return false
	}
	switch t := t.(type) {
	case *Comparison:
		return t.Differ && t.Relation == nil
	case *Child:
		_, isArc := t.onlyTerm().(*Arc)
		return t.Use == NotExists && isArc && t.Private&usedBy(t.Arms[0]) == 0
	}
	return false
}

// countWhereSame counts the matches of a part in which the unbound one of two variables has the element of the other.
func (b *builder) countWhereSame(at *scope, part []Term, pair VarSet) *factor {
	f := &factor{kind: substitution, context: (usedBy(part) | pair) & at.bound, same: [2]Var{(pair &^ at.bound).first(), (pair & at.bound).first()}}
	*at = at.with(f.same[0])
	at.order = slices.Insert(slices.Clone(at.order[:len(at.order)-1]), slices.Index(at.order, f.same[1]), f.same[0]) // it changes as seldom
	at.sample = at.sample.withCopy(f.same[0], f.same[1])
	g, _ := b.settle(at, part, 0, false)
	f.arms = []group{g}
	return f
}

func (m *machine) newDifference(f *factor) counter {
	all := m.newArm(f.arms[0], f.context, true)
	excluded := m.newArm(f.arms[1], f.context, false)
	return func(r *rows) []int64 {
		counts := all(r)
		for i, n := range excluded(r) {
			if counts[i] != tooMany {
				counts[i] = max(counts[i]-n, 0) // below zero only if the run has stopped half way
			}
		}
		return counts
	}
}

func (m *machine) newSubstitution(f *factor) counter {
	count := m.newArm(f.arms[0], f.context|SetOf(f.same[0]), false)
	view := newRows(m.Pattern, 0)
	return func(r *rows) []int64 {
		copy(view.columns, r.columns)
		view.columns[f.same[0]], view.owners = r.columns[f.same[1]], r.owners
		return count(view)
	}
}
