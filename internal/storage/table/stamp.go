package table

import "sync/atomic"

// A Stamp names one writer. What carries a writer's stamp is private to it and changes in place.
//
// Stamps come in lines. Each writer of a line starts from all that the one before it wrote, so it can
// append where that one stopped.
type Stamp uint64

const lineBits = 12

var lastLine atomic.Uint64

// NewStamp returns the first stamp of a new line.
func NewStamp() Stamp { return Stamp(lastLine.Add(1) << lineBits) }

// Next returns the stamp for the one writer that goes on from this one's last write.
func (s Stamp) Next() Stamp {
	if next := s + 1; s != 0 && next.inLineWith(s) {
		return next
	}
	return NewStamp()
}

func (s Stamp) inLineWith(other Stamp) bool { return s>>lineBits == other>>lineBits }
