package derive

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/storage/raw"
)

// settle computes again what the writes since the last call can reach. Its own writes are recorded like any others,
// and so reach the columns that come later.
func (k *keeper) settle(ctx context.Context) error {
	tables := raw.Of(k.g)
	if tables.Derivation().IsSettled(tables.Writes()) {
		return nil
	}
	k.catchUp()
	if k.book.err != nil {
		return k.book.err
	}
	k.computing = true
	defer func() { k.computing = false }()
	for _, c := range append(k.droppedColumns(), k.book.columns...) {
		if err := k.settleColumn(ctx, c); err != nil {
			return err
		}
	}
	clear(k.touched)
	clear(k.pending)
	tables.Derivation().Settle(tables.Writes())
	return nil
}

// droppedColumns returns those that have lost their last rule, in an order that is the same each time.
func (k *keeper) droppedColumns() (dropped []*column) {
	for id := range maps.Keys(k.pending) {
		if k.book.column(id) == nil {
			dropped = append(dropped, &column{columnID: id})
		}
	}
	slices.SortFunc(dropped, func(a, b *column) int { return cmp.Or(cmp.Compare(a.kind, b.kind), cmp.Compare(a.key, b.key)) })
	return dropped
}

func (k *keeper) settleColumn(ctx context.Context, c *column) error {
	var todo pending
	if p := k.pending[c.columnID]; p != nil {
		todo = *p
	}
	for _, r := range c.rules {
		if touched := k.touched[r.ruleID]; touched != nil {
			todo.elements.handles = append(todo.elements.handles, k.walkBack(r, touched)...)
		}
	}
	for _, h := range todo.elements.sorted() {
		e := raw.Of(k.g).Element(c.kind, h)
		derived, listed := todo.derived[h]
		var err error
		if r := c.ruleFor(e); r != nil {
			err = k.recompute(ctx, r, e, listed && !derived)
		} else if derived && e.Exists() {
			_, err = e.Remove(graph.String(c.key))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// walkBack returns the elements from which a rule's moves lead to those that were touched.
func (k *keeper) walkBack(r *rule, touched []handleSet) []graph.Handle {
	for i := len(r.places) - 1; i > 0; i-- {
		p := &r.places[i]
		for _, h := range touched[i].sorted() {
			switch e := raw.Of(k.g).Element(p.kind, h); {
			case !e.Exists():
			case p.kind == graph.KindNode:
				backFromNode(r, p, graph.Node{Element: e}, touched)
			case p.admits(graph.Edge{Element: e}):
				backFromEdge(p, graph.Edge{Element: e}, touched)
			}
		}
	}
	return touched[0].handles
}

func backFromNode(r *rule, p *place, node graph.Node, touched []handleSet) {
	for _, m := range p.from {
		edges := node.OutEdges()
		if m.side == graph.In {
			edges = node.InEdges()
		}
		for edge := range edges {
			if r.places[m.from].admits(edge) {
				touched[m.from].add(edge.Handle())
			}
		}
	}
}

func backFromEdge(p *place, edge graph.Edge, touched []handleSet) {
	for _, m := range p.from {
		nodes := edge.Sources()
		if m.side == graph.In {
			nodes = edge.Targets()
		}
		for node := range nodes {
			touched[m.from].add(node.Handle())
		}
	}
}

// recompute gives an element its value. foreign says that a prop which it holds is not the keeper's: it was
// imported, or is older than the element's label or the declaration. Such a prop must be right, so that no data is lost.
func (k *keeper) recompute(ctx context.Context, r *rule, e graph.Element, foreign bool) error {
	k.engine.computed.Add(1)
	value, err := r.value(ctx, e, k.engine.Limits)
	if err != nil {
		return err
	}
	key := graph.String(r.Key)
	if foreign {
		for heldKey, held := range e.Pairs() {
			if heldKey.Equal(key) && !agree(held, value) && held.String() != value.String() { // a file may have only text
				return fmt.Errorf("%w: %s has %.80s as %s.%s, but the traversal gives %.80s; remove that value, or leave it out of the import",
					graph.ErrDerived, e, held, r.Label, r.Key, value)
			}
		}
	}
	switch {
	case value.IsNull():
		_, err = e.Remove(key)
	case foreign || !identical(e.Get(r.Key), value):
		err = e.Put(key, value)
	}
	if err != nil {
		return r.failedFor(e, err)
	}
	return nil
}

// identical also tells apart what is equal but reads differently, as one instant in two time zones does.
func identical(a, b graph.Value) bool {
	return a.Equal(b) && (a.Kind() == graph.KindString || a.Kind().IsInt() || a.String() == b.String())
}

// agree is equality, but for the rounding of floats, which another plan may add up in another order.
func agree(a, b graph.Value) bool {
	switch {
	case a.Equal(b):
		return true
	case a.Kind() != b.Kind() || a.Len() != b.Len():
		return false
	case a.Kind().IsFloat():
		tolerance := 1e-9
		if a.Kind() == graph.KindFloat32 {
			tolerance = 1e-4
		}
		return math.Abs(a.Float()-b.Float()) <= tolerance*min(math.Abs(a.Float()), math.Abs(b.Float()))
	case a.Kind() == graph.KindList:
		return slices.EqualFunc(slices.Collect(a.Items()), slices.Collect(b.Items()), agree)
	case a.Kind() == graph.KindMap:
		for key, value := range a.Pairs() {
			if other, ok := b.Lookup(key); !ok || !agree(value, other) {
				return false
			}
		}
		return true
	}
	return false
}
