package formula

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/wendgraph/wend/internal/base/limit"
)

// Parse reads an expression in which brackets, signs, powers and functions nest at most so deep.
func Parse(text string, maxNesting int) (*Formula, error) {
	p := parser{text: text, rest: text, maxNesting: maxNesting, numbers: map[string]int{}}
	p.sum()
	if p.peek() != 0 || p.rest != "" {
		p.expected("an operator")
	}
	if p.err != nil {
		return nil, p.err
	}
	return &p.formula, nil
}

type parser struct {
	text, rest        string
	formula           Formula
	numbers           map[string]int // the position of each variable in formula.Variables, from 1
	depth, maxNesting int
	err               error
}

// fail keeps the first error, and ends the input so that every rule returns.
func (p *parser) fail(err error) {
	if p.err == nil {
		p.err, p.rest = err, ""
	}
}

func (p *parser) expected(what string) {
	found := "the end"
	if p.rest != "" {
		found = fmt.Sprintf("%.20q", p.rest)
	}
	if p.err == nil {
		column := utf8.RuneCountInString(p.text[:len(p.text)-len(p.rest)]) + 1
		p.fail(fmt.Errorf("expected %s at character %d of the expression, found %s", what, column, found))
	}
}

// peek returns the next byte after any space, or 0 at the end.
func (p *parser) peek() byte {
	p.rest = strings.TrimLeftFunc(p.rest, unicode.IsSpace)
	if p.rest == "" {
		return 0
	}
	return p.rest[0]
}

// accept consumes the next byte if it is one of some, and returns it or else 0.
func (p *parser) accept(oneOf string) byte {
	c := p.peek()
	if strings.IndexByte(oneOf, c) < 0 {
		return 0
	}
	p.rest = p.rest[1:]
	return c
}

func (p *parser) emit(in instruction) { p.formula.code = append(p.formula.code, in) }

// chain reads operands with any of some operators between them, which group to the left.
func (p *parser) chain(symbols string, operand func()) {
	operand()
	for c := p.accept(symbols); c != 0; c = p.accept(symbols) {
		operand()
		p.emit(operators[c])
	}
}

// nested follows a rule that recurses, within the limit on depth.
func (p *parser) nested(rule func()) {
	p.depth++
	if p.depth > p.maxNesting {
		p.fail(fmt.Errorf("%w: the expression is nested more than %d deep", limit.ErrExceeded, p.maxNesting))
	} else {
		rule()
	}
	p.depth--
}

// sum = product {("+" | "-") product}
func (p *parser) sum() { p.chain("+-", p.product) }

// product = signed {("*" | "/" | "%") signed}
func (p *parser) product() { p.chain("*/%", p.signed) }

// signed = ("+" | "-") signed | primary ["^" signed]
func (p *parser) signed() {
	if sign := p.accept("+-"); sign != 0 {
		p.nested(p.signed)
		if sign == '-' {
			p.emit(instruction{unary: negate})
		}
		return
	}
	p.primary()
	if p.accept("^") != 0 {
		p.nested(p.signed)
		p.emit(operators['^'])
	}
}

var (
	numberForm = regexp.MustCompile(`^(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?`)
	nameForm   = regexp.MustCompile(`^[\pL_][\pL\pN_]*`)
	closers    = map[byte]string{'(': ")", '[': "]", '{': "}"}
)

// primary = bracketed | number | function (bracketed | sum) | variable
func (p *parser) primary() {
	if p.bracketed() {
		return
	}
	if digits := p.take(numberForm); digits != "" {
		n, err := strconv.ParseFloat(digits, 64)
		if errors.Is(err, strconv.ErrRange) {
			p.fail(fmt.Errorf("the number %.40s is out of range", digits))
		}
		p.emit(instruction{constant: n})
		return
	}
	switch name := p.take(nameForm); {
	case name == "":
		p.expected("a number, a variable or a function")
	case functions[name] != nil:
		if !p.bracketed() {
			p.nested(p.sum)
		}
		p.emit(instruction{unary: functions[name]})
	case p.peek() == '(':
		p.fail(fmt.Errorf("%.40s is not a known function", name))
	default:
		if p.numbers[name] == 0 {
			p.formula.Variables = append(p.formula.Variables, name)
			p.numbers[name] = len(p.formula.Variables)
		}
		p.emit(instruction{variable: p.numbers[name]})
	}
}

// bracketed = "(" sum ")" | "[" sum "]" | "{" sum "}"
func (p *parser) bracketed() bool {
	open := p.accept("([{")
	if open == 0 {
		return false
	}
	p.nested(p.sum)
	if p.accept(closers[open]) == 0 {
		p.expected(strconv.Quote(closers[open]))
	}
	return true
}

// take consumes and returns what matches at the start of the input, which may be nothing.
func (p *parser) take(form *regexp.Regexp) string {
	found := form.FindString(p.rest)
	p.rest = p.rest[len(found):]
	return found
}
