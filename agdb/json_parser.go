package agdb

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/pipe"
)

// A place is a line and a column, from 1.
type place struct{ line, column int }

func (p place) after(text []byte) place {
	if last := bytes.LastIndexByte(text, '\n'); last >= 0 {
		p, text = place{p.line + bytes.Count(text, []byte{'\n'}), 1}, text[last+1:]
	}
	for _, b := range text {
		p.column += slice.OneIf(utf8.RuneStart(b))
	}
	return p
}

func (p place) blame(err error) error { return &SyntaxError{p.line, p.column, err} }

// A parser reads one JSON text, led by codecs. After its first error it stands at the end, and reads zero values.
type parser struct {
	text   []byte
	at     int
	start  place
	limits pipe.Limits
	depth  int
	held   int64
	err    error
}

// parse reads a text that is one T.
func parse[T any](c codec[T], text []byte, start place, limits pipe.Limits) (T, error) {
	p, value := &parser{text: text, start: start, limits: limits}, new(T)
	c.read(p, value)
	if p.skipSpace() < len(text) {
		p.expected("the end of the text")
	}
	if p.err != nil {
		return *new(T), p.err
	}
	return *value, nil
}

func (p *parser) failAt(at int, err error) {
	if p.err == nil {
		p.err = p.start.after(p.text[:at]).blame(err)
	}
	p.at = len(p.text)
}

func (p *parser) expected(what string) {
	found := "the end of the text"
	if rest := p.text[p.skipSpace():]; len(rest) > 0 {
		end := bytes.IndexAny(rest, " \t\r\n,:[]{}")
		if end < 0 {
			end = len(rest)
		}
		found = fmt.Sprintf("%.40q", rest[:max(end, 1)])
		if rest[0] == '"' {
			found = fmt.Sprintf("%.40s", bytes.ToValidUTF8(rest[:end], nil))
		}
	}
	p.failAt(p.at, invalid("expected %s, found %s", what, found))
}

// hold counts what a list's item takes, since that can be many times its text.
func (p *parser) hold(bytes uintptr) {
	const growth = 3
	p.held += growth * int64(bytes)
	if p.held > p.limits.Memory {
		p.failAt(p.at, fmt.Errorf("%w: the query is larger than the memory budget of %d bytes", ErrLimit, p.limits.Memory))
	}
}

func isSpace(b byte) bool { return b == ' ' || b == '\n' || b == '\t' || b == '\r' }

func (p *parser) skipSpace() int {
	for p.at < len(p.text) && isSpace(p.text[p.at]) {
		p.at++
	}
	return p.at
}

func (p *parser) sees(b byte) bool { return p.skipSpace() < len(p.text) && p.text[p.at] == b }

func (p *parser) accept(word string) bool {
	if !bytes.HasPrefix(p.text[p.skipSpace():], []byte(word)) {
		return false
	}
	p.at += len(word)
	return true
}

func (p *parser) expect(word string) {
	if !p.accept(word) {
		p.expected(strconv.Quote(word))
	}
}

// sequence = open [ item { "," item } ] end
func (p *parser) sequence(open, end string, item func()) {
	p.expect(open)
	if p.accept(end) {
		return
	}
	for item(); p.accept(","); {
		item()
	}
	if !p.accept(end) {
		p.expected(`"," or ` + strconv.Quote(end))
	}
}

// choice reads a string that is one of the names, and returns which, or 0 after an error.
func (p *parser) choice(what string, names []string) int {
	start := p.skipSpace()
	if !p.sees('"') {
		p.expected(what + " in quotes")
	}
	name := p.quoted()
	i := slices.IndexFunc(names, func(known string) bool { return known == string(name) })
	if i < 0 && len(names) == 0 {
		p.failAt(start, invalid("expected an empty object, found the field %.40q", name))
	} else if i < 0 {
		p.failAt(start, invalid("%.40q is not %s; expected one of %s", name, what, strings.Join(names, ", ")))
	}
	return max(i, 0)
}

// quoted reads a string. The result may be part of the text.
func (p *parser) quoted() []byte {
	start, escaped := p.skipSpace(), false
	if !p.accept(`"`) {
		p.expected("a string")
	}
	for p.at < len(p.text) {
		switch r, size := utf8.DecodeRune(p.text[p.at:]); {
		case r == '"':
			p.at++
			if escaped {
				return unescape(p.text[start:p.at])
			}
			return p.text[start+1 : p.at-1]
		case r == '\\':
			escaped = true
			p.skipEscape()
		case r < ' ':
			p.failAt(p.at, invalid("a string is not closed, or holds the control character %q", r))
		case r == utf8.RuneError && size == 1:
			p.failAt(p.at, invalid("a string is not valid UTF-8"))
		default:
			p.at += size
		}
	}
	p.failAt(start, invalid("a string is not closed"))
	return nil
}

// skipEscape is stricter than encoding/json, which replaces half of a surrogate pair without a word.
func (p *parser) skipEscape() {
	const unitLength = len(`\u0000`)
	rest := p.text[p.at:]
	unit := func(text []byte) rune {
		if len(text) >= unitLength && bytes.HasPrefix(text, []byte(`\u`)) {
			if n, err := strconv.ParseUint(string(text[2:unitLength]), 16, 16); err == nil {
				return rune(n)
			}
		}
		return -1
	}
	switch first := unit(rest); {
	case len(rest) > 1 && strings.IndexByte(`"\/bfnrt`, rest[1]) >= 0:
		p.at += 2
	case first >= 0 && !utf16.IsSurrogate(first):
		p.at += unitLength
	case first >= 0 && utf16.DecodeRune(first, unit(rest[unitLength:])) != utf8.RuneError:
		p.at += 2 * unitLength
	default:
		p.failAt(p.at, invalid("a string has an invalid escape"))
	}
}

func unescape(checked []byte) []byte {
	var text string
	_ = json.Unmarshal(checked, &text) // quoted has checked all that this could refuse
	return []byte(text)
}

// number = [ "-" ] ( "0" | digits ) [ "." digits ] [ ( "e" | "E" ) [ "+" | "-" ] digits ]
func readNumber[T any](p *parser, what string, convert func(string) (T, error)) (n T) {
	start, plain := p.skipSpace(), true
	for ; p.at < len(p.text) && strings.IndexByte("0123456789-+.eE", p.text[p.at]) >= 0; p.at++ {
		plain = plain && p.text[p.at] >= '0' && p.text[p.at] <= '9'
	}
	if text := p.text[start:p.at]; plain && len(text) > 0 && text[0] != '0' || json.Valid(text) {
		if n, err := convert(string(text)); err == nil {
			return n
		}
	}
	p.at = start
	p.expected(what)
	return n
}
