package graph

import (
	"slices"

	"github.com/wendgraph/wend/internal/storage/identity"
	"github.com/wendgraph/wend/internal/storage/table"
)

// Tables reads a graph by bare handles, many at a time. It is what pipes are built on.
// What its methods return is good until the graph is next written to.
type Tables Graph

// Tables returns the graph's tables.
func (g *Graph) Tables() *Tables { return (*Tables)(g) }

func (t *Tables) graph() *Graph { return (*Graph)(t) }

// Writes returns a number that grows with every write to this version.
func (t *Tables) Writes() uint64 { return t.writes }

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
	if elements.gapless() {
		countUp(handles[n:], from)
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

func countUp(handles []Handle, from Handle) {
	const two = 2<<32 | 2
	i := 0
	for pair := uint64(from) | uint64(from+1)<<32; i+8 <= len(handles); i, pair = i+8, pair+4*two {
		// The compiler writes each pair with one store.
		eight, b, c, d := (*[8]Handle)(handles[i:i+8]), pair+two, pair+2*two, pair+3*two
		eight[0], eight[1] = Handle(pair), Handle(pair>>32)
		eight[2], eight[3] = Handle(b), Handle(b>>32)
		eight[4], eight[5] = Handle(c), Handle(c>>32)
		eight[6], eight[7] = Handle(d), Handle(d>>32)
	}
	for ; i < len(handles); i++ {
		handles[i] = from + Handle(i)
	}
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

// AppendEnds appends the first source and the first target of each edge.
func (t *Tables) AppendEnds(nodes, edges []Handle) []Handle {
	var room table.Room[edgeEnds]
	for len(edges) > 0 {
		ends := table.Gather(&t.ends, edges, &room)
		for i := range ends {
			nodes = append(nodes, ends[i].from, ends[i].to)
		}
		edges = edges[len(ends):]
	}
	return nodes
}

// TypeID returns the number of an edge type, if an edge ever had it.
func (t *Tables) TypeID(name string) (TypeID, bool) {
	id, ok := t.symbols.types.Find(name)
	return TypeID(id), ok || name == ""
}

// Class returns what stands for an edge's type, or for a node's whole list of labels. It is a small number.
// What holds for the labels of one node holds for every node of its class.
func (t *Tables) Class(kind Kind, h Handle) int { return int(t.graph().table(kind).row(h).class) }

// SelectClasses appends the position of each handle, from start on, whose class has the verdict 1 and not 0.
// It stops at the first whose class has another verdict, or none, and returns that position.
func (t *Tables) SelectClasses(positions []int32, kind Kind, handles []Handle, start int, verdicts []uint8) ([]int32, int) {
	var room table.Room[row]
	n := len(positions)
	positions = slices.Grow(positions, len(handles)-start)[:n+len(handles)-start]
	for start < len(handles) {
		rows := table.Gather(&t.graph().table(kind).rows, handles[start:], &room)
		read, found := selectClasses(positions[n:], rows, int32(start), verdicts)
		if start, n = start+read, n+found; read < len(rows) {
			break
		}
	}
	return positions[:n], start
}

//go:noinline
func selectClasses(positions []int32, rows []row, first int32, verdicts []uint8) (read, found int) {
	for i := range rows {
		class := uint(rows[i].class)
		if class >= uint(len(verdicts)) || verdicts[class] > 1 {
			return i, found
		}
		positions[found] = first + int32(i)
		found += int(verdicts[class])
	}
	return len(rows), found
}

// AppendClassIdentities appends a key for the class of each element. It is for package pipe, and no part of the stable API.
func (t *Tables) AppendClassIdentities(keys []identity.Key, kind Kind, handles []Handle) []identity.Key {
	var room table.Room[row]
	for len(handles) > 0 {
		rows := table.Gather(&t.graph().table(kind).rows, handles, &room)
		for i := range rows {
			keys = append(keys, identity.OfNumber(uint8(kind+1), int64(rows[i].class)))
		}
		handles = handles[len(rows):]
	}
	return keys
}

// AppendDegrees appends the number of links of each node.
func (a *Adjacency) AppendDegrees(degrees []int64, nodes []Handle) []int64 {
	var room table.Room[linkList]
	for len(nodes) > 0 {
		lists := table.Gather(&a.lists, nodes, &room)
		for i := range lists {
			degrees = append(degrees, int64(lists[i].degree()))
		}
		nodes = nodes[len(lists):]
	}
	return degrees
}

// AppendTypeDegrees is AppendDegrees for the links of one type. Where a node's links have at most two types, it reads none.
func (a *Adjacency) AppendTypeDegrees(degrees []int64, nodes []Handle, id TypeID) []int64 {
	if len(nodes) == 1 {
		list := a.lists.Get(uint32(nodes[0]))
		return append(degrees, int64(list.degreeOf(id)))
	}
	var room table.Room[linkList]
	for len(nodes) > 0 {
		lists := table.Gather(&a.lists, nodes, &room)
		for i := range lists {
			degrees = append(degrees, int64(lists[i].degreeOf(id)))
		}
		nodes = nodes[len(lists):]
	}
	return degrees
}

// Prefetch brings the first links of some nodes into the cache. In this loop the misses overlap, and in
// one that walks each node's links in turn they do not.
func (a *Adjacency) Prefetch(nodes []Handle) {
	var room table.Room[linkList]
	var sum Handle
	for len(nodes) > 0 {
		lists := table.Gather(&a.lists, nodes, &room)
		for i := range lists {
			const perLine = 5
			if list := &lists[i]; list.length > 0 {
				links, last := list.slice(), int(list.length)-1
				sum += links[0].Node + links[min(perLine, last)].Node + links[min(2*perLine, last)].Node + links[last].Node
			}
		}
		nodes = nodes[len(lists):]
	}
	consume(sum)
}

// consume keeps the compiler from dropping the loads behind its argument.
//
//go:noinline
func consume(Handle) {}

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
