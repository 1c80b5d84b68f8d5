package table

import (
	"math/bits"
	"slices"
)

// Hashable is a key that brings its own equality.
type Hashable[K any] interface {
	Hash() uint64
	Equal(K) bool
}

// Set numbers distinct keys 0, 1, 2, ... in order of arrival. A slice indexed by those numbers
// makes it an ordered map. The zero Set is empty. It is not versioned.
type Set[K Hashable[K]] struct {
	keys  []K
	slots []setSlot // open addressing; unused while the set is small
}

type setSlot struct {
	hash   uint32
	number uint32 // plus one, so that zero is an empty slot
}

// smallSet is the size up to which comparing with every key beats hashing.
const smallSet = 8

// Len returns the number of keys.
func (s *Set[K]) Len() int { return len(s.keys) }

// Keys returns the keys by number. The slice is the set's own.
func (s *Set[K]) Keys() []K { return s.keys }

// Reset empties the set. It keeps its room, unless clearing that would cost far more than filling it did.
func (s *Set[K]) Reset() {
	if len(s.slots) > 8*len(s.keys) {
		s.slots = nil
	}
	clear(s.slots)
	s.keys = s.keys[:0]
}

// Reserve makes room in an empty set for n keys.
func (s *Set[K]) Reserve(n int) {
	if s.keys = slices.Grow(s.keys, n); n > smallSet && len(s.keys) == 0 {
		s.slots = make([]setSlot, 2<<bits.Len(uint(n)))
	}
}

// Find returns the number of a key, or -1.
func (s *Set[K]) Find(key K) int {
	if s.slots == nil {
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
	if s.slots == nil {
		if i := s.Find(key); i >= 0 {
			return i, false
		}
		if s.keys = append(s.keys, key); len(s.keys) > smallSet {
			s.slots = make([]setSlot, 4*smallSet)
			for i, k := range s.keys {
				s.place(setSlot{uint32(k.Hash()), uint32(i + 1)})
			}
		}
		return len(s.keys) - 1, true
	}
	hash := uint32(key.Hash())
	slot := s.probe(key, hash)
	if slot.number != 0 {
		return int(slot.number) - 1, false
	}
	s.keys = append(s.keys, key)
	*slot = setSlot{hash, uint32(len(s.keys))}
	if 2*len(s.keys) > len(s.slots) {
		s.grow()
	}
	return len(s.keys) - 1, true
}

func (s *Set[K]) probe(key K, hash uint32) *setSlot {
	mask := uint32(len(s.slots) - 1)
	for i := hash & mask; ; i = (i + 1) & mask {
		slot := &s.slots[i]
		if slot.number == 0 || slot.hash == hash && s.keys[slot.number-1].Equal(key) {
			return slot
		}
	}
}

func (s *Set[K]) place(slot setSlot) {
	mask := uint32(len(s.slots) - 1)
	i := slot.hash & mask
	for s.slots[i].number != 0 {
		i = (i + 1) & mask
	}
	s.slots[i] = slot
}

func (s *Set[K]) grow() {
	old := s.slots
	s.slots = make([]setSlot, 2*len(old))
	for _, slot := range old {
		if slot.number != 0 {
			s.place(slot)
		}
	}
}
