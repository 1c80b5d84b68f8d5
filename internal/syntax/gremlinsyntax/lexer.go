package gremlinsyntax

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/wendgraph/wend/internal/program"
)

type lexemeKind uint8

const (
	lexEnd lexemeKind = iota
	lexName
	lexNumber
	lexString
	lexSymbol
)

// A lexeme is a word of the text. The name token is taken, by Gremlin's enums.
type lexeme struct {
	kind   lexemeKind
	text   string // of a string, its content
	offset int
}

func (l lexeme) is(symbol string) bool { return l.kind == lexSymbol && l.text == symbol }

func (l lexeme) String() string {
	switch l.kind {
	case lexEnd:
		return "the end of the query"
	case lexString:
		return "a string"
	}
	return strconv.Quote(program.Shorten(l.text, 40))
}

// A lexer keeps the first error, and from then on is at the end of the text, which ends the parser's loops.
type lexer struct {
	text   *string
	offset int
	err    error
}

func (l *lexer) position(offset int) program.Position { return program.PositionAt(l.text, offset) }

func (l *lexer) fail(offset int, format string, args ...any) {
	if l.err == nil {
		l.err = l.position(offset).Errorf(format, args...)
	}
	l.offset = len(*l.text)
}

func (l *lexer) scan() lexeme {
	l.skipBlanks()
	start, rest := l.offset, (*l.text)[l.offset:]
	if rest == "" {
		return lexeme{offset: start}
	}
	if rest[0] == '\'' || rest[0] == '"' {
		return lexeme{lexString, l.scanString(), start}
	}
	kind, length := lexName, program.NameLength(rest)
	if length == 0 {
		kind, length = lexNumber, numberLength(rest)
	}
	if length == 0 {
		kind = lexSymbol
		_, length = utf8.DecodeRuneInString(rest)
		if strings.HasPrefix(rest, "..") {
			length = 2
		}
	}
	l.offset += length
	return lexeme{kind, rest[:length], start}
}

func (l *lexer) skipBlanks() {
	for {
		rest := strings.TrimLeftFunc((*l.text)[l.offset:], unicode.IsSpace)
		l.offset = len(*l.text) - len(rest)
		switch {
		case strings.HasPrefix(rest, "//"):
			comment, _, _ := strings.Cut(rest, "\n")
			l.offset += len(comment)
		case strings.HasPrefix(rest, "/*"):
			if comment, _, closed := strings.Cut(rest[2:], "*/"); closed {
				l.offset += len(comment) + len("/**/")
			} else {
				l.fail(l.offset, "this comment is never closed")
			}
		default:
			return
		}
	}
}

func isDigitAt(s string, i int) bool { return i < len(s) && '0' <= s[i] && s[i] <= '9' }

// numberLength takes in all that could be meant as one number, so that 12abc is reported whole.
func numberLength(s string) int {
	if !isDigitAt(s, 0) && (s[0] != '.' || !isDigitAt(s, 1)) {
		return 0
	}
	for i := 1; i < len(s); i++ {
		switch c := s[i]; {
		case isDigitAt(s, i), c == '_', 'a' <= c && c <= 'z', 'A' <= c && c <= 'Z':
		case c == '.' && isDigitAt(s, i+1):
		case (c == '+' || c == '-') && (s[i-1] == 'e' || s[i-1] == 'E'):
		default:
			return i
		}
	}
	return len(s)
}

// string = "'" {character | escape} "'" | '"' {character | escape} '"'
func (l *lexer) scanString() string {
	start := l.offset
	rest := (*l.text)[start+1:]
	stops := (*l.text)[start:start+1] + `\`
	var content []byte
	for {
		i := strings.IndexAny(rest, stops)
		if i < 0 {
			l.fail(start, "this string is never closed")
			return ""
		}
		content = append(content, rest[:i]...)
		l.offset = len(*l.text) - len(rest) + i + 1
		if rest[i] != '\\' {
			return string(content) // a copy, so that a stored value does not keep the whole query alive
		}
		var ok bool
		content, rest, ok = appendEscape(content, rest[i+1:])
		if !ok {
			l.fail(l.offset-1, `this is not a valid escape; write \\ for a backslash`)
			return ""
		}
	}
}

// escape = "\" ("b" | "t" | "n" | "f" | "r" | '"' | "'" | "\" | "$" | newline | octal digits | "u" 4 hex digits)
func appendEscape(b []byte, s string) (_ []byte, rest string, ok bool) {
	const written, meant = `btnfr"'\$`, "\b\t\n\f\r\"'\\$"
	if s == "" {
		return b, s, true
	}
	if i := strings.IndexByte(written, s[0]); i >= 0 {
		return append(b, meant[i]), s[1:], true
	}
	rest, ok = strings.CutPrefix(strings.TrimPrefix(s, "\r"), "\n")
	if ok {
		return b, rest, true
	}
	for digits := min(3, len(s)); digits > 0; digits-- {
		if n, err := strconv.ParseUint(s[:digits], 8, 8); err == nil {
			return utf8.AppendRune(b, rune(n)), s[digits:], true
		}
	}
	r, rest, ok := cutCodeUnit(s)
	if ok && utf16.IsSurrogate(r) {
		var low rune
		rest, ok = strings.CutPrefix(rest, `\`)
		if ok {
			low, rest, _ = cutCodeUnit(rest)
		}
		r = utf16.DecodeRune(r, low)
		ok = r != utf8.RuneError
	}
	return utf8.AppendRune(b, r), rest, ok
}

func cutCodeUnit(s string) (unit rune, rest string, ok bool) {
	const digits = 4
	rest = strings.TrimLeft(s, "u")
	if len(rest) == len(s) || len(rest) < digits {
		return 0, s, false
	}
	n, err := strconv.ParseUint(rest[:digits], 16, 16)
	return rune(n), rest[digits:], err == nil
}
