// Package stored holds the forms in which package graph hands its contents to package persist and takes them
// back: a [Change] for each write, and [Chunk]s for a whole version. They are generic so that this package
// need not import graph. V is always graph.Value, H graph.Handle and G *graph.Graph.
//
// The numbers and names here are written to files. docs/format.md describes them.
package stored

// A Table is the nodes, the edges or the labels.
type Table uint8

// The tables.
const (
	NoTable Table = iota
	Nodes
	Edges
	Labels
)

// A Journal hears of a store's writes, so that it can make them durable. The writer whose turn it is calls
// Record, Finish and Rollback. Commit is called for one group at a time, while later transactions go on.
type Journal[V any, H ~uint32, G any] interface {
	// Record takes each change of the open transaction.
	Record(Change[V, H])
	// Finish ends the open transaction, and returns what Commit will need to know of it, which is good until the next Record.
	Finish() (record []byte, err error)
	// Rollback drops what was recorded since the last Finish.
	Rollback()
	// Commit makes consecutive transactions durable, before readers can see them. If it fails, they are rolled back,
	// and so is every later one, finished or not.
	Commit(group []Commit[G]) error
	// Syncs reports whether Commit waits for a disk or a network. If not, a writer keeps its turn through it.
	Syncs() bool
}

// A Commit is a finished transaction.
type Commit[G any] struct {
	Version G // that it made
	Record  []byte
}

// An Op is the sort of a [Change].
type Op uint8

// Each Op is given with the fields of a Change that it uses.
const (
	OpAdd         Op = iota + 1 // Target; Value is the ID or a label's name; an edge has Name, Handles and Flag as in OpReshape
	OpDelete                    // Target; Flag leaves a node's edges
	OpAttach                    // Target is the node, Other the label
	OpDetach                    // as OpAttach
	OpReshape                   // Target is the edge, Handles its nodes; Flag inverts it
	OpPut                       // Target, Key, Value
	OpAddProp                   // Target, Key, Value, ID; Name is the type
	OpRemove                    // Target, Key
	OpFacet                     // Target, Value; Name is a layer, "~data", "~type" or "~alias"
	OpCreateIndex               // Key
	OpDropIndex                 // Key
	OpDeclare                   // Name is the kind, ID the label; Key; Value is the text
	OpUndeclare                 // as OpDeclare, without the text
)

// A Change is one write, in terms that repeat it exactly on the version that it was made to.
type Change[V any, H ~uint32] struct {
	Op             Op
	Target         Address[V, H]
	Key, Value, ID V
	Name           string
	Other          H
	Handles        []H
	Flag           bool
}

// An Address names an element by its place in a version.
type Address[V any, H ~uint32] struct {
	Table  Table
	Handle H
	// If Prop is set, the element is that node's or edge's prop of this key and serial number,
	// or that prop's meta-property if Meta, its key, is not null.
	Prop      bool
	Serial    uint32
	Key, Meta V
}
