// Package flat is the benchmark's floor: a graph in plain arrays, and a hand-written loop for each workload.
// It shares no code with wend, so its answers also check wend's.
//
// The layout holds the data and a map for looking up start nodes, and nothing that is derived for a query.
package flat

import "slices"

// A Node is a position in the columns of [Graph.Nodes].
type Node = int32

// A Table has a row for each node or each edge, in the order of the file.
type Table struct {
	ID     []int64
	Label  []uint8 // a position in Labels
	Labels []string
	Text   map[string][]string // "" where there is no value
	Int    map[string][]int64  // 0 where there is no value
}

// A Graph has its outgoing edges in compressed sparse rows.
type Graph struct {
	Nodes, Edges Table
	From, To     []Node // of each edge

	byID  map[int64]Node
	byKey map[string]Node // by the value of the indexed prop

	start  []int32 // the edges of node n are at start[n]:start[n+1] in the next three, oldest first
	target []Node
	label  []uint8
	edge   []int32
}

// Len returns the number of rows.
func (t *Table) Len() int { return len(t.ID) }

// code returns the number of a label, or one that no row has.
func (t *Table) code(label string) uint8 { return uint8(slices.Index(t.Labels, label)) }

func (g *Graph) out(n Node) []Node { return g.target[g.start[n]:g.start[n+1]] }

// labelled returns the targets of a node's edges, and the label of each edge.
func (g *Graph) labelled(n Node) ([]Node, []uint8) {
	targets := g.out(n)
	return targets, g.label[g.start[n]:][:len(targets)]
}

func (g *Graph) link() {
	g.start = make([]int32, g.Nodes.Len()+1)
	for _, from := range g.From {
		g.start[from+1]++
	}
	for n := range g.Nodes.Len() {
		g.start[n+1] += g.start[n]
	}
	edges, next := g.Edges.Len(), slices.Clone(g.start)
	g.target, g.label, g.edge = make([]Node, edges), make([]uint8, edges), make([]int32, edges)
	for e, from := range g.From {
		at := next[from]
		next[from]++
		g.target[at], g.label[at], g.edge[at] = g.To[e], g.Edges.Label[e], int32(e)
	}
}

// top keeps the first few of what it is offered, in order.
type top[T any] struct {
	items []T
	most  int
}

func (t *top[T]) offer(item T, before func(a, b T) bool) {
	if len(t.items) == t.most {
		if !before(item, t.items[t.most-1]) {
			return
		}
		t.items = t.items[:t.most-1]
	}
	at := len(t.items)
	for at > 0 && before(item, t.items[at-1]) {
		at--
	}
	t.items = slices.Insert(t.items, at, item)
}

func pick[T any](column []T, nodes []Node) []T {
	values := make([]T, len(nodes))
	for i, n := range nodes {
		values[i] = column[n]
	}
	return values
}
