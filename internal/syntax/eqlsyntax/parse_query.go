package eqlsyntax

import (
	"slices"
	"strings"

	"github.com/wendgraph/wend/internal/base/limit"
)

// query = start where {traversal} ["show" column {"," column}] ["with" operations], with options before any clause
func (p *parser) query() *Query {
	q := new(Query)
	p.start(q)
	p.options(q)
	q.Steps = []Step{{Where: p.where()}}
	p.options(q)
	for p.token.name == "traverse" {
		p.traversals(q)
		p.options(q)
	}
	for more := p.accept("show"); more; more = p.accept(",") {
		q.Show = append(q.Show, p.column())
	}
	p.options(q)
	if p.accept("with") {
		p.operations(q)
	}
	p.finish()
	return q
}

// options = {"from" "group" KEY | "primary" KIND}, each at most once in a query
func (p *parser) options(q *Query) {
	for {
		switch t := p.token; {
		case t.name == "from" && q.Group != nil, t.name == "primary" && q.Primary != nil:
			p.fail(t.at, "a query takes only one %s", t.text)
		case p.accept("from"):
			p.expect("group")
			q.Group = new(p.valueOrParam("the key of a group"))
		case p.accept("primary"):
			q.Primary = new(p.valueOrParam("a node kind"))
		default:
			return
		}
	}
}

var clauses = []string{"from", "primary", "where", "traverse", "show", "with"}

func (p *parser) finish() {
	switch t := p.token; {
	case t.kind == endOfText:
	case slices.Contains(clauses, t.name):
		p.fail(t.at, "%s is out of place: the order of clauses is %s", t.text, strings.Join(clauses, ", "))
	case t.name == "not":
		p.fail(t.at, `%s stands before a condition: between two values, write "notin", "containsnot" or "!="`, t.text)
	default:
		p.fail(t.at, "did not expect %s", t)
	}
}

// start = "get" KIND | "lookup" KIND QUOTED {[","] KEY}
func (p *parser) start(q *Query) {
	if p.token.name != "get" && p.token.name != "lookup" {
		p.expected(`"get" or "lookup"`)
	}
	verb := p.advanceBy((*lexer).nodeKind)
	if t := p.token; t.kind == bareWord && strings.ContainsFunc(t.text, outsideKind) {
		p.fail(t.at, "a node kind has only ASCII letters, digits and _, which %s has not: pass any other as a parameter", t)
	}
	q.Kind = p.valueOrParam("a node kind")
	if verb.name != "lookup" {
		return
	}
	if p.token.kind != quotedWord && p.token.name != "@" {
		p.expected("a key in quotes")
	}
	for more := true; more; more = p.accept(",") || p.token.isValue() || p.token.name == "@" {
		q.Keys = append(q.Keys, p.valueOrParam("a key"))
	}
}

func outsideKind(r rune) bool {
	return r != '_' && (r < '0' || r > '9') && (r < 'a' || r > 'z') && (r < 'A' || r > 'Z')
}

// where = ["where" expression]
func (p *parser) where() *Expr {
	if !p.accept("where") {
		return nil
	}
	return p.expression(0)
}

// traversal = "traverse" SPEC where {traversal} "end", where the end of the query stands for any "end"
func (p *parser) traversals(q *Query) {
	for open := 0; ; {
		switch at := p.token.at; {
		case p.accept("traverse"):
			if len(q.Steps) > p.limits.Nesting {
				p.fail(at, "%w: the query has more than %d traversals", limit.ErrExceeded, p.limits.Nesting)
			}
			q.Steps = append(q.Steps, Step{Parent: open, Spec: p.spec(), Where: p.where()})
			open = len(q.Steps) - 1
		case open == 0 || p.token.kind == endOfText:
			return
		default:
			p.expect("end")
			open = q.Steps[open].Parent
		}
	}
}

func (p *parser) spec() Spec {
	word := p.value("a traversal spec")
	parts := strings.SplitN(word.Text, ":", 5)
	if len(parts) != 4 {
		p.fail(word.At, "a traversal spec has four parts, role:edge kind:far role:far kind, which %.40q has not", word.Text)
		return Spec{}
	}
	return Spec{parts[0], parts[1], parts[2], parts[3]}
}

// column = (VALUE | function) ["as" VALUE] ["format" VALUE]
func (p *parser) column() (c Column) {
	if p.token.name == "@" {
		c = p.columnFunction()
	} else {
		c.Source = p.value("a column")
	}
	if p.accept("as") {
		c.Label = new(p.value("a label"))
	}
	if p.accept("format") {
		p.value("a format")
	}
	return c
}

// function = "@count(" STEP "," SPEC ["," CONDITION] ")" | "@objget(" STEP "," ATTRIBUTE "," PATH ")"
func (p *parser) columnFunction() (c Column) {
	name := p.name()
	if name.Text != "count" && name.Text != "objget" {
		p.fail(name.At, "show has the functions @count and @objget, and no @%.40s", name.Text)
	}
	p.expect("(")
	c.Source = p.value("the number of a step")
	if name.Text == "count" {
		p.nextArgument("a traversal spec after the number of a step")
		c.Count = p.count(name.At)
	} else {
		c.Object = new(ObjectPath)
		p.nextArgument("an attribute")
		c.Object.Attribute = p.value("an attribute").Text
		p.nextArgument("a path")
		c.Object.Path = p.value("a path").Text
	}
	p.expect(")")
	return c
}

func (p *parser) nextArgument(what string) {
	if !p.accept(",") {
		p.expected(`"," and ` + what)
	}
}

// operations = operation [","] {operation [","]}
func (p *parser) operations(q *Query) {
	for more := true; more; more = p.token.kind != endOfText && !slices.Contains(clauses, p.token.name) {
		switch {
		case p.accept("ordering"):
			q.Orderings = p.directives(q.Orderings, Ascending, Descending)
		case p.accept("filtering"):
			q.Filters = p.directives(q.Filters, IsNotNull, Unique, UniqueCount)
		case p.accept("nulltraversal"):
			p.expect("(")
			q.NullTraversal = p.accept("true")
			if !q.NullTraversal && !p.accept("false") {
				p.expected("true or false")
			}
			p.expect(")")
		default:
			p.expected("ordering, filtering or nulltraversal")
		}
		p.accept(",")
	}
}

// directives = "(" {DIRECTIVE VALUE [","]} ")"
func (p *parser) directives(list []Directive, names ...string) []Directive {
	p.expect("(")
	for p.before(")") {
		if !slices.Contains(names, p.token.name) {
			p.expected(strings.Join(names, " or "))
		}
		d := Directive{Name: p.advance().name, Column: p.value("a column")}
		if d.Name == Unique && strings.EqualFold(d.Column.Text, "count") && p.token.isValue() {
			d = Directive{UniqueCount, p.value("a column")}
		}
		list = append(list, d)
		if len(list) > p.limits.Nesting {
			p.fail(d.Column.At, "%w: the query has more than %d directives", limit.ErrExceeded, p.limits.Nesting)
		}
		p.accept(",")
	}
	p.expect(")")
	return list
}
