package codec

import (
	"encoding/binary"

	"github.com/vmihailenco/msgpack/v5/msgpcode"
)

// keptBuffer is the most memory that a Recorder keeps from one transaction to the next.
const keptBuffer = 1 << 20

// A Recorder encodes the changes of one transaction after another, as they are made. A transaction's record
// is the array that [Decoder.Changes] reads, and is the same whatever log it goes to.
type Recorder struct {
	limit    func() int64
	encoder  *Encoder
	changes  uint32
	oversize bool
}

// NewRecorder returns a Recorder that gives up on a record once it has more bytes than limit returns.
func NewRecorder(limit func() int64) *Recorder { return &Recorder{limit: limit, encoder: NewEncoder()} }

// Record adds a change to the open transaction's record.
func (r *Recorder) Record(c Change) {
	if r.oversize {
		return
	}
	if r.changes == 0 {
		r.encoder.Write([]byte{msgpcode.Array32, 0, 0, 0, 0}) // Finish fills in the length
	}
	r.changes++
	r.encoder.Change(&c)
	r.oversize = int64(r.encoder.Len()) > r.limit()
}

// GiveUp treats the open transaction's record as one that has passed the limit.
func (r *Recorder) GiveUp() { r.oversize = true }

// Finish ends a transaction that has changes, and returns its record, or nil if that passed the limit.
// The record is good until the next call of Record.
func (r *Recorder) Finish() ([]byte, error) {
	defer r.Rollback()
	if r.oversize || r.encoder.Err() != nil {
		return nil, r.encoder.Err()
	}
	record := r.encoder.Bytes()
	binary.BigEndian.PutUint32(record[1:], r.changes)
	return record, nil
}

// Rollback ends a transaction, and drops its record.
func (r *Recorder) Rollback() {
	r.changes, r.oversize = 0, false
	r.encoder.Reset()
	if r.encoder.Cap() > keptBuffer {
		r.encoder = NewEncoder()
	}
}
