// Package raw reads a graph by bare handles, many at a time. It is what the engine is built on: the methods of
// package storage that read, with the values and kinds of package graph. Its own are thin enough to be inlined.
//
// The numbers of types, classes and keys hold for one version. Those that go out of use are reused in later ones.
package raw

import (
	"iter"
	"sync/atomic"
	"unsafe"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/storage"
	"github.com/wendgraph/wend/internal/storage/identity"
	"github.com/wendgraph/wend/internal/storage/stored"
)

type (
	// Adjacency holds every node's links in one direction, oldest first.
	Adjacency = storage.Adjacency
	// A Link is one step from a node: the neighbour, the edge and its type.
	Link = storage.Link
	// A Cursor goes through the parts of one node's links.
	Cursor = storage.Cursor
	// A TypeID stands for an edge type. No type is 0.
	TypeID = storage.TypeID
)

// Tables reads one version of a graph. What its methods return is good until the graph is next written to.
type Tables struct {
	version    storage.Version
	derivation stored.Derivation[graph.Value, graph.Handle]
}

// Of returns the tables of a graph.
func Of(g *graph.Graph) *Tables { return (*Tables)(unsafe.Pointer(g)) }

func (t *Tables) table(kind graph.Kind) *storage.Table { return t.version.Table(storage.Kind(kind)) }

// Writes returns a number that grows with every write to this version.
func (t *Tables) Writes() uint64 { return t.version.Writes() }

// BytesAdded estimates the memory that the writes to this version have taken. It never falls.
func (t *Tables) BytesAdded() int64 { return t.version.BytesAdded() }

// Value returns the node, edge or label with a handle, as a value.
func (t *Tables) Value(kind graph.Kind, h graph.Handle) graph.Value {
	return storage.Cast[graph.Value](storage.ValueOf(unsafe.Pointer(t), uint64(h), 0, storage.Kind(kind)))
}

// Element returns the node, edge or label with a handle.
func (t *Tables) Element(kind graph.Kind, h graph.Handle) graph.Element {
	return storage.Cast[graph.Element](element{t, h, kind, place{host: kind}})
}

// element and place have the layout of a graph.Element.
type element struct {
	tables *Tables
	handle graph.Handle
	kind   graph.Kind
	place
}

type place struct {
	host    graph.Kind
	_, _, _ uint32
}

// Bound returns a number above every handle of a kind.
func (t *Tables) Bound(kind graph.Kind) graph.Handle { return t.table(kind).Bound() }

// Live reports whether a handle stands for an element.
func (t *Tables) Live(kind graph.Kind, h graph.Handle) bool { return t.table(kind).Live(h) }

// AppendLive appends the handles from from up to, but without, to that stand for elements.
func (t *Tables) AppendLive(handles []graph.Handle, kind graph.Kind, from, to graph.Handle) []graph.Handle {
	return t.table(kind).AppendLive(handles, from, to)
}

// AppendSlots appends the slot of each node or edge.
func (t *Tables) AppendSlots(slots []int32, kind graph.Kind, handles []graph.Handle) []int32 {
	return t.table(kind).AppendSlots(slots, handles)
}

// Adjacency returns the links of one direction.
func (t *Tables) Adjacency(dir graph.Direction) *Adjacency {
	return t.version.Adjacency(storage.Direction(dir))
}

// EdgesMemo returns a place for what readers derive from the adjacency lists. All read-only versions with the same
// lists share it, though a later one may have more nodes. It is nil for a writable version, and one that never had an edge.
func (t *Tables) EdgesMemo() *atomic.Value { return t.version.EdgesMemo() }

// HasWideEdges reports whether any edge is inverted or has more than two nodes.
func (t *Tables) HasWideEdges() bool { return t.version.HasWideEdges() }

// HasWideEdgesOf is HasWideEdges for the edges of one type. It may still hold after the last of those has gone.
func (t *Tables) HasWideEdgesOf(id TypeID) bool { return t.version.HasWideEdgesOf(id) }

// AnyIsWide reports whether one of some edges is.
func (t *Tables) AnyIsWide(edges []graph.Handle) bool { return t.version.AnyIsWide(edges) }

// Ends returns an edge's first source and first target.
func (t *Tables) Ends(edge graph.Handle) (from, to graph.Handle) { return t.version.Ends(edge) }

// AppendEnds appends the first source and the first target of each edge.
func (t *Tables) AppendEnds(nodes, edges []graph.Handle) []graph.Handle {
	return t.version.AppendEnds(nodes, edges)
}

// TypeID returns the number of an edge type. A type that no edge has may or may not have one.
func (t *Tables) TypeID(name string) (TypeID, bool) { return t.version.FindType(name) }

// TypeSize returns the number of edges of a type.
func (t *Tables) TypeSize(id TypeID) int { return t.version.TypeSize(id) }

// LabelSize returns the number of nodes that a label holds.
func (t *Tables) LabelSize(label graph.Handle) int { return t.version.LabelSize(label) }

// Members appends the nodes that a label holds, in ascending order and in time proportional to their number.
func (t *Tables) Members(nodes []graph.Handle, label graph.Handle) []graph.Handle {
	return t.version.AppendMembers(nodes, label)
}

// Class returns what stands for an edge's type, or for a node's whole list of labels. It is a small number.
// What holds for the labels of one node holds for every node of its class.
func (t *Tables) Class(kind graph.Kind, h graph.Handle) int { return int(t.table(kind).Class(h)) }

// SelectClasses appends the position of each handle, from start on, whose class has the verdict 1 and not 0.
// It stops at the first whose class has another verdict, or none, and returns that position.
func (t *Tables) SelectClasses(positions []int32, kind graph.Kind, handles []graph.Handle, start int, verdicts []uint8) ([]int32, int) {
	return t.table(kind).SelectClasses(positions, handles, start, verdicts)
}

// AppendClassIdentities appends a key for the class of each element.
func (t *Tables) AppendClassIdentities(keys []identity.Key, kind graph.Kind, handles []graph.Handle) []identity.Key {
	return t.version.AppendClassIdentities(keys, storage.Kind(kind), handles)
}

// DistinctMap is [graph.Map] for keys that are known to be distinct.
func DistinctMap(keys []graph.Value, valueAt func(int) graph.Value) graph.Value {
	made := storage.Model.DistinctMap(toStorage(keys), storage.Cast[func(int) storage.Value](valueAt))
	return storage.Cast[graph.Value](made)
}

// Dump describes a version exactly, for [Restore]. A chunk is good until emit returns.
func Dump(g *graph.Graph, emit func(*stored.Chunk[graph.Value]) error) error {
	if t := Of(g); t.HasDerived() && !t.derivation.IsSettled(t.Writes()) {
		return errUnsettled
	}
	return Of(g.Snapshot()).version.Dump(storage.Cast[func(*storage.Chunk) error](emit))
}

// Restore returns a writable graph that stands alone, with the contents that [Dump] described.
// It trusts nothing but the number and length of the chunks' columns, and that their values can be stored.
func Restore(chunks iter.Seq[*stored.Chunk[graph.Value]]) (*graph.Graph, error) {
	g := graph.New()
	if err := Of(g).version.Restore(storage.Cast[iter.Seq[*storage.Chunk]](chunks)); err != nil {
		return nil, err
	}
	return g, nil
}

// Replay repeats the changes of one transaction, with every check of the original writes.
func Replay(g *graph.Graph, changes iter.Seq[stored.Change[graph.Value, graph.Handle]]) error {
	return storage.Model.Replay(&Of(g).version, storage.Cast[iter.Seq[stored.Change[storage.Value, storage.Handle]]](changes))
}

// Parts yields a node's links, oldest first, in slices that are not empty. The compiler does not inline the method of
// that name in a package that reaches it only through this one, and each loop over it would then allocate.
func Parts(a *Adjacency, node graph.Handle) iter.Seq[[]Link] { return a.Parts(node) }
