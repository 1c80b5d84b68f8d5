package graph

import (
	"iter"

	"github.com/wendgraph/wend/internal/storage"
	"github.com/wendgraph/wend/internal/storage/identity"
	"github.com/wendgraph/wend/internal/storage/stored"
	"github.com/wendgraph/wend/internal/storage/table"
)

// The names in this file show how a graph is stored. They keep working, and nothing else in the module uses them.

// Tables reads a graph by bare handles. What its methods return is good until the graph is next written to.
//
// Deprecated: Use the methods of [Graph], [Node] and [Edge], or a traversal.
type Tables Graph

// Tables returns the graph's tables.
//
// Deprecated: Use the methods of [Graph], [Node] and [Edge], or a traversal.
func (g *Graph) Tables() *Tables { return (*Tables)(g) }

func (t *Tables) table(kind Kind) *storage.Table { return (*Graph)(t).table(kind) }

// Writes returns a number that grows with every write to this version.
func (t *Tables) Writes() uint64 { return t.version.Writes() }

// Element returns the node, edge or label with a handle.
func (t *Tables) Element(kind Kind, h Handle) Element { return (*Graph)(t).element(kind, h) }

// Bound returns a number above every handle of a kind.
func (t *Tables) Bound(kind Kind) Handle { return t.table(kind).Bound() }

// Live reports whether a handle stands for an element.
func (t *Tables) Live(kind Kind, h Handle) bool { return t.table(kind).Live(h) }

// AppendLive appends the handles from from up to, but without, to that stand for elements.
func (t *Tables) AppendLive(handles []Handle, kind Kind, from, to Handle) []Handle {
	return t.table(kind).AppendLive(handles, from, to)
}

// AppendSlots appends the slot of each node or edge.
func (t *Tables) AppendSlots(slots []int32, kind Kind, handles []Handle) []int32 {
	return t.table(kind).AppendSlots(slots, handles)
}

// HasWideEdges reports whether any edge is inverted or has more than two nodes.
func (t *Tables) HasWideEdges() bool { return t.version.HasWideEdges() }

// Ends returns an edge's first source and first target.
func (t *Tables) Ends(edge Handle) (from, to Handle) { return t.version.Ends(edge) }

// AppendEnds appends the first source and the first target of each edge.
func (t *Tables) AppendEnds(nodes, edges []Handle) []Handle {
	return t.version.AppendEnds(nodes, edges)
}

// TypeID returns the number of an edge type, if it has one. It keeps that number for as long as an edge has the type.
func (t *Tables) TypeID(name string) (TypeID, bool) {
	id, ok := t.version.FindType(name)
	return TypeID(id), ok
}

// Class returns the small number that stands, in this version, for an edge's type or a node's list of labels.
func (t *Tables) Class(kind Kind, h Handle) int { return int(t.table(kind).Class(h)) }

// SelectClasses appends the position of each handle, from start on, whose class has the verdict 1 and not 0.
// It stops at the first whose class has another verdict, or none, and returns that position.
func (t *Tables) SelectClasses(positions []int32, kind Kind, handles []Handle, start int, verdicts []uint8) ([]int32, int) {
	return t.table(kind).SelectClasses(positions, handles, start, verdicts)
}

// AppendClassIdentities appends a key for the class of each element.
func (t *Tables) AppendClassIdentities(keys []identity.Key, kind Kind, handles []Handle) []identity.Key {
	return t.version.AppendClassIdentities(keys, kind.stored(), handles)
}

// Members appends the nodes that a label holds, in ascending order.
func (t *Tables) Members(nodes []Handle, label Handle) []Handle {
	return t.version.AppendMembers(nodes, label)
}

// Adjacency returns the links of one direction.
func (t *Tables) Adjacency(dir Direction) *Adjacency {
	return (*Adjacency)(t.version.Adjacency(storage.Direction(dir)))
}

// Column returns the column of a key.
func (t *Tables) Column(kind Kind, key *Key) Column {
	return Column{t.version.Column(kind.stored(), &key.key)}
}

// A TypeID stands for an edge type. No type is 0.
//
// Deprecated: Use [Element.Type].
type TypeID uint32

// A Link is one step from a node: the neighbour, the edge and its type. A wide edge has one for each node on its far side.
//
// Deprecated: Use [Node.OutEdges] and [Node.InEdges].
type Link struct {
	Node Handle
	edge uint32 //nolint:unused // read through the cast to storage.Link
	Type TypeID
}

// Edge returns the edge that the link follows.
func (l Link) Edge() Handle { return storage.Cast[storage.Link](l).Edge() }

// Repeats reports whether the link is a further one from the same slot of a wide edge.
func (l Link) Repeats() bool { return storage.Cast[storage.Link](l).Repeats() }

// Adjacency holds every node's links in one direction, oldest first.
//
// Deprecated: Use [Node.OutEdges] and [Node.InEdges].
type Adjacency storage.Adjacency

// Degree returns the number of a node's links.
func (a *Adjacency) Degree(node Handle) int { return (*storage.Adjacency)(a).Degree(node) }

// Links returns one part of a node's links, counted from 0, and whether more follow. The slice must not be changed.
func (a *Adjacency) Links(node Handle, part int) (links []Link, more bool) {
	own, more := (*storage.Adjacency)(a).Links(node, part)
	return storage.Cast[[]Link](own), more
}

// AppendDegrees appends the number of links of each node.
func (a *Adjacency) AppendDegrees(degrees []int64, nodes []Handle) []int64 {
	return (*storage.Adjacency)(a).AppendDegrees(degrees, nodes)
}

// AppendTypeDegrees is AppendDegrees for the links of one type.
func (a *Adjacency) AppendTypeDegrees(degrees []int64, nodes []Handle, id TypeID) []int64 {
	return (*storage.Adjacency)(a).AppendTypeDegrees(degrees, nodes, storage.TypeID(id))
}

// Prefetch brings the first links of some nodes into the cache.
func (a *Adjacency) Prefetch(nodes []Handle) { (*storage.Adjacency)(a).Prefetch(nodes) }

// A Key is a prop key that remembers where its column is. It is not safe for concurrent use.
//
// Deprecated: Pass the key itself to [Element.Lookup] or [Graph.WithProp].
type Key struct{ key storage.Key }

// NewKey returns the Key of a name.
//
// Deprecated: Pass the key itself to [Element.Lookup] or [Graph.WithProp].
func NewKey(name Value) Key { return Key{storage.NewKey(name.stored())} }

// A Column reads the props of one key on nodes or on edges.
//
// Deprecated: Use [Element.Lookup], [Graph.WithProp] and [Graph.HasIndex], or a traversal.
type Column struct{ column storage.Column }

type storedTest = func(storage.Value) bool

// Used reports whether any element may have the key.
func (c Column) Used() bool { return c.column.Used() }

// Indexed reports whether the key has an index.
func (c Column) Indexed() bool { return c.column.Indexed() }

// Get returns an element's first value, and the number of values that it has: 0, 1, or 2 for two or more.
func (c Column) Get(h Handle) (first Value, count int) {
	v, count := c.column.Get(h)
	return fromStorage(v), count
}

// AppendAll appends each of an element's values.
func (c Column) AppendAll(values []Value, h Handle) []Value {
	return storage.Cast[[]Value](c.column.AppendAll(storage.Cast[[]storage.Value](values), h))
}

// AppendEach appends the one value of each element in turn. It stops before an element that has none or several.
func (c Column) AppendEach(values []Value, handles []Handle) []Value {
	return storage.Cast[[]Value](c.column.AppendEach(storage.Cast[[]storage.Value](values), handles))
}

// AppendIdentities appends a key for the value of each element.
func (c Column) AppendIdentities(keys []identity.Key, handles []Handle) []identity.Key {
	return c.column.AppendIdentities(keys, handles)
}

// Any reports whether one of an element's values passes a test.
func (c Column) Any(h Handle, test func(Value) bool) bool {
	return c.column.Any(h, storage.Cast[storedTest](test))
}

// Candidates appends, in ascending order, handles that include every element with this value or an equal
// number of another kind. It reports false if the key has no index.
func (c Column) Candidates(handles []Handle, value Value) ([]Handle, bool) {
	return c.column.Candidates(handles, value.stored())
}

// Select appends the position of each handle whose element has a value that passes a test.
func (c Column) Select(positions []int32, handles []Handle, test func(Value) bool) []int32 {
	return c.column.Select(positions, handles, storage.Cast[storedTest](test))
}

// SelectText is Select for the values that are this string.
func (c Column) SelectText(positions []int32, handles []Handle, text string) []int32 {
	return c.column.SelectText(positions, handles, text)
}

// SelectInts is Select where the signed integers that pass are those from low to high.
func (c Column) SelectInts(positions []int32, handles []Handle, low, high int64, test func(Value) bool) []int32 {
	return c.column.SelectRange(positions, handles, storage.IntRange(low, high), storage.Cast[storedTest](test))
}

// ScanInts is [Tables.AppendLive] for the elements that [Column.SelectInts] would select.
func (c Column) ScanInts(handles []Handle, from, to Handle, low, high int64, test func(Value) bool) []Handle {
	return c.column.ScanRange(handles, from, to, storage.IntRange(low, high), storage.Cast[storedTest](test))
}

type (
	chunk    = stored.Chunk[Value]
	valueSet = table.Set[Value]
)

// Dump describes the version exactly, for [Restore]. A chunk is good until emit returns.
//
// Deprecated: Use persist.Save.
func (g *Graph) Dump(emit func(*chunk) error) error {
	return g.Snapshot().version.Dump(storage.Cast[func(*storage.Chunk) error](emit))
}

// Restore returns a writable graph that stands alone, with the contents that [Graph.Dump] described.
//
// Deprecated: Use persist.Load.
func Restore(chunks iter.Seq[*chunk]) (*Graph, error) {
	g := New()
	if err := g.version.Restore(storage.Cast[iter.Seq[*storage.Chunk]](chunks)); err != nil {
		return nil, err
	}
	return g, nil
}

// Replay repeats the changes of one transaction.
//
// Deprecated: Use persist.Open, which replays a database's log.
func (g *Graph) Replay(changes iter.Seq[change]) error { return g.replay(changes) }

// MapOfSet is [Map] for keys that are known to be distinct.
//
// Deprecated: Use [Map].
func MapOfSet(keys *valueSet, valueAt func(int) Value) Value {
	return distinctKeysMap(keys.Keys(), valueAt)
}
