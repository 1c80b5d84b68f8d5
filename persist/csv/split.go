package csv

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/wendgraph/wend/persist/format"
	"github.com/wendgraph/wend/persist/internal/load"
)

// blanks is the delimiter that stands for any run of spaces and tabs. With it, # starts a comment.
const blanks = ' '

// A field is one cell, without the spaces and quotes around it. It is good until the next row is split.
type field struct {
	text   []byte
	quoted bool
}

// A splitter cuts text into rows of fields. Unlike encoding/csv it tells "" from an empty cell,
// takes a lone CR for a line end, and allocates nothing for a row.
//
// Fields point into one buffer. When a row runs past the end of the buffer, the splitter moves that row to the
// front, reads more, and splits the row again from its start. So no state is carried across reads.
type splitter struct {
	source    io.Reader
	delimiter byte
	limit     int
	foldCR    bool      // line ends inside quotes become LF
	stops     [256]bool // the bytes that end a field

	buffer     []byte
	start, end int  // of the current row in the buffer
	drained    bool // the source has no more
	line       int  // that the current row starts on
	breaks     int  // line ends in the current row

	fields   []field
	fault    error // of the current row, in field faultAt
	faultAt  int
	unquoted []byte // holds the fields that had quotes or line ends to convert
}

func newSplitter(source io.Reader, delimiter byte, limit int) *splitter {
	s := &splitter{source: source, delimiter: delimiter, limit: limit, line: 1}
	s.stops['\n'], s.stops['\r'], s.stops[delimiter], s.stops['\t'] = true, true, true, delimiter == '\t' || delimiter == blanks
	return s
}

// splitText returns a splitter of a text that is all there.
func splitText(text []byte, delimiter byte) *splitter {
	s := newSplitter(nil, delimiter, format.DefaultMaxRecord)
	s.buffer, s.drained = text, true
	return s
}

// lookAhead returns a splitter of the current row and all that follow. What it reads is held for s to read again.
func (s *splitter) lookAhead() *splitter {
	held := new(queue)
	ahead := newSplitter(io.TeeReader(s.source, held), s.delimiter, s.limit)
	ahead.buffer, ahead.drained, ahead.line = slices.Clone(s.buffer[s.start:]), s.drained, s.line
	s.source = io.MultiReader(held, s.source)
	return ahead
}

var errOpenQuote = errors.New("a quote is opened and never closed")

// next moves to the next row that is not empty. It returns io.EOF after the last.
func (s *splitter) next() error {
	s.start, s.line = s.end, s.line+s.breaks
	for {
		if s.drained && s.start == len(s.buffer) {
			return io.EOF
		}
		size, complete := s.split(s.buffer[s.start:])
		switch {
		case max(size, len(s.fields)*load.LeastSize) > s.limit:
			return load.TooLarge(s.limit)
		case !complete && s.drained:
			return errOpenQuote
		case !complete:
			if err := s.fill(); err != nil {
				return err
			}
		case s.fault == nil && s.empty():
			s.start, s.line = s.start+size, s.line+s.breaks
		default:
			s.end = s.start + size
			return nil
		}
	}
}

func (s *splitter) empty() bool {
	for i := range s.fields {
		// DOS ends a file with Ctrl-Z.
		if text := s.fields[i].text; len(text) > 1 || len(text) == 1 && text[0] != 0x1a {
			return false
		}
	}
	return true
}

// fill reads until the unfinished row has at least doubled, so that splitting it again and again takes linear time.
func (s *splitter) fill() error {
	const chunk = 64 << 10
	rest := s.buffer[s.start:]
	s.buffer, s.start = slices.Grow(append(s.buffer[:0], rest...), max(chunk, len(rest))), 0
	for len(s.buffer) <= 2*len(rest) && len(s.buffer) <= s.limit && len(s.buffer) < cap(s.buffer) {
		n, err := s.source.Read(s.buffer[len(s.buffer):cap(s.buffer)])
		s.buffer = s.buffer[:len(s.buffer)+n]
		if errors.Is(err, io.EOF) {
			s.drained = true
			return nil
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// split takes the fields of the row at the start of data, and returns its size with its line end.
func (s *splitter) split(data []byte) (size int, complete bool) {
	s.fields, s.unquoted, s.fault, s.breaks = s.fields[:0], s.unquoted[:0], nil, 0
	for i := 0; len(s.fields)*load.LeastSize <= s.limit; i++ {
		for i < len(data) && data[i] <= ' ' && s.padding(data[i]) {
			i++
		}
		switch {
		case i < len(data) && data[i] == '"':
			i = s.quotedField(data, i+1)
			if i < 0 {
				return len(data), false
			}
		case s.delimiter == blanks:
			i = s.word(data, i)
		default:
			i = s.bareField(data, i)
		}
		switch {
		case i == len(data):
			return i, s.drained
		case data[i] == '\n':
			s.breaks++
			return i + 1, true
		case data[i] == '\r':
			s.breaks++
			if i+1 < len(data) && data[i+1] == '\n' {
				return i + 2, true
			}
			return i + 1, i+1 < len(data) || s.drained
		}
	}
	return 0, false
}

func (s *splitter) padding(b byte) bool { return b == ' ' || b == '\t' && s.delimiter != '\t' }

func (s *splitter) stop(data []byte, i int) int {
	for i < len(data) && !s.stops[data[i]] {
		i++
	}
	return i
}

func (s *splitter) bareField(data []byte, start int) int {
	end := s.stop(data, start)
	text := data[start:end]
	if last := len(text) - 1; last >= 0 && (text[last] <= ' ' || text[last] >= 0x80 || text[0] >= 0x80) {
		text = bytes.Trim(text, " \t\u00a0")
	}
	s.fields = append(s.fields, field{text: text})
	return end
}

// word takes a field between blanks. A comment is dropped, and NetworkX's {attributes} are one field.
func (s *splitter) word(data []byte, start int) int {
	if start == len(data) || data[start] == '\n' || data[start] == '\r' {
		return start
	}
	comment := data[start] == '#' || data[start] == '%' && len(s.fields) == 0
	if !comment && (data[start] != '{' || len(s.fields) < 2) {
		return s.bareField(data, start)
	}
	end := len(data)
	if n := bytes.IndexAny(data[start:], "\r\n"); n >= 0 {
		end = start + n
	}
	if !comment {
		s.fields = append(s.fields, field{text: bytes.TrimSpace(data[start:end])})
	}
	return end
}

// quotedField takes a field from after its opening quote. It returns -1 if there is no closing one.
func (s *splitter) quotedField(data []byte, start int) int {
	end, doubled := start, false
	for {
		n := bytes.IndexByte(data[end:], '"')
		if n < 0 {
			return -1
		}
		end += n
		if end+1 == len(data) || data[end+1] != '"' {
			break
		}
		end, doubled = end+2, true
	}
	text := data[start:end]
	if doubled || bytes.ContainsAny(text, "\r\n") {
		text = s.unquote(text)
	}
	s.fields = append(s.fields, field{text, true})
	after := s.stop(data, end+1)
	if extra := bytes.TrimSpace(data[end+1 : after]); len(extra) > 0 && s.fault == nil {
		s.faultAt = len(s.fields)
		s.fault = fmt.Errorf(`%s follows the closing quote; a quote inside quotes is written ""`, load.Quote(extra))
	}
	return after
}

func (s *splitter) unquote(text []byte) []byte {
	start := len(s.unquoted)
	for i := 0; i < len(text); i++ {
		b := text[i]
		beforeLF := b == '\r' && i+1 < len(text) && text[i+1] == '\n'
		switch {
		case b == '"':
			i++
		case beforeLF && s.foldCR:
			continue
		case b == '\n' || b == '\r' && !beforeLF:
			s.breaks++
			if s.foldCR {
				b = '\n'
			}
		}
		s.unquoted = append(s.unquoted, b)
	}
	return s.unquoted[start:]
}

// A queue holds bytes between writing and reading, and lets go of those that were read.
type queue struct{ chunks [][]byte }

func (q *queue) Write(p []byte) (int, error) {
	q.chunks = append(q.chunks, slices.Clone(p))
	return len(p), nil
}

func (q *queue) Read(p []byte) (int, error) {
	if len(q.chunks) == 0 {
		return 0, io.EOF
	}
	n := copy(p, q.chunks[0])
	q.chunks[0] = q.chunks[0][n:]
	if len(q.chunks[0]) == 0 {
		q.chunks[0], q.chunks = nil, q.chunks[1:]
	}
	return n, nil
}
