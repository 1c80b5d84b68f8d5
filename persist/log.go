package persist

// Reading a log has to tell what a crash left from damage. Records are appended in groups, each with one write and
// one sync, and a group is begun only once the one before it is on disk. So a crash can spoil only the last group,
// though any part of that, since a disk writes sectors in any order. With the groups [1] [2 3] [4 5 6], a bad 5 is a
// torn tail even if 6 is whole, and the log ends with 4. A bad 3 is damage, because 4 shows that it had been synced.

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
	at        position // of the last whole record
	end       int64    // the offset after that record
	lastGroup []byte   // the frames from the start of its group up to there
	rest      []byte   // what follows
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
func (r *logReader) next() ([]byte, error) {
	at, length, sound := parseHead(r.rest)
	if !sound {
		return nil, r.tornUnless(r.hasLaterGroup(r.rest))
	}
	if at.number != r.at.number+1 {
		return nil, r.damaged(fmt.Errorf("it is numbered %d", at.number))
	}
	size := headSize + length
	if size > int64(len(r.rest)) {
		return nil, io.EOF
	}
	record, after, group := r.rest[headSize:size], r.rest[size:], groupingOf(r.rest)
	switch {
	case r.at.after(record) == at:
	case group.withNext:
		return nil, r.tornUnless(r.hasLaterGroup(after))
	default:
		return nil, r.tornUnless(len(after) > 0)
	}
	if !group.withPrevious || r.lastGroup == nil {
		r.lastGroup = r.rest[:0]
	}
	r.lastGroup = r.lastGroup[:len(r.lastGroup)+int(size)]
	r.at, r.end, r.rest = at, r.end+size, after
	return record, nil
}

// tornUnless returns the error for a bad record.
func (r *logReader) tornUnless(wasSynced bool) error {
	if wasSynced {
		return r.damaged(errChecksum)
	}
	return io.EOF
}

// hasLaterGroup searches data for the sound head of a later record that starts a group.
func (r *logReader) hasLaterGroup(data []byte) bool {
	groupStart := blankHead[:numberAt]
	for {
		skip := bytes.Index(data, groupStart)
		if skip < 0 {
			return false
		}
		if at, _, sound := parseHead(data[skip:]); sound && at.number > r.at.number {
			return true
		}
		data = data[skip+1:]
	}
}

func (r *logReader) damaged(cause error) error {
	return damaged(r.end, fmt.Errorf("the record of transaction %d: %w", r.at.number+1, cause))
}

// replay applies the records after a position to g, which is the snapshot of that position. It reports whether the log
// reaches the position. It does not if a crash came between a commit by snapshot and the new log.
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
