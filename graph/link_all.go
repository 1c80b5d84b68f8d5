package graph

import (
	"cmp"
	"iter"
	"slices"

	"github.com/wendgraph/wend/internal/storage/table"
)

// linkAll gives every node its links, in the order of their edges' handles unless orders has another.
// It returns the first node whose order does not name exactly its edges, or 0.
func (g *Graph) linkAll(dir Direction, orders map[Handle][]Handle) (misordered Handle) {
	all, ends := g.sortedLinks(dir)
	for node := Handle(1); node < g.nodes.bound(); node++ {
		links := slices.Clip(all[ends[node-1]:ends[node]])
		if order := orders[node]; order != nil && !reorder(links, order) {
			return node
		}
		g.adjacency[dir].store(g.stamp, node, links)
	}
	return 0
}

// A block is as many nodes as have their links sorted within the processor's cache.
const blockSize = 1 << 11

// sortedLinks returns all links by node and then by edge, and where each node's end. It is a counting sort,
// first by block and then within each, because in one pass nearly every write would miss the cache.
func (g *Graph) sortedLinks(dir Direction) (all []Link, ends []int) {
	next := g.countLinks(dir)
	all = make([]Link, startsFromCounts(next, 0))
	places := make([]uint16, len(all)) // of each link's node in its block
	for nodes, links := range g.linkBatches(dir) {
		for i, node := range nodes {
			at := &next[node/blockSize]
			all[*at], places[*at] = links[i], uint16(node%blockSize)
			*at++
		}
	}
	ends = make([]int, len(next)*blockSize)
	var unsorted []Link
	start := 0
	for block, end := range next {
		next := (*[blockSize]int)(ends[block*blockSize:])
		for _, place := range places[start:end] {
			next[place]++
		}
		startsFromCounts(next[:], start)
		unsorted = append(unsorted[:0], all[start:end]...)
		for i, place := range places[start:end] {
			all[next[place]] = unsorted[i]
			next[place]++
		}
		start = end
	}
	return all, ends
}

// countLinks returns the number of links in each block.
func (g *Graph) countLinks(dir Direction) []int {
	counts := make([]int, g.nodes.bound()/blockSize+1)
	if g.wideCount > 0 {
		for nodes := range g.linkBatches(dir) {
			for _, node := range nodes {
				counts[node/blockSize]++
			}
		}
		return counts
	}
	for first := uint32(0); first < g.ends.Len(); first += table.PageSize {
		for _, ends := range g.ends.Run(first) {
			if dir == In {
				ends.from = ends.to
			}
			if ends.from != 0 {
				counts[ends.from/blockSize]++
			}
		}
	}
	return counts
}

// startsFromCounts replaces each count with the sum of start and those before it, and returns the end of the last.
func startsFromCounts(counts []int, start int) int {
	for i, count := range counts {
		counts[i], start = start, start+count
	}
	return start
}

// linkBatches yields every link with the node that it belongs to, by edge.
func (g *Graph) linkBatches(dir Direction) iter.Seq2[[]Handle, []Link] {
	return func(yield func([]Handle, []Link) bool) {
		var nodes []Handle
		var links []Link
		for first := uint32(0); first < g.ends.Len(); first += table.PageSize {
			if nodes, links = g.appendPageLinks(nodes[:0], links[:0], dir, first); !yield(nodes, links) {
				return
			}
		}
	}
}

func (g *Graph) appendPageLinks(nodes []Handle, links []Link, dir Direction, first uint32) ([]Handle, []Link) {
	rows, wide := g.edges.rows.Run(first), g.wide.Run(first)
	for i, ends := range g.ends.Run(first) {
		if dir == In {
			ends.from, ends.to = ends.to, ends.from
		}
		if edge := first + uint32(i); i < len(wide) && wide[i] != nil {
			for node, own := range g.linksOf(Handle(edge), *wide[i], dir) {
				nodes, links = append(nodes, slices.Repeat([]Handle{node}, len(own))...), append(links, own...)
			}
		} else if ends.from != 0 {
			nodes, links = append(nodes, ends.from), append(links, Link{Node: ends.to, edge: edge, Type: TypeID(rows[i].class)})
		}
	}
	return nodes, links
}

// reorder puts links, which ascend by edge, in the order of edges. It fails unless that names each of theirs once.
func reorder(links []Link, edges []Handle) bool {
	sorted, moved, n := slices.Clone(links), make([]bool, len(links)), 0
	for _, edge := range edges {
		at, found := slices.BinarySearchFunc(sorted, edge, func(l Link, edge Handle) int { return cmp.Compare(l.Edge(), edge) })
		if !found || moved[at] {
			return false
		}
		for moved[at] = true; at < len(sorted) && sorted[at].Edge() == edge; at++ {
			links[n] = sorted[at]
			n++
		}
	}
	return n == len(links)
}
