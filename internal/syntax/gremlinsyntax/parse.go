// Package gremlinsyntax reads Gremlin text into a program. It is a recursive-descent parser, and each of its
// functions has its rule of the grammar as its comment. It knows no step: package plan checks names and arguments.
package gremlinsyntax

import (
	"fmt"
	"strings"

	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/limit"
	"github.com/wendgraph/wend/internal/program"
)

// Limits bound a query's text. One that is zero has its default.
type Limits struct {
	MaxLength, MaxNesting, MaxRangeItems int
}

// Parse reads one traversal. A mistake is a [*program.SyntaxError].
func Parse(text string, limits Limits) (program.Program, error) {
	p, err := newParser(text, limits)
	if err != nil {
		return program.Program{}, err
	}
	parsed := p.query()
	if p.err != nil {
		return program.Program{}, p.err
	}
	return parsed, nil
}

func newParser(text string, limits Limits) (*parser, error) {
	limits = Limits{
		MaxLength:     limit.PositiveOr(limits.MaxLength, limit.QueryLength),
		MaxNesting:    min(limit.PositiveOr(limits.MaxNesting, limit.Nesting), limit.MaxNesting),
		MaxRangeItems: limit.PositiveOr(limits.MaxRangeItems, limit.RangeItems),
	}
	if len(text) > limits.MaxLength {
		return nil, fmt.Errorf("%w: the query is %d bytes long, and the limit is %d",
			limit.ErrExceeded, len(text), limits.MaxLength)
	}
	text = strings.TrimPrefix(text, "\uFEFF")
	p := &parser{lexer: lexer{text: &text}, limits: limits}
	p.advance()
	p.advance()
	return p, nil
}

type parser struct {
	lexer
	limits     Limits
	this, next lexeme
	depth      int
	rangeItems int
	parts      int               // steps and arguments
	lookedTo   int               // by atPredicate, so that nested steps do not repeat its work
	names      []program.Mention // in the value or predicate being read
}

// advance moves on by one lexeme, and returns the one that it passed.
func (p *parser) advance() lexeme {
	passed := p.this
	p.this, p.next = p.next, p.scan()
	if p.err != nil {
		p.this = p.next
	}
	return passed
}

func (p *parser) accept(symbol string) bool {
	if p.err != nil || !p.this.is(symbol) {
		return false
	}
	p.advance()
	return true
}

func (p *parser) expected(what string) { p.fail(p.this.offset, "expected %s, found %s", what, p.this) }

func (p *parser) expect(symbol string) {
	if !p.accept(symbol) {
		p.expected(`"` + symbol + `"`)
	}
}

func (p *parser) name(what string) lexeme {
	if p.this.kind != lexName {
		p.expected(what)
	}
	return p.advance()
}

func (p *parser) atName(name string) bool { return p.this.kind == lexName && p.this.text == name }
func (p *parser) atCall() bool            { return p.this.kind == lexName && p.next.is("(") }

// descend counts one level of nesting, and reports whether the parser may go on.
func (p *parser) descend() bool {
	p.depth++
	if p.depth > p.limits.MaxNesting {
		p.fail(p.this.offset, "%w: the query is nested more than %d deep", limit.ErrExceeded, p.limits.MaxNesting)
	}
	return p.err == nil
}

// countPart counts a step or an argument. Planning one takes far more memory than its text does.
func (p *parser) countPart() {
	const bytesEach = 8
	most := max(p.limits.MaxLength, limit.QueryLength) / bytesEach
	p.parts++
	if p.parts > most {
		p.fail(p.this.offset, "%w: the query has more than %d steps and arguments; pass many values as one list", limit.ErrExceeded, most)
	}
}

// bracketed = opening [item {"," item} [","]] closing
//
// All recursion passes through here.
func (p *parser) bracketed(opening, closing string, item func()) {
	start := p.this.offset
	p.descend()
	p.expect(opening)
	for p.err == nil && !p.accept(closing) {
		if p.this.kind == lexEnd {
			p.fail(start, "this %q is never closed", opening)
			break
		}
		item()
		if !p.accept(",") && !p.this.is(closing) && p.this.kind != lexEnd {
			p.expected(`"," or "` + closing + `"`)
		}
	}
	p.depth--
}

// one = "(" item ")"
func (p *parser) one(what string, item func()) {
	start, count := p.this.offset, 0
	p.bracketed("(", ")", func() {
		count++
		item()
	})
	if count != 1 {
		p.fail(start, "expected one %s in these brackets, found %d", what, count)
	}
}

// query = ("g" | "__") steps {";"}
func (p *parser) query() program.Program {
	if !p.atName("g") && !p.atName("__") {
		p.expected(`a traversal that starts with "g"`)
	}
	p.advance()
	parsed := p.steps(nil)
	what := `"." and a step`
	for p.accept(";") {
		what = "only one statement"
	}
	if p.this.kind != lexEnd {
		p.expected(what)
	}
	return parsed
}

// steps = {"." step}
func (p *parser) steps(steps []program.Step) program.Program {
	for p.accept(".") {
		steps = append(steps, p.step())
	}
	return program.Program{Steps: steps[:len(steps):len(steps)]}
}

// step = name "(" [argument {"," argument}] ")"
func (p *parser) step() program.Step {
	p.countPart()
	name := p.name("the name of a step")
	step := program.Step{Name: name.text, Pos: p.position(name.offset)}
	p.refuseClosure(step.Name, false)
	p.bracketed("(", ")", func() {
		p.refuseClosure(step.Name, true)
		step.Args = append(step.Args, p.argument())
	})
	p.refuseClosure(step.Name, false)
	return step
}

// argument = strategy | child | predicate | value
// child    = ("__" ["(" ")"] | "g") steps | step steps
func (p *parser) argument() program.Arg {
	p.countPart()
	switch {
	case p.atName("new") && p.next.kind == lexName, p.this.kind == lexName && program.IsStrategyName(p.this.text):
		return p.strategy()
	case p.atName("__"), p.atName("g") && p.next.is("."):
		p.advance()
		if p.accept("(") { // as Groovy writes the empty traversal
			p.expect(")")
		}
		return program.ProgramArg(p.steps(nil))
	case p.atPredicate():
		return p.withNames(program.PredicateArg(p.predicate()))
	case p.atCall() && !isLiteralCall(p.this.text), p.this.kind == lexName && p.next.is("{"):
		return program.ProgramArg(p.steps([]program.Step{p.step()}))
	}
	return p.withNames(program.ValueArg(p.value()))
}

// withNames makes a template of a value or predicate just read, if it had names in it.
func (p *parser) withNames(written program.Arg) program.Arg {
	names := p.names
	p.names = nil
	if len(names) == 0 || p.err != nil {
		return written
	}
	return program.TemplateArg(written, names)
}

// strategy = ["new"] name ["(" [setting {"," setting}] ")"]
// setting  = (name | string) ":" argument
func (p *parser) strategy() program.Arg {
	if p.atName("new") {
		p.advance()
	}
	strategy := program.Strategy{Name: p.advance().text}
	if p.this.is("(") {
		p.bracketed("(", ")", func() {
			if p.this.kind != lexName && p.this.kind != lexString {
				p.expected("the name of a setting")
			}
			name := p.advance().text
			p.expect(":")
			strategy.Settings = append(strategy.Settings, program.Setting{Name: name, Arg: p.argument()})
		})
	}
	return program.StrategyArg(strategy)
}

// predicateOps has the predicates that take values, by name.
var predicateOps = func() map[string]funcs.Op {
	ops := map[string]funcs.Op{}
	for op := funcs.OpEq; op < funcs.OpAnd; op++ {
		ops[op.String()] = op
	}
	return ops
}()

// atPredicate looks past any number of "not(", which may start a step or a predicate.
// The predicates that TinkerPop lacks need their "P.", which leaves their names free for users' steps.
func (p *parser) atPredicate() bool {
	if p.this.offset < p.lookedTo && p.atName("not") {
		return false
	}
	ahead := *p
	for ahead.atName("not") && ahead.atCall() && ahead.descend() {
		ahead.advance()
		ahead.advance()
	}
	p.lookedTo = ahead.this.offset
	if ahead.atName("P") || ahead.atName("TextP") {
		return ahead.next.is(".")
	}
	op, ok := predicateOps[ahead.this.text]
	return ok && op <= funcs.OpTypeOf && ahead.atCall()
}

// predicate = test {"." ("and" | "or") "(" predicate ")" | "." "negate" "(" ")"}
func (p *parser) predicate() funcs.Predicate {
	// A run of one connective is kept flat, so only a change of connective counts as nesting.
	run, join, connective := []funcs.Predicate{p.test()}, funcs.And, ""
	depth := p.depth
	for p.accept(".") {
		name := p.name("and, or or negate")
		if name.text != connective || connective == "negate" {
			p.descend()
			run, connective = []funcs.Predicate{join(run...)}, name.text
		}
		switch connective {
		case "and", "or":
			join = funcs.And
			if connective == "or" {
				join = funcs.Or
			}
			p.one("predicate", func() { run = append(run, p.predicate()) })
		case "negate":
			p.bracketed("(", ")", func() { p.expected(`")"`) })
			run[0] = run[0].Negate()
		default:
			p.fail(name.offset, "expected and, or or negate after a predicate, found %s", name)
		}
	}
	p.depth = depth
	return join(run...)
}

// test = [("P" | "TextP") "."] ("not" "(" predicate ")" | name "(" [value {"," value}] ")")
func (p *parser) test() (test funcs.Predicate) {
	if p.atName("P") || p.atName("TextP") {
		p.advance()
		p.expect(".")
	}
	name := p.name("a predicate")
	if name.text == "not" {
		p.one("predicate", func() { test = p.predicate().Negate() })
		return test
	}
	op, ok := predicateOps[name.text]
	if !ok {
		p.fail(name.offset, "%s is not a predicate", name)
	}
	var operands []graph.Value
	p.bracketed("(", ")", func() { operands = append(operands, p.value()) })
	return funcs.New(op, operands...)
}
