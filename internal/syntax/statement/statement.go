// Package statement splits a stream of Gremlin text into statements.
//
// A statement ends at a semicolon or with its line, unless a bracket, string or comment is open, or a dot
// ends that line or starts the next. Blank lines and comments between the two lines do not count.
package statement

import (
	"errors"
	"fmt"
	"io"
	"iter"
	"strings"
	"unicode/utf8"

	"github.com/wendgraph/wend/internal/base/limit"
)

// A Statement is text for the parser, without the blanks, comments and semicolon around it.
type Statement struct {
	Text         string
	Line, Column int // where Text starts in the input, from 1
}

// Split yields each statement as soon as it is known to be complete, and stops after an error. An unfinished
// last statement is yielded too, for the parser to report. A maxLength of zero is the default query length.
//
// The writer of a pipe may be waiting for an answer, so there Split looks for a leading dot only in input
// that has already arrived. It reads ahead, so r is of no use afterwards.
func Split(r io.Reader, maxLength int) iter.Seq2[Statement, error] {
	maxLength = limit.PositiveOr(maxLength, limit.QueryLength)
	return func(yield func(Statement, error) bool) {
		in, s := newInput(r), splitter{maxLength: maxLength, line: 1}
		for {
			chunk, arrived := in.next(!s.atLineEnd)
			s.feed(chunk.data)
			atEnd := errors.Is(chunk.err, io.EOF)
			if atEnd {
				s.endInput()
			} else if !arrived {
				s.finish()
			}
			for _, statement := range s.finished {
				if !yield(statement, nil) {
					return
				}
			}
			s.finished = s.finished[:0]
			switch {
			case s.err != nil:
				yield(Statement{}, s.err)
			case chunk.err == nil:
				continue
			case !atEnd:
				yield(Statement{}, chunk.err)
			}
			return
		}
	}
}

// Complete reports whether a shell can run what was typed, or should ask for another line.
func Complete(text string) bool {
	s := splitter{maxLength: len(text) + 1}
	s.feed([]byte(text + "\n"))
	return s.mode == inCode && (s.length == 0 || s.atLineEnd)
}

// A mode is what kind of text the next byte is in.
type mode uint8

const (
	inCode     mode = iota
	afterSlash      // which may start a comment
	inString
	afterBackslash
	inLineComment
	inBlockComment
	afterStar // which may end a block comment
)

// A splitter is a state machine that takes one byte at a time, so it does not matter where reads divide the input.
//
// It cannot tell at the end of a line whether the statement is over. After "g.V()" and a line break it sets
// atLineEnd, and the next byte of code decides: a dot goes on, as in ".out()", and anything else finishes the
// statement and starts another. Blanks and comments are added to text on trial, and length says how much of
// text is certain.
type splitter struct {
	maxLength    int
	line, column int
	mode         mode
	quote        byte // that opened the string
	depth        int  // of open brackets
	commentLine  int  // where the open block comment began

	current   Statement
	text      []byte
	length    int  // of text, up to its last byte that is not a blank or in a comment
	last      byte // that byte
	atLineEnd bool // the statement is complete unless a dot follows

	finished []Statement
	err      error
}

func (s *splitter) feed(data []byte) {
	for _, c := range data {
		if s.err != nil {
			return
		}
		if s.mode == afterSlash {
			s.resolveSlash(c)
		} else {
			s.take(c)
		}
		if c == '\n' {
			s.line, s.column = s.line+1, 0
		} else if utf8.RuneStart(c) {
			s.column++
		}
		if s.length == len(byteOrderMark) && string(s.text) == byteOrderMark {
			s.text, s.length, s.column = s.text[:0], 0, s.column-1
		}
	}
}

const byteOrderMark = "\uFEFF"

// resolveSlash takes the byte after a slash, which shows whether that starts a comment.
func (s *splitter) resolveSlash(c byte) {
	switch c {
	case '/':
		s.mode = inLineComment
	case '*':
		s.mode, s.commentLine = inBlockComment, s.line
	default:
		s.mode = inCode
		s.addCode('/', s.column)
		s.take(c)
		return
	}
	s.addFiller('/')
	s.addFiller(c)
}

func (s *splitter) take(c byte) {
	switch s.mode {
	case inString, afterBackslash:
		switch {
		case s.mode == afterBackslash:
			s.mode = inString
		case c == '\\':
			s.mode = afterBackslash
		case c == s.quote:
			s.mode = inCode
		}
		s.addCode(c, s.column+1)
	case inBlockComment, afterStar:
		s.takeComment(c)
	case inLineComment:
		s.addFiller(c)
		if c == '\n' {
			s.mode = inCode
			s.endLine()
		}
	default:
		s.takeCode(c)
	}
}

func (s *splitter) takeComment(c byte) {
	s.addFiller(c)
	switch {
	case c == '/' && s.mode == afterStar:
		s.mode = inCode
	case c == '*':
		s.mode = afterStar
	default:
		s.mode = inBlockComment
	}
}

func (s *splitter) takeCode(c byte) {
	switch {
	case c == '/':
		s.mode = afterSlash
	case c == '\n':
		s.addFiller(c)
		s.endLine()
	case strings.IndexByte(" \t\r\f\v", c) >= 0:
		s.addFiller(c)
	case c == ';' && s.depth == 0:
		s.finish()
	default:
		s.addCode(c, s.column+1)
		switch c {
		case '\'', '"':
			s.mode, s.quote = inString, c
		case '(', '[', '{':
			s.depth++
		case ')', ']', '}':
			s.depth = max(0, s.depth-1)
		}
	}
}

func (s *splitter) endInput() {
	if s.mode == afterSlash && s.err == nil {
		s.addCode('/', s.column)
	}
	if s.err != nil {
		return
	}
	if s.mode == inBlockComment || s.mode == afterStar {
		s.err = fmt.Errorf("line %d: this comment is never closed", s.commentLine)
		if !s.atLineEnd {
			return // the comment may have swallowed the rest of the statement
		}
	}
	s.finish()
}

func (s *splitter) endLine() { s.atLineEnd = s.length > 0 && s.depth == 0 && s.last != '.' }

// addFiller adds a blank or a byte of a comment, which belongs to the statement only if more code follows.
func (s *splitter) addFiller(c byte) {
	if s.length > 0 && len(s.text) < s.maxLength {
		s.text = append(s.text, c)
	}
}

// addCode adds a byte that is certain to belong to a statement, which may be the next one.
func (s *splitter) addCode(c byte, column int) {
	if s.atLineEnd && c != '.' {
		s.finish()
	}
	if s.length == 0 {
		s.current = Statement{Line: s.line, Column: column}
	}
	if len(s.text) >= s.maxLength {
		s.err = fmt.Errorf("line %d: %w: the statement is longer than %d bytes", s.current.Line, limit.ErrExceeded, s.maxLength)
		return
	}
	s.text = append(s.text, c)
	s.length, s.last, s.atLineEnd = len(s.text), c, false
}

func (s *splitter) finish() {
	if s.length > 0 {
		s.current.Text = string(s.text[:s.length])
		s.finished = append(s.finished, s.current)
	}
	s.text, s.length, s.atLineEnd = s.text[:0], 0, false
}
