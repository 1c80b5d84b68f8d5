package graph

import (
	"slices"
	"sync"
)

// link enters the new edges in the adjacency lists. AddEdge leaves that until something needs the lists,
// so that a bulk load, without asking for it, sorts its edges once into contiguous memory.
func (g *Graph) link() {
	if len(g.unlinked) > 0 {
		g.linkNew()
	}
}

func (g *Graph) linkNew() {
	const fewEdges = 1024
	if len(g.unlinked) < fewEdges+int(g.nodes.bound())/2 {
		for _, edge := range g.unlinked {
			for _, dir := range [...]Direction{Out, In} {
				node, link := g.plainLink(edge, dir)
				g.adjacency[dir].add(g.stamp, node, link)
			}
		}
	} else {
		var both sync.WaitGroup
		both.Go(func() { g.linkInBulk(In) })
		g.linkInBulk(Out)
		both.Wait()
	}
	g.unlinked = g.unlinked[:0]
}

func (g *Graph) plainLink(edge Handle, dir Direction) (Handle, Link) {
	ends := g.ends.Get(uint32(edge))
	if dir == In {
		ends.from, ends.to = ends.to, ends.from
	}
	return ends.from, Link{Node: ends.to, edge: uint32(edge), Type: TypeID(g.edges.row(edge).class)}
}

// linkInBulk is a counting sort of the new links by node, each node's after those that it has.
func (g *Graph) linkInBulk(dir Direction) {
	if firstLoad := len(g.unlinked) == g.edges.count && slices.IsSorted(g.unlinked) && g.edges.gapless(); firstLoad {
		g.linkAll(dir, nil)
		return
	}
	a := &g.adjacency[dir]
	next := make([]uint32, g.nodes.bound())
	for _, edge := range g.unlinked {
		node, _ := g.plainLink(edge, dir)
		next[node]++
	}
	// A hub that gains a few links is not worth copying.
	copied := func(node Handle, gained uint32) bool { return gained > 0 && a.Degree(node) <= partSize+8*int(gained) }
	total := 0
	for node, gained := range next {
		if copied(Handle(node), gained) {
			total += a.Degree(Handle(node)) + int(gained)
		}
	}
	type span struct {
		node       Handle
		start, end int
	}
	const inPlace = ^uint32(0)
	all := make([]Link, 0, total)
	var spans []span
	for node, gained := range next {
		if next[node] = inPlace; copied(Handle(node), gained) {
			start := len(all)
			all = a.appendLinks(all, Handle(node))
			next[node] = uint32(len(all))
			all = all[:len(all)+int(gained)]
			spans = append(spans, span{Handle(node), start, len(all)})
		}
	}
	for _, edge := range g.unlinked {
		if node, link := g.plainLink(edge, dir); next[node] == inPlace {
			a.add(g.stamp, node, link)
		} else {
			all[next[node]] = link
			next[node]++
		}
	}
	for _, s := range spans {
		a.store(g.stamp, s.node, all[s.start:s.end:s.end])
	}
}
