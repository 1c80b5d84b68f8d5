package storage

import (
	"iter"
	"slices"

	"github.com/wendgraph/wend/internal/storage/table"
)

// An index finds nodes and edges by the values of a key. It hashes numbers by value and leaves the last
// word to the caller's own equality, so that it serves every language.
type index struct {
	key   uint32
	hints [len(OwnerKinds)]table.Hints
}

func (g *Version) indexOf(kind Kind, key uint32) *table.Hints {
	for i := range g.indexes {
		if g.indexes[i].key == key {
			return &g.indexes[i].hints[kind-KindNode]
		}
	}
	return nil
}

// CreateIndex indexes a key that has no index yet.
func (g *Version) CreateIndex(key uint32) {
	fresh := index{key: key}
	for i, kind := range OwnerKinds {
		t := g.Table(kind)
		for h, v := range t.valuesOf(key) {
			fresh.hints[i].Add(uint32(v.Hash()), uint32(h), t.propVerifier(key))
			g.added += hintBytes
		}
	}
	g.indexes = append(g.indexes, fresh)
}

// DropIndex removes the index of a key.
func (g *Version) DropIndex(key uint32) {
	g.indexes = slices.DeleteFunc(g.indexes, func(ix index) bool { return ix.key == key })
}

// IndexedKeys returns the keys that have an index, in order of creation.
func (g *Version) IndexedKeys() (keys []uint32) {
	for _, ix := range g.indexes {
		keys = append(keys, ix.key)
	}
	return keys
}

// IndexSize returns the number of props that a key's index covers, and whether there is one.
func (g *Version) IndexSize(key uint32) (int, bool) {
	if nodes := g.indexOf(KindNode, key); nodes != nil {
		return nodes.Len() + g.indexOf(KindEdge, key).Len(), true
	}
	return 0, false
}

// countIn and countOut follow every change to props, once it is stored, and keep the count and the indexes.
func (g *Version) countIn(kind Kind, h Handle, key uint32, value Value) {
	g.propCount++
	if hints := g.indexOf(kind, key); hints != nil {
		hints.Add(uint32(value.Hash()), uint32(h), g.Table(kind).propVerifier(key))
		g.added += hintBytes
	}
}

func (g *Version) countOut(kind Kind, key uint32, value Value) {
	g.propCount--
	if hints := g.indexOf(kind, key); hints != nil {
		hints.Remove(uint32(value.Hash()), g.Table(kind).propVerifier(key))
	}
}

// propVerifier is good until the next write.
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
