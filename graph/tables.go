package graph

import (
	"slices"

	"github.com/wendgraph/wend/internal/table"
)

// Tables reads a graph by bare handles, many at a time. It is what pipes are built on.
// What its methods return is good until the graph is next written to.
type Tables Graph

// Tables returns the graph's tables.
func (g *Graph) Tables() *Tables { return (*Tables)(g) }

func (t *Tables) graph() *Graph { return (*Graph)(t) }

// Element returns the node, edge or label with a handle.
func (t *Tables) Element(kind Kind, h Handle) Element { return t.graph().element(kind, h) }

// Bound returns a number above every handle of a kind.
func (t *Tables) Bound(kind Kind) Handle { return t.graph().table(kind).bound() }

// Live reports whether a handle stands for an element.
func (t *Tables) Live(kind Kind, h Handle) bool { return t.graph().table(kind).live(h) }

// AppendLive appends the handles from from up to, but without, to that stand for elements.
func (t *Tables) AppendLive(handles []Handle, kind Kind, from, to Handle) []Handle {
	elements := t.graph().table(kind)
	from, to = max(from, 1), min(to, elements.bound())
	if from >= to {
		return handles
	}
	n := len(handles)
	handles = slices.Grow(handles, int(to-from))[:n+int(to-from)]
	if noGaps := elements.count == int(elements.bound())-1; noGaps {
		for i := range handles[n:] {
			handles[n+i] = from + Handle(i)
		}
		return handles
	}
	for from < to {
		rows := elements.rows.Run(uint32(from))
		for i := range rows[:min(len(rows), int(to-from))] {
			if handles[n] = from + Handle(i); rows[i].slot != 0 {
				n++
			}
		}
		from = from&^(table.PageSize-1) + table.PageSize
	}
	return handles[:n]
}

// Adjacency returns the links of one direction.
func (t *Tables) Adjacency(dir Direction) *Adjacency {
	t.graph().link()
	return &t.adjacency[dir&1]
}

// HasWideEdges reports whether any edge is inverted or has more than two nodes.
func (t *Tables) HasWideEdges() bool { return t.wideCount > 0 }

// Ends returns an edge's first source and first target.
func (t *Tables) Ends(edge Handle) (from, to Handle) {
	ends := t.ends.Get(uint32(edge))
	return ends.from, ends.to
}

// TypeID returns the number of an edge type, if an edge ever had it.
func (t *Tables) TypeID(name string) (TypeID, bool) {
	id, ok := t.symbols.types.Find(name)
	return TypeID(id), ok || name == ""
}

// A Class stands for an edge's type, when it is a [TypeID], or for a node's whole list of labels.
// What holds for the labels of one node holds for every node of its class. No labels is 0.
type Class = TypeID

// AppendClasses appends the class of each node or edge.
func (t *Tables) AppendClasses(classes []Class, kind Kind, handles []Handle) []Class {
	rows := table.NewReader(&t.graph().table(kind).rows)
	n := len(classes)
	classes = slices.Grow(classes, len(handles))[:n+len(handles)]
	for i, h := range handles {
		classes[n+i] = Class(rows.At(uint32(h)).class)
	}
	return classes
}

// Members appends the nodes that a label holds, in ascending order.
func (t *Tables) Members(nodes []Handle, label Handle) []Handle {
	g, start := t.graph(), len(nodes)
	const scanShare = 16 // from this share of the nodes, a scan beats sorting the hints
	if size := g.labels.sizes.Get(uint32(label)); size*scanShare >= uint32(g.nodes.bound()) {
		for h := range g.nodes.bound() {
			if g.inLabel(h, label) {
				nodes = append(nodes, h)
			}
		}
		return nodes
	}
	for h := range g.labels.members.Lookup(uint32(label)) {
		if g.inLabel(Handle(h), label) {
			nodes = append(nodes, Handle(h))
		}
	}
	return sortDistinct(nodes, start)
}

func sortDistinct(handles []Handle, start int) []Handle {
	added := handles[start:]
	if len(added) < 2 {
		return handles
	}
	slices.Reverse(added) // hints come newest first, so this is nearly the order
	slices.Sort(added)
	return handles[:start+len(slices.Compact(added))]
}
