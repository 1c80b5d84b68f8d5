package graph

import (
	"fmt"
	"iter"

	"github.com/wendgraph/wend/internal/storage"
	"github.com/wendgraph/wend/internal/storage/table"
)

// A Graph is one version of a graph. A read-only one is safe for any number of goroutines,
// and a writable one for one at a time. It comes from [New] or a [Store]; the zero Graph is not usable.
type Graph struct {
	// These come first, so that package raw can take the graph's address for theirs.
	version    storage.Version
	derivation derivation

	commit  uint64 // the number of the Store's commit that this version is, or goes on from
	journal journal
	drops   *dropLog
}

// New returns an empty, writable graph that stands alone, without transactions.
// It keeps a few bytes for each element that is deleted from it, and for each key and type that it has had;
// a [Store] reuses those.
func New() *Graph {
	g := new(Graph)
	g.version.Start()
	return g
}

// none is the graph of the zero Element.
var none = New().Snapshot()

// Writable reports whether the graph takes writes.
func (g *Graph) Writable() bool { return g.version.Stamp() != 0 }

// Snapshot returns a read-only version with the present contents. It copies no data.
func (g *Graph) Snapshot() *Graph {
	if !g.Writable() {
		return g
	}
	snapshot := &Graph{commit: g.commit}
	g.version.Snapshot(&snapshot.version)
	snapshot.derivation.Settle(g.version.Writes())
	snapshot.derivation.Stale = g.unsettled()
	return snapshot
}

// Clone returns a writable copy that stands alone. The two share memory until either changes.
func (g *Graph) Clone() *Graph { return g.Snapshot().successor(table.NewStamp()) }

// successor returns a writable copy of a read-only version.
func (g *Graph) successor(writer table.Stamp) *Graph {
	next := &Graph{commit: g.commit}
	g.version.Successor(&next.version, writer)
	next.derivation.Stale = g.unsettled()
	return next
}

// seal ends a transaction's writing.
func (g *Graph) seal() {
	g.version.Seal()
	g.journal, g.drops, g.derivation.Keeper = nil, nil, nil
}

// Check verifies every invariant of the graph's storage, its indexes and its constraints, in about linear time.
// It returns nil, or an error that wraps [ErrCorrupt] and names the first fault.
func (g *Graph) Check() error {
	if err := g.version.Check(); err != nil {
		return err
	}
	return g.checkAllConstraints()
}

func (g *Graph) checkWritable() error {
	if !g.Writable() {
		return fmt.Errorf("%w: writes need an open write transaction, and elements that came from it", ErrReadOnly)
	}
	return nil
}

// NodeCount returns the number of nodes.
func (g *Graph) NodeCount() int { return g.table(KindNode).Count() }

// EdgeCount returns the number of edges.
func (g *Graph) EdgeCount() int { return g.table(KindEdge).Count() }

// LabelCount returns the number of labels, with those that hold no node.
func (g *Graph) LabelCount() int { return g.table(KindLabel).Count() }

// PropCount returns the number of props on nodes and edges. Meta-properties do not count.
func (g *Graph) PropCount() int { return g.version.PropCount() }

// Nodes yields every node, in an order that depends only on the writes that made the graph.
func (g *Graph) Nodes() iter.Seq[Node] { return as[Node](g.all(KindNode)) }

// Edges yields every edge, in an order that depends only on the writes that made the graph.
func (g *Graph) Edges() iter.Seq[Edge] { return as[Edge](g.all(KindEdge)) }

// Labels yields every label.
func (g *Graph) Labels() iter.Seq[Label] { return as[Label](g.all(KindLabel)) }

// Props yields the props of every node, then those of every edge.
func (g *Graph) Props() iter.Seq[Prop] { return as[Prop](g.all(KindProp)) }
