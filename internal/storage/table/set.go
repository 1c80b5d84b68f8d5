package table

import (
	"math/bits"
	"slices"
	"unsafe"
)

// Hashable is a key that brings its own equality.
type Hashable[K any] interface {
	Hash() uint64
	Equal(K) bool
}

// Set numbers distinct keys 0, 1, 2, ... in order of arrival. A slice indexed by those numbers
// makes it an ordered map. The zero Set is empty. It is not versioned.
type Set[K Hashable[K]] struct {
	keys    []K
	fetched byte     // keeps the compiler from dropping the loads of Prefetch
	buckets []bucket // open addressing; unused while the set is small
}

type bucket struct {
	hash   uint32
	number uint32 // plus one, so that zero is an empty bucket
}

// smallSet is the size up to which comparing with every key beats hashing.
const smallSet = 8

// Len returns the number of keys.
func (s *Set[K]) Len() int { return len(s.keys) }

// Keys returns the keys by number. The slice is the set's own.
func (s *Set[K]) Keys() []K { return s.keys }

// Reset empties the set. It keeps its room, unless clearing that would cost far more than filling it did.
func (s *Set[K]) Reset() {
	if len(s.keys) == 0 {
		return
	}
	if len(s.buckets) > 8*len(s.keys) {
		s.buckets = nil
	}
	clear(s.buckets)
	s.keys = s.keys[:0]
}

// Reserve makes room in an empty set for n keys.
func (s *Set[K]) Reserve(n int) {
	s.keys = slices.Grow(s.keys, n)
	if n > smallSet && len(s.keys) == 0 {
		s.buckets = make([]bucket, 2<<bits.Len(uint(n)))
	}
}

// Find returns the number of a key, or -1.
func (s *Set[K]) Find(key K) int {
	if s.buckets == nil {
		for i := range s.keys {
			if s.keys[i].Equal(key) {
				return i
			}
		}
		return -1
	}
	return int(s.probe(key, uint32(key.Hash())).number) - 1
}

// Add returns the number of a key, and whether the key is new.
func (s *Set[K]) Add(key K) (number int, added bool) {
	if s.buckets != nil || len(s.keys) == smallSet {
		return s.AddHashed(key, uint32(key.Hash()))
	}
	if i := s.Find(key); i >= 0 {
		return i, false
	}
	s.keys = append(s.keys, key)
	return len(s.keys) - 1, true
}

// AddHashed is Add with a hash that the caller has for the key. Every key that is equal to it must be added in this way.
func (s *Set[K]) AddHashed(key K, hash uint32) (number int, added bool) {
	if s.buckets == nil {
		s.buckets = make([]bucket, 4*smallSet)
		for i, k := range s.keys {
			s.place(bucket{uint32(k.Hash()), uint32(i + 1)})
		}
	}
	b := s.probe(key, hash)
	if b.number != 0 {
		return int(b.number) - 1, false
	}
	s.keys = append(s.keys, key)
	*b = bucket{hash, uint32(len(s.keys))}
	if 2*len(s.keys) > len(s.buckets) {
		s.grow()
	}
	return len(s.keys) - 1, true
}

// Append gives the next number to a key that is new, in a set that is not small. The set will not find it: that is up to the caller.
func (s *Set[K]) Append(key K) (number int) {
	s.keys = append(s.keys, key)
	return len(s.keys) - 1
}

// Prefetch brings the buckets of some hashes into the cache, and then their keys. It overwrites the hashes, and keeps
// what the caller has read for the same purpose. The set must be large.
func (s *Set[K]) Prefetch(hashes []uint32, read byte) {
	mask := uint32(len(s.buckets) - 1)
	for i, hash := range hashes {
		hashes[i] = s.buckets[hash&mask].number
	}
	for _, number := range hashes {
		read += *(*byte)(unsafe.Pointer(&s.keys[max(number, 1)-1]))
	}
	s.fetched = read
}

func (s *Set[K]) probe(key K, hash uint32) *bucket {
	mask := uint32(len(s.buckets) - 1)
	for i := hash & mask; ; i = (i + 1) & mask {
		b := &s.buckets[i]
		if b.number == 0 || b.hash == hash && s.keys[b.number-1].Equal(key) {
			return b
		}
	}
}

func (s *Set[K]) place(b bucket) {
	mask := uint32(len(s.buckets) - 1)
	i := b.hash & mask
	for s.buckets[i].number != 0 {
		i = (i + 1) & mask
	}
	s.buckets[i] = b
}

func (s *Set[K]) grow() {
	old := s.buckets
	s.buckets = make([]bucket, 2*len(old))
	for _, b := range old {
		if b.number != 0 {
			s.place(b)
		}
	}
}
