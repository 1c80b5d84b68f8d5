package eqlsyntax

import (
	"context"
	"fmt"
	"strings"

	"github.com/wendgraph/wend/internal/base/limit"
)

// Limits bound a query.
type Limits struct {
	Length  int // bytes, with the conditions of @count counted once more for each level of quoting
	Nesting int // depth of brackets and operators, and the number of traversals, of filters and of orderings
	Tokens  int
}

// Parse reads one query. A mistake in it is an [*Error].
func Parse(ctx context.Context, text string, limits Limits) (*Query, error) {
	p := &parser{ctx: ctx, limits: limits, source: source{lexer: lexer{text: text}}}
	p.spend(0, len(text))
	if strings.HasPrefix(text, byteOrderMark) {
		p.lexer.at = len(byteOrderMark)
	}
	p.advance()
	q := p.query()
	if p.err != nil {
		return nil, p.err
	}
	return q, nil
}

// A parser descends recursively, with a method for each rule of the grammar, which stands above it.
// After its first error it sees only the end of the text, so every rule returns without having to check.
type parser struct {
	source
	ctx                   context.Context
	limits                Limits
	length, depth, tokens int
	err                   error
}

// A source is the text being read: the query, or a condition quoted in it.
type source struct {
	lexer   lexer
	token   token
	base    int  // where the text stands in the query
	escaped bool // the query has it with escapes, so offsets do not carry over and every error is placed at base
}

// place turns an offset in the text into one in the query.
func (s *source) place(offset int) int {
	if s.escaped {
		return s.base
	}
	return s.base + offset
}

func (p *parser) stop(err error) {
	p.token = (token{})
	if p.err == nil {
		p.err = err
	}
}

func (p *parser) fail(at int, format string, args ...any) {
	if p.err == nil {
		p.stop(Errorf(at, format, args...))
	}
}

func (p *parser) expected(what string) { p.fail(p.token.at, "expected %s, found %s", what, p.token) }

// spend counts text against the limit on the length of a query.
func (p *parser) spend(at, bytes int) {
	p.length += bytes
	if p.length > p.limits.Length {
		p.fail(at, "%w: the query is longer than %d bytes", limit.ErrExceeded, p.limits.Length)
	}
}

func (p *parser) checkDepth(at, depth int) {
	if depth > p.limits.Nesting {
		p.fail(at, "%w: the query nests more than %d deep", limit.ErrExceeded, p.limits.Nesting)
	}
}

// advance moves to the next token, and returns the one that it leaves.
func (p *parser) advance() token { return p.advanceBy((*lexer).next) }

func (p *parser) advanceBy(read func(*lexer) (token, error)) token {
	const pollEvery = 4096
	left := p.token
	if p.err != nil {
		p.token = token{}
		return left
	}
	t, err := read(&p.lexer)
	t.at = p.place(t.at)
	p.token = t
	p.tokens++
	switch {
	case err != nil:
		p.stop(&Error{t.at, err})
	case p.tokens > p.limits.Tokens:
		p.fail(t.at, "%w: the query has more than %d words and symbols, which is all that its memory budget holds", limit.ErrExceeded, p.limits.Tokens)
	case p.tokens%pollEvery == 0 && p.ctx.Err() != nil:
		p.stop(context.Cause(p.ctx))
	}
	return left
}

// accept passes a keyword or a symbol, if it is next.
func (p *parser) accept(name string) bool {
	if p.token.name != name {
		return false
	}
	p.advance()
	return true
}

// before reports whether there is more to read ahead of a closing bracket.
func (p *parser) before(closing string) bool {
	return p.token.name != closing && p.token.kind != endOfText
}

func (p *parser) expect(name string) {
	if !p.accept(name) {
		p.expected(fmt.Sprintf("%q", name))
	}
}

func (p *parser) value(what string) Word {
	switch {
	case p.token.kind == keyword:
		p.fail(p.token.at, "expected %s, found %s: quote it to use it as a value", what, p.token)
	case !p.token.isValue():
		p.expected(what)
	}
	t := p.advance()
	return Word{At: t.at, Text: t.text}
}

// name = "@" WORD, which is a function if a bracket follows and otherwise a parameter
func (p *parser) name() Word {
	at := p.advance().at
	if p.token.kind == symbol || p.token.kind == endOfText {
		p.expected("the name of a function or a parameter")
	}
	return Word{At: at, Text: p.advance().text, Param: true}
}

func (p *parser) valueOrParam(what string) Word {
	if p.token.name == "@" {
		return p.name()
	}
	return p.value(what)
}
