package persist

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math"

	"github.com/vmihailenco/msgpack/v5/msgpcode"

	"github.com/wendgraph/wend/internal/storage/codec"
)

// Both files are a run of frames. A frame is the msgpack array [number, sum, check, payload]. All before the
// payload's content is the head, whose fields have fixed widths and lie at these offsets:
//
//	94  cf <number: 8>  ce <sum: 4>  ce <check: 4>  c6 <length: 4>  <payload>
//
// The sum covers the payloads. The check covers the head, so that a length is known to be sound before it is used.
const (
	numberAt = 2
	sumAt    = 11
	checkAt  = 16
	lengthAt = 21
	headSize = 25
)

var (
	blankHead = [headSize]byte{
		0: msgpcode.FixedArrayLow | 4, numberAt - 1: msgpcode.Uint64, sumAt - 1: msgpcode.Uint32,
		checkAt - 1: msgpcode.Uint32, lengthAt - 1: msgpcode.Bin32,
	}
	castagnoli = crc32.MakeTable(crc32.Castagnoli)
)

// A position is where a run of frames has got to. Its sum covers every payload so far,
// so that two histories which have parted are told apart.
type position struct {
	number uint64
	sum    uint32
}

func (p position) after(payload []byte) position {
	return position{p.number + 1, crc32.Update(p.sum, castagnoli, payload)}
}

// startFrame empties e but for room for a head. The payload follows.
func startFrame(e *codec.Encoder) {
	e.Reset()
	e.Write(blankHead[:])
}

// finishFrame fills in the head of the frame that e holds, as the one after a position.
func finishFrame(e *codec.Encoder, before position) (position, error) {
	if size := e.Len() - headSize; uint64(size) > math.MaxUint32 {
		return before, fmt.Errorf("a value of %d bytes is too large to store", size)
	}
	return fillHead(e.Bytes(), before, grouping{}), e.Err()
}

// A grouping says which of its neighbours in a log a frame was written and synced with. The head shows
// each by a signed msgpack type in place of an unsigned one, which the first release reads as it does any frame.
type grouping struct{ withPrevious, withNext bool }

func groupingOf(head []byte) grouping {
	return grouping{withPrevious: head[numberAt-1] == msgpcode.Int64, withNext: head[checkAt-1] == msgpcode.Int32}
}

// fillHead completes a frame that has a blank head and its payload, as the one after a position.
func fillHead(frame []byte, before position, group grouping) position {
	head, payload := frame[:headSize], frame[headSize:]
	if group.withPrevious {
		head[numberAt-1] = msgpcode.Int64
	}
	if group.withNext {
		head[checkAt-1] = msgpcode.Int32
	}
	at := before.after(payload)
	binary.BigEndian.PutUint64(head[numberAt:], at.number)
	binary.BigEndian.PutUint32(head[sumAt:], at.sum)
	binary.BigEndian.PutUint32(head[lengthAt:], uint32(len(payload)))
	binary.BigEndian.PutUint32(head[checkAt:], headCheck(head))
	return at
}

func headCheck(head []byte) uint32 {
	return crc32.Update(crc32.Checksum(head[:checkAt], castagnoli), castagnoli, head[checkAt+4:headSize])
}

// parseHead reports whether data starts with a sound head, and returns what that says.
func parseHead(data []byte) (at position, length int64, ok bool) {
	if len(data) < headSize || data[0] != blankHead[0] || binary.BigEndian.Uint32(data[checkAt:]) != headCheck(data) {
		return at, 0, false
	}
	at = position{binary.BigEndian.Uint64(data[numberAt:]), binary.BigEndian.Uint32(data[sumAt:])}
	return at, int64(binary.BigEndian.Uint32(data[lengthAt:])), true
}

var (
	errChecksum = errors.New("a checksum does not match")
	errCutShort = errors.New("the file is cut short")
)

// A frameReader reads frames that must all be whole.
type frameReader struct {
	source  io.Reader
	at      position
	start   int64 // of the last frame
	end     int64
	payload bytes.Buffer
}

// next returns a payload, which is good until the next call.
func (r *frameReader) next() ([]byte, error) {
	r.start = r.end
	head, err := r.read(headSize)
	if err != nil {
		return nil, err
	}
	at, length, ok := parseHead(head)
	if !ok {
		return nil, damaged(r.start, errChecksum)
	}
	payload, err := r.read(length)
	if err != nil {
		return nil, err
	}
	r.at = r.at.after(payload)
	if r.at != at {
		return nil, damaged(r.start, errChecksum)
	}
	return payload, nil
}

// read reads n bytes. It allocates only as they arrive, since n may come from a damaged file.
func (r *frameReader) read(n int64) ([]byte, error) {
	r.payload.Reset()
	got, err := r.payload.ReadFrom(io.LimitReader(r.source, n))
	r.end += got
	if err == nil && got < n {
		err = damaged(r.end, errCutShort)
	}
	return r.payload.Bytes(), err
}
