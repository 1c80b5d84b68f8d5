// Package table holds the containers that a graph is stored in: a paged copy-on-write vector,
// a hash table that versions share, and interners.
package table

import (
	"slices"
	"sync/atomic"
)

// A Stamp names one writer. What carries a writer's stamp is private to it and changes in place.
type Stamp uint64

var lastStamp atomic.Uint64

// NewStamp returns a stamp that no one has had.
func NewStamp() Stamp { return Stamp(lastStamp.Add(1)) }

const (
	pageBits   = 9
	branchBits = 6
	branchSize = 1 << branchBits
	spanBits   = pageBits + branchBits

	// PageSize is the number of items that a write to a shared Vec copies.
	PageSize = 1 << pageBits
)

type branch[T any] struct {
	pages [branchSize]*[PageSize]T
	owner Stamp
	owned uint64 // a bit for each page that the owner has made or copied
}

// Vec is a sparse vector with cheap versions. Copying the struct takes a snapshot, provided that
// later writes use a new stamp. Items never written are zero.
//
// No snapshot reads past its own length, so an append writes in place. Only one line of versions may
// do that: the one holding the tip. Any other (after a rollback, say) first copies its last page.
type Vec[T any] struct {
	root      []*branch[T]
	length    uint32
	shared    uint32 // snapshots may be reading the items below this
	stamp     Stamp
	tip       *atomic.Uint64
	rootOwned bool
}

// Len returns one more than the highest index written.
func (v *Vec[T]) Len() uint32 { return v.length }

// At returns item i for reading, or nil where nothing near it was written.
func (v *Vec[T]) At(i uint32) *T {
	if i < v.length {
		if b := v.root[i>>spanBits]; b != nil {
			if page := b.pages[i>>pageBits%branchSize]; page != nil {
				return &page[i%PageSize]
			}
		}
	}
	return nil
}

// Get returns item i.
func (v *Vec[T]) Get(i uint32) (item T) {
	if p := v.At(i); p != nil {
		return *p
	}
	return item
}

// Run returns, for reading, the items from i to the end of their page. It is empty if they are all zero
// for never having been written.
func (v *Vec[T]) Run(i uint32) []T {
	if v.At(i) == nil {
		return nil
	}
	page := v.root[i>>spanBits].pages[i>>pageBits%branchSize]
	return page[i%PageSize : min(PageSize, v.length-i&^(PageSize-1))]
}

// Set writes item i.
func (v *Vec[T]) Set(writer Stamp, i uint32, item T) { *v.Edit(writer, i) = item }

// Edit returns item i for writing, until the next snapshot.
func (v *Vec[T]) Edit(writer Stamp, i uint32) *T {
	if v.stamp != writer {
		v.claim(writer)
	}
	top, mid := i>>spanBits, i>>pageBits%branchSize
	if i >= v.length {
		v.length = i + 1
		for int(top) >= len(v.root) {
			v.root = append(v.root, nil)
		}
	}
	b := v.root[top]
	if b == nil || b.pages[mid] == nil || i < v.shared && (b.owner != writer || b.owned>>mid&1 == 0) {
		b = v.ownPage(i)
	}
	return &b.pages[mid][i%PageSize]
}

// ownPage gives the writer a page of its own for item i.
func (v *Vec[T]) ownPage(i uint32) *branch[T] {
	top, mid := i>>spanBits, i>>pageBits%branchSize
	b := v.root[top]
	visible := i&^(PageSize-1) < v.shared
	if b == nil || visible && b.owner != v.stamp {
		own := &branch[T]{owner: v.stamp}
		if b != nil {
			own.pages = b.pages
		}
		if !v.rootOwned && top<<spanBits < v.shared {
			v.root, v.rootOwned = slices.Clone(v.root), true
		}
		b, v.root[top] = own, own
	}
	page := new([PageSize]T)
	if old := b.pages[mid]; old != nil {
		*page = *old
	}
	b.pages[mid] = page
	if b.owner == v.stamp {
		b.owned |= 1 << mid
	}
	return b
}

func (v *Vec[T]) claim(writer Stamp) {
	holdsTip := v.tip != nil && v.tip.CompareAndSwap(uint64(v.stamp), uint64(writer))
	v.stamp, v.shared, v.rootOwned = writer, v.length, false
	if holdsTip {
		return
	}
	v.tip = new(atomic.Uint64)
	v.tip.Store(uint64(writer))
	v.root, v.rootOwned = slices.Clone(v.root), true
	if v.length == 0 {
		return
	}
	last := v.length - 1
	top, mid := last>>spanBits, last>>pageBits%branchSize
	old, own := v.root[top], &branch[T]{owner: writer, owned: 1 << mid}
	copy(own.pages[:mid], old.pages[:mid])
	own.pages[mid] = new([PageSize]T)
	copy(own.pages[mid][:], old.pages[mid][:last%PageSize+1])
	v.root[top] = own
}

// Stack is a versioned stack, with the rules of a Vec.
type Stack[T any] struct {
	items Vec[T]
	depth uint32
}

// Len returns the number of items.
func (s *Stack[T]) Len() uint32 { return s.depth }

// Get returns item i, counted from the bottom.
func (s *Stack[T]) Get(i uint32) T { return s.items.Get(i) }

// Push adds an item on top.
func (s *Stack[T]) Push(writer Stamp, item T) {
	s.items.Set(writer, s.depth, item)
	s.depth++
}

// Pop removes the top item.
func (s *Stack[T]) Pop() (item T, ok bool) {
	if s.depth == 0 {
		return item, false
	}
	s.depth--
	return s.items.Get(s.depth), true
}
