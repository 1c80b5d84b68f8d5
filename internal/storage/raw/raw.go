// Package raw reads a graph by bare handles, many at a time. It is what the engine is built on.
package raw

import (
	"iter"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/storage/stored"
	"github.com/wendgraph/wend/internal/storage/table"
)

type (
	// Tables reads one version of a graph. What its methods return is good until the graph is next written to.
	Tables = graph.Tables
	// A Column reads the props of one key on nodes or on edges.
	Column = graph.Column
	// A Key is a prop key that remembers where its column is. It is not safe for concurrent use.
	Key = graph.Key
	// Adjacency holds every node's links in one direction, oldest first.
	Adjacency = graph.Adjacency
	// A Link is one step from a node: the neighbour, the edge and its type.
	Link = graph.Link
	// A Cursor goes through the parts of one node's links.
	Cursor = graph.Cursor
	// A TypeID stands for an edge type in one version of a graph. No type is 0.
	TypeID = graph.TypeID
)

// Of returns the tables of a graph.
func Of(g *graph.Graph) *Tables { return g.Tables() }

// NewKey returns the Key of a name.
func NewKey(name graph.Value) Key { return graph.NewKey(name) }

// MapOfSet is [graph.Map] for keys that are known to be distinct.
func MapOfSet(keys *table.Set[graph.Value], valueAt func(int) graph.Value) graph.Value {
	return graph.MapOfSet(keys, valueAt)
}

// Dump describes a version exactly, for [Restore]. A chunk is good until emit returns.
func Dump(g *graph.Graph, emit func(*stored.Chunk[graph.Value]) error) error { return g.Dump(emit) }

// Restore returns a writable graph that stands alone, with the contents that [Dump] described.
func Restore(chunks iter.Seq[*stored.Chunk[graph.Value]]) (*graph.Graph, error) {
	return graph.Restore(chunks)
}

// Replay repeats the changes of one transaction, with every check of the original writes.
func Replay(g *graph.Graph, changes iter.Seq[stored.Change[graph.Value, graph.Handle]]) error {
	return g.Replay(changes)
}
