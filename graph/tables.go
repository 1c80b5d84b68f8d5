package graph

import (
	"slices"
	"unsafe"

	"github.com/wendgraph/wend/internal/table"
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
	for ; len(handles) >= 4; handles, from = handles[4:], from+4 {
		handles[0], handles[1], handles[2], handles[3] = from, from+1, from+2, from+3
	}
	for i := range handles {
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
	all := &t.graph().table(kind).rows
	var rows []row
	var base Handle
	n, i := len(positions), start
	positions = slices.Grow(positions, len(handles)-start)[:n+len(handles)-start]
	for ; i < len(handles); i++ {
		at := uint(handles[i] - base)
		if at >= uint(len(rows)) {
			rows, base = all.Page(uint32(handles[i])), pageBase(handles[i])
			if at = uint(handles[i] - base); at >= uint(len(rows)) {
				continue
			}
		}
		class := uint(rows[at].class)
		if class >= uint(len(verdicts)) || verdicts[class] > 1 {
			break
		}
		positions[n] = int32(i)
		n += int(verdicts[class])
	}
	return positions[:n], i
}

// AppendDegrees appends the number of links of each node.
func (a *Adjacency) AppendDegrees(degrees []int64, nodes []Handle) []int64 {
	n := len(degrees)
	degrees = slices.Grow(degrees, len(nodes))[:n+len(nodes)]
	for i, node := range nodes {
		var degree uint32
		if list := a.lists.At(uint32(node)); list != nil {
			degree = list.length
		}
		degrees[n+i] = int64(degree)
	}
	return degrees
}

// Prefetch brings the first links of some nodes into the cache. In this loop the misses overlap, and in
// one that walks each node's links in turn they do not.
func (a *Adjacency) Prefetch(nodes []Handle) {
	var sum Handle
	for _, node := range nodes {
		if list := a.lists.At(uint32(node)); list != nil && list.length > 0 && list.capacity != isHub {
			links := unsafe.Slice((*Link)(list.ptr), list.length)
			sum += links[0].Node + links[len(links)-1].Node
		}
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
