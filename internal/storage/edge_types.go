package storage

import (
	"iter"
	"sync/atomic"

	"github.com/wendgraph/wend/internal/storage/table"
)

// A typeEntry is what a version knows of the edges of one type. A type without edges has none.
type typeEntry struct {
	size, wide int // wide counts the edges that are inverted or have more than two nodes
	owner      table.Stamp
	degrees    *[2]lazyDegrees // by direction; shared by the versions in which these edges are the same
}

// changeType follows every change to the edges of a type or to their nodes, by which its counts grow or shrink.
func (g *Version) changeType(class uint32, size, wide int) {
	if g.memoOwner != g.stamp {
		g.memo, g.memoOwner = new(atomic.Value), g.stamp
	}
	entry := g.types.Edit(g.stamp, class)
	entry.size += size
	entry.wide += wide
	if entry.size == 0 {
		g.types.Delete(g.stamp, class)
	} else if entry.owner != g.stamp || entry.degrees[Out].used() || entry.degrees[In].used() {
		entry.owner, entry.degrees = g.stamp, new([2]lazyDegrees)
	}
}

// TypeSize returns the number of edges of a type, and how many of them are wide.
func (g *Version) TypeSize(id TypeID) (edges, wide int) {
	if entry := g.types.At(uint32(id)); entry != nil {
		return entry.size, entry.wide
	}
	return 0, 0
}

// Types yields each type that an edge has, with the number of those edges.
func (g *Version) Types() iter.Seq2[TypeID, int] {
	return func(yield func(TypeID, int) bool) {
		for id, entry := range g.types.From(0) {
			if !yield(TypeID(id), entry.size) {
				return
			}
		}
	}
}

// EdgesMemo returns a place for what readers derive from the adjacency lists. All read-only versions with the same
// lists share it, and it goes when the last of them does. It is nil for a writable version, and one that never had an edge.
func (g *Version) EdgesMemo() *atomic.Value {
	if g.stamp != 0 {
		return nil
	}
	return g.memo
}
