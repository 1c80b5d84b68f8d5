package table

import (
	"cmp"
	"iter"
	"math/bits"
	"slices"
	"sync"
	"sync/atomic"
)

// Hints maps hashes to the handles that may have them. Versions share one table that only grows, so a
// write copies nothing and a rollback undoes nothing. In return a reader must verify each handle against
// its own version, and may meet one twice. Copying the struct takes a snapshot.
type Hints struct {
	table *hintTable
	live  int
}

type hintTable struct {
	adding  sync.Mutex // clones of a graph write to the same table
	used    atomic.Uint32
	heads   []atomic.Uint32 // by bucket: the newest entry, plus one
	entries []hint
}

type hint struct{ hash, handle, next uint32 }

// A Verifier reports whether, in the writer's version, a handle has a value with this hash.
type Verifier func(hash, handle uint32) bool

// Len returns the number of Adds less the number of Removes.
func (h *Hints) Len() int { return h.live }

// Lookup yields the handles added under a hash, newest first.
func (h *Hints) Lookup(hash uint32) iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		t := h.table
		if t == nil {
			return
		}
		for at := t.head(hash).Load(); at != 0; {
			entry := &t.entries[at-1]
			if entry.hash == hash && !yield(entry.handle) {
				return
			}
			at = entry.next
		}
	}
}

// All yields every hash and handle that Lookup can reach, in no particular order.
func (h *Hints) All() iter.Seq2[uint32, uint32] {
	return func(yield func(hash, handle uint32) bool) {
		for _, entry := range h.table.snapshot() {
			if !yield(entry.hash, entry.handle) {
				return
			}
		}
	}
}

// Add notes that a handle now has a value with this hash.
func (h *Hints) Add(hash, handle uint32, verify Verifier) {
	h.sweep(verify)
	for h.table == nil || !h.table.add(hash, handle) {
		h.table = newHintTable(h.table.snapshot())
	}
	h.live++
}

// Remove notes that one of the hints is no longer true.
func (h *Hints) Remove(verify Verifier) {
	h.live--
	h.sweep(verify)
}

// sweep moves to a table without the stale hints once they are a fair share, which keeps its cost constant per write.
func (h *Hints) sweep(verify Verifier) {
	const tolerated = 64
	if h.table == nil || int(h.table.used.Load()) <= h.live+h.live/4+tolerated {
		return
	}
	var kept []hint
	for _, entry := range h.table.snapshot() {
		if verify(entry.hash, entry.handle) {
			kept = append(kept, hint{hash: entry.hash, handle: entry.handle})
		}
	}
	slices.SortFunc(kept, func(a, b hint) int { return cmp.Or(cmp.Compare(a.handle, b.handle), cmp.Compare(a.hash, b.hash)) })
	h.table = newHintTable(slices.Compact(kept))
}

func newHintTable(entries []hint) *hintTable {
	size := 1 << bits.Len(uint(len(entries)+len(entries)/2)|7)
	t := &hintTable{heads: make([]atomic.Uint32, size), entries: make([]hint, size)}
	for i, entry := range entries {
		t.link(uint32(i), entry.hash, entry.handle)
	}
	t.used.Store(uint32(len(entries)))
	return t
}

func (t *hintTable) head(hash uint32) *atomic.Uint32 { return &t.heads[hash&uint32(len(t.heads)-1)] }

func (t *hintTable) snapshot() []hint {
	if t == nil {
		return nil
	}
	return t.entries[:t.used.Load()]
}

func (t *hintTable) add(hash, handle uint32) bool {
	t.adding.Lock()
	defer t.adding.Unlock()
	at := t.used.Load()
	if int(at) == len(t.entries) {
		return false
	}
	t.link(at, hash, handle)
	t.used.Store(at + 1)
	return true
}

func (t *hintTable) link(at, hash, handle uint32) {
	head := t.head(hash)
	t.entries[at] = hint{hash, handle, head.Load()}
	head.Store(at + 1)
}
