package pattern

import (
	"slices"
)

// The order of a tree is chosen greedily. For each variable as the root, the builder binds next whichever variable
// leaves the fewest rows, by trying it on a sample. The tree that handles the fewest rows in all is taken. A pattern
// whose own order is cheap keeps it, and the search ends once it has cost a fair share of what the best tree would.

// Thresholds say when the planner's methods are worth their price. Tests lower them, so that small graphs meet every method.
var Thresholds = struct {
	Reorder float64 // estimated rows from which other orders are tried
	Narrow  int     // rows that are handled before narrowing begins
	Memo    int     // rows that a factor handles, on average, before its results are kept
	Merge   int     // rows that a level passes on before it merges the rest
	Skew    int     // how many times shorter a guide's list must be than the arc's, to be read in its place
}{Reorder: 5000, Narrow: 512, Memo: 6, Merge: 256, Skew: 16}

// choose returns the option for the next level.
func (b *builder) choose(at scope, terms []Term) option {
	if !b.reorder {
		return b.asWritten(at, terms)
	}
	if len(at.order) == 0 && b.root != nil && usedBy(terms).Has(*b.root) {
		return b.option(at, terms, *b.root, nil)
	}
	var best option
	for to, arc := range bestArcs(at, terms) {
		if arc == nil {
			continue
		}
		o := b.option(at, terms, Var(to), arc)
		if best.level == nil || o.rowsLeft() < best.rowsLeft() {
			best = o
		}
	}
	if best.level != nil {
		return best
	}
	return b.option(at, terms, (usedBy(terms) &^ at.bound).first(), nil)
}

// asWritten binds by the first scan or arc, whose start the terms before it have bound.
func (b *builder) asWritten(at scope, terms []Term) option {
	for _, t := range terms {
		switch t := t.(type) {
		case *Scan:
			return b.option(at, terms, t.Var, nil)
		case *Arc:
			return b.option(at, terms, t.To, t)
		}
	}
	panic("a pattern has a variable that no scan or arc binds")
}

// bestArcs returns, for each unbound variable, the arc to it from the variable that was bound last. The other
// arcs to it then start at elements that stay the same for many rows, which makes them cheap guides.
func bestArcs(at scope, terms []Term) (arcs [MostVars]*Arc) {
	age := func(l *Arc) int { return slices.Index(at.order, (l.uses() & at.bound).first()) }
	for _, t := range terms {
		arc, ok := t.(*Arc)
		if !ok || arc.uses()&at.bound == 0 {
			continue
		}
		to := (arc.uses() &^ at.bound).first()
		if arcs[to] == nil || age(arc) > age(arcs[to]) {
			arcs[to] = arc
		}
	}
	return arcs
}

// rowsLeft rates an option by its rows. Each guide is taken to keep a small share of them.
func (o option) rowsLeft() float64 {
	rows := o.sample.rows
	for range o.level.guides {
		rows /= 8
	}
	return rows
}

// canReorder reports whether there may be a better order than the pattern's own. Samples need a scan to start from.
func (p *Pattern) canReorder() bool { return p.Order == AnyOrder && len(p.Given) == 0 }

// best returns the cheapest tree that it finds.
func (b builder) best() *tree {
	best, s := new(b).build(), b.sampler
	if !b.canReorder() || best.cost < Thresholds.Reorder {
		return best
	}
	roots := usedBy(b.terms)
	if first := b.terms[0].(*Scan); first.IDs != nil {
		roots = SetOf(first.Var)
	}
	const (
		sampleRowCost = 4       // in rows of a run, whose reads are less scattered
		leastEffort   = 1 << 14 // so that a small pattern always has each root tried
		mostEffort    = 1 << 22
	)
	toBeat := best.cost * 3 / 4 // estimates are rough, and the author may know the graph
	for _, root := range testedFirst(b.terms, roots) {
		if effort := float64(s.work); effort > mostEffort || effort > leastEffort && effort*sampleRowCost > best.cost || s.run.Stopped() {
			break
		}
		b.reorder, b.root = true, &root
		t := new(b).build()
		if t.cost < toBeat {
			best, toBeat = t, t.cost
		}
	}
	return best
}

// testedFirst lists variables, first those that have a test, since they make the best roots.
func testedFirst(terms []Term, vars VarSet) []Var {
	var tested VarSet
	for _, t := range terms {
		if test, ok := t.(*Test); ok {
			tested |= SetOf(test.Var)
		}
	}
	return slices.AppendSeq(slices.Collect((vars & tested).all()), (vars &^ tested).all())
}
