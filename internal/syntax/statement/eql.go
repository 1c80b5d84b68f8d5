package statement

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"iter"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/wendgraph/wend/internal/base/limit"
	"github.com/wendgraph/wend/internal/syntax/eqlsyntax"
)

// SplitEQL is [Split] for EQL. A statement ends with its line, unless a bracket or a raw string is open, the
// line ends with a keyword, an operator or a comma that needs more, or the next line starts with a keyword
// or a symbol. Blank lines and comments between the two do not count. Outside a raw string, a line that
// starts with get or lookup always starts a statement.
//
// On a pipe, SplitEQL looks for a next line only in input that has already arrived.
func SplitEQL(r io.Reader, maxLength int) iter.Seq2[Statement, error] {
	maxLength = limit.PositiveOr(maxLength, limit.QueryLength)
	return func(yield func(Statement, error) bool) {
		in, s := newInput(r), eqlSplitter{maxLength: maxLength, yield: yield}
		for !s.stopped {
			chunk, arrived := in.next(s.length == 0 || len(s.partial) > 0 || s.outline.Unfinished())
			s.feed(chunk.data)
			switch {
			case errors.Is(chunk.err, io.EOF):
				s.endLine()
				s.finish()
				return
			case chunk.err != nil:
				s.emit(Statement{}, chunk.err)
			case !arrived:
				s.finish()
			}
		}
	}
}

// CompleteEQL is [Complete] for EQL.
func CompleteEQL(text string) bool {
	var outline eqlsyntax.Outline
	for line := range strings.Lines(text) {
		if !outline.Continues(line) && !eqlsyntax.Blank(line) {
			outline = eqlsyntax.Outline{}
		}
		outline.Add(line)
	}
	return !outline.Unfinished()
}

// An eqlSplitter gathers lines, and asks an outline of the statement so far whether each new one belongs to it.
type eqlSplitter struct {
	maxLength int
	yield     func(Statement, error) bool
	stopped   bool

	lines   int    // that have ended
	partial []byte // the line being read

	current Statement
	outline eqlsyntax.Outline
	text    []byte
	length  int // of text, without the blank lines at its end
}

func (s *eqlSplitter) emit(statement Statement, err error) {
	if !s.stopped {
		wantsMore := s.yield(statement, err)
		s.stopped = !wantsMore || err != nil
	}
}

func (s *eqlSplitter) feed(data []byte) {
	for line := range bytes.Lines(data) {
		if s.stopped {
			return
		}
		s.partial = append(s.partial, line...)
		if line[len(line)-1] == '\n' {
			s.endLine()
		} else if len(s.partial) > s.maxLength+chunkSize { // with room for blanks around a statement
			s.endLine()
			s.tooLong(s.lines)
		}
	}
}

func (s *eqlSplitter) tooLong(line int) {
	s.emit(Statement{}, fmt.Errorf("line %d: %w: the statement is longer than %d bytes", line, limit.ErrExceeded, s.maxLength))
}

func (s *eqlSplitter) endLine() {
	line := string(s.partial)
	s.partial, s.lines = s.partial[:0], s.lines+1
	if s.lines == 1 {
		line = strings.TrimPrefix(line, byteOrderMark)
	}
	if eqlsyntax.Blank(line) && !s.outline.InString() {
		if s.length > 0 && len(s.text) <= s.maxLength {
			s.text = append(s.text, line...)
		}
		return
	}
	if s.length == 0 || !s.outline.Continues(line) {
		s.finish()
		indent := line[:len(line)-len(strings.TrimLeftFunc(line, unicode.IsSpace))]
		s.current, line = Statement{Line: s.lines, Column: utf8.RuneCountInString(indent) + 1}, line[len(indent):]
	}
	s.outline.Add(line)
	s.length = len(s.text) + len(strings.TrimRightFunc(line, unicode.IsSpace))
	s.text = append(s.text, line...)
	if s.length > s.maxLength {
		s.tooLong(s.current.Line)
	}
}

func (s *eqlSplitter) finish() {
	if s.length > 0 {
		s.current.Text = string(s.text[:s.length])
		s.emit(s.current, nil)
	}
	s.outline, s.text, s.length = eqlsyntax.Outline{}, s.text[:0], 0
}
