package program

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"
)

// A Position is a place in the text of a query. The zero Position is no place.
type Position struct {
	text   *string
	offset int
}

// PositionIn returns the place at a byte offset in a text, so that another query language can report its
// mistakes in the same way.
func PositionIn(text string, offset int) Position {
	return Position{&text, min(max(offset, 0), len(text))}
}

// PositionAt is PositionIn for a parser, whose positions share one text.
func PositionAt(text *string, offset int) Position { return Position{text, offset} }

// Errorf formats an error as [fmt.Errorf] does. If the position is a place, the error is a [*SyntaxError].
func (p Position) Errorf(format string, args ...any) error {
	err := fmt.Errorf(format, args...)
	if p.text == nil {
		return err
	}
	before, after := (*p.text)[:p.offset], (*p.text)[p.offset:]
	line := strings.Count(before, "\n") + 1
	before = before[strings.LastIndexByte(before, '\n')+1:]
	after, _, _ = strings.Cut(after, "\n")
	return &SyntaxError{
		Line: line, Column: utf8.RuneCountInString(before) + 1, Message: err.Error(),
		excerpt: excerpt(before, strings.TrimSuffix(after, "\r")), cause: err,
	}
}

// A SyntaxError is a mistake at a place in the text of a query.
type SyntaxError struct {
	Line, Column int // from 1; a column is a Unicode code point
	Message      string

	excerpt string
	cause   error
}

// Error returns the place and the message on one line.
func (e *SyntaxError) Error() string {
	return fmt.Sprintf("line %d, column %d: %s", e.Line, e.Column, e.Message)
}

// Unwrap returns the error that was placed.
func (e *SyntaxError) Unwrap() error { return e.cause }

// Excerpt returns two lines: the line of the query, cut short if it is long, and a caret under the place.
func (e *SyntaxError) Excerpt() string { return e.excerpt }

func excerpt(before, after string) string {
	const maxBefore, maxAfter = 60, 40
	start := len(before)
	for range maxBefore {
		_, size := utf8.DecodeLastRuneInString(before[:start])
		start -= size
	}
	if start > 0 {
		before = "..." + before[start:]
	}
	before = visible(before)
	return before + visible(Shorten(after, maxAfter)) + "\n" + strings.Repeat(" ", cells(before)) + "^"
}

// Shorten cuts s after a number of characters, and shows that it did.
func Shorten(s string, characters int) string {
	for i := range s {
		characters--
		if characters < 0 {
			return s[:i] + "..."
		}
	}
	return s
}

// visible escapes what a terminal would hide or obey.
func visible(s string) string {
	var b strings.Builder
	for _, r := range s {
		switch {
		case r == '\t':
			b.WriteByte(' ')
		case unicode.IsPrint(r):
			b.WriteRune(r)
		default:
			b.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		}
	}
	return b.String()
}

// cells returns how wide s is on a terminal.
func cells(s string) (n int) {
	for _, r := range s {
		if kind := width.LookupRune(r).Kind(); kind == width.EastAsianWide || kind == width.EastAsianFullwidth {
			n += 2
		} else if !unicode.Is(unicode.Mn, r) {
			n++
		}
	}
	return n
}
