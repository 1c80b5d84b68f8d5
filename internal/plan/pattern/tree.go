package pattern

import (
	"cmp"
	"slices"

	"github.com/wendgraph/wend/graph"
)

// A pattern runs as a tree. Once some variables are bound, the remaining terms fall into parts that share no
// unbound variable. The matches of the whole are the product of the matches of the parts, so a part that shows in no
// result is only counted, and multiplies the weight of its row. In
//
//	g.V().as('m').out('tag').select('m').in('likes').in('knows').count()
//
// binding m leaves two parts. The first is a degree. The second is a level that binds each liker, and sums a degree:
//
//	m: scan(nodes)
//	  times degree(m.out(tag))
//	  times sum over c: m.in(likes)
//	    times degree(c.in(knows))
//
// The parts that do show are listed, by a row of levels.

// A tree is a pattern with its order chosen. It does not change, and many runs share it.
type tree struct {
	given  group    // what can be settled for an input gremlin alone
	listed []*level // each binds a variable for the rows of the one before
	root   *level   // a first scan, whose shares add up to the whole; or nil
	cost   float64  // estimated rows that are handled, or 0 if there are no estimates
}

// A level binds one variable for each row that it is given.
type level struct {
	to   Var
	arc  *Arc  // from a bound variable; nil for a scan
	scan *Scan // if the variable has IDs
	// closes says that the arc's far end is bound already, so that a row is repeated for each time that it holds.
	closes  bool
	closing *Arc // that arc, from the end that was bound first
	// guides lead from other bound variables to this one. Candidates that they do not reach can be dropped at once.
	guides []*Arc
	tests  []*Test
	group

	carried VarSet // the columns that its rows have
	merges  bool   // rows that agree in key become one
	dedups  bool   // rows that agree in key are dropped, but for the first
	key     Var

	rows float64 // estimated, that pass its own tests
}

// A group is the terms that can be settled once some variables are bound.
type group struct {
	filters []Term // tests and comparisons
	factors []*factor
}

// A factor is a number for each row, which multiplies its weight.
type factor struct {
	kind    factorKind
	context VarSet // the bound variables that it depends on

	arc       *Arc   // of a closure or a degree
	same      [2]Var // of a substitution: the first is given the element of the second
	child     *Child
	arms      []group
	level     *level // of a sum
	anyWillDo bool   // only whether the number is zero matters
}

// The kinds of factor, cheapest first, which is the order that they are applied in.
type factorKind uint8

const (
	closure      factorKind = iota // how often an arc holds between two bound variables
	degree                         // how many ends an arc has
	nested                         // the weight of a child
	substitution                   // the weight of its arm
	difference                     // the weight of its first arm, less that of its second
	sum                            // the total weight of the rows of a level
)

// A scope is what is known at some place in a tree that is being built.
type scope struct {
	order     []Var // the bound variables, the earliest first
	bound     VarSet
	sample    sample
	anyWillDo bool
	// cached says that each element of the one variable that the terms depend on is dealt with once, as a memo sees to.
	cached bool
	// differences is how many factors of that kind enclose this place.
	differences int
}

func (s scope) with(v Var) scope {
	s.order = append(slices.Clip(s.order), v)
	s.bound |= SetOf(v)
	return s
}

// fromEarliest turns an arc between bound variables to start at the one that was bound first, and so changes least often.
func (s scope) fromEarliest(l *Arc) *Arc {
	if slices.Index(s.order, l.To) < slices.Index(s.order, l.From) {
		return l.from(l.To)
	}
	return l
}

// A builder makes a tree.
type builder struct {
	*Pattern
	terms   []Term   // the pattern's, or others that say the same of the graph
	sampler *sampler // nil if there is no need for estimates
	reorder bool     // it may bind variables in another order than that of the terms
	root    *Var     // to bind first, if it reorders
	cost    float64
}

func (b *builder) build() *tree {
	at := scope{sample: b.sampler.start(), anyWillDo: b.Distinct}
	for v := range varsOf(b.Given).all() {
		at = at.with(v)
	}
	t := new(tree)
	var open []Term
	t.given, open = b.settle(&at, b.terms, b.outputs(), b.Order == InSequence)
	for len(open) > 0 {
		var l *level
		l, open = b.bind(&at, open, b.outputs(), b.Order == InSequence)
		l.carried = at.bound & (l.uses() | usedBy(open) | b.outputs())
		b.planMerging(l, &at, usedBy(open))
		t.listed = append(t.listed, l)
	}
	t.cost = b.cost
	if len(t.listed) > 0 {
		t.root = t.listed[0]
	} else if i := slices.IndexFunc(t.given.factors, func(f *factor) bool { return f.kind == sum }); i >= 0 {
		t.root = t.given.factors[i].level
	}
	return t
}

// planMerging has a level merge or drop its equal rows, where one variable is all that tells them apart.
func (b *builder) planMerging(l *level, at *scope, usedLater VarSet) {
	telling := at.bound & (usedLater | b.outputs())
	if b.Distinct {
		telling = at.bound & (usedLater | SetOf(b.Result))
	}
	if b.Order == InSequence || telling.size() != 1 || l.arc == nil {
		return
	}
	l.key = telling.first()
	l.dedups = b.Distinct
	l.merges = !b.Distinct && b.Bare && b.Vars[l.key].Kind == graph.KindNode // nodes that have merged share few edges
	if l.dedups && l.key == l.to {
		b.cost -= at.sample.rows * 3 / 4 // a candidate that has been seen costs a look at a bit
	}
	if l.dedups || l.merges {
		at.sample = b.sampler.merged(at.sample, b.Vars[l.key].Kind)
	}
}

func (g group) uses() (used VarSet) {
	for _, f := range g.factors {
		used |= f.context
	}
	return used | usedBy(g.filters)
}

// settle makes a group of all terms but those that must be listed, which it returns. Those are the parts that have
// an output or, with listAll, every term that can hold more than once.
func (b *builder) settle(at *scope, terms []Term, outputs VarSet, listAll bool) (g group, open []Term) {
	var unsettled []Term
	for _, t := range terms {
		if _, isArc := t.(*Arc); t.uses()&^at.bound != 0 || listAll && isArc {
			unsettled = append(unsettled, t)
		} else {
			b.addSettled(&g, at, t)
		}
	}
	if listAll {
		open = unsettled
	} else {
		var listed VarSet
		for _, part := range parts(unsettled, at.bound) {
			if vars := usedBy(part) &^ at.bound; vars&outputs != 0 {
				listed |= vars
			} else {
				g.factors = append(g.factors, b.count(at, part))
			}
		}
		open = slices.DeleteFunc(unsettled, func(t Term) bool { return t.uses()&listed == 0 })
	}
	slices.SortStableFunc(g.factors, func(x, y *factor) int { return cmp.Compare(x.kind, y.kind) })
	return g, open
}

// parts splits terms into those that are connected by unbound variables, the smallest part first.
func parts(terms []Term, bound VarSet) (all [][]Term) {
	for rest := slices.Clone(terms); len(rest) > 0; {
		reached := rest[0].uses() &^ bound
		for before := VarSet(0); reached != before; {
			before = reached
			for _, t := range rest {
				if used := t.uses(); used&reached != 0 {
					reached |= used &^ bound
				}
			}
		}
		inPart := func(t Term) bool { return t.uses()&reached != 0 }
		all = append(all, slices.DeleteFunc(slices.Clone(rest), func(t Term) bool { return !inPart(t) }))
		rest = slices.DeleteFunc(rest, inPart)
	}
	slices.SortStableFunc(all, func(x, y []Term) int { return cmp.Compare(len(x), len(y)) })
	return all
}

// addSettled adds a term whose variables are all bound.
func (b *builder) addSettled(g *group, at *scope, t Term) {
	f := &factor{context: t.uses(), anyWillDo: at.anyWillDo}
	switch t := t.(type) {
	case *Scan: // whatever bound the variable gave it an element
		return
	case *Arc:
		f.kind, f.arc = closure, at.fromEarliest(t)
	case *Child:
		b.nest(f, at, t)
	default:
		f = nil
	}
	if f == nil {
		g.filters = append(g.filters, t)
	} else {
		g.factors = append(g.factors, f)
	}
	b.cost += at.sample.rows
	at.sample = b.sampler.after(at.sample, t)
}

func (b *builder) nest(f *factor, at *scope, c *Child) {
	f.kind, f.child = nested, c
	matches := 0.0
	for _, arm := range c.Arms {
		inner := *at
		inner.anyWillDo = c.Use == Exists || c.Use == NotExists || c.Use != CountPasses && at.anyWillDo
		g, _ := b.settle(&inner, arm, 0, false)
		f.arms = append(f.arms, g)
		matches += inner.sample.rows
	}
	at.sample = at.sample.afterChild(c.Use, matches)
}

// count returns the factor that counts the matches of one part.
func (b *builder) count(at *scope, part []Term) *factor {
	if f := b.difference(at, part); f != nil {
		return f
	}
	f := &factor{kind: degree, context: usedBy(part) & at.bound, anyWillDo: at.anyWillDo, arc: asDegree(part, at.bound)}
	if f.arc != nil {
		b.cost += at.sample.rows
		at.sample = b.sampler.withEnds(at.sample, f.arc)
		return f
	}
	inner := *at
	inner.cached = f.context.size() == 1
	f.kind = sum
	f.level, _ = b.bind(&inner, part, 0, false)
	f.level.carried = f.level.uses()
	at.sample = at.sample.atMost(inner.sample.rows)
	return f
}

// asDegree returns the arc that is all there is to a part, seen from its bound end, or nil.
func asDegree(part []Term, bound VarSet) *Arc {
	part = slices.DeleteFunc(slices.Clone(part), func(t Term) bool {
		_, scans := t.(*Scan)
		return scans
	})
	if len(part) != 1 {
		return nil
	}
	if arc, ok := part[0].(*Arc); ok && arc.uses()&bound != 0 {
		return arc.from((arc.uses() & bound).first())
	}
	return nil
}

// bind makes the next level for some terms, and returns those that it leaves to be listed.
func (b *builder) bind(at *scope, terms []Term, outputs VarSet, listAll bool) (*level, []Term) {
	next := b.choose(*at, terms)
	l := next.level
	b.cost += next.cost
	if !l.closes {
		*at = at.with(l.to)
	}
	at.sample, at.cached = next.sample, false
	var open []Term
	l.group, open = b.settle(at, next.rest, outputs, listAll)
	return l, open
}

// An option is one way to make the next level.
type option struct {
	level  *level
	rest   []Term
	sample sample // of the rows that pass its tests
	cost   float64
}

// option returns the level that binds a variable by one of the terms, or by a scan if by is nil.
func (b *builder) option(at scope, terms []Term, to Var, by *Arc) option {
	l := &level{to: to, closes: at.bound.Has(to)}
	o := option{level: l}
	for _, t := range terms {
		test, isTest := t.(*Test)
		scan, isScan := t.(*Scan)
		switch {
		case by != nil && t == by:
			l.arc = by.from(by.From + by.To - to)
			if l.closes {
				l.closing = at.fromEarliest(by)
			}
		case isTest && test.Var == to:
			l.tests = append(l.tests, test)
		case isScan && scan.Var == to:
			if scan.IDs != nil {
				l.scan = scan
			}
		default:
			o.rest = append(o.rest, t)
			if guide := guideTo(to, t, at.bound); guide != nil && by != nil && !l.closes {
				l.guides = append(l.guides, guide)
			}
		}
	}
	o.sample, o.cost = b.sampler.bind(at, l, o.rest)
	return o
}

// guideTo returns the arc from a bound variable to another that a term requires, if that is all the term is.
func guideTo(to Var, t Term, bound VarSet) *Arc {
	if c, ok := t.(*Child); ok && c.Use == Exists {
		t = c.onlyTerm()
	}
	arc, ok := t.(*Arc)
	if !ok || arc.uses()&^bound != SetOf(to) || arc.From == arc.To {
		return nil
	}
	return arc.from(arc.From + arc.To - to)
}
