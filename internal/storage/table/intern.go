package table

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/puzpuzpuz/xsync/v3"
)

// Interner numbers keys from 1 and keeps a value for each. Number 0 has the zero value. It only grows,
// so all versions of a graph share it, and reading takes no lock.
type Interner[K comparable, V any] struct {
	numbers *xsync.MapOf[K, uint32]
	adding  sync.Mutex
	entries atomic.Pointer[[]interned[K, V]]
	recent  [32]atomic.Uint32
}

type interned[K comparable, V any] struct {
	key   K
	value V
}

// NewInterner returns an empty Interner.
func NewInterner[K comparable, V any]() *Interner[K, V] {
	in := &Interner[K, V]{numbers: xsync.NewMapOf[K, uint32]()}
	in.entries.Store(new(make([]interned[K, V], 1)))
	return in
}

// Len returns one more than the highest number.
func (in *Interner[K, V]) Len() int { return len(*in.entries.Load()) }

// Find returns a key's number, if it has one.
func (in *Interner[K, V]) Find(key K) (uint32, bool) { return in.numbers.Load(key) }

// FindRecent is Find for keys that come again and again, as in a bulk load. It first tries what it found
// last for the same cheap digest of a key, which spares the hash.
func (in *Interner[K, V]) FindRecent(key K, digest uint32) (uint32, bool) {
	recent := &in.recent[digest%uint32(len(in.recent))]
	if number := recent.Load(); number != 0 && (*in.entries.Load())[number].key == key {
		return number, true
	}
	number, ok := in.numbers.Load(key)
	if ok {
		recent.Store(number)
	}
	return number, ok
}

// Value returns what was interned under a number.
func (in *Interner[K, V]) Value(number uint32) V { return (*in.entries.Load())[number].value }

// Intern returns a key's number. For a new key it keeps what create returns.
func (in *Interner[K, V]) Intern(key K, create func() V) uint32 {
	if number, ok := in.numbers.Load(key); ok {
		return number
	}
	in.adding.Lock()
	defer in.adding.Unlock()
	number, ok := in.numbers.Load(key)
	if !ok {
		number = uint32(in.Len())
		in.entries.Store(new(append(*in.entries.Load(), interned[K, V]{key, create()})))
		in.numbers.Store(key, number)
	}
	return number
}

// Lists interns lists of non-zero numbers, so that one uint32 stands for a whole list. List 0 is empty.
type Lists struct{ *Interner[uint64, []uint32] }

// NewLists returns a Lists that holds the empty list.
func NewLists() Lists { return Lists{NewInterner[uint64, []uint32]()} }

// Appended returns the list that has one more item, if that has been interned.
func (l Lists) Appended(list, item uint32) (uint32, bool) {
	return l.FindRecent(uint64(list)<<32|uint64(item), item)
}

// Append returns the list that has one more item.
func (l Lists) Append(list, item uint32) uint32 {
	return l.Intern(uint64(list)<<32|uint64(item), func() []uint32 {
		items := l.Value(list)
		// The first list to extend another shares its memory, which keeps a long chain linear.
		if n := len(items); n < cap(items) && items[:n+1][n] != 0 {
			items = slices.Clip(items)
		}
		return append(items, item)
	})
}

// Remove returns the list that lacks an item.
func (l Lists) Remove(list, item uint32) (shorter uint32) {
	for _, kept := range l.Value(list) {
		if kept != item {
			shorter = l.Append(shorter, kept)
		}
	}
	return shorter
}
