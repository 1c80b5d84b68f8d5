package storage

import (
	"hash/maphash"
	"sync/atomic"
)

// commonStrings lets the equal short strings of a column share their memory, however they were written,
// which saves room and lets a grouping tell them by address. Versions of the column share it.
// It grows with the distinct values, and gives up on a column that turns out to have many.
type commonStrings struct {
	buckets []atomic.Pointer[string] // open addressing, at most half full; none once it has given up
	count   atomic.Int32
}

const (
	fewestCommonStrings = 8
	mostCommonStrings   = 2048
	longestCommon       = 64
	worthSharing        = 128 // values in each page of the column, on average
)

func (c *column) shareString(v Value) Value {
	if v.kind != KindString || v.bits == 0 || v.bits > longestCommon {
		return v
	}
	if c.common == nil {
		if c.valuesInPages() < worthSharing*max(int(c.pages), 1) {
			return v
		}
		c.common = &commonStrings{buckets: make([]atomic.Pointer[string], 2*fewestCommonStrings)}
	}
	if len(c.common.buckets) > 0 && c.common.full() {
		c.common = c.common.grown()
	}
	return textValue(c.common.share(v.text()))
}

func (s *commonStrings) full() bool { return 2*int(s.count.Load()) >= len(s.buckets) }

func (s *commonStrings) grown() *commonStrings {
	if len(s.buckets) == 2*mostCommonStrings {
		return new(commonStrings)
	}
	larger := &commonStrings{buckets: make([]atomic.Pointer[string], 2*len(s.buckets))}
	for i := range s.buckets {
		if known := s.buckets[i].Load(); known != nil {
			larger.share(*known)
		}
	}
	return larger
}

func (s *commonStrings) share(text string) string {
	if len(s.buckets) == 0 {
		return text
	}
	hash := maphash.String(hashSeed, text)
	for i := range uint64(len(s.buckets)) { // clones that write at the same time could fill every bucket
		bucket := &s.buckets[(hash+i)&uint64(len(s.buckets)-1)]
		known := bucket.Load()
		if known == nil {
			if bucket.CompareAndSwap(nil, new(text)) {
				s.count.Add(1)
			}
			break
		}
		if *known == text {
			return *known
		}
	}
	return text
}
