package storage

import (
	"slices"
	"sync/atomic"

	"github.com/wendgraph/wend/internal/storage/table"
)

// A Version is the headers of all tables of a graph. Copies of it share the contents.
type Version struct {
	symbols *symbols
	stamp   table.Stamp // zero when read-only
	upkeep  *upkeep     // of a committed version
	writes  uint64
	added   int64

	nodes    Table
	labels   *labelTable
	unlinked []Handle // new edges that are not in the adjacency lists yet
	*edgeTables

	slots     table.Vec[slotOwner]
	freeSlots table.Stack[uint32]
	lastID    int64
	propCount int
	indexes   []index
	schema    *schema // or nil
}

// edgeTables are half of a version's header, and stand apart so that a transaction on nodes alone need not copy them.
type edgeTables struct {
	edgesOwner table.Stamp
	edges      Table
	ends       table.Vec[edgeEnds]
	wide       table.Vec[*Form]
	wideCount  int
	types      table.Map[typeEntry]
	adjacency  [2]Adjacency
	memo       *atomic.Value
	memoOwner  table.Stamp
}

// ownEdges comes before any write to the edgeTables.
func (g *Version) ownEdges() {
	if g.edgesOwner != g.stamp {
		g.copyEdges()
	}
}

func (g *Version) copyEdges() {
	g.edgeTables = new(*g.edgeTables)
	g.edgesOwner = g.stamp
	g.adjacency[Out].within = g.edgeTables
	g.adjacency[In].within = g.edgeTables
}

// Start makes the zero Version an empty, writable one.
func (g *Version) Start() {
	*g = Version{symbols: newSymbols(), stamp: table.NewStamp(), labels: new(labelTable), edgeTables: new(edgeTables)}
	g.ownEdges()
}

// Stamp returns the stamp of the version's writer, or 0 if it is read-only.
func (g *Version) Stamp() table.Stamp { return g.stamp }

// Snapshot makes into a read-only version with the present contents of this writable one.
func (g *Version) Snapshot(into *Version) {
	g.linkNewEdges()
	*into = *g
	into.stamp, into.unlinked = 0, nil
	g.shareAll()
}

// Successor makes into a writable copy of this read-only version.
func (g *Version) Successor(into *Version, writer table.Stamp) {
	*into = *g.tidied()
	into.stamp, into.upkeep, into.indexes = writer, nil, slices.Clone(into.indexes)
	into.writes, into.added = 0, 0
}

// shareAll takes a new stamp, so that the next write to any part copies it.
func (g *Version) shareAll() {
	g.stamp = g.stamp.Next()
	g.indexes = slices.Clone(g.indexes)
}

// Seal ends a transaction's writing, and makes the version read-only.
func (g *Version) Seal() {
	g.linkNewEdges()
	g.RecycleHandles()
	g.stamp, g.unlinked, g.upkeep = 0, nil, new(upkeep)
}

// RecycleHandles makes the handles of deleted elements reusable. It comes only at the end of a transaction,
// so that within one a handle never stands for two elements.
func (g *Version) RecycleHandles() {
	for _, kind := range tableKinds {
		if g.Table(kind).retired.Len() > 0 {
			g.edit(kind).recycle(g.stamp)
		}
	}
}

// CountWrite notes one write by a user.
func (g *Version) CountWrite() { g.writes++ }

// Writes returns a number that grows with every write to this version.
func (g *Version) Writes() uint64 { return g.writes }

// BytesAdded estimates the memory that the writes to this version have taken. It never falls, and leaves out
// the copies of shared pages, which take the place of the originals in time.
func (g *Version) BytesAdded() int64 { return g.added }

// What one more of each takes, in bytes, with its share of spare room.
const (
	elementBytes = 32  // a row, a slot and a way to find its ID
	linkBytes    = 16  // in an adjacency list
	listBytes    = 16  // the header of a node's adjacency list
	hintBytes    = 24  // in an index or another lookup
	orderedBytes = 64  // in an ordered index
	recordBytes  = 64  // in a prop list
	symbolBytes  = 64  // an interned name or list
	columnBytes  = 200 // the header of a column
)

// PropCount returns the number of props on nodes and edges.
func (g *Version) PropCount() int { return g.propCount }
