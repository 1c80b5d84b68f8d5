package graph

import (
	"cmp"
	"slices"

	"github.com/wendgraph/wend/internal/table"
)

func (r *restorer) takeEnds(c *chunk) error {
	edges, from, to := c.Numbers[0], c.Numbers[1], c.Numbers[2]
	if err := cmp.Or(r.liveHandles(KindEdge, edges), r.liveHandles(KindNode, from), r.liveHandles(KindNode, to)); err != nil {
		return err
	}
	ends := table.NewFiller(&r.g.ends, r.g.stamp)
	for i, edge := range edges {
		at := ends.At(edge)
		if at.from != 0 {
			return broken("edge %d is given twice", edge)
		}
		*at = edgeEnds{Handle(from[i]), Handle(to[i])}
	}
	r.wired += len(edges)
	return nil
}

func (r *restorer) takeWideEdges(c *chunk) error {
	g, edges, nodes, inverted := r.g, c.Numbers[0], c.Numbers[1], c.Numbers[2]
	if err := cmp.Or(r.liveHandles(KindEdge, edges), r.liveHandles(KindNode, nodes)); err != nil {
		return err
	}
	for i, edge := range edges {
		form := g.wide.Edit(g.stamp, edge)
		if *form == nil {
			*form = &wideEdge{inverted: inverted[i] == 1}
			g.wideCount++
		}
		if g.ends.Get(edge).from != 0 || uint64(inverted[i]) != Bool((*form).inverted).bits {
			return broken("edge %d is given in two ways", edge)
		}
		(*form).nodes = append((*form).nodes, Handle(nodes[i]))
	}
	return nil
}

func (r *restorer) finishEdges() error {
	g := r.g
	if r.wired+g.wideCount != g.edges.count {
		return broken("only %d of %d edges have nodes", r.wired+g.wideCount, g.edges.count)
	}
	for edge := range g.wide.Len() {
		if form := g.wide.Get(edge); form != nil {
			if len(form.nodes) < 2 || form.plain() {
				return broken("edge %d is not wide", edge)
			}
			g.ends.Set(g.stamp, edge, edgeEnds{form.sources()[0], form.targets()[0]})
		}
	}
	return nil
}

func (r *restorer) takeLinkOrder(c *chunk) error {
	if err := r.liveHandles(KindNode, c.Numbers[1]); err != nil {
		return err
	}
	for i, dir := range c.Numbers[0] {
		if dir > uint32(In) {
			return broken("%d is not a direction", dir)
		}
		if r.orders[dir] == nil {
			r.orders[dir] = map[Handle][]Handle{}
		}
		node := Handle(c.Numbers[1][i])
		r.orders[dir][node] = append(r.orders[dir][node], Handle(c.Numbers[2][i]))
	}
	return nil
}

// startLinking builds the adjacency lists while the IDs and props, which change nothing that it reads, come in.
func (r *restorer) startLinking() error {
	for dir := range r.linkErrs {
		r.linking.Go(func() { r.linkErrs[dir] = r.link(Direction(dir)) })
	}
	return nil
}

func (r *restorer) awaitLinks() error {
	r.linking.Wait()
	return cmp.Or(r.linkErrs[:]...)
}

// link is a counting sort of all links by node, which leaves each node's in the order of their edges' handles.
func (r *restorer) link(dir Direction) error {
	g := r.g
	next := make([]int, g.nodes.bound()+1)
	g.eachLink(dir, func(node Handle, _ Link) { next[node+1]++ })
	for node := 1; node < len(next); node++ {
		next[node] += next[node-1]
	}
	all := make([]Link, next[len(next)-1])
	g.eachLink(dir, func(node Handle, link Link) {
		all[next[node]] = link
		next[node]++
	})
	for node := Handle(1); node < g.nodes.bound(); node++ {
		links := slices.Clip(all[next[node-1]:next[node]])
		if order := r.orders[dir][node]; order != nil && !reorder(links, order) {
			return broken("the order of node %d's edges names others than it has", node)
		}
		g.adjacency[dir].store(g.stamp, node, links)
	}
	return nil
}

func (g *Graph) eachLink(dir Direction, visit func(node Handle, link Link)) {
	for first := uint32(0); first < g.ends.Len(); first += table.PageSize {
		rows, wide := g.edges.rows.Run(first), g.wide.Run(first)
		for i, ends := range g.ends.Run(first) {
			link := Link{edge: first + uint32(i), Type: TypeID(rows[i].class)}
			switch {
			case ends.from == 0:
			case i < len(wide) && wide[i] != nil:
				for node, links := range g.linksOf(link.Edge(), *wide[i], dir) {
					for _, link := range links {
						visit(node, link)
					}
				}
			case dir == Out:
				link.Node = ends.to
				visit(ends.from, link)
			default:
				link.Node = ends.from
				visit(ends.to, link)
			}
		}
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
		for moved[at] = true; at < len(sorted) && sorted[at].Edge() == edge; at++ {
			links[n] = sorted[at]
			n++
		}
	}
	return n == len(links)
}
