package graph

import (
	"fmt"
	"iter"
	"slices"

	"github.com/wendgraph/wend/internal/storage/table"
)

// A Graph is one version of a graph. A read-only one is safe for any number of goroutines,
// and a writable one for one at a time. It comes from [New] or a [Store]; the zero Graph is not usable.
type Graph struct {
	symbols *symbols
	stamp   table.Stamp // zero when read-only
	journal journal
	writes  uint64
	drops   *dropLog

	nodes    elements
	labels   *labelTable
	unlinked []Handle // new edges that are not in the adjacency lists yet
	*edgeTables

	slots     table.Vec[slotOwner]
	freeSlots table.Stack[uint32]
	lastID    int64
	propCount int
	indexes   []index
}

// edgeTables are half of a version's header, and stand apart so that a transaction on nodes alone need not copy them.
type edgeTables struct {
	edgesOwner table.Stamp
	edges      elements
	ends       table.Vec[edgeEnds]
	wide       table.Vec[*wideEdge]
	wideCount  int
	adjacency  [2]Adjacency
}

// ownEdges comes before any write to the edgeTables.
func (g *Graph) ownEdges() {
	if g.edgesOwner != g.stamp {
		g.edgeTables = new(*g.edgeTables)
		g.edgesOwner = g.stamp
	}
}

// New returns an empty, writable graph that stands alone, without transactions.
// It keeps a few bytes for each element that is deleted from it; a [Store] reuses those.
func New() *Graph {
	return &Graph{symbols: newSymbols(), stamp: table.NewStamp(), labels: new(labelTable), edgeTables: new(edgeTables)}
}

// none is the graph of the zero Element.
var none = New().Snapshot()

// Writable reports whether the graph takes writes.
func (g *Graph) Writable() bool { return g.stamp != 0 }

// Snapshot returns a read-only version with the present contents. It copies no data.
func (g *Graph) Snapshot() *Graph {
	if !g.Writable() {
		return g
	}
	g.link()
	snapshot := *g
	snapshot.stamp, snapshot.journal, snapshot.unlinked, snapshot.drops = 0, nil, nil, nil
	g.restamp()
	return &snapshot
}

// Clone returns a writable copy that stands alone. The two share memory until either changes.
func (g *Graph) Clone() *Graph { return g.Snapshot().successor(table.NewStamp()) }

// successor returns a writable copy of a read-only version.
func (g *Graph) successor(writer table.Stamp) *Graph {
	next := new(*g)
	next.stamp, next.writes, next.indexes = writer, 0, slices.Clone(g.indexes)
	return next
}

// restamp makes all that the graph holds shared, so that the next write to any part copies it.
func (g *Graph) restamp() {
	g.stamp = g.stamp.Next()
	g.indexes = slices.Clone(g.indexes)
}

// seal ends a transaction's writing. Its deleted handles become reusable only now, so that
// within a transaction a handle never stands for two elements.
func (g *Graph) seal() {
	g.link()
	g.nodes.recycle(g.stamp)
	if g.edges.retired.Len() > 0 {
		g.ownEdges()
		g.edges.recycle(g.stamp)
	}
	if g.labels.retired.Len() > 0 {
		g.edit(KindLabel).recycle(g.stamp)
	}
	g.stamp, g.journal, g.unlinked, g.drops = 0, nil, nil, nil
}

func (g *Graph) checkWritable() error {
	if !g.Writable() {
		return fmt.Errorf("%w: writes need an open write transaction, and elements that came from it", ErrReadOnly)
	}
	return nil
}

// NodeCount returns the number of nodes.
func (g *Graph) NodeCount() int { return g.nodes.count }

// EdgeCount returns the number of edges.
func (g *Graph) EdgeCount() int { return g.edges.count }

// LabelCount returns the number of labels, with those that hold no node.
func (g *Graph) LabelCount() int { return g.labels.count }

// PropCount returns the number of props on nodes and edges. Meta-properties do not count.
func (g *Graph) PropCount() int { return g.propCount }

// Nodes yields every node, in an order that depends only on the writes that made the graph.
func (g *Graph) Nodes() iter.Seq[Node] { return as[Node](g.all(KindNode)) }

// Edges yields every edge, in an order that depends only on the writes that made the graph.
func (g *Graph) Edges() iter.Seq[Edge] { return as[Edge](g.all(KindEdge)) }

// Labels yields every label.
func (g *Graph) Labels() iter.Seq[Label] { return as[Label](g.all(KindLabel)) }

// Props yields the props of every node, then those of every edge.
func (g *Graph) Props() iter.Seq[Prop] { return as[Prop](g.all(KindProp)) }

// ownerKinds are the kinds of element that have props, IDs and slots.
var ownerKinds = [...]Kind{KindNode, KindEdge}
