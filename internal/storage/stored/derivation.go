package stored

// A Keeper computes the derived props of one transaction. It needs the query engine, which package graph cannot import.
type Keeper[V any, H ~uint32] interface {
	// Record takes each change, before it is made. That of a new element comes just after.
	Record(Change[V, H])
	// LabelsDeriving returns the labels, or the edge types, on which a key is closed to writes.
	LabelsDeriving(table Table, key string) []string
}

// A Derivation is what a version knows of the state of its derived props. The zero value says that they are true
// until the first write.
type Derivation[V any, H ~uint32] struct {
	Keeper    Keeper[V, H] // or nil
	Importing bool         // writes to derived props are let through, for the keeper to verify
	Stale     bool         // the version was copied from one that was not settled
	settledAt uint64
}

// Settle notes that the derived props are true after this many writes.
func (d *Derivation[V, H]) Settle(writes uint64) { d.settledAt, d.Stale = writes, false }

// IsSettled reports whether they are known to be true after this many.
func (d *Derivation[V, H]) IsSettled(writes uint64) bool { return d.settledAt == writes && !d.Stale }
