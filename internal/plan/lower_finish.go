package plan

import (
	"fmt"
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/plan/pattern"
)

// finish returns the pattern for what has been lowered.
func (l *lowering) finish(d demand) *Lowered {
	at, _ := l.current()
	p := &pattern.Pattern{Given: l.given, Result: at, Order: d.order, Distinct: d.distinct, Counted: d.counted}
	p.PlainEdges = l.plainEdges
	for _, value := range l.valuesRead {
		p.Values = append(p.Values, pattern.Binding{Var: l.resolve(value.Var), Key: value.Key})
	}
	for v := range pattern.Var(l.count) {
		kind := max(l.kinds[v], graph.KindNode)
		p.Vars = append(p.Vars, pattern.Variable{Name: fmt.Sprintf("%.1s%d", kind, v+1), Kind: kind})
	}
	for _, b := range slices.Concat(l.given, l.trail) {
		if b.Mark != "" && b.Mark != NearMark && !b.IsValue() {
			p.Vars[l.resolve(b.Var)].Name = b.Mark
		}
	}
	for _, b := range l.trail {
		if !d.counted && (l.RunOptions.Paths || b.Mark != "" && d.reads(b.Mark)) {
			p.Trail = append(p.Trail, pattern.Binding{Var: l.resolve(b.Var), Mark: b.Mark, Key: b.Key})
		}
	}
	if d.blind && !d.distinct && len(p.Trail) > 0 { // the last variable need then only be counted
		p.Result = p.Trail[0].Var
	}
	if d.sums && p.Vars[p.Result].Kind == graph.KindEdge { // a sum of floats would show another order of the edges
		p.Order = pattern.ByFirstArrival
	}
	lowered := &Lowered{Pattern: p}
	parts := map[pattern.Term]PatternPart{}
	for _, part := range l.parts {
		switch {
		case part.Scan != nil:
			parts[part.Scan] = part
		case part.Test != nil:
			parts[part.Test] = part
		default:
			parts[part.Comparison] = part
		}
	}
	p.Terms = l.finishTerms(lowered, l.terms, parts)
	return lowered
}

// finishTerms makes the variables that were found to be the same one, and joins the tests of each variable.
func (l *lowering) finishTerms(lowered *Lowered, terms []pattern.Term, parts map[pattern.Term]PatternPart) (finished []pattern.Term) {
	var tests []PatternPart
	for _, t := range terms {
		part, hasPart := parts[t]
		switch t := t.(type) {
		case *pattern.Test:
			t.Var = l.resolve(t.Var)
			if i := slices.IndexFunc(tests, func(p PatternPart) bool { return p.Test.Var == t.Var }); i >= 0 {
				tests[i].Ops = append(tests[i].Ops, part.Ops...)
				continue
			}
			tests, hasPart = append(tests, part), false
		case *pattern.Arc:
			t.From, t.To = l.resolve(t.From), l.resolve(t.To)
			if t.Way.EdgeTest != nil {
				part, hasPart = parts[t.Way.EdgeTest]
			}
		case *pattern.Comparison:
			t.A, t.B = l.resolve(t.A), l.resolve(t.B)
		case *pattern.Child:
			t.Private &^= l.replaced()
			for i, arm := range t.Arms {
				t.Arms[i] = l.finishTerms(lowered, arm, parts)
			}
		}
		if hasPart {
			lowered.Parts = append(lowered.Parts, part)
		}
		finished = append(finished, t)
	}
	for _, part := range tests {
		part.Test.Covers = l.coversOf(lowered.Vars[part.Test.Var].Kind, part.Ops)
	}
	lowered.Parts = append(lowered.Parts, tests...)
	return finished
}

// replaced returns the variables that have turned out to be others.
func (l *lowering) replaced() (set pattern.VarSet) {
	for v := range pattern.Var(l.count) {
		if l.sameAs[v] != v {
			set |= pattern.SetOf(v)
		}
	}
	return set
}
