package graph

import (
	"cmp"
	"fmt"
	"iter"
	"slices"

	"github.com/wendgraph/wend/internal/storage"
	"github.com/wendgraph/wend/internal/storage/stored"
)

// CreateIndex indexes the props of a key on nodes and edges. The index follows every later write.
func (g *Graph) CreateIndex(key Value) error {
	if err := cmp.Or(g.checkWritable(), checkKeyed(key, Value{})); err != nil {
		return err
	}
	if g.HasIndex(key) {
		return fmt.Errorf("index %s %w", key, ErrExists)
	}
	g.note(change{Op: stored.OpCreateIndex, Key: key})
	g.version.CreateIndex(g.version.InternKey(key.stored()))
	return nil
}

// DropIndex removes the index of a key.
func (g *Graph) DropIndex(key Value) error {
	if err := g.checkWritable(); err != nil {
		return err
	}
	if !g.HasIndex(key) {
		return fmt.Errorf("index %s %w", key, ErrNotFound)
	}
	g.note(change{Op: stored.OpDropIndex, Key: key})
	symbol := g.version.InternKey(key.stored())
	g.noteDrop(indexInDropLog(symbol))
	g.version.DropIndex(symbol)
	return nil
}

func indexInDropLog(key uint32) Element { return Element{place: place{key: key}} }

// HasIndex reports whether a key is indexed.
func (g *Graph) HasIndex(key Value) bool {
	symbol, known := g.version.FindKey(key.stored())
	_, indexed := g.version.IndexSize(symbol)
	return known && indexed
}

// Indexes yields each indexed key, in order of creation, with the number of props that it covers.
func (g *Graph) Indexes() iter.Seq2[Value, int] {
	return func(yield func(Value, int) bool) {
		watch := g.watchDrops()
		defer watch.stop()
		for _, key := range g.version.IndexedKeys() {
			size, exists := g.version.IndexSize(key)
			if exists && !watch.dropped(indexInDropLog(key)) && !yield(g.keyName(key), size) {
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
		named, wanted := storage.NewKey(key.stored()), value.stored()
		has := func(e Element) bool { return e.g.version.Column(kind.stored(), &named).Any(e.handle, wanted.Equal) }
		handles, indexed := g.version.Column(kind.stored(), &named).Candidates(nil, wanted)
		if !indexed {
			g.scan(kind, has)(yield)
			return
		}
		handles = slices.DeleteFunc(handles, func(h Handle) bool { return !has(g.element(kind, h)) })
		where(g.each(kind, func() []Handle { return handles }), has)(yield)
	}
}

// Keys yields the keys that the props of nodes, or of edges, have when the loop begins. The order is unspecified.
// It does not scan, except in a graph that has thousands of keys.
func (g *Graph) Keys(kind Kind) iter.Seq[Value] {
	return func(yield func(Value) bool) {
		for _, key := range g.version.Keys(kind.stored()) {
			if !yield(g.keyName(key)) {
				return
			}
		}
	}
}
