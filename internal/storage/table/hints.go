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
//
// Say that node 7 is named "a" in one version and "b" in the next. The table then has 7 under both hashes.
// A reader of the first version who looks for "b" meets 7, reads its name and drops it. Once a fifth of the
// hints are stale for the writer, it moves to a new table, and older versions keep the old one.
type Hints struct {
	table  *hintTable
	live   int
	floors *Vec[uint32] // by bucket: this version needs none of the entries before this one
}

type hintTable struct {
	adding  sync.Mutex // clones of a graph write to the same table
	used    atomic.Uint32
	heads   []atomic.Uint32 // by bucket: the newest entry, plus one
	entries []hint
	debts   []int32 // by bucket: removals since it was last looked over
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
		for at, floor := t.head(hash).Load(), h.floor(hash); at > floor; {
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
		for at, entry := range h.table.snapshot() {
			if uint32(at) >= h.floor(entry.hash) && !yield(entry.hash, entry.handle) {
				return
			}
		}
	}
}

func (h *Hints) floor(hash uint32) uint32 {
	if h.floors == nil {
		return 0
	}
	return h.floors.Get(h.table.bucket(hash))
}

// Add notes that a handle now has a value with this hash.
func (h *Hints) Add(hash, handle uint32, verify Verifier) {
	if h.dueForSweep() {
		h.Sweep(verify)
	}
	for h.table == nil || !h.table.add(hash, handle) {
		if h.floors != nil {
			h.Sweep(verify)
		} else {
			h.table = newHintTable(h.table.snapshot())
		}
	}
	h.live++
}

// Remove notes that one of the hints under a hash is no longer true.
func (h *Hints) Remove(hash uint32, verify Verifier) {
	h.live--
	if h.dueForSweep() {
		h.Sweep(verify)
	} else if h.table.charge(hash, 1) > tolerated {
		h.prune(hash, verify)
	}
}

// tolerated is how many stale hints are not worth any work.
const tolerated = 32

// dueForSweep waits for a fair share of stale hints, which keeps the cost of sweeping constant per write.
func (h *Hints) dueForSweep() bool {
	return h.table != nil && int(h.table.used.Load()) > h.live+h.live/4+2*tolerated
}

// Crowded reports whether a few more writes could bring a sweep, or fill the table. A version from which
// one writer after another starts and gives up should then sweep itself, or each of them will.
func (h *Hints) Crowded() bool {
	if h.table == nil || len(h.table.entries) <= 2*tolerated {
		return false
	}
	used, size := int(h.table.used.Load()), len(h.table.entries)
	return used > h.live+h.live/8+tolerated || used > size-size/16
}

// Sweep moves to a table without the stale hints, and with room for half as many again.
func (h *Hints) Sweep(verify Verifier) {
	h.table, h.floors = newHintTable(verified(h.table.snapshot(), verify)), nil
}

// prune sweeps one bucket, so that a value that comes and goes stays quick to look up in a large table.
// It adds the true hints again, and raises this version's floor over the rest.
func (h *Hints) prune(hash uint32, verify Verifier) {
	t := h.table
	var chain []hint
	for at, floor := t.head(hash).Load(), h.floor(hash); at > floor; at = t.entries[at-1].next {
		chain = append(chain, t.entries[at-1])
	}
	kept := verified(chain, verify)
	t.charge(hash, -tolerated-1-int32(len(kept)/2))
	if 2*len(kept) > len(chain) {
		return
	}
	floor := t.used.Load()
	for _, entry := range kept {
		if !t.add(entry.hash, entry.handle) {
			h.Sweep(verify)
			return
		}
	}
	floors := new(Vec[uint32])
	if h.floors != nil {
		*floors = *h.floors
	}
	floors.Set(NewStamp(), t.bucket(hash), floor)
	h.floors = floors
}

// verified returns the hints that are true, each once, by handle.
func verified(entries []hint, verify Verifier) (kept []hint) {
	for _, entry := range entries {
		if verify(entry.hash, entry.handle) {
			kept = append(kept, hint{hash: entry.hash, handle: entry.handle})
		}
	}
	slices.SortFunc(kept, func(a, b hint) int { return cmp.Or(cmp.Compare(a.handle, b.handle), cmp.Compare(a.hash, b.hash)) })
	return slices.Compact(kept)
}

func newHintTable(entries []hint) *hintTable {
	const mostBuckets = 1 << 30 // so that a Vec can index them
	size := 1 << bits.Len(uint(len(entries)+len(entries)/2)|7)
	t := &hintTable{heads: make([]atomic.Uint32, min(size, mostBuckets)), entries: make([]hint, size)}
	for i, entry := range entries {
		t.insert(uint32(i), entry.hash, entry.handle)
	}
	t.used.Store(uint32(len(entries)))
	return t
}

func (t *hintTable) bucket(hash uint32) uint32 { return hash & uint32(len(t.heads)-1) }

func (t *hintTable) head(hash uint32) *atomic.Uint32 { return &t.heads[t.bucket(hash)] }

// charge adds to a bucket's debt and returns it. All versions share the debts, which only decide when to prune.
func (t *hintTable) charge(hash uint32, removals int32) int32 {
	t.adding.Lock()
	defer t.adding.Unlock()
	if t.debts == nil {
		t.debts = make([]int32, len(t.heads))
	}
	t.debts[t.bucket(hash)] += removals
	return t.debts[t.bucket(hash)]
}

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
	t.insert(at, hash, handle)
	t.used.Store(at + 1)
	return true
}

func (t *hintTable) insert(at, hash, handle uint32) {
	head := t.head(hash)
	t.entries[at] = hint{hash, handle, head.Load()}
	head.Store(at + 1)
}
