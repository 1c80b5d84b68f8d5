package gremlinsyntax

import (
	"strings"

	"github.com/wendgraph/wend/internal/program"
)

// A Statement is one statement of a script, such as v = g.V(1).next().
type Statement struct {
	// Target is the variable that is assigned, or empty.
	Target string
	// Receiver is g or the variable that the steps follow. It is empty if the statement is a lone value.
	Receiver program.Mention
	// Value is the steps as a program or, without a receiver, any argument that a step could have.
	Value program.Arg
}

// ParseStatement reads one statement. isVariable tells a variable that steps may follow from the name of an enum.
func ParseStatement(text string, limits Limits, isVariable func(name string) bool) (Statement, error) {
	p, err := newParser(text, limits)
	if err != nil {
		return Statement{}, err
	}
	parsed := p.statement(isVariable)
	return parsed, p.err
}

// statement = [[type] name "="] (source steps | name steps | argument) {";"}
func (p *parser) statement(isVariable func(string) bool) (s Statement) {
	if p.this.kind == lexName && p.next.kind == lexName && !p.atName("new") { // def, var, Vertex
		ahead := *p
		ahead.advance()
		if ahead.next.is("=") {
			p.advance()
		}
	}
	if p.this.kind == lexName && p.next.is("=") {
		s.Target = p.advance().text
		p.advance()
	}
	first := p.this
	switch {
	case p.atName("g") || first.kind == lexName && isVariable(first.text):
		s.Receiver = program.Mention{Name: p.advance().text, Pos: p.position(first.offset)}
	case p.source():
		s.Receiver = program.Mention{Name: Source, Pos: p.position(first.offset)}
	case first.kind == lexName && p.next.is(".") && !isClassOfConstants(first.text):
		p.fail(first.offset, "%s is neither g nor a variable; a script is Gremlin, without Groovy's classes", first)
	default:
		s.Value = p.argument()
	}
	if s.Receiver.Name != "" {
		s.Value = program.ProgramArg(p.steps(nil))
	}
	for p.accept(";") {
		continue
	}
	if p.this.kind != lexEnd {
		p.expected(`"." and a step, or the end of the statement`)
	}
	return s
}

// Source is the receiver of a statement that asks the graph for a new traversal source, whatever g has been set to.
const Source = "graph.traversal()"

// source = "graph.traversal()" | "traversal().with(graph)" | "traversal().withEmbedded(graph)"
func (p *parser) source() bool {
	for _, form := range []string{"graph . traversal ( )", "traversal ( ) . with ( graph )", "traversal ( ) . withEmbedded ( graph )"} {
		ahead, matches := *p, true
		for word := range strings.FieldsSeq(form) {
			matches = matches && ahead.this.kind != lexString && ahead.advance().text == word
		}
		if matches {
			*p = ahead
			return true
		}
	}
	return false
}

func isClassOfConstants(name string) bool {
	for constant := range program.Constants {
		if strings.HasPrefix(constant, name+".") {
			return true
		}
	}
	return name == "__" || name == "P" || name == "TextP"
}

// insteadOfClosure has the steps that do what a closure does in another step.
var insteadOfClosure = map[string]string{
	"filter":     "has(), where(), is() or not()",
	"until":      "until(has(...)) or until(loops().is(n))",
	"emit":       "emit(has(...))",
	"choose":     "choose(has(...), ...) or choose(values(key))",
	"branch":     "branch(values(key))",
	"map":        "values(), project(), math(), concat() or format()",
	"flatMap":    "flatMap(out()) or unfold()",
	"by":         "by(key), by(label) or by(a traversal)",
	"sideEffect": "property(), aggregate() or sideEffect(a traversal)",
	"sack":       "sack(sum).by(key)",
	"withSack":   "withSack(a value)",
	"fold":       "fold(0, sum)",
}

// refuseClosure fails at a Groovy closure after a step's name, after its brackets or, unless it is a set, inside them.
func (p *parser) refuseClosure(step string, mayBeSet bool) {
	if !p.this.is("{") || mayBeSet && !p.atClosure() {
		return
	}
	instead, ok := insteadOfClosure[step]
	if !ok {
		instead = "steps such as has(), where(), values(), project() or math()"
	}
	p.fail(p.this.offset, "a closure is Groovy, which is not supported: in place of %.60s{...}, use %s", step, instead)
}

// atClosure looks at the start of something in braces for what no set has: "it." or an arrow.
func (p *parser) atClosure() bool {
	const near = 32
	ahead := *p
	for range near {
		if ahead.atName("it") && ahead.next.is(".") || ahead.this.is("-") && ahead.next.is(">") {
			return true
		}
		if ahead.advance().is("}") {
			break
		}
	}
	return false
}
