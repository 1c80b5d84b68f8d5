package storage

import (
	"cmp"
	"slices"
	"sync"

	"github.com/wendgraph/wend/internal/storage/table"
)

// A new edge is entered in the adjacency lists only when something needs them. A few edges are then added one by
// one. Many, as after a bulk load or when a file is read, are sorted by node into one array, of which each node's
// list is a slice: the edges 1→2, 3→1 and 1→3 give the outgoing links [→2 →3 | | →1].

// Adjacency returns the links of one direction.
func (g *Version) Adjacency(dir Direction) *Adjacency {
	if len(g.unlinked) > 0 {
		g.linkNewEdges()
	}
	return &g.adjacency[dir&1]
}

func (g *Version) linkNewEdges() {
	const fewEdges = 1024
	switch {
	case len(g.unlinked) == 0:
		return
	case len(g.unlinked) < fewEdges+int(g.nodes.Bound())/2:
		for _, edge := range g.unlinked {
			for _, dir := range [...]Direction{Out, In} {
				node, link := g.plainLink(edge, dir)
				g.adjacency[dir].add(g.stamp, node, link)
			}
		}
	default:
		var both sync.WaitGroup
		both.Go(func() { g.adjacency[In].addSorted(g.stamp, g.sortLinks(In, g.unlinked)) })
		g.adjacency[Out].addSorted(g.stamp, g.sortLinks(Out, g.unlinked))
		both.Wait()
	}
	g.unlinked = g.unlinked[:0]
}

// plainLink returns the link of an edge that is not wide, and the node that it belongs to.
func (g *Version) plainLink(edge Handle, dir Direction) (Handle, Link) {
	near, far := g.Ends(edge)
	if dir == In {
		near, far = far, near
	}
	return near, Link{Node: far, edge: uint32(edge), Type: TypeID(g.edges.Class(edge))}
}

// sortedLinks are links in the order of the nodes that they belong to.
type sortedLinks struct {
	all  []Link
	ends []int // by node: where its links end, and those of the next begin
}

func (s sortedLinks) of(node Handle) []Link { return slices.Clip(s.all[s.ends[node-1]:s.ends[node]]) }

// addSorted appends many links. Lists that have some already are copied, with the new ones, to one more array.
func (a *Adjacency) addSorted(writer table.Stamp, sorted sortedLinks) {
	bound := Handle(len(sorted.ends))
	worthCopying := func(node Handle) bool { // false for a hub that gains only a few links
		gained := len(sorted.of(node))
		return gained > 0 && a.Degree(node) <= partSize+8*gained
	}
	old := 0
	for node := Handle(1); node < min(bound, Handle(a.lists.Len())); node++ {
		if worthCopying(node) {
			old += a.Degree(node)
		}
	}
	var merged []Link
	if old > 0 {
		merged = make([]Link, 0, old+len(sorted.all))
	}
	for node := Handle(1); node < bound; node++ {
		switch links := sorted.of(node); {
		case !worthCopying(node):
			for _, link := range links {
				a.add(writer, node, link)
			}
		case old == 0:
			a.store(writer, node, links)
		default:
			start := len(merged)
			merged = append(a.appendLinks(merged, node), links...)
			a.store(writer, node, slices.Clip(merged[start:]))
		}
	}
}

// A block is as many nodes as have their links sorted within the processor's cache.
const blockSize = 1 << 11

// sortLinks sorts the links of some edges by node, and keeps the order of the edges within each. It is a counting
// sort, first by block and then within each block, because in one pass nearly every write would miss the cache.
func (g *Version) sortLinks(dir Direction, edges []Handle) sortedLinks {
	next := make([]int, g.nodes.Bound()/blockSize+1) // by block: where its next link goes
	g.visitLinks(dir, edges, func(nodes []Handle, _ []Link) {
		for _, node := range nodes {
			next[node/blockSize]++
		}
	})
	all := make([]Link, startsFromCounts(next, 0))
	offsets := make([]uint16, len(all)) // of each link's node in its block
	g.visitLinks(dir, edges, func(nodes []Handle, links []Link) {
		for i, node := range nodes {
			at := &next[node/blockSize]
			all[*at], offsets[*at] = links[i], uint16(node%blockSize)
			*at++
		}
	})
	ends := make([]int, len(next)*blockSize)
	var unsorted []Link
	start := 0
	for block, end := range next {
		nextOfNode := (*[blockSize]int)(ends[block*blockSize:])
		for _, offset := range offsets[start:end] {
			nextOfNode[offset]++
		}
		startsFromCounts(nextOfNode[:], start)
		unsorted = append(unsorted[:0], all[start:end]...)
		for i, offset := range offsets[start:end] {
			all[nextOfNode[offset]] = unsorted[i]
			nextOfNode[offset]++
		}
		start = end
	}
	return sortedLinks{all, ends[:g.nodes.Bound()]}
}

// startsFromCounts replaces each count with the sum of start and those before it, and returns the end of the last.
func startsFromCounts(counts []int, start int) int {
	for i, count := range counts {
		counts[i], start = start, start+count
	}
	return start
}

// visitLinks passes on the links of some edges in batches, each beside the node that it belongs to.
func (g *Version) visitLinks(dir Direction, edges []Handle, visit func(nodes []Handle, links []Link)) {
	var endsRoom table.Room[edgeEnds]
	var rowsRoom table.Room[row]
	nodes, links := make([]Handle, table.PageSize), make([]Link, table.PageSize)
	for len(edges) > 0 {
		ends := table.Gather(&g.ends, edges, &endsRoom)
		rows := table.Gather(&g.edges.rows, edges[:len(ends)], &rowsRoom)
		batch := edges[:len(rows)]
		for i, edge := range batch {
			near, far := ends[i].from, ends[i].to
			if dir == In {
				near, far = far, near
			}
			nodes[i], links[i] = near, Link{Node: far, edge: uint32(edge), Type: TypeID(rows[i].class)}
		}
		start := 0 // of the plain edges that are not passed on yet
		for i := 0; g.wideCount > 0 && i < len(batch); i++ {
			if form := g.wide.Get(uint32(batch[i])); form != nil {
				visit(nodes[start:i], links[start:i])
				for node, own := range g.linksOf(batch[i], *form, dir) {
					visit(slices.Repeat([]Handle{node}, len(own)), own)
				}
				start = i + 1
			}
		}
		visit(nodes[start:len(batch)], links[start:len(batch)])
		edges = edges[len(batch):]
	}
}

// reorder puts links, which ascend by edge, in the order of edges. It fails unless that names each of theirs once.
func reorder(links []Link, edges []Handle) bool {
	sorted, moved, n := slices.Clone(links), make([]bool, len(links)), 0
	for _, edge := range edges {
		at, found := slices.BinarySearchFunc(sorted, edge, func(l Link, edge Handle) int { return cmp.Compare(l.Edge(), edge) })
		if !found || moved[at] {
			return false
		}
		moved[at] = true
		for ; at < len(sorted) && sorted[at].Edge() == edge; at++ {
			links[n] = sorted[at]
			n++
		}
	}
	return n == len(links)
}
