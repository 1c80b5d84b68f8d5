package graph

import (
	"cmp"

	"github.com/wendgraph/wend/internal/storage/table"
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

func (r *restorer) link(dir Direction) error {
	if node := r.g.linkAll(dir, r.orders[dir]); node != 0 {
		return broken("the order of node %d's edges names others than it has", node)
	}
	return nil
}
