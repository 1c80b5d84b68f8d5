// Package jsontree reads JSON as a stream of small trees, and writes JSON without types.
//
// Unlike encoding/json it keeps the order of members and the digits of numbers, knows the line and column
// of each value, and stops at a limit of size before it has buffered a value.
package jsontree

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/text"
	"github.com/wendgraph/wend/persist/internal/load"
)

// maxDepth allows for GraphSON, which spends two levels of JSON on each level of a value.
const maxDepth = 2*graph.MaxDepth + 20

// A Parser reads the JSON values of a source. After an error it is of no further use.
type Parser struct {
	source       *load.Source
	in           *bufio.Reader
	limit, size  int // of a record
	line, column int // of the next byte
	previous     byte
	depth        int
	text         []byte
	strings      load.Strings
}

// NewParser returns a parser that takes records of up to limit bytes.
func NewParser(source *load.Source, limit int) *Parser {
	return &Parser{source: source, in: bufio.NewReader(source), limit: limit, line: 1, column: 1}
}

// Here returns the position of the next byte.
func (p *Parser) Here() load.Position { return p.source.At(p.line, p.column) }

// StartRecord counts towards the limit from zero again.
func (p *Parser) StartRecord() { p.size = 0 }

// Record reads a value as a record of its own.
func (p *Parser) Record() (Node, error) {
	p.StartRecord()
	return p.Value()
}

// Peek skips white space and returns the next byte, or io.EOF.
func (p *Parser) Peek() (byte, error) {
	for {
		next, err := p.in.Peek(1)
		if err != nil {
			return 0, err
		}
		if b := next[0]; b != ' ' && b != '\n' && b != '\r' && b != '\t' {
			return b, nil
		}
		p.size-- // white space does not count towards the limit
		_, _ = p.take()
	}
}

func (p *Parser) take() (byte, error) {
	b, err := p.in.ReadByte()
	if err != nil {
		return 0, p.cutShort(err)
	}
	p.size++
	if p.size > p.limit {
		return 0, p.Here().Wrap(load.TooLarge(p.limit))
	}
	switch {
	case b == '\n' && p.previous == '\r':
	case b == '\n' || b == '\r':
		p.line, p.column = p.line+1, 1
	case utf8.RuneStart(b):
		p.column++
	}
	p.previous = b
	return b, nil
}

func (p *Parser) cutShort(err error) error {
	if errors.Is(err, io.EOF) {
		return p.Here().Errorf("the JSON ends too soon")
	}
	return err
}

// skip takes the next byte if it is b.
func (p *Parser) skip(b byte) (bool, error) {
	next, err := p.Peek()
	if err != nil || next != b {
		return false, p.cutShort(err)
	}
	_, err = p.take()
	return true, err
}

func (p *Parser) expect(b byte, what string) error {
	if found, err := p.skip(b); found || err != nil {
		return err
	}
	r, _, _ := p.in.ReadRune()
	return p.Here().Errorf("expected %s, found %q", what, r)
}

// sequence calls item for each of the parts between brackets. A comma may follow the last.
func (p *Parser) sequence(opener, closer byte, item func() error) error {
	if err := p.expect(opener, strconv.QuoteRune(rune(opener))); err != nil {
		return err
	}
	p.depth++
	if p.depth > maxDepth {
		return p.Here().Errorf("the JSON is nested more than %d deep", maxDepth)
	}
	for first := true; ; first = false {
		closed, err := p.skip(closer)
		if !closed && err == nil && !first {
			err = p.expect(',', "a comma or a closing bracket")
			if err == nil {
				closed, err = p.skip(closer)
			}
		}
		if !closed && err == nil {
			err = item()
		}
		if closed || err != nil {
			p.depth--
			return err
		}
	}
}

// Items reads an array, and calls item to read each value in it.
func (p *Parser) Items(item func() error) error { return p.sequence('[', ']', item) }

// Records reads an array, and hands each value in it to take.
func (p *Parser) Records(take func(Node) error) error {
	return p.Items(func() error {
		n, err := p.Record()
		p.StartRecord()
		if err != nil {
			return err
		}
		return take(n)
	})
}

// Members reads an object, and calls member to read the value of each name.
func (p *Parser) Members(member func(name string) error) error {
	return p.sequence('{', '}', func() error {
		name, err := p.string()
		if err != nil {
			return err
		}
		if err := p.expect(':', "a colon"); err != nil {
			return err
		}
		return member(name)
	})
}

// Value reads any value. With an error it returns as much of the value as it has read.
func (p *Parser) Value() (n Node, err error) {
	first, err := p.Peek()
	if err != nil {
		return n, p.cutShort(err)
	}
	n.line, n.column = uint32(p.line), uint32(p.column)
	least := p.size + load.LeastSize
	add := func(name string) error {
		item, err := p.Value()
		item.Name = name
		n.Items = append(n.Items, item)
		return err
	}
	switch first {
	case '{':
		n.Kind, err = Object, p.Members(add)
	case '[':
		n.Kind, err = Array, p.Items(func() error { return add("") })
	case '"':
		n.Kind = String
		n.Text, err = p.string()
	default:
		n.Kind, n.Text, err = p.word()
	}
	p.size = max(p.size, least)
	return n, err
}

// NaN and Infinity are not JSON, but Python and Jackson write them.
var words = map[string]Kind{"null": Null, "true": Bool, "false": Bool, "NaN": Number, "Infinity": Number, "-Infinity": Number}

func (p *Parser) word() (Kind, string, error) {
	at := p.Here()
	for p.text = p.text[:0]; ; {
		next, err := p.in.Peek(1)
		if err != nil && !errors.Is(err, io.EOF) {
			return 0, "", err
		}
		if err != nil || !inWord(next[0]) {
			break
		}
		b, err := p.take()
		if err != nil {
			return 0, "", err
		}
		p.text = append(p.text, b)
	}
	if isNumber(p.text) {
		return Number, string(p.text), nil
	}
	if kind, ok := words[string(p.text)]; ok {
		return kind, string(p.text), nil
	}
	if len(p.text) == 0 {
		r, _, _ := p.in.ReadRune()
		p.text = utf8.AppendRune(p.text, r)
	}
	return 0, "", at.Errorf("expected a JSON value, found %s", load.Quote(p.text))
}

func inWord(b byte) bool { return b-'0' <= 9 || b|0x20-'a' < 26 || b == '-' || b == '+' || b == '.' }

func (p *Parser) string() (string, error) {
	if err := p.expect('"', "a name in double quotes"); err != nil {
		return "", err
	}
	at := p.Here()
	for p.text = p.text[:0]; ; {
		b, err := p.take()
		switch {
		case err != nil:
			return "", err
		case b == '"':
			return p.strings.Of(p.text), nil
		case b == '\n' || b == '\r':
			return "", at.Errorf("the string is not closed on its line")
		case b != '\\':
			p.text = append(p.text, b)
			continue
		}
		r, err := p.escape()
		if err != nil {
			return "", p.Here().Wrap(err)
		}
		p.text = utf8.AppendRune(p.text, r)
	}
}

var escapes = map[byte]rune{'"': '"', '\\': '\\', '/': '/', 'b': '\b', 'f': '\f', 'n': '\n', 'r': '\r', 't': '\t'}

// escape reads what follows a backslash.
func (p *Parser) escape() (rune, error) {
	b, err := p.take()
	if r, ok := escapes[b]; ok || err != nil {
		return r, err
	}
	if b != 'u' {
		return 0, errors.New(`this is no escape of JSON; a backslash is written \\`)
	}
	r, err := p.hex()
	if err != nil || !utf16.IsSurrogate(r) {
		return r, err
	}
	var low rune
	if next, _ := p.in.Peek(2); string(next) == `\u` {
		_, _ = p.take()
		_, _ = p.take()
		low, err = p.hex()
		if err != nil {
			return 0, err
		}
	}
	if joined := utf16.DecodeRune(r, low); joined != utf8.RuneError {
		return joined, nil
	}
	return 0, fmt.Errorf(`\u%04x is half of a character`, r)
}

func (p *Parser) hex() (r rune, err error) {
	var digits [4]byte
	for i := range digits {
		digits[i], err = p.take()
		if err != nil {
			return 0, err
		}
	}
	n, err := strconv.ParseUint(string(digits[:]), 16, 16)
	if err != nil {
		return 0, errors.New(`\u needs four hexadecimal digits`)
	}
	return rune(n), nil
}

// Glimpse returns the values at the start of a text, of which the last may be incomplete. It also reports whether
// they are complete.
func Glimpse(head []byte) (values []Node, complete bool) {
	p := NewParser(&load.Source{Reader: text.NewReader(bytes.NewReader(head), "")}, math.MaxInt/2)
	for {
		if _, err := p.Peek(); err != nil {
			return values, true
		}
		n, err := p.Value()
		values = append(values, n)
		if err != nil {
			return values, false
		}
	}
}

// Object returns an empty object at the position of the next byte, for a caller of Members to fill.
func (p *Parser) Object() Node {
	return Node{Kind: Object, line: uint32(p.line), column: uint32(p.column)}
}
