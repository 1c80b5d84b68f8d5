package eqlsyntax

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

type tokenKind uint8

const (
	endOfText tokenKind = iota
	bareWord
	quotedWord
	keyword
	symbol
)

type token struct {
	kind     tokenKind
	at       int
	text     string // as written, or with its quotes and escapes resolved
	name     string // a symbol, or a keyword in lower case
	verbatim int    // where a quoted word's text stands in the source, or 0 if it has escapes
}

func (t token) isValue() bool { return t.kind == bareWord || t.kind == quotedWord }

func (t token) String() string {
	switch t.kind {
	case endOfText:
		return "the end of the text"
	case keyword:
		return "the keyword " + t.text
	}
	return fmt.Sprintf("%.40q", t.text)
}

var keywords = func() map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(`get lookup from group primary where traverse end show as format with
		ordering filtering nulltraversal ascending descending unique uniquecount isnotnull
		and or not in notin like contains containsnot beginswith endswith true false null`) {
		set[word] = true
	}
	return set
}()

const (
	longestKeyword = len("nulltraversal")
	byteOrderMark  = "\uFEFF"
)

var errOpenRaw = errors.New("this raw string is never closed")

type lexer struct {
	text string
	at   int
}

// next returns the next token, and with an error one that has only its place.
func (l *lexer) next() (token, error) {
	l.skipBlanks()
	rest, t := l.text[l.at:], token{at: l.at}
	switch n := symbolLength(rest); {
	case rest == "":
		return t, nil
	case n > 0:
		t.kind, t.text, t.name = symbol, rest[:n], rest[:n]
	case isQuote(rest[0]):
		return l.quoted()
	case len(rest) > 1 && rest[0] == 'r' && isQuote(rest[1]):
		return l.raw()
	default:
		t.kind, t.text = bareWord, rest[:wordLength(rest)]
		if len(t.text) <= longestKeyword {
			if lower := strings.ToLower(t.text); keywords[lower] {
				t.kind, t.name = keyword, lower
			}
		}
	}
	l.at += len(t.text)
	return t, nil
}

// nodeKind returns what follows get or lookup: a run of anything but blanks, or the start of a parameter.
func (l *lexer) nodeKind() (token, error) {
	l.skipBlanks()
	rest := l.text[l.at:]
	if rest == "" || rest[0] == '@' {
		return l.next()
	}
	if end := strings.IndexFunc(rest, unicode.IsSpace); end >= 0 {
		rest = rest[:end]
	}
	l.at += len(rest)
	return token{kind: bareWord, at: l.at - len(rest), text: rest}, nil
}

func (l *lexer) skipBlanks() {
	rest := l.text[l.at:]
	for {
		rest = strings.TrimLeftFunc(rest, unicode.IsSpace)
		if !strings.HasPrefix(rest, "#") {
			break
		}
		_, rest, _ = strings.Cut(rest, "\n")
	}
	l.at = len(l.text) - len(rest)
}

func isQuote(c byte) bool { return c == '"' || c == '\'' }

func symbolLength(s string) int {
	switch s[:min(2, len(s))] {
	case "":
		return 0
	case "!=", "<=", ">=", "//":
		return 2
	}
	if strings.IndexByte("@()[],=<>+-*/%", s[0]) >= 0 {
		return 1
	}
	return 0
}

func wordLength(s string) int {
	for i, r := range s {
		if unicode.IsSpace(r) || symbolLength(s[i:]) > 0 {
			return i
		}
	}
	return len(s)
}

func (l *lexer) raw() (token, error) {
	start := l.at + len(`r"`)
	text, _, closed := strings.Cut(l.text[start:], l.text[start-1:start])
	if !closed {
		return token{at: l.at}, errOpenRaw
	}
	t := token{kind: quotedWord, at: l.at, text: text, verbatim: start}
	l.at = start + len(text) + 1
	return t, nil
}

func (l *lexer) quoted() (token, error) {
	quote, start := l.text[l.at], l.at+1
	end, escaped := start, false
	for ; end < len(l.text) && l.text[end] != quote && l.text[end] != '\n'; end++ {
		if l.text[end] == '\\' {
			end, escaped = end+1, true
		}
	}
	if end >= len(l.text) || l.text[end] != quote {
		return token{at: l.at}, errors.New("this string is not closed on its line")
	}
	t := token{kind: quotedWord, at: l.at, text: l.text[start:end], verbatim: start}
	if escaped {
		text, rest := unescape(t.text, quote)
		if rest != "" {
			return token{at: end - len(rest)}, errors.New(`this escape is invalid: write \\ for a backslash, or use a raw string, r"..."`)
		}
		t.text, t.verbatim = text, 0
	}
	l.at = end + 1
	return t, nil
}

// unescape resolves Go's string escapes. It stops at an invalid one, and returns the rest from there.
func unescape(s string, quote byte) (text, rest string) {
	var out []byte
	for {
		i := strings.IndexByte(s, '\\')
		if i < 0 {
			return string(out) + s, ""
		}
		out, s = append(out, s[:i]...), s[i:]
		escapable := quote
		if strings.HasPrefix(s, `\"`) {
			escapable = '"'
		}
		r, multibyte, tail, err := strconv.UnquoteChar(s, escapable)
		switch {
		case err != nil:
			return "", s
		case multibyte:
			out = utf8.AppendRune(out, r)
		default:
			out = append(out, byte(r))
		}
		s = tail
	}
}
