package table

import (
	"slices"
	"sync"
	"sync/atomic"
)

// Interner numbers distinct items from 1. Number 0 has the zero item. An Interner only grows, so versions
// of a graph share it, and reading takes no lock. To forget items, a version moves to a copy: see [Interner.Keep].
type Interner[T Hashable[T]] struct {
	arrays atomic.Pointer[internArrays[T]]
	recent [32]atomic.Uint32
	length atomic.Uint32
	count  atomic.Uint32 // of the items
	needed atomic.Uint32 // how many of them were in use at the last look

	adding sync.Mutex
	free   []uint32 // the numbers below length that have no item, highest first
}

type internArrays[T Hashable[T]] struct {
	items   []T             // by number, with room to spare
	buckets []atomic.Uint32 // numbers, by open addressing
}

// NewInterner returns an empty Interner.
func NewInterner[T Hashable[T]]() *Interner[T] {
	in := new(Interner[T])
	in.length.Store(1)
	in.moveTo(make([]T, 1))
	return in
}

// moveTo publishes new arrays, with these items and room for more.
func (in *Interner[T]) moveTo(items []T) {
	size := len(items) + len(items)/2 + 4
	arrays := &internArrays[T]{items: make([]T, size), buckets: make([]atomic.Uint32, 2*size)}
	copy(arrays.items, items)
	free := in.free
	for number := uint32(len(items)) - 1; number > 0; number-- {
		if len(free) > 0 && free[0] == number {
			free = free[1:]
		} else {
			bucket, _ := arrays.probe(items[number])
			bucket.Store(number)
		}
	}
	in.arrays.Store(arrays)
}

// probe returns an item's bucket and number, or else the empty bucket that it would get and 0.
func (a *internArrays[T]) probe(item T) (*atomic.Uint32, uint32) {
	for at := int(uint64(uint32(item.Hash())) * uint64(len(a.buckets)) >> 32); ; at++ {
		if at == len(a.buckets) {
			at = 0
		}
		if number := a.buckets[at].Load(); number == 0 || a.items[number].Equal(item) {
			return &a.buckets[at], number
		}
	}
}

// Len returns one more than the highest number.
func (in *Interner[T]) Len() int { return int(in.length.Load()) }

// Count returns the number of items.
func (in *Interner[T]) Count() int { return int(in.count.Load()) }

// Item returns what has a number.
func (in *Interner[T]) Item(number uint32) T { return in.arrays.Load().items[number] }

// Recent returns the number that Find found last under a cheap digest of an item. Where items come again and
// again, as in a bulk load, comparing with that one first spares the hash.
func (in *Interner[T]) Recent(digest uint32) uint32 {
	return in.recent[digest%uint32(len(in.recent))].Load()
}

// Find returns an item's number, if it has one.
func (in *Interner[T]) Find(item T, digest uint32) (uint32, bool) {
	_, number := in.arrays.Load().probe(item)
	if number != 0 {
		in.recent[digest%uint32(len(in.recent))].Store(number)
	}
	return number, number != 0
}

// Add returns an item's number. For a new item it keeps what create returns, which must be equal to it.
func (in *Interner[T]) Add(item T, create func() T) uint32 {
	in.adding.Lock()
	defer in.adding.Unlock()
	if arrays := in.arrays.Load(); in.Len() == len(arrays.items) {
		in.moveTo(arrays.items)
	}
	arrays := in.arrays.Load()
	bucket, number := arrays.probe(item)
	if number != 0 {
		return number
	}
	if last := len(in.free) - 1; last >= 0 {
		number, in.free = in.free[last], in.free[:last]
	} else {
		number = in.length.Add(1) - 1
	}
	arrays.items[number] = create()
	in.count.Add(1)
	bucket.Store(number)
	return number
}

// Overgrown reports whether [Interner.Keep] is due: the items have grown by half since the last, and by slack more.
// slack stands for the caller's cost of finding those in use.
func (in *Interner[T]) Overgrown(slack int) bool {
	needed := int(in.needed.Load())
	return int(in.count.Load()) > needed+needed/2+slack
}

// Keep returns an Interner with only the items in use, which keep their numbers. New items get the numbers
// of the others, lowest first. If few are unused, it returns the Interner itself.
func (in *Interner[T]) Keep(inUse []bool) *Interner[T] {
	return in.keep(inUse, func(item T) T { return item })
}

func (in *Interner[T]) keep(inUse []bool, detach func(T) T) *Interner[T] {
	length, needed := 1, uint32(0)
	for number := 1; number < len(inUse); number++ {
		if inUse[number] {
			length = number + 1
			needed++
		}
	}
	if in.count.Load() <= needed+needed/8 {
		in.needed.Store(needed)
		return in
	}
	kept, items := new(Interner[T]), make([]T, length)
	for number := uint32(length) - 1; number > 0; number-- {
		if inUse[number] {
			items[number] = detach(in.Item(number))
		} else {
			kept.free = append(kept.free, number)
		}
	}
	kept.length.Store(uint32(length))
	kept.count.Store(needed)
	kept.needed.Store(needed)
	kept.moveTo(items)
	return kept
}

// Lists interns lists of non-zero numbers, so that one uint32 stands for a whole list. List 0 is empty.
// A list is found by its last item and the list before that, so all beginnings of a list are interned too.
type Lists struct{ *Interner[list] }

type list struct {
	before, last uint32
	items        []uint32
}

func (l list) Hash() uint64 { return Mix(uint64(l.before)<<32 | uint64(l.last)) }

func (l list) Equal(other list) bool { return l.before == other.before && l.last == other.last }

// NewLists returns a Lists that holds the empty list.
func NewLists() Lists { return Lists{NewInterner[list]()} }

// Items returns a list's items, for reading.
func (l Lists) Items(number uint32) []uint32 { return l.arrays.Load().items[number].items }

// Appended returns the list that has one more item, if that has been interned.
func (l Lists) Appended(before, item uint32) (uint32, bool) {
	wanted := list{before: before, last: item}
	if number := l.Recent(item); number != 0 && l.Item(number).Equal(wanted) {
		return number, true
	}
	return l.Find(wanted, item)
}

// Append returns the list that has one more item.
func (l Lists) Append(before, item uint32) uint32 {
	if number, ok := l.Appended(before, item); ok {
		return number
	}
	return l.Add(list{before: before, last: item}, func() list {
		items := l.Items(before)
		// The first list to extend another shares its memory, which keeps a long chain linear.
		if n := len(items); n < cap(items) && items[:n+1][n] != 0 {
			items = slices.Clip(items)
		}
		return list{before, item, append(items, item)}
	})
}

// Keep is [Interner.Keep]. It first marks the beginnings of the lists in use.
func (l Lists) Keep(inUse []bool) Lists {
	for number := range inUse {
		if !inUse[number] {
			continue
		}
		for at := l.Item(uint32(number)).before; !inUse[at]; at = l.Item(at).before {
			inUse[at] = true
		}
	}
	return Lists{l.keep(inUse, func(kept list) list {
		kept.items = slices.Clip(kept.items) // the spare room stays with the old Lists, and its lock
		return kept
	})}
}

// Mix spreads every bit of x over the result.
func Mix(x uint64) uint64 {
	x = (x ^ x>>32) * 0x9e3779b97f4a7c15
	x = (x ^ x>>29) * 0xbf58476d1ce4e5b9
	return x ^ x>>32
}
