package load

import (
	"hash/maphash"
	"strings"
)

// Strings makes the strings that an import stores. It copies them into shared blocks, so that they cost no
// allocation each and keep no read buffer alive. Short ones go through a small cache, so that a column
// which says "person" a million times holds that word once.
type Strings struct {
	block  strings.Builder
	recent [1 << 12]string
}

var seed = maphash.MakeSeed()

// Of returns a string with these bytes.
func (s *Strings) Of(b []byte) string {
	const short, blockSize = 32, 16 << 10
	if len(b) > blockSize/16 {
		return string(b)
	}
	var recent *string
	if len(b) <= short {
		recent = &s.recent[maphash.Bytes(seed, b)%uint64(len(s.recent))]
		if *recent == string(b) {
			return *recent
		}
	}
	if s.block.Cap()-s.block.Len() < len(b) {
		s.block.Reset()
		s.block.Grow(blockSize)
	}
	s.block.Write(b)
	made := s.block.String()[s.block.Len()-len(b):]
	if recent != nil {
		*recent = made
	}
	return made
}
