package graph_test

import (
	"fmt"
	"maps"
	"slices"

	"github.com/wendgraph/wend/graph"
)

// A model is a graph in its plainest form. It shares no code with the real one.
type model struct {
	owners    map[ref]*modelOwner
	labels    map[string]*modelFacets
	indexes   []graph.Value
	freeSlots []int
	lastSlot  int
	lastID    int64
}

// A ref names a node or an edge. IDs are int64s and strings.
type ref struct {
	kind graph.Kind
	id   any
}

func (r ref) String() string { return fmt.Sprint(r.kind, ":", r.id) }

type modelFacets struct {
	data  graph.Value
	class string
	layer int // zero for none
}

type modelOwner struct {
	modelFacets
	slot  int
	props []modelProp

	labels []string
	alias  string
	edges  [2][]ref // by direction, oldest first

	nodes    []ref
	inverted bool
}

type modelProp struct {
	key, value, id graph.Value
	class          string
	meta           []graph.Pair // replaced, never changed
}

func newModel() *model {
	return &model{owners: map[ref]*modelOwner{}, labels: map[string]*modelFacets{}}
}

func (m *model) clone() *model {
	c := *m
	c.owners, c.labels = maps.Clone(m.owners), maps.Clone(m.labels)
	c.indexes, c.freeSlots = slices.Clone(m.indexes), slices.Clone(m.freeSlots)
	for r, o := range m.owners {
		own := *o
		own.props, own.labels = slices.Clone(o.props), slices.Clone(o.labels)
		own.edges = [2][]ref{slices.Clone(o.edges[0]), slices.Clone(o.edges[1])}
		c.owners[r] = &own
	}
	for name, l := range m.labels {
		c.labels[name] = new(*l)
	}
	return &c
}

// add returns false if the ID is taken.
func (m *model) add(kind graph.Kind, id any) (ref, bool) {
	if id == nil {
		id = m.lastID + 1
	}
	r := ref{kind, id}
	if m.owners[r] != nil {
		return r, false
	}
	if n, ok := id.(int64); ok {
		m.lastID = max(m.lastID, n)
	}
	o := new(modelOwner)
	if n := len(m.freeSlots); n > 0 {
		o.slot, m.freeSlots = m.freeSlots[n-1], m.freeSlots[:n-1]
	} else {
		m.lastSlot++
		o.slot = m.lastSlot
	}
	m.owners[r] = o
	return r, true
}

func (m *model) release(r ref) {
	m.freeSlots = append(m.freeSlots, m.owners[r].slot)
	delete(m.owners, r)
}

// sides returns the sources and the targets.
func sides(nodes []ref, inverted bool) [2][]ref {
	switch {
	case len(nodes) == 0:
		return [2][]ref{}
	case inverted:
		return [2][]ref{nodes[1:], nodes[:1]}
	}
	return [2][]ref{nodes[:1], nodes[1:]}
}

func without[T comparable](items []T, item T) []T {
	return slices.DeleteFunc(slices.Clone(items), func(other T) bool { return other == item })
}

func (m *model) shape(edge ref, nodes []ref, inverted bool) {
	e := m.owners[edge]
	before, after := sides(e.nodes, e.inverted), sides(nodes, inverted)
	for dir := range before {
		for _, node := range before[dir] {
			list := &m.owners[node].edges[dir]
			if i := slices.Index(*list, edge); i >= 0 && !slices.Contains(after[dir], node) {
				*list = slices.Delete(*list, i, i+1)
			}
		}
		for i, node := range after[dir] {
			if !slices.Contains(before[dir], node) && slices.Index(after[dir], node) == i {
				m.owners[node].edges[dir] = append(m.owners[node].edges[dir], edge)
			}
		}
	}
	e.nodes, e.inverted = nodes, inverted
}

func (m *model) deleteEdge(edge ref) {
	m.shape(edge, nil, false)
	m.release(edge)
}

func (m *model) deleteNode(node ref, keepEdges bool) {
	for dir := range 2 {
		for _, edge := range slices.Backward(slices.Clone(m.owners[node].edges[dir])) {
			if rest := without(m.owners[edge].nodes, node); keepEdges && len(rest) >= 2 {
				m.shape(edge, rest, m.owners[edge].inverted)
			} else {
				m.deleteEdge(edge)
			}
		}
	}
	m.release(node)
}

func (m *model) attach(node ref, label string) {
	if m.labels[label] == nil {
		m.labels[label] = &modelFacets{data: graph.String(label)}
	}
	if o := m.owners[node]; !slices.Contains(o.labels, label) {
		o.labels = append(o.labels, label)
	}
}

func (o *modelOwner) find(key graph.Value) int {
	return slices.IndexFunc(o.props, func(p modelProp) bool { return p.key.Equal(key) })
}

func (o *modelOwner) remove(key graph.Value) {
	o.props = slices.DeleteFunc(o.props, func(p modelProp) bool { return p.key.Equal(key) })
}

func (o *modelOwner) put(key, value graph.Value) {
	at := o.find(key)
	if at < 0 {
		at = len(o.props)
	}
	o.remove(key)
	o.props = slices.Insert(o.props, at, modelProp{key: key, value: value})
}
