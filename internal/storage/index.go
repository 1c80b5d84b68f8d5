package storage

import (
	"iter"
	"slices"

	"github.com/wendgraph/wend/internal/storage/table"
)

// An index is a table of hints: it leads from the hash of a value to the handles that may have it, and the reader
// checks each against its own version. If node 7 is renamed from Ada to Eve, the table gains hash(Eve) → 7 and keeps
// hash(Ada) → 7. An older version that looks up Ada finds 7 and accepts it; a newer one finds 7 and rejects it. So
// all versions share one table, and a write copies nothing.

// An index finds nodes and edges by the values of a key. It hashes numbers by value and the caller applies its
// own equality, so it serves both Gremlin, where 1 is 1.0, and agdb, where it is not.
type index struct {
	key     uint32
	implied bool // by a unique constraint alone, so it serves queries but is not listed or saved
	hints   [len(OwnerKinds)]table.Hints
}

func (g *Version) indexOf(kind Kind, key uint32) *table.Hints {
	for i := range g.indexes {
		if g.indexes[i].key == key {
			return &g.indexes[i].hints[kind-KindNode]
		}
	}
	return nil
}

func (g *Version) findIndex(key uint32) int {
	return slices.IndexFunc(g.indexes, func(ix index) bool { return ix.key == key })
}

// CreateIndex indexes a key that has no index yet, or only an implied one.
func (g *Version) CreateIndex(key uint32) {
	fresh := index{key: key}
	if i := g.findIndex(key); i >= 0 {
		fresh.hints = g.indexes[i].hints
		g.indexes = slices.Delete(g.indexes, i, i+1)
	} else {
		fresh.hints = g.hintsFor(key)
	}
	g.indexes = append(g.indexes, fresh)
}

func (g *Version) hintsFor(key uint32) (hints [len(OwnerKinds)]table.Hints) {
	for i, kind := range OwnerKinds {
		t := g.Table(kind)
		for h, v := range t.valuesOf(key) {
			hints[i].Add(uint32(v.Hash()), uint32(h), t.propVerifier(key))
			g.added += hintBytes
		}
	}
	return hints
}

// DropIndex removes the index of a key. One that a constraint needs stays, as an implied one.
func (g *Version) DropIndex(key uint32) {
	if i := g.findIndex(key); g.isConstrained(key) {
		g.indexes[i].implied = true
	} else {
		g.indexes = slices.Delete(g.indexes, i, i+1)
	}
}

// IndexedKeys returns the keys that [Version.CreateIndex] has indexed, in order of creation.
func (g *Version) IndexedKeys() (keys []uint32) {
	for _, ix := range g.indexes {
		if !ix.implied {
			keys = append(keys, ix.key)
		}
	}
	return keys
}

// IndexSize returns the number of props that the index of one of [Version.IndexedKeys] covers, and false for any other key.
func (g *Version) IndexSize(key uint32) (int, bool) {
	if i := g.findIndex(key); i >= 0 && !g.indexes[i].implied {
		return g.indexOf(KindNode, key).Len() + g.indexOf(KindEdge, key).Len(), true
	}
	return 0, false
}

// propAdded and propRemoved must follow every change to a prop, once it is stored. They keep the count and the indexes.
func (g *Version) propAdded(kind Kind, h Handle, key uint32, value Value) {
	g.propCount++
	if hints := g.indexOf(kind, key); hints != nil {
		hints.Add(uint32(value.Hash()), uint32(h), g.Table(kind).propVerifier(key))
		g.added += hintBytes
	}
	if ordered := g.editOrdered(kind, key); ordered != nil {
		ordered.add(h, value)
		ordered.noteSeveral(g.Table(kind), h, key)
		g.added += orderedBytes
	}
}

func (g *Version) propRemoved(kind Kind, h Handle, key uint32, value Value) {
	g.propCount--
	if hints := g.indexOf(kind, key); hints != nil {
		hints.Remove(uint32(value.Hash()), g.Table(kind).propVerifier(key))
	}
	if ordered := g.editOrdered(kind, key); ordered != nil {
		ordered.remove(h, value)
		ordered.noteSeveral(g.Table(kind), h, key)
	}
}

// propVerifier returns the test of whether a hint in the index of a key is still true. It remembers the hashes of
// an element with many values, so it must not be used after a write.
func (t *Table) propVerifier(key uint32) table.Verifier {
	const fewValues = 8
	var hashed map[uint32]map[uint32]bool // by handle, for those with many values
	return func(hash, handle uint32) bool {
		if hashed[handle] != nil {
			return hashed[handle][hash]
		}
		values := t.appendValues(make([]Value, 0, 1), Handle(handle), key)
		if len(values) <= fewValues {
			return slices.ContainsFunc(values, func(v Value) bool { return uint32(v.Hash()) == hash })
		}
		if hashed == nil {
			hashed = map[uint32]map[uint32]bool{}
		}
		hashed[handle] = map[uint32]bool{}
		for _, v := range values {
			hashed[handle][uint32(v.Hash())] = true
		}
		return hashed[handle][hash]
	}
}

// valuesOf yields every value of a key, with its owner.
func (t *Table) valuesOf(key uint32) iter.Seq2[Handle, Value] {
	return func(yield func(Handle, Value) bool) {
		if hasColumn(key) && t.props.get(key) == nil {
			return
		}
		var values []Value
		for h := range t.Handles() {
			values = t.appendValues(values[:0], h, key)
			for _, v := range values {
				if !yield(h, v) {
					return
				}
			}
		}
	}
}
