package gremlinsyntax

import (
	"encoding/base64"
	"errors"
	"math"
	"strings"
	"unicode/utf8"

	"github.com/google/uuid"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/limit"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/internal/syntax/literal"
	"github.com/wendgraph/wend/internal/values/cast"
)

// value = scalar [".." scalar] | list | map | set | named
func (p *parser) value() graph.Value {
	switch {
	case p.this.is("["):
		return p.listOrMap()
	case p.this.is("{"):
		return p.set()
	case p.this.kind == lexName:
		return p.named()
	}
	start := p.this.offset
	v := p.scalar()
	if p.accept("..") {
		return p.expand(start, v, p.scalar())
	}
	return v
}

// scalar = string | ["+" | "-"] (number | "Infinity")
func (p *parser) scalar() graph.Value {
	if p.this.kind == lexString {
		return graph.String(p.advance().text)
	}
	start, sign := p.this.offset, ""
	if p.this.is("-") || p.this.is("+") {
		sign = p.advance().text
	}
	if p.this.kind != lexNumber && !p.atName("Infinity") {
		p.expected("a value")
		return graph.Value{}
	}
	v, err := parseNumber(sign, p.advance().text)
	if err != nil {
		p.fail(start, "%w", err)
	}
	return v
}

// set = "{" [value {"," value}] "}"
func (p *parser) set() graph.Value {
	var items []graph.Value
	p.bracketed("{", "}", func() { items = append(items, p.value()) })
	return graph.Set(items...)
}

// list = "[" [value {"," value}] "]"
// map  = "[" (":" | key ":" value {"," key ":" value}) "]"
func (p *parser) listOrMap() graph.Value {
	var items []graph.Value
	var pairs []graph.Pair
	isMap := false
	p.bracketed("[", "]", func() {
		if !isMap && items == nil && p.next.is("]") && p.accept(":") {
			isMap = true
			return
		}
		if items != nil {
			items = append(items, p.value())
			return
		}
		isMap = isMap || p.this.is("(")
		first := p.key()
		isMap = isMap || p.this.is(":")
		if !isMap {
			items = append(items, first)
			return
		}
		p.expect(":")
		pairs = append(pairs, graph.Pair{Key: first, Value: p.value()})
	})
	if isMap {
		return graph.Map(pairs...)
	}
	return graph.List(items...)
}

// key = name | "(" value ")" | value
//
// A name alone is a string, even id or label. In brackets it is a token or a variable.
func (p *parser) key() (key graph.Value) {
	switch {
	case p.this.kind == lexName && p.next.is(":"):
		return graph.String(strings.Clone(p.advance().text))
	case p.this.is("("):
		p.one("key", func() { key = p.value() })
		return key
	}
	return p.value()
}

var keywords = map[string]graph.Value{
	"null": {}, "true": graph.Bool(true), "false": graph.Bool(false),
	"NaN": graph.Float64(math.NaN()), "Infinity": graph.Float64(math.Inf(1)),
}

// named = keyword | textCall | cardinality "(" value ")" | name "." name | name
func (p *parser) named() graph.Value {
	first := p.advance()
	name := first.text
	for dots := 0; dots < 2 && p.accept("."); dots++ {
		name += "." + p.name("a name after the dot").text
	}
	if p.this.is("(") {
		return p.call(first.offset, name)
	}
	if v, ok := keywords[name]; ok {
		return v
	}
	if name == first.text {
		return p.variable(first.offset, name)
	}
	v, ok := program.Constants[name]
	if !ok {
		p.fail(first.offset, "%s is not a known constant", program.Shorten(name, 60))
	}
	return v
}

func (p *parser) variable(offset int, name string) graph.Value {
	if name == "__" || program.IsStrategyName(name) {
		p.fail(offset, "expected a value, found %q", program.Shorten(name, 60))
	}
	p.names = append(p.names, program.Mention{Name: name, Pos: p.position(offset)})
	return literal.Variable(name)
}

// A textCall is a literal that is written as a call with a string.
type textCall struct {
	read  func(string) (graph.Value, error)
	fresh string // the key of freshValues that it is without the string
}

var textCalls = map[string]textCall{
	"datetime": {cast.ParseTime, "datetime()"},
	"DateTime": {cast.ParseTime, "datetime()"},
	"UUID":     {parseUUID, "UUID()"},
	"Binary":   {parseBinary, ""},
}

func cardinalityNamed(name string) (graph.Value, bool) {
	v, ok := program.Constants[name]
	if !ok {
		v = program.ShortTokens[name].Value()
	}
	return v, strings.HasPrefix(v.Text(), "Cardinality.")
}

func isLiteralCall(name string) bool {
	_, ok := cardinalityNamed(name)
	return ok || textCalls[name].read != nil
}

// textCall = ("datetime" | "DateTime" | "UUID") "(" [string] ")" | "Binary" "(" string ")"
func (p *parser) call(start int, name string) (v graph.Value) {
	if cardinality, ok := cardinalityNamed(name); ok {
		p.one("value", func() { v = graph.Entry(cardinality, p.value()) })
		return v
	}
	call, ok := textCalls[name]
	if !ok {
		p.fail(start, "expected a value, found a call of %s", program.Shorten(name, 60))
		return v
	}
	if call.fresh != "" && p.next.is(")") {
		p.advance()
		p.advance()
		return p.variable(start, call.fresh)
	}
	p.one("string", func() {
		if p.this.kind != lexString {
			p.expected("a string")
		}
		text := p.advance()
		var err error
		v, err = call.read(text.text)
		if err != nil {
			p.fail(text.offset, "the text of %s() %w", name, err)
		}
	})
	return v
}

func parseUUID(s string) (graph.Value, error) {
	id, err := uuid.Parse(s)
	if err != nil {
		return graph.Value{}, errors.New("must be 32 hexadecimal digits, in groups of 8, 4, 4, 4 and 12")
	}
	return graph.UUID(id), nil
}

func parseBinary(s string) (graph.Value, error) {
	b, err := base64.StdEncoding.DecodeString(s)
	if err != nil {
		return graph.Value{}, errors.New("must be base64")
	}
	return graph.Bytes(b), nil
}

// expand lists a range, up or down and with both ends: of integers, or of strings that differ in their
// last character.
func (p *parser) expand(start int, from, to graph.Value) graph.Value {
	first, last := from.Int(), to.Int()
	item, cost := graph.Int64, uint64(1)
	prefix, firstRune := cutLastRune(from.Text())
	lastPrefix, lastRune := cutLastRune(to.Text())
	switch {
	case from.Kind().IsInt() && to.Kind().IsInt():
		if max(from.Kind(), to.Kind()) != graph.KindInt64 {
			item = func(n int64) graph.Value { return graph.Int32(int32(n)) }
		}
	case from.Text() != "" && to.Text() != "" && prefix == lastPrefix:
		const bytesPerItem = 32
		first, last, cost = int64(firstRune), int64(lastRune), uint64(1+len(prefix)/bytesPerItem)
		item = func(n int64) graph.Value { return graph.String(prefix + string(rune(n))) }
	default:
		p.fail(start, "a range needs two integers, or two strings that differ only in their last character")
		return graph.Value{}
	}
	span, step := uint64(last-first), int64(1)
	if last < first {
		span, step = -span, -1
	}
	if span >= uint64(p.limits.MaxRangeItems-p.rangeItems)/cost {
		p.fail(start, "%w: the query's ranges stand for more than %d items", limit.ErrExceeded, p.limits.MaxRangeItems)
		return graph.Value{}
	}
	p.rangeItems += int((span + 1) * cost)
	items := make([]graph.Value, span+1)
	for i := range items {
		items[i] = item(first + int64(i)*step)
	}
	return graph.List(items...)
}

func cutLastRune(s string) (before string, last rune) {
	last, size := utf8.DecodeLastRuneInString(s)
	return s[:len(s)-size], last
}
