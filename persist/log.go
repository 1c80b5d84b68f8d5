package persist

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/storage/codec"
	"github.com/wendgraph/wend/internal/storage/raw"
)

// A logReader walks the records of a log, which are frames numbered by transaction.
type logReader struct {
	at   position
	end  int64  // of the last whole record
	last []byte // that record, with its head
	rest []byte // after it
}

func readLog(source io.Reader) (header, *logReader, error) {
	h, frames, err := readHeader(source, logMagic)
	if err != nil {
		return h, nil, err
	}
	records, err := io.ReadAll(source)
	return h, &logReader{at: h.at, end: frames.end, rest: records}, err
}

// next returns a record, or io.EOF if all that is left is nothing or a torn tail.
//
// A record is written only once the one before it is on disk. So a bad record is a torn tail if it is the last,
// and damage if anything shows that another was begun.
func (r *logReader) next() ([]byte, error) {
	at, length, sound := parseHead(r.rest)
	if !sound {
		if r.hasLaterHead() {
			return nil, r.damaged(errChecksum)
		}
		return nil, io.EOF
	}
	if at.number != r.at.number+1 {
		return nil, r.damaged(fmt.Errorf("it is numbered %d", at.number))
	}
	size := headSize + length
	if size > int64(len(r.rest)) {
		return nil, io.EOF
	}
	record := r.rest[headSize:size]
	if r.at.after(record) != at {
		if size == int64(len(r.rest)) {
			return nil, io.EOF
		}
		return nil, r.damaged(errChecksum)
	}
	r.at, r.end, r.last, r.rest = at, r.end+size, r.rest[:size], r.rest[size:]
	return record, nil
}

// hasLaterHead looks past a bad head for that of a record which could have followed it.
func (r *logReader) hasLaterHead() bool {
	for rest := r.rest; len(rest) > headSize; {
		skip := bytes.Index(rest[1:], blankHead[:numberAt])
		if skip < 0 {
			break
		}
		rest = rest[1+skip:]
		if at, _, sound := parseHead(rest); sound && at.number > r.at.number {
			return true
		}
	}
	return false
}

func (r *logReader) damaged(cause error) error {
	return damaged(r.end, fmt.Errorf("the record of transaction %d: %w", r.at.number+1, cause))
}

// replay applies to g, which is at a position, the records after that. It reports whether the log
// reaches that position, which it does not if a crash came between writing a snapshot and its log.
func (r *logReader) replay(g *graph.Graph, from position) (continues bool, err error) {
	if r.at.number > from.number {
		return false, fmt.Errorf("%w, or to a later snapshot: it starts after transaction %d, and the snapshot ends with %d",
			ErrForeignLog, r.at.number, from.number)
	}
	d := codec.NewDecoder(nil)
	for {
		continues = continues || r.at == from
		before := *r
		record, err := r.next()
		switch {
		case errors.Is(err, io.EOF):
			return continues, nil
		case err != nil:
			return false, err
		case r.at.number <= from.number:
			continue
		case !continues:
			return false, fmt.Errorf("%w, a copy of this one: they differ by transaction %d", ErrForeignLog, from.number)
		}
		d.Reset(record)
		if err := raw.Replay(g, d.Changes); err != nil || d.Finish() != nil {
			return false, before.damaged(cmp.Or(d.Err(), err))
		}
	}
}
