package storage

import (
	"sync/atomic"

	"github.com/wendgraph/wend/internal/storage/table"
)

// A typeEntry is what a version knows of the edges of one type. A type without edges has none.
type typeEntry struct {
	size    int
	wide    bool // one of them is wide, or has been
	owner   table.Stamp
	degrees *[2]lazyDegrees // by direction; shared by the versions in which these edges are the same
}

// changeType must follow every change to the edges of a type or to their nodes. It adds to the type's size, and
// discards what readers have derived from those edges.
func (g *Version) changeType(class uint32, size int) {
	if g.memoOwner != g.stamp {
		g.memo, g.memoOwner = new(atomic.Value), g.stamp
	}
	entry := g.types.Edit(g.stamp, class)
	entry.size += size
	if entry.size == 0 {
		g.types.Delete(g.stamp, class)
	} else if entry.owner != g.stamp || entry.degrees[Out].used() || entry.degrees[In].used() {
		entry.owner, entry.degrees = g.stamp, new([2]lazyDegrees)
	}
}

// TypeSize returns the number of edges of a type.
func (g *Version) TypeSize(id TypeID) int {
	if entry := g.types.At(uint32(id)); entry != nil {
		return entry.size
	}
	return 0
}

// HasWideEdgesOf is [Version.HasWideEdges] for the edges of one type. It may still hold after the last of those has gone.
func (g *Version) HasWideEdgesOf(id TypeID) bool {
	entry := g.types.At(uint32(id))
	return g.wideCount > 0 && entry != nil && entry.wide
}

func (g *Version) noteWide(edge Handle) { g.types.Edit(g.stamp, g.edges.Class(edge)).wide = true }

// EdgesMemo returns a place for what readers derive from the adjacency lists. All read-only versions with the same
// lists share it, and it goes when the last of them does. It is nil for a writable version, and one that never had an edge.
func (g *Version) EdgesMemo() *atomic.Value {
	if g.stamp != 0 {
		return nil
	}
	return g.memo
}
