package gml

import (
	"bufio"
	"errors"
	"io"
	"unicode/utf8"

	"github.com/wendgraph/wend/internal/base/text"
	"github.com/wendgraph/wend/persist/internal/load"
)

// A token is a bracket, a string in quotes, or a word: a key or a number.
type token struct {
	text   string
	quoted bool
	at     load.Position
}

func (t token) is(bracket string) bool { return !t.quoted && t.text == bracket }

// A scanner cuts a file into tokens.
type scanner struct {
	source       *load.Source
	in           *bufio.Reader
	line, column int // of the next byte
	size, limit  int // of the current record
	buffer       []byte
}

func newScanner(source *load.Source, limit int) *scanner {
	return &scanner{source: source, in: bufio.NewReader(text.UnixLines(source)), line: 1, column: 1, limit: limit}
}

func (s *scanner) startRecord() { s.size = 0 }

func (s *scanner) here() load.Position { return s.source.At(s.line, s.column) }

// advance consumes the bytes that pass a test, and keeps them in the buffer if asked to. It returns the next one.
func (s *scanner) advance(keep bool, test func(byte) bool) (byte, error) {
	for {
		b, err := s.in.ReadByte()
		if err != nil {
			return 0, err
		}
		if !test(b) {
			return b, s.in.UnreadByte()
		}
		if b == '\n' {
			s.line, s.column = s.line+1, 1
		} else if utf8.RuneStart(b) {
			s.column++
		}
		if keep {
			s.buffer = append(s.buffer, b)
		}
		if s.size+len(s.buffer) > s.limit {
			return 0, s.here().Wrap(load.TooLarge(s.limit))
		}
	}
}

// skipByte consumes the byte that advance has just returned.
func (s *scanner) skipByte() {
	_, _ = s.in.ReadByte()
	s.column++
}

func isSpace(b byte) bool { return b <= ' ' }

func inWord(b byte) bool { return !isSpace(b) && b != '[' && b != ']' && b != '"' }

// next returns io.EOF after the last token.
func (s *scanner) next() (token, error) {
	s.buffer = s.buffer[:0]
	first, err := s.advance(false, isSpace)
	for err == nil && first == '#' {
		_, _ = s.advance(false, func(b byte) bool { return b != '\n' }) // an error comes again
		first, err = s.advance(false, isSpace)
	}
	t := token{at: s.here(), quoted: first == '"'}
	switch {
	case err != nil:
		return t, err
	case first == '[' || first == ']':
		s.skipByte()
		s.buffer = append(s.buffer, first)
	case t.quoted:
		s.skipByte()
		_, err = s.advance(true, func(b byte) bool { return b != '"' })
		if errors.Is(err, io.EOF) {
			return t, t.at.Errorf("a quote is opened and never closed")
		}
		s.skipByte()
	default:
		_, err = s.advance(true, inWord)
		if errors.Is(err, io.EOF) {
			err = nil
		}
	}
	t.text = string(s.buffer)
	s.size += max(len(t.text), load.LeastSize)
	return t, err
}
