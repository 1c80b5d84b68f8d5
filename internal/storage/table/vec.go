// Package table holds the containers that a graph is stored in: a paged vector and an ordered map that are
// copied on write, a hash table that versions share, and interners.
package table

import "unsafe"

const (
	pageBits   = 9
	branchBits = 6
	branchSize = 1 << branchBits
	spanBits   = pageBits + branchBits

	pointerSize = uint32(unsafe.Sizeof(uintptr(0)))

	// PageSize is the number of items that a write to a shared Vec copies.
	PageSize = 1 << pageBits
)

type branch[T any] struct {
	pages [branchSize]*[PageSize]T
	owner Stamp
	owned uint64 // a bit for each page that the owner has made or copied
}

// Vec is a sparse vector with cheap versions. Copying the struct takes a snapshot, provided that
// later writes use a new stamp. Items never written are zero. Indexes are below 2^31-1.
//
// Items are in pages of 512, under branches of 64 pages, under a root. To change item 1,000, a new writer copies
// the root, the first branch and the second page. Its further writes to that page copy nothing.
//
// No snapshot reads past its own length, so an append writes in place. Only one line of versions may
// do that: the one that wrote the last page. Any other (after a rollback, say) first copies it.
type Vec[T any] struct {
	_      [0]func()      // not comparable, like the public types that hold one
	root   unsafe.Pointer // to the branches that cover the length; a slice would make every commit copy more
	length uint32
	shared uint32 // snapshots may be reading the items below this; see rootOwned
	stamp  Stamp
}

// rootOwned says that no snapshot has the root. It is a bit of Vec.shared, because every commit copies several Vecs.
const rootOwned = 1 << 31

func (v *Vec[T]) isShared(i uint32) bool { return i < v.shared&^rootOwned }

// branches returns the root as a slice.
func (v *Vec[T]) branches() []*branch[T] {
	return unsafe.Slice((**branch[T])(v.root), branchesFor(v.length))
}

func branchesFor(length uint32) uint32 { return (length + 1<<spanBits - 1) >> spanBits }

// Len returns one more than the highest index written.
func (v *Vec[T]) Len() uint32 { return v.length }

// At returns item i for reading, or nil where nothing near it was written.
func (v *Vec[T]) At(i uint32) *T {
	if i < v.length {
		// This is v.branches()[i>>spanBits], in a form that lets the callers be inlined.
		if b := *(**branch[T])(unsafe.Add(v.root, i>>spanBits*pointerSize)); b != nil {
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
	first := v.At(i)
	if first == nil {
		return nil
	}
	return unsafe.Slice(first, min(PageSize-i%PageSize, v.length-i))
}

// Set writes item i.
func (v *Vec[T]) Set(writer Stamp, i uint32, item T) { *v.Edit(writer, i) = item }

// Edit returns item i for writing, until the next snapshot.
func (v *Vec[T]) Edit(writer Stamp, i uint32) *T {
	if v.stamp != writer {
		v.claim(writer)
	}
	if i >= v.length {
		if i>>spanBits >= branchesFor(v.length) {
			v.ownRoot(i + 1)
		}
		v.length = i + 1
	}
	b, mid := *(**branch[T])(unsafe.Add(v.root, i>>spanBits*pointerSize)), i>>pageBits%branchSize
	if b == nil || b.pages[mid] == nil || v.isShared(i) && (b.owner != writer || b.owned>>mid&1 == 0) {
		b = v.ownPage(i)
	}
	return &b.pages[mid][i%PageSize]
}

// ownPage gives the writer a page of its own for item i.
func (v *Vec[T]) ownPage(i uint32) *branch[T] {
	top, mid := i>>spanBits, i>>pageBits%branchSize
	b := v.branches()[top]
	visible := v.isShared(i &^ (PageSize - 1))
	if b == nil || visible && b.owner != v.stamp {
		own := &branch[T]{owner: v.stamp}
		if b != nil {
			own.pages = b.pages
		}
		if v.shared&rootOwned == 0 && v.isShared(top<<spanBits) {
			v.ownRoot(v.length)
		}
		b, v.branches()[top] = own, own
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

// ownRoot gives the writer a root of its own, which covers a length.
func (v *Vec[T]) ownRoot(length uint32) {
	root := make([]*branch[T], branchesFor(length))
	copy(root, v.branches())
	v.root, v.shared = unsafe.Pointer(&root[0]), v.shared|rootOwned
}

func (v *Vec[T]) claim(writer Stamp) {
	continues := writer.inLineWith(v.stamp)
	v.stamp, v.shared = writer, v.length
	if continues || v.length == 0 {
		return
	}
	v.ownRoot(v.length)
	last := v.length - 1
	top, mid := last>>spanBits, last>>pageBits%branchSize
	old, own := v.branches()[top], &branch[T]{owner: writer, owned: 1 << mid}
	copy(own.pages[:mid], old.pages[:mid])
	own.pages[mid] = new([PageSize]T)
	copy(own.pages[mid][:], old.pages[mid][:last%PageSize+1])
	v.branches()[top] = own
}

// Stack is a versioned stack, with the rules of a Vec.
type Stack[T any] struct {
	items *Vec[T] // apart, since most transactions push nothing
	depth uint32
}

// Len returns the number of items.
func (s *Stack[T]) Len() uint32 { return s.depth }

// Get returns item i, counted from the bottom.
func (s *Stack[T]) Get(i uint32) T { return s.items.Get(i) }

// Push adds an item on top.
func (s *Stack[T]) Push(writer Stamp, item T) {
	if s.items == nil {
		s.items = new(Vec[T])
	} else if s.items.stamp != writer {
		s.items = new(*s.items)
	}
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
