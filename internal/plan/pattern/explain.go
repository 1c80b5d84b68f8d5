package pattern

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/pipe"
)

// ExplainIn chooses a tree, which the next run will therefore use, and describes it with estimated rows.
func (x *matcher) ExplainIn(run *pipe.Run) string {
	if !x.holdsIn(run.Graph()) {
		return strings.Join(slice.Map(x.plain, func(p pipe.Pipe) string { return fast.Engine.Explain(run, p) }), "\n")
	}
	m := newMachine(x.Pattern, x.choose(run, true, 0), run, nil)
	m.describes = true
	m.begin()
	for _, e := range m.expanders {
		if e.arc == nil {
			e.scanSize()
		}
	}
	return m.describe(func(e *expander) string {
		rows := e.rows
		if e.narrowed && e.arc == nil {
			rows = min(rows, float64(len(e.allowedList)))
		}
		if len(x.Given) > 0 {
			return fmt.Sprintf("~%.0f rows for each input", rows)
		}
		return fmt.Sprintf("~%.0f rows", rows)
	})
}

// Profiled describes the tree that the run did use, with its real rows.
func (s *stage) Profiled() string {
	var lines []string
	if s.machine != nil {
		lines = append(lines, s.machine.describe(func(e *expander) string { return fmt.Sprintf("%d rows", e.found) }))
	}
	if s.fallback != nil {
		lines = append(lines, slice.Map(s.plain, pipe.Pipe.String)...)
	}
	return cmp.Or(strings.Join(lines, "\n"), s.String())
}

// A describer writes a tree, a level or a term to a line.
type describer struct {
	*machine
	rowsOf func(*expander) string
	lines  []string
}

func (m *machine) describe(rowsOf func(*expander) string) string {
	d := &describer{machine: m, rowsOf: rowsOf}
	var given []string
	for _, b := range m.Given {
		given = append(given, d.name(b.Var))
	}
	head := "pattern"
	if len(given) > 0 {
		head += " from " + strings.Join(given, ", ")
	}
	if m.Counted {
		d.add(0, head+", counted")
	} else {
		d.add(0, head+" to "+d.name(m.Result))
	}
	d.group(1, m.tree.given)
	for _, l := range m.tree.listed {
		d.level(1, "", l)
	}
	return strings.Join(d.lines, "\n")
}

func (d *describer) add(depth int, text string) {
	d.lines = append(d.lines, strings.Repeat("  ", depth)+text)
}

func (d *describer) name(v Var) string { return d.Vars[v].Name }

func (d *describer) ends(l *Arc) string { return d.name(l.From) + "." + l.Way.String() }

func (d *describer) level(depth int, prefix string, l *level) {
	e := d.expanders[slices.IndexFunc(d.expanders, func(e *expander) bool { return e.level == l })]
	parts := []string{d.source(e)}
	for _, guide := range l.guides {
		parts = append(parts, "among "+d.ends(guide))
	}
	for _, t := range l.tests {
		parts = append(parts, describeTests(t))
	}
	if e.narrowed {
		parts = append(parts, fmt.Sprintf("narrowed to %d", len(e.allowedList)))
	}
	if l.dedups {
		parts = append(parts, "distinct "+d.name(l.key))
	}
	d.add(depth, fmt.Sprintf("%s%s: %s  [%s]", prefix, d.name(l.to), strings.Join(parts, ", "), d.rowsOf(e)))
	d.group(depth+1, l.group)
}

func (d *describer) source(e *expander) string {
	switch {
	case e.arc != nil:
		return d.ends(e.arc)
	case e.scan != nil:
		return e.scan.IDs.String()
	}
	switch {
	case e.listed:
		return e.listedBy
	case e.narrowed && e.scanned == 0:
		return "candidates"
	}
	return (&pipe.Scan{Kind: e.domain.kind}).String()
}

func describeTests(t *Test) string { return strings.Join(slice.Map(t.Tests, pipe.Test.String), ", ") }

func (d *describer) group(depth int, g group) {
	for _, t := range g.filters {
		if test, ok := t.(*Test); ok {
			d.add(depth, "where "+d.name(test.Var)+": "+describeTests(test))
		} else {
			d.comparison(depth, t.(*Comparison))
		}
	}
	for _, f := range g.factors {
		d.factor(depth, f)
	}
}

func (d *describer) comparison(depth int, c *Comparison) {
	if c.Relation != nil {
		d.add(depth, fmt.Sprintf("where %s.%s %s %s.%s", d.name(c.A), c.ByA, c.Relation.name, d.name(c.B), c.ByB))
		return
	}
	relation := "is"
	if c.Differ {
		relation = "is not"
	}
	d.add(depth, "where "+d.name(c.A)+" "+relation+" "+d.name(c.B))
}

func (d *describer) factor(depth int, f *factor) {
	switch f.kind {
	case closure:
		d.add(depth, "count "+d.name(f.arc.To)+" in "+d.ends(f.arc))
	case degree:
		d.add(depth, "degree of "+d.ends(f.arc))
	case difference:
		d.add(depth, "all of")
		d.group(depth+1, f.arms[0])
		d.add(depth, "less")
		d.group(depth+1, f.arms[1])
	case substitution:
		d.add(depth, "with "+d.name(f.same[0])+" at "+d.name(f.same[1]))
		d.group(depth+1, f.arms[0])
	case nested:
		for i, arm := range f.arms {
			if i == 0 {
				d.add(depth, f.child.Name)
			} else {
				d.add(depth, "or")
			}
			d.group(depth+1, arm)
		}
	case sum:
		if f.anyWillDo {
			d.level(depth, "find ", f.level)
		} else {
			d.level(depth, "count ", f.level)
		}
	}
}

func (d *domain) describeCover() string {
	explain := func(s *pipe.Scan) string { return fast.Engine.Explain(d.run, s) }
	return strings.Join(slices.Compact(slice.Map(d.covers[d.cover()], explain)), " + ")
}
