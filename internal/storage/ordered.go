package storage

import (
	"cmp"
	"errors"
	"iter"
	"slices"
	"sort"
	"strings"

	"github.com/tidwall/btree"

	"github.com/wendgraph/wend/internal/storage/table"
)

// An OrderedIndex lists the nodes, or the edges, that have a key: by the [Rank] of their value, and then by handle.
// An element whose values have several ranks is listed at each. Readers address entries by position, so the size of
// a range is a subtraction.
//
// If the nodes 1, 2 and 3 are aged 40, 25 and 30, the entries are (25, 2) (30, 3) (40, 1), and the ages from 30 up are
// the span from position 1 to 3.
//
// It is a copy-on-write B-tree. Unlike a hash index it is exact, and each version has its own.
type OrderedIndex struct {
	owner   table.Stamp
	entries *btree.BTreeG[orderedEntry]
	kinds   [KindMap + 1]int    // how many values are of each
	several table.Map[struct{}] // the handles that have more than one value
}

type orderedEntry struct {
	rank   Rank
	handle Handle
	values uint32 // how many of the element's values have the rank
}

func (e orderedEntry) compare(other orderedEntry) int {
	if order := e.rank.Compare(other.rank); order != 0 {
		return order
	}
	return cmp.Compare(e.handle, other.handle)
}

// newOrderedIndex takes values in the order of their handles.
func newOrderedIndex(owner table.Stamp, values iter.Seq2[Handle, Value]) *OrderedIndex {
	less := func(a, b orderedEntry) bool { return a.compare(b) < 0 }
	ix := &OrderedIndex{owner: owner, entries: btree.NewBTreeGOptions(less, btree.Options{NoLocks: true})}
	var entries []orderedEntry
	for h, v := range values {
		if len(entries) > 0 && entries[len(entries)-1].handle == h {
			ix.several.Edit(owner, uint32(h))
		}
		entries = append(entries, orderedEntry{RankOf(v), h, 1})
		ix.kinds[v.kind]++
	}
	slices.SortFunc(entries, orderedEntry.compare)
	ix.load(mergeEqual(entries))
	return ix
}

// mergeEqual makes one entry of those that an element has of one rank.
func mergeEqual(sorted []orderedEntry) []orderedEntry {
	merged := sorted[:0]
	for _, e := range sorted {
		if last := len(merged) - 1; last >= 0 && merged[last].handle == e.handle && merged[last].compare(e) == 0 {
			merged[last].values++
		} else {
			merged = append(merged, e)
		}
	}
	return merged
}

// load fills an empty tree. Loading in order leaves each node half empty, so every other entry waits for a second pass.
func (ix *OrderedIndex) load(sorted []orderedEntry) {
	for i := 1; i < len(sorted); i += 2 {
		ix.entries.Load(sorted[i])
	}
	var path btree.PathHint
	for i := 0; i < len(sorted); i += 2 {
		ix.entries.SetHint(sorted[i], &path)
	}
}

func (ix *OrderedIndex) copyFor(owner table.Stamp) *OrderedIndex {
	own := *ix
	tree := *ix.entries // Copy writes to its receiver, which other goroutines may be reading
	own.owner, own.entries = owner, tree.Copy()
	return &own
}

func (ix *OrderedIndex) add(h Handle, v Value) {
	e := orderedEntry{RankOf(v), h, 1}
	if old, had := ix.entries.Set(e); had {
		e.values += old.values
		ix.entries.Set(e)
	}
	ix.kinds[v.kind]++
}

func (ix *OrderedIndex) remove(h Handle, v Value) {
	if old, _ := ix.entries.Delete(orderedEntry{rank: RankOf(v), handle: h}); old.values > 1 {
		old.values--
		ix.entries.Set(old)
	}
	ix.kinds[v.kind]--
}

// noteSeveral records whether an element has more than one value of the key. It follows every change to them.
func (ix *OrderedIndex) noteSeveral(t *Table, h Handle, key uint32) {
	several := false
	if list := t.list(h); list != nil {
		_, several = list.first(key)
	}
	if several {
		ix.several.Edit(ix.owner, uint32(h))
	} else {
		ix.several.Delete(ix.owner, uint32(h))
	}
}

// check compares the index with one that is built afresh.
func (ix *OrderedIndex) check(kind Kind, values iter.Seq2[Handle, Value]) error {
	fresh := newOrderedIndex(table.NewStamp(), values)
	have := ix.entries.Items()
	for i, want := range fresh.entries.Items() {
		if i >= len(have) || have[i].compare(want) != 0 || have[i].values != want.values {
			return faultAt(kind, want.handle, "it is missing or out of place")
		}
	}
	if len(have) != fresh.Len() || ix.Len() != fresh.Len() {
		return errors.New("it lists a value that no " + kind.String() + " has")
	}
	if ix.kinds != fresh.kinds || !slices.Equal(ix.AppendSeveral(nil), fresh.AppendSeveral(nil)) {
		return errors.New("it miscounts the values of " + kind.String() + "s")
	}
	return nil
}

// A Span is the entries of an ordered index from one position up to, but without, another.
type Span struct{ From, To int }

// Len returns the number of entries.
func (s Span) Len() int { return max(s.To-s.From, 0) }

// Intersect returns the entries that are in both spans.
func (s Span) Intersect(other Span) Span { return Span{max(s.From, other.From), min(s.To, other.To)} }

// Len returns the number of entries.
func (ix *OrderedIndex) Len() int { return ix.entries.Len() }

// All returns the span of all entries.
func (ix *OrderedIndex) All() Span { return Span{0, ix.Len()} }

// At returns the entry at a position.
func (ix *OrderedIndex) At(position int) (Rank, Handle) {
	e, _ := ix.entries.GetAt(position)
	return e.rank, e.handle
}

// spanOf finds a span by binary search. side says where a rank lies: negative before the span, 0 in it, and
// positive after it.
func (ix *OrderedIndex) spanOf(side func(Rank) int) Span {
	sideAt := func(position int) int {
		rank, _ := ix.At(position)
		return side(rank)
	}
	from := sort.Search(ix.Len(), func(i int) bool { return sideAt(i) >= 0 })
	reach := 1 // most spans are short, so the end is sought from the start
	for from+reach <= ix.Len() && sideAt(from+reach-1) == 0 {
		reach *= 16
	}
	return Span{from, from + sort.Search(min(reach-1, ix.Len()-from), func(i int) bool { return sideAt(from+i) > 0 })}
}

// OfRank returns the entries of one rank.
func (ix *OrderedIndex) OfRank(rank Rank) Span {
	return ix.spanOf(func(r Rank) int { return r.Compare(rank) })
}

// AtLeast returns the entries that have a rank or a higher one, as far as their values can be compared with it.
func (ix *OrderedIndex) AtLeast(rank Rank) Span {
	return ix.spanOf(func(r Rank) int { return cmp.Or(cmp.Compare(r.family, rank.family), min(r.Compare(rank), 0)) })
}

// AtMost returns the entries that have a rank or a lower one, as far as their values can be compared with it.
func (ix *OrderedIndex) AtMost(rank Rank) Span {
	return ix.spanOf(func(r Rank) int { return cmp.Or(cmp.Compare(r.family, rank.family), max(r.Compare(rank), 0)) })
}

// WithPrefix returns the entries of the strings that start with a prefix.
func (ix *OrderedIndex) WithPrefix(prefix string) Span {
	first := RankOf(textValue(prefix))
	return ix.spanOf(func(r Rank) int {
		if r.family == texts && strings.HasPrefix(r.raw(), prefix) {
			return 0
		}
		return r.Compare(first)
	})
}

// Append appends the handles of a span, from its first entry or from its last.
func (ix *OrderedIndex) Append(handles []Handle, span Span, backwards bool) []Handle {
	if span.Len() == 0 {
		return handles
	}
	handles = slices.Grow(handles, span.Len())
	end := len(handles) + span.Len()
	take := func(e orderedEntry) bool {
		handles = append(handles, e.handle)
		return len(handles) < end
	}
	if backwards {
		last, _ := ix.entries.GetAt(span.To - 1)
		ix.entries.Descend(last, take)
	} else {
		first, _ := ix.entries.GetAt(span.From)
		ix.entries.Ascend(first, take)
	}
	return handles
}

// Alike reports whether all values in the index that have a rank are sure to sort as equals.
func (ix *OrderedIndex) Alike(rank Rank) bool {
	if rank.family == numbers {
		return rank.isSmallNumber() && ix.kinds[KindDecimal] == 0
	}
	return rank.family != others
}

// OnlyKind returns the kind of all the values, or false if they have several, or there are none.
func (ix *OrderedIndex) OnlyKind() (only Kind, found bool) {
	for kind, count := range ix.kinds {
		if count > 0 && found {
			return 0, false
		}
		if count > 0 {
			only, found = Kind(kind), true
		}
	}
	return only, found
}

// CountSeveral returns the number of elements that have more than one value.
func (ix *OrderedIndex) CountSeveral() int { return ix.several.Len() }

// AppendSeveral appends, in ascending order, the elements that have more than one value.
func (ix *OrderedIndex) AppendSeveral(handles []Handle) []Handle {
	for h := range ix.several.From(0) {
		handles = append(handles, Handle(h))
	}
	return handles
}

// HasSeveral reports whether an element has more than one value.
func (ix *OrderedIndex) HasSeveral(h Handle) bool { return ix.several.At(uint32(h)) != nil }
