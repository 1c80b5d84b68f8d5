package storage

import (
	"cmp"

	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/storage/table"
)

func (r *restorer) takeEnds(c *Chunk) error {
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

func (r *restorer) takeWideEdges(c *Chunk) error {
	g, edges, nodes, inverted := r.g, c.Numbers[0], c.Numbers[1], c.Numbers[2]
	if err := cmp.Or(r.liveHandles(KindEdge, edges), r.liveHandles(KindNode, nodes)); err != nil {
		return err
	}
	for i, edge := range edges {
		form := g.wide.Edit(g.stamp, edge)
		if *form == nil {
			*form = &Form{Inverted: inverted[i] == 1}
			g.wideCount++
		}
		if g.ends.Get(edge).from != 0 || inverted[i] != uint32(slice.OneIf((*form).Inverted)) {
			return broken("edge %d is given in two ways", edge)
		}
		(*form).Nodes = append((*form).Nodes, Handle(nodes[i]))
	}
	return nil
}

func (r *restorer) finishEdges() error {
	g := r.g
	if r.wired+g.wideCount != g.edges.count {
		return broken("only %d of %d edges have nodes", r.wired+g.wideCount, g.edges.count)
	}
	sizes := make([]int, g.symbols.types.Len())
	rows := table.NewReader(&g.edges.rows)
	for edge := range g.edges.rows.Len() {
		if at := rows.At(edge); at.slot != 0 {
			sizes[at.class]++
		}
	}
	for class, size := range sizes {
		g.changeType(uint32(class), size)
	}
	for edge := range g.wide.Len() {
		if form := g.wide.Get(edge); form != nil {
			if len(form.Nodes) < 2 || form.plain() {
				return broken("edge %d is not wide", edge)
			}
			g.ends.Set(g.stamp, edge, edgeEnds{form.Sources()[0], form.Targets()[0]})
			g.noteWide(Handle(edge))
		}
	}
	return nil
}

func (r *restorer) takeLinkOrder(c *Chunk) error {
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
	edges := r.g.edges.AppendLive(nil, 1, r.g.edges.Bound())
	for dir := range r.linkErrs {
		r.linking.Go(func() { r.linkErrs[dir] = r.link(Direction(dir), edges) })
	}
	return nil
}

func (r *restorer) awaitLinks() error {
	r.linking.Wait()
	return cmp.Or(r.linkErrs[:]...)
}

func (r *restorer) link(dir Direction, edges []Handle) error {
	sorted := r.g.sortLinks(dir, edges)
	for node, order := range r.orders[dir] {
		if !reorder(sorted.of(node), order) {
			return broken("the order of node %d's edges names others than it has", node)
		}
	}
	r.g.adjacency[dir].addSorted(r.g.stamp, sorted)
	return nil
}
