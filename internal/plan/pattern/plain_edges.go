package pattern

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/engine/walk"
	"github.com/wendgraph/wend/internal/storage/raw"
)

// meetsWideEdges reports whether the pattern may follow or bind a wide edge of a graph.
func (p *Pattern) meetsWideEdges(g *graph.Graph) bool {
	isEdge := func(v Var) bool { return p.Vars[v].Kind == graph.KindEdge }
	var meets func(Term) bool
	meets = func(t Term) bool {
		switch t := t.(type) {
		case *Scan:
			return isEdge(t.Var)
		case *Arc:
			return !t.Way.FromEdge && walk.Hop(t.Way.Hop).HasWideEdges(g)
		case *Child:
			return slices.ContainsFunc(slices.Concat(t.Arms...), meets)
		}
		return false
	}
	isGivenEdge := func(b Binding) bool { return isEdge(b.Var) }
	return raw.Of(g).HasWideEdges() && (slices.ContainsFunc(p.Given, isGivenEdge) || slices.ContainsFunc(p.Terms, meets))
}

// forPlainEdges returns terms that say the same in a graph whose edges each have one source and one target, and
// leave more ways to match. To ask whether an edge's one end exists is then to follow it, and an edge of which
// nothing else is asked is an arc between its ends. So outE().where(inV().as('a')) becomes out().where(eq('a')).
// The variables in kept are needed outside the terms.
func forPlainEdges(terms []Term, kept VarSet) (plain []Term) {
	for _, t := range terms {
		c, isChild := t.(*Child)
		switch {
		case isChild && c.Use == Exists && len(c.Arms) == 1 && leadsToOne(c.Arms[0]):
			plain = append(plain, forPlainEdges(c.Arms[0], ^VarSet(0))...)
		case isChild:
			inner := *c
			inner.Arms = nil
			for _, arm := range c.Arms {
				arm = forPlainEdges(arm, c.uses())
				inner.Arms, inner.Private = append(inner.Arms, arm), inner.Private|usedBy(arm)&^c.uses()
			}
			plain = append(plain, &inner)
		default:
			plain = append(plain, t)
		}
	}
	for i := 0; i < len(plain); i++ {
		plain = skipEdge(plain, i, kept)
	}
	return plain
}

// leadsToOne reports whether terms hold at most once, because their only arcs lead from edges to one of their ends.
func leadsToOne(terms []Term) bool {
	return !slices.ContainsFunc(terms, func(t Term) bool {
		switch t := t.(type) {
		case *Arc:
			return !t.Way.FromEdge || t.Way.Out == t.Way.In
		case *Child:
			return t.Use == Each || t.Use == EachOrOnce
		case *Scan:
			return true
		}
		return false
	})
}

// skipEdge joins the arc at a position with the one that goes on from its edge, if nothing else uses that edge.
func skipEdge(terms []Term, at int, kept VarSet) []Term {
	first, ok := terms[at].(*Arc)
	if !ok || !first.Way.ToEdges || first.Way.Out == first.Way.In || kept.Has(first.To) {
		return terms
	}
	usesEdge := func(t Term) bool { return t.uses().Has(first.To) }
	next := at + 1
	if next == len(terms) || slices.ContainsFunc(terms[:at], usesEdge) || slices.ContainsFunc(terms[next+1:], usesEdge) {
		return terms
	}
	second, ok := terms[next].(*Arc)
	if !ok || second.From != first.To || second.Way.Out != first.Way.In || second.Way.In != first.Way.Out {
		return terms
	}
	across := &Arc{From: first.From, To: second.To, Way: first.Way}
	across.Way.ToEdges = false
	return slices.Replace(terms, at, next+1, Term(across))
}
