package graph

import (
	"hash/maphash"
	"sync/atomic"
)

// commonStrings lets the equal short strings of a column share their memory, however they were written,
// which saves room and lets a grouping tell them by address. All versions of the column share it.
// It gives up on a column that turns out to have many distinct values.
type commonStrings struct {
	slots [2 * mostCommonStrings]atomic.Pointer[string]
	count atomic.Int32
}

const (
	mostCommonStrings = 2048
	longestCommon     = 64
	worthSharing      = 128 // values in the column
)

func (c *column) shareString(v Value) Value {
	if v.kind != KindString || v.bits == 0 || v.bits > longestCommon || c.count < worthSharing {
		return v
	}
	if c.common == nil {
		c.common = new(commonStrings)
	}
	return String(c.common.share(v.raw()))
}

func (s *commonStrings) share(text string) string {
	if s.count.Load() >= mostCommonStrings {
		return text
	}
	for i := maphash.String(hashSeed, text); ; i++ {
		slot := &s.slots[i%uint64(len(s.slots))]
		known := slot.Load()
		if known == nil {
			if slot.CompareAndSwap(nil, new(text)) {
				s.count.Add(1)
			}
			return text
		}
		if *known == text {
			return *known
		}
	}
}
