package agdb

import (
	"bufio"
	"errors"
	"fmt"
	"io"

	"github.com/wendgraph/wend"
)

// jsonWordiness is how many bytes of JSON count as one of Limits.QueryLength: {"I64":1} says what 1 says in Gremlin.
const jsonWordiness = 8

// A Decoder reads a stream of JSON values, each a query or an array of queries.
type Decoder struct {
	in     *bufio.Reader
	limits wend.Limits
	at     place
	text   []byte
	failed bool
}

// NewDecoder returns a decoder of UTF-8 text. A statement may be eight times as long as limits.QueryLength.
func NewDecoder(in io.Reader, limits wend.Limits) *Decoder {
	return &Decoder{in: bufio.NewReaderSize(in, 64<<10), limits: limits.OrDefault(), at: place{1, 1}}
}

// Next returns the next statement as soon as its last bracket has been read, or [io.EOF] after the last.
// After a [*SyntaxError] it goes on behind the faulty statement. After any other error it is at the end.
func (d *Decoder) Next() (Statement, error) {
	if d.failed {
		return Statement{}, io.EOF
	}
	start, tooLong, err := d.readValue()
	switch {
	case err != nil && (!errors.Is(err, io.EOF) || len(d.text) == 0 && !tooLong):
		d.failed = true
		return Statement{}, err
	case tooLong:
		return Statement{}, start.blame(fmt.Errorf("%w: the statement is longer than %d bytes of JSON", ErrLimit, jsonWordiness*d.limits.QueryLength))
	}
	d.failed = err != nil // a terminal would wait for a second end of input
	return parse(statementJSON, d.text, start, d.limits)
}

// readValue reads the text of one statement. It keeps none of one that is too long.
func (d *Decoder) readValue() (start place, tooLong bool, err error) {
	d.text = d.text[:0]
	first, err := d.skipSpace()
	start = d.at
	f, length := newFramer(first), 0
	for done := false; !done && err == nil; {
		_, err = d.in.Peek(1)
		if err != nil {
			break
		}
		piece, _ := d.in.Peek(d.in.Buffered())
		piece, done = f.cut(piece)
		length += len(piece)
		tooLong = (length-1)/jsonWordiness >= d.limits.QueryLength
		if !tooLong {
			d.text = append(d.text, piece...)
		}
		d.consume(piece)
	}
	return start, tooLong, err
}

func (d *Decoder) consume(piece []byte) {
	d.at = d.at.after(piece)
	_, _ = d.in.Discard(len(piece)) // it is in the buffer
}

// skipSpace returns the first byte of the next statement, and leaves it unread.
func (d *Decoder) skipSpace() (byte, error) {
	const byteOrderMark = "\uFEFF"
	for {
		next, err := d.in.Peek(1)
		if err != nil {
			return 0, err
		}
		first := next[0]
		if isSpace(first) {
			d.consume(next)
			continue
		}
		if first != byteOrderMark[0] {
			return first, nil
		}
		if mark, _ := d.in.Peek(len(byteOrderMark)); string(mark) != byteOrderMark {
			return first, nil
		}
		_, _ = d.in.Discard(len(byteOrderMark))
	}
}

// A framer finds the end of a statement without parsing it. It counts only brackets of the kind that opened
// the statement, so that a fault inside a transaction does not make statements of its later queries.
// What opens with no bracket ends with its line.
type framer struct {
	open, end         byte
	depth             int
	inString, escaped bool
}

func newFramer(first byte) framer {
	switch first {
	case '{':
		return framer{open: '{', end: '}'}
	case '[':
		return framer{open: '[', end: ']'}
	}
	return framer{open: '\n', end: '\n', depth: 1}
}

// cut returns as much of a piece as belongs to the statement, and whether that ends it.
func (f *framer) cut(piece []byte) ([]byte, bool) {
	for i, b := range piece {
		switch {
		case f.inString && b != '\n':
			f.inString, f.escaped = f.escaped || b != '"', !f.escaped && b == '\\'
		case b == f.end:
			f.depth--
			if f.depth == 0 {
				return piece[:i+1], true
			}
		case b == f.open:
			f.depth++
		default:
			f.inString, f.escaped = b == '"', false
		}
	}
	return piece, false
}
