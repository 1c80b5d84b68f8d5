package eql

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/syntax/eqlsyntax"
	"github.com/wendgraph/wend/pipe"
)

// A column is one column of the result.
type column struct {
	place // by which a with clause finds it
	label string
	cell  *term
}

// A place is an attribute of the node or the edge of a step.
type place struct {
	step      *step
	onEdge    bool
	attribute string
}

func (c *compiler) labels() []string {
	return slice.Map(c.columns, func(col column) string { return col.label })
}

// row gives the cells of a gremlin that has passed every step, as a list.
func (c *compiler) row() pipe.Expr {
	cells, names := make([]*term, len(c.columns)), make([]string, len(c.columns))
	for i, column := range c.columns {
		cells[i], names[i] = column.cell, column.cell.name
	}
	return pipe.NewExpr(call("row", names...), func(run *pipe.Run) pipe.Eval {
		row := listOf(run, startAll(run, cells))
		return func(g pipe.Gremlin) (graph.Value, bool) { return row(g), true }
	})
}

func (c *compiler) show() {
	for _, written := range c.query.Show {
		c.poll()
		if c.err != nil {
			return
		}
		column := c.column(written)
		if written.Label != nil {
			column.label = written.Label.Text
		}
		c.columns = append(c.columns, column)
	}
	for i := 0; c.query.Show == nil && i < len(c.steps) && c.err == nil; i++ {
		s, attributes := c.steps[i], []string{attrKey, attrKind, attrName}
		if s.FarKind != "" {
			attributes = c.defaultAttributes(s.FarKind)
			c.track(func() bool { return slices.Equal(attributes, c.defaultAttributes(s.FarKind)) })
		}
		for _, attribute := range attributes {
			c.columns = append(c.columns, c.attributeColumn(place{s, false, attribute}, s.FarKind))
		}
	}
}

func (c *compiler) column(written eqlsyntax.Column) column {
	switch {
	case written.Count != nil:
		s := c.numbered(written.Source.At, written.Source.Text)
		return column{place{s, false, attrKey}, "Count", c.at(s, c.count(written.Count, s))}
	case written.Object != nil:
		s, name, path := c.numbered(written.Source.At, written.Source.Text), written.Object.Attribute, written.Object.Path
		return column{place{s, false, name}, title(name) + "." + path, c.at(s, inside(c.ofNode(name, s), path))}
	}
	return c.attributeColumn(c.place(written.Source))
}

// attributeColumn returns the column of a place, whose label may start with a kind unless that is empty.
func (c *compiler) attributeColumn(p place, kind string) column {
	col := column{place: p, label: title(p.attribute)}
	if kind != "" && (p.attribute == attrKey || p.attribute == attrKind || p.attribute == attrName) {
		col.label = title(kind) + " " + col.label
	}
	if p.onEdge {
		col.cell = stateless(p.step.mark+":e:"+p.attribute, c.edgeAttribute(p.step, p.attribute))
	} else {
		col.cell = c.at(p.step, c.ofNode(p.attribute, p.step))
		col.cell.name = p.step.mark + ":n:" + p.attribute
	}
	return col
}

// at evaluates a term on the node of a step, and gives null if the step found none.
func (c *compiler) at(s *step, t *term) *term {
	if len(c.steps) == 1 {
		return t
	}
	return &term{name: s.mark + ":" + t.name, start: func(run *pipe.Run) eval {
		value := t.start(run)
		return func(g pipe.Gremlin) graph.Value {
			var passed bool
			g.Value, passed = g.Marked(s.mark)
			if !passed {
				return graph.Value{}
			}
			return value(g)
		}
	}}
}

// place resolves attr, Kind:attr, N:n:attr or N:e:attr. It also returns the kind that the text names or implies.
func (c *compiler) place(w eqlsyntax.Word) (p place, kind string) {
	parts := strings.SplitN(w.Text, ":", 3)
	p = place{step: c.steps[0], attribute: parts[len(parts)-1]}
	switch len(parts) {
	case 1:
		return p, p.step.FarKind
	case 3:
		p.step, p.onEdge = c.numbered(w.At, parts[0]), parts[1] == "e"
		if !p.onEdge && parts[1] != "n" {
			c.fail(w.At, "the middle of a column is n for the node or e for the edge, not %.40q", parts[1])
		}
		return p, ""
	}
	kind = parts[0]
	i := slices.IndexFunc(c.steps, func(s *step) bool { return s.FarKind == kind })
	p.onEdge = i < 0
	if p.onEdge {
		i = slices.IndexFunc(c.steps, func(s *step) bool { return s.EdgeKind == kind })
	}
	if i < 0 || kind == "" {
		c.fail(w.At, "no step of the query names the kind %.40q", kind)
		return p, ""
	}
	p.step = c.steps[i]
	return p, kind
}

func (c *compiler) numbered(at int, number string) *step {
	n, err := strconv.Atoi(number)
	if err != nil || n < 1 || n > len(c.steps) {
		c.fail(at, "the query has no step %.40q: the start is 1 and the last is %d", number, len(c.steps))
		n = 1
	}
	return c.steps[n-1]
}

var smallWords = strings.Fields("a an and at but by for from in nor of on or the to with")

// title turns head_of_state into Head of State.
func title(name string) string {
	words := strings.Fields(strings.ToLower(strings.ReplaceAll(name, "_", " ")))
	for i, word := range words {
		if i == 0 || i == len(words)-1 || !slices.Contains(smallWords, word) {
			words[i] = capitalize(word)
		}
	}
	return strings.Join(words, " ")
}

func capitalize(word string) string {
	inWord := false
	return strings.Map(func(r rune) rune {
		starts := !inWord
		inWord = unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r)
		if starts {
			return unicode.ToTitle(r)
		}
		return r
	}, word)
}
