package graph

import (
	"cmp"
	"fmt"
	"iter"
	"slices"

	"github.com/wendgraph/wend/internal/storage/stored"
	"github.com/wendgraph/wend/internal/storage/table"
)

// An index finds nodes and edges by the values of a key. It hashes numbers by value and leaves the last
// word to the caller's own equality, so that it serves every language.
type index struct {
	key   uint32
	hints [len(ownerKinds)]table.Hints
}

func (g *Graph) indexOf(kind Kind, key uint32) *table.Hints {
	for i := range g.indexes {
		if g.indexes[i].key == key {
			return &g.indexes[i].hints[kind-KindNode]
		}
	}
	return nil
}

// propVerifier is good until the next write.
func (t *elements) propVerifier(key uint32) table.Verifier {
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
func (t *elements) valuesOf(key uint32) iter.Seq2[Handle, Value] {
	return func(yield func(Handle, Value) bool) {
		if hasColumn(key) && t.props.get(key) == nil {
			return
		}
		var values []Value
		for h := range t.handles() {
			values = t.appendValues(values[:0], h, key)
			for _, v := range values {
				if !yield(h, v) {
					return
				}
			}
		}
	}
}

// CreateIndex indexes the props of a key on nodes and edges. The index follows every later write.
func (g *Graph) CreateIndex(key Value) error {
	if err := cmp.Or(g.checkWritable(), checkKeyed(key, Value{})); err != nil {
		return err
	}
	if g.HasIndex(key) {
		return fmt.Errorf("index %s %w", key, ErrExists)
	}
	g.note(change{Op: stored.OpCreateIndex, Key: key})
	fresh := index{key: g.symbols.internKey(key)}
	for i, kind := range ownerKinds {
		t := g.table(kind)
		for h, v := range t.valuesOf(fresh.key) {
			fresh.hints[i].Add(uint32(v.Hash()), uint32(h), t.propVerifier(fresh.key))
		}
	}
	g.indexes = append(g.indexes, fresh)
	return nil
}

// DropIndex removes the index of a key.
func (g *Graph) DropIndex(key Value) error {
	if err := g.checkWritable(); err != nil {
		return err
	}
	i := g.indexPosition(key)
	if i < 0 {
		return fmt.Errorf("index %s %w", key, ErrNotFound)
	}
	g.note(change{Op: stored.OpDropIndex, Key: key})
	g.noteDrop(Element{place: place{key: g.indexes[i].key}})
	g.indexes = slices.Delete(g.indexes, i, i+1)
	return nil
}

func (g *Graph) indexPosition(key Value) int {
	symbol, known := g.symbols.findKey(key)
	return slices.IndexFunc(g.indexes, func(ix index) bool { return known && ix.key == symbol })
}

// HasIndex reports whether a key is indexed.
func (g *Graph) HasIndex(key Value) bool { return g.indexPosition(key) >= 0 }

// Indexes yields each indexed key, in order of creation, with the number of props that it covers.
func (g *Graph) Indexes() iter.Seq2[Value, int] {
	return func(yield func(Value, int) bool) {
		watch := g.watchDrops()
		defer watch.stop()
		for _, ix := range slices.Clone(g.indexes) {
			nodes, edges := g.indexOf(KindNode, ix.key), g.indexOf(KindEdge, ix.key)
			if nodes != nil && !watch.dropped(Element{place: place{key: ix.key}}) && !yield(g.symbols.keys.Value(ix.key), nodes.Len()+edges.Len()) {
				return
			}
		}
	}
}

// WithProp yields the nodes or edges that have a prop of this key and value, by [Value.Equal].
// It scans unless the key is indexed.
func (g *Graph) WithProp(kind Kind, key, value Value) iter.Seq[Element] {
	return func(yield func(Element) bool) {
		if kind != KindNode && kind != KindEdge {
			return
		}
		named := NewKey(key)
		has := func(e Element) bool { return e.g.Tables().Column(kind, &named).Any(e.handle, value.Equal) }
		handles, indexed := g.Tables().Column(kind, &named).Candidates(nil, value)
		if !indexed {
			g.scan(kind, has)(yield)
			return
		}
		handles = slices.DeleteFunc(handles, func(h Handle) bool { return !has(g.element(kind, h)) })
		where(g.each(kind, func() []Handle { return handles }), has)(yield)
	}
}

// Keys yields the keys that the props of nodes, or of edges, have when the loop begins. The order is unspecified.
// It does not scan, except in a graph that has had thousands of keys.
func (g *Graph) Keys(kind Kind) iter.Seq[Value] {
	return func(yield func(Value) bool) {
		t := g.table(kind)
		var keys []uint32
		for key, c := range t.props.list {
			if c != nil && c.count > 0 {
				keys = append(keys, uint32(key))
			}
		}
		for h := Handle(1); g.symbols.keys.Len() > maxColumns && uint32(h) < t.lists.Len(); h++ {
			keys = t.list(h).appendRareKeys(keys)
		}
		slices.Sort(keys)
		for _, key := range slices.Compact(keys) {
			if !yield(g.symbols.keys.Value(key)) {
				return
			}
		}
	}
}

// appendRareKeys appends the keys that have no column. A nil list has none.
func (l *propList) appendRareKeys(keys []uint32) []uint32 {
	if l == nil {
		return keys
	}
	for _, record := range l.all() {
		if record.key >= maxColumns {
			keys = append(keys, record.key)
		}
	}
	return keys
}
