package derive

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/storage/raw"
	"github.com/wendgraph/wend/internal/storage/stored"
)

// A keeper follows the writes of one transaction. It hears of each before it is made, except that of a new element.
type keeper struct {
	engine     *Engine
	g          *graph.Graph
	book       *rulebook
	redeclared bool // the book may be out of date
	computing  bool // the writes are the keeper's own

	touched map[ruleID][]handleSet // for each place, the elements at which a read may now give something else
	pending map[columnID]*pending
}

// pending is the elements that a column must compute again, beside those found by walking its rules backwards.
type pending struct {
	elements handleSet
	// derived says whether the prop that an element holds is the keeper's, and so may be replaced or removed. An element
	// that is not listed has kept its labels since it was settled, so its prop is the keeper's if a rule covers it.
	derived map[graph.Handle]bool
}

// A handleSet is a list of handles that may have repeats. It drops them each time it has doubled.
type handleSet struct {
	handles  []graph.Handle
	distinct int
}

func (s *handleSet) add(h graph.Handle) {
	const few = 1024
	s.handles = append(s.handles, h)
	if len(s.handles) > 2*s.distinct+few {
		s.sorted()
	}
}

func (s *handleSet) sorted() []graph.Handle {
	s.handles = slice.SortedSet(s.handles)
	s.distinct = len(s.handles)
	return s.handles
}

func kindOf(table stored.Table) graph.Kind {
	switch table {
	case stored.Nodes:
		return graph.KindNode
	case stored.Edges:
		return graph.KindEdge
	}
	return graph.KindLabel
}

// LabelsDeriving implements [stored.Keeper].
func (k *keeper) LabelsDeriving(table stored.Table, key string) []string {
	return k.labelsDeriving(columnID{kindOf(table), key})
}

func (k *keeper) labelsDeriving(id columnID) []string {
	k.catchUp()
	if c := k.book.column(id); c != nil && !k.computing {
		return c.labels
	}
	return nil
}

// Record implements [stored.Keeper].
func (k *keeper) Record(c stored.Change[graph.Value, graph.Handle]) {
	k.catchUp()
	if c.Op == stored.OpDeclare || c.Op == stored.OpUndeclare {
		k.redeclared = true
		return
	}
	if c.Target.Table == stored.NoTable {
		return
	}
	e := raw.Of(k.g).Element(kindOf(c.Target.Table), c.Target.Handle)
	switch {
	case c.Target.Prop:
		k.propChanges(e, c.Target.Key)
	case c.Op == stored.OpPut, c.Op == stored.OpAddProp, c.Op == stored.OpRemove:
		k.propChanges(e, c.Key)
	case e.Kind() == graph.KindLabel: // it is deleted or renamed
		for node := range (graph.Label{Element: e}).Nodes() {
			k.labelsChange(node.Element)
		}
	case e.Kind() == graph.KindEdge:
		if c.Op != stored.OpFacet || c.Name == raw.TypeFacet {
			k.edgeChanges(graph.Edge{Element: e}, c.Op == stored.OpAdd)
		}
	case c.Op == stored.OpDelete:
		for edge := range (graph.Node{Element: e}).Edges() {
			k.edgeChanges(edge, false)
		}
	case c.Op != stored.OpFacet: // a node is added, or gains or loses a label
		k.labelsChange(e)
	}
}

// catchUp takes in new and dropped declarations.
func (k *keeper) catchUp() {
	if !k.redeclared {
		return
	}
	old, now := k.book, k.engine.rulebookOf(k.g)
	for _, r := range slices.Concat(old.rules, now.rules) {
		if old.has(r.ruleID) && now.has(r.ruleID) {
			continue
		}
		id := columnID{r.kind, r.Key}
		for e := range r.members(k.g) {
			k.pendingOf(id).elements.add(e.Handle())
			k.rememberOwner(id, e)
		}
	}
	k.book, k.redeclared = now, false
}

func (k *keeper) propChanges(e graph.Element, key graph.Value) {
	if key.Kind() != graph.KindString { // no traversal reads it
		return
	}
	id := columnID{e.Kind(), key.Text()}
	if !k.computing && (k.book.column(id) != nil || k.pending[id] != nil) {
		k.pendingOf(id).set(e.Handle(), false)
	}
	k.touch(e, func(p *place) bool { return p.readsKey(id.key) })
}

func (k *keeper) labelsChange(node graph.Element) {
	k.rememberOwners(node)
	k.touch(node, func(p *place) bool { return p.readsLabels })
}

// edgeChanges notes that an edge is new, or is about to be removed or to get another type or other nodes.
func (k *keeper) edgeChanges(edge graph.Edge, isNew bool) {
	if isNew {
		k.touch(edge.Element, func(p *place) bool { return p.admits(edge) })
		return
	}
	k.rememberOwners(edge.Element)
	k.touch(edge.Element, func(*place) bool { return true })
	for _, r := range k.book.rules {
		for i := range r.places {
			if p := &r.places[i]; p.kind == graph.KindEdge && p.admits(edge) {
				backFromEdge(p, edge, k.touchedOf(r))
			}
		}
	}
}

// touch notes an element at each place of its kind that passes a test.
func (k *keeper) touch(e graph.Element, test func(*place) bool) {
	for _, r := range k.book.rules {
		for i := range r.places {
			if p := &r.places[i]; p.kind == e.Kind() && test(p) {
				k.touchedOf(r)[i].add(e.Handle())
			}
		}
	}
}

// rememberOwners notes which of an element's props the keeper has written, and so may later replace. It must come
// before a change of label or type, after which the rules no longer tell.
func (k *keeper) rememberOwners(e graph.Element) {
	for _, c := range k.book.columns {
		if c.kind == e.Kind() {
			k.rememberOwner(c.columnID, e)
		}
	}
}

func (k *keeper) rememberOwner(id columnID, e graph.Element) {
	if _, holds := e.Lookup(graph.String(id.key)); !holds {
		return
	}
	p, c := k.pendingOf(id), k.book.column(id)
	if _, known := p.derived[e.Handle()]; !known {
		p.set(e.Handle(), c != nil && c.ruleFor(e) != nil)
	}
}

func (p *pending) set(h graph.Handle, derived bool) {
	p.elements.add(h)
	p.derived[h] = derived
}

func (k *keeper) pendingOf(id columnID) *pending {
	if k.pending == nil {
		k.pending = map[columnID]*pending{}
	}
	if k.pending[id] == nil {
		k.pending[id] = &pending{derived: map[graph.Handle]bool{}}
	}
	return k.pending[id]
}

func (k *keeper) touchedOf(r *rule) []handleSet {
	touched := k.touched[r.ruleID]
	if touched == nil {
		if k.touched == nil {
			k.touched = map[ruleID][]handleSet{}
		}
		touched = make([]handleSet, len(r.places))
		k.touched[r.ruleID] = touched
	}
	return touched
}
