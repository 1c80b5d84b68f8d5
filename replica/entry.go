package replica

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"

	"github.com/google/uuid"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/persist"
)

// entryFormat is the first byte of every entry. docs/replicas.md describes the rest.
const entryFormat = 1

// A position is a place in the log.
type position struct {
	Sequence uint64 // of the last entry; the stream numbers them
	Commit   uint64 // the number of the last commit
	Sum      uint32 // the checksum of the last entry with commits, which covers all before it
}

type kind uint8

// Only commits are appended on a condition. The other kinds are marks, which may land anywhere.
const (
	kindCommits  kind = iota + 1 // the commits that follow At
	kindSync                     // nothing
	kindSnapshot                 // the object About is the graph as of At
	kindClaim                    // the writer goes to the end of the line; About, if set, is taken out of it
	kindRenew                    // the writer is still using its turn
	kindRelease                  // the writer leaves the line
)

// A header is the fixed part of an entry, as it is stored.
type header struct {
	Format  uint8
	Kind    kind
	ID      uuid.UUID // random, and the message's ID too
	Writer  uuid.UUID // the instance
	About   uuid.UUID // in commits, the object that holds the body, if the entry does not
	At      position
	Commits uint32
	Size    uint64 // of the body or the snapshot
	BodySum uint32
}

// An entry is one message of the log: a header, its checksum, and a body.
type entry struct {
	header
	body []byte
}

var (
	castagnoli = crc32.MakeTable(crc32.Castagnoli)
	headerSize = binary.Size(header{})
)

const sumSize = 4

func checksum(data []byte) uint32 { return crc32.Checksum(data, castagnoli) }

func (h header) bytes() []byte {
	data, _ := binary.Append(nil, binary.BigEndian, h) // fails only for a type without a fixed size
	return data
}

// after returns the position that an entry leads to.
func (h header) after(before position) position {
	before.Sequence++
	if h.Kind == kindCommits {
		before.Commit += uint64(h.Commits)
		before.Sum = checksum(h.bytes())
	}
	return before
}

func (h header) bodyIsObject() bool { return h.Kind == kindCommits && h.About != uuid.Nil }

func (e entry) encode() []byte {
	data := e.bytes()
	data = binary.BigEndian.AppendUint32(data, checksum(data))
	if e.bodyIsObject() {
		return data
	}
	return append(data, e.body...)
}

func damaged(sequence uint64, format string, args ...any) error {
	return fmt.Errorf("%w at entry %d of the log: %s", persist.ErrDamaged, sequence, fmt.Sprintf(format, args...))
}

// decodeEntry verifies all that an entry holds. Every format starts with a header of this size and its checksum.
func decodeEntry(m message) (entry, error) {
	var e entry
	if len(m.data) < headerSize+sumSize || checksum(m.data[:headerSize]) != binary.BigEndian.Uint32(m.data[headerSize:]) {
		return e, damaged(m.sequence, "its checksum is wrong")
	}
	_, _ = binary.Decode(m.data, binary.BigEndian, &e.header) // the length is checked
	e.body = m.data[headerSize+sumSize:]
	switch {
	case e.Format > entryFormat:
		return e, fmt.Errorf("entry %d of the log was %w", m.sequence, persist.ErrNewerFormat)
	case e.Kind < kindCommits || e.Kind > kindRelease:
		return e, damaged(m.sequence, "its kind is unknown")
	case e.Kind == kindCommits && !e.bodyIsObject() && checksum(e.body) != e.BodySum:
		return e, damaged(m.sequence, "the checksum of its commits is wrong")
	}
	return e, nil
}

// A body has a part for each commit: a byte for its form, its length in 8 bytes, and its content.
const (
	partRecord   = 1 // as in a file's log
	partSnapshot = 2 // of the version that the commit made
	partHeadSize = 9
)

// appendPart adds a commit to a body: its record, or if it has none, its version.
func appendPart(body, record []byte, version *graph.Graph) ([]byte, error) {
	start := len(body)
	body = append(body, make([]byte, partHeadSize)...)
	if record != nil {
		body[start] = partRecord
		body = append(body, record...)
	} else {
		body[start] = partSnapshot
		buffer := bytes.NewBuffer(body)
		if err := persist.Save(buffer, version); err != nil {
			return nil, err
		}
		body = buffer.Bytes()
	}
	binary.BigEndian.PutUint64(body[start+1:], uint64(len(body)-start-partHeadSize))
	return body, nil
}

// cutPart splits a body after its first part.
func cutPart(body []byte) (form byte, content, rest []byte, ok bool) {
	if len(body) < partHeadSize {
		return 0, nil, nil, false
	}
	form, size, rest := body[0], binary.BigEndian.Uint64(body[1:]), body[partHeadSize:]
	if size > uint64(len(rest)) || form != partRecord && form != partSnapshot {
		return 0, nil, nil, false
	}
	return form, rest[:size], rest[size:], true
}
