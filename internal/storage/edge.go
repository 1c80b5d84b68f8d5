package storage

import (
	"iter"
	"slices"
)

// edgeEnds are an edge's first source and first target.
type edgeEnds struct{ from, to Handle }

// A Form is all nodes of an edge. It is stored only for a wide edge: one that is inverted or has more than two.
type Form struct {
	Nodes    []Handle
	Inverted bool
}

func (f Form) plain() bool { return len(f.Nodes) == 2 && !f.Inverted }

// Sources returns the nodes that the edge leads from.
func (f Form) Sources() []Handle {
	if f.Inverted {
		return f.Nodes[1:]
	}
	return f.Nodes[:min(1, len(f.Nodes))]
}

// Targets returns the nodes that the edge leads to.
func (f Form) Targets() []Handle {
	if f.Inverted {
		return f.Nodes[:1]
	}
	return f.Nodes[min(1, len(f.Nodes)):]
}

// Form returns the form of an edge, for reading.
func (g *Version) Form(edge Handle) Form {
	if wide := g.wide.Get(uint32(edge)); wide != nil {
		return *wide
	}
	from, to := g.Ends(edge)
	return Form{Nodes: []Handle{from, to}}
}

// Ends returns an edge's first source and first target. A deleted edge still has them.
func (g *Version) Ends(edge Handle) (from, to Handle) {
	ends := g.ends.Get(uint32(edge))
	return ends.from, ends.to
}

// HasWideEdges reports whether any edge is inverted or has more than two nodes.
func (g *Version) HasWideEdges() bool { return g.wideCount > 0 }

// AnyIsWide reports whether one of some edges is.
func (g *Version) AnyIsWide(edges []Handle) bool {
	return g.wideCount > 0 && slices.ContainsFunc(edges, func(edge Handle) bool { return g.wide.Get(uint32(edge)) != nil })
}

// AddEdge adds an edge with an ID that is valid and free, between nodes that exist.
func (g *Version) AddEdge(id Value, edgeType string, form Form) Handle {
	class := g.InternType(edgeType)
	edge := g.create(KindEdge, id, class)
	g.changeType(class, 1)
	g.added += 2 * linkBytes * int64(len(form.Nodes)-1)
	if form.plain() {
		g.ends.Set(g.stamp, uint32(edge), edgeEnds{form.Nodes[0], form.Nodes[1]})
		g.unlinked = append(g.unlinked, edge)
	} else {
		g.changeForm(edge, Form{}, Form{slices.Clone(form.Nodes), form.Inverted})
	}
	return edge
}

// DeleteEdge deletes an edge that exists.
func (g *Version) DeleteEdge(edge Handle) {
	g.ownEdges()
	if g.wide.Get(uint32(edge)) != nil {
		g.Rewire(edge, Form{})
	} else {
		g.linkNewEdges()
		from, to := g.Ends(edge)
		g.adjacency[Out].replace(g.stamp, from, edge, nil)
		g.adjacency[In].replace(g.stamp, to, edge, nil)
	}
	g.changeType(g.edges.Class(edge), -1)
	g.release(KindEdge, edge)
}

// Rewire gives an edge another form. It takes over the form's slice of nodes.
func (g *Version) Rewire(edge Handle, form Form) { g.changeForm(edge, g.Form(edge), form) }

// Retype gives an edge another type.
func (g *Version) Retype(edge Handle, name string) {
	g.ownEdges()
	g.linkNewEdges()
	r := g.edges.rows.Edit(g.stamp, uint32(edge))
	g.changeType(r.class, -1)
	r.class = g.InternType(name)
	g.changeType(r.class, 1)
	g.Rewire(edge, g.Form(edge))
}

// changeForm takes an edge from one form to another, either of which may be empty. At a node that keeps its
// side of the edge, the edge keeps its place.
func (g *Version) changeForm(edge Handle, before, after Form) {
	g.ownEdges()
	g.linkNewEdges()
	for _, dir := range [...]Direction{Out, In} {
		old, fresh := g.linksOf(edge, before, dir), g.linksOf(edge, after, dir)
		for node := range old {
			g.adjacency[dir].replace(g.stamp, node, edge, fresh[node])
		}
		for node, links := range fresh {
			if old[node] == nil {
				g.adjacency[dir].add(g.stamp, node, links...)
			}
		}
	}
	if g.wide.Get(uint32(edge)) != nil {
		g.wide.Set(g.stamp, uint32(edge), nil)
		g.wideCount--
	}
	if len(after.Nodes) > 0 {
		g.ends.Set(g.stamp, uint32(edge), edgeEnds{after.Sources()[0], after.Targets()[0]})
		if !after.plain() {
			g.wide.Set(g.stamp, uint32(edge), &after)
			g.wideCount++
			g.noteWide(edge)
		}
	}
	g.changeType(g.edges.Class(edge), 0)
}

// linksOf returns the links that an edge of this form has at each of its nodes.
func (g *Version) linksOf(edge Handle, form Form, dir Direction) map[Handle][]Link {
	near, far := form.Sources(), form.Targets()
	if dir == In {
		near, far = far, near
	}
	links := make(map[Handle][]Link, len(near))
	for _, node := range near {
		link := Link{edge: uint32(edge), Type: TypeID(g.edges.Class(edge))}
		for _, link.Node = range far {
			links[node] = append(links[node], link)
			link.edge |= linkRepeats
		}
	}
	return links
}

// DeleteNode deletes a node and its edges or, with keepEdges, those that would have fewer than two nodes left.
// It frees slots in the order that agdb does: outgoing edges newest first, then incoming, then the node.
func (g *Version) DeleteNode(node Handle, keepEdges bool) {
	g.ownEdges()
	g.linkNewEdges()
	for _, dir := range [...]Direction{Out, In} {
		edges := g.adjacency[dir].edges(node)
		g.adjacency[dir].store(g.stamp, node, nil) // at once, to spare a copy for each edge
		for _, edge := range slices.Backward(edges) {
			if !g.edges.Live(edge) {
				continue
			}
			form := g.Form(edge)
			form.Nodes = slices.DeleteFunc(slices.Clone(form.Nodes), func(n Handle) bool { return n == node })
			if keepEdges && len(form.Nodes) >= 2 {
				g.Rewire(edge, form)
			} else {
				g.DeleteEdge(edge)
			}
		}
	}
	labels := g.LabelsOf(node)
	g.release(KindNode, node)
	for _, label := range labels {
		g.leaveLabel(Handle(label))
	}
}

// EdgesOf yields each edge of a node once, the outgoing before the incoming. The caller may write meanwhile:
// the loop covers the edges that the node had when it began, and that still exist at their turn.
func (g *Version) EdgesOf(node Handle, out, in bool) iter.Seq[Handle] {
	return func(yield func(Handle) bool) {
		lists := g.frozenLists(node)
		for dir, wanted := range [...]bool{Out: out, In: in} {
			if !wanted {
				continue
			}
			for links := range lists[dir].byEdge() {
				edge := links[0].Edge()
				metAsOutgoing := out && Direction(dir) == In && slices.ContainsFunc(links, func(l Link) bool { return l.Node == node })
				if !metAsOutgoing && g.edges.Live(edge) && !yield(edge) {
					return
				}
			}
		}
	}
}

// frozenLists returns a node's links by direction, such that later writes leave them alone. A hub that the writer
// owns would change in place, so the writer gives up its ownership.
func (g *Version) frozenLists(node Handle) [2]linkList {
	g.linkNewEdges()
	lists := [2]linkList{g.adjacency[Out].lists.Get(uint32(node)), g.adjacency[In].lists.Get(uint32(node))}
	for _, list := range lists {
		if list.capacity == isHub && list.hub().owner == g.stamp {
			g.shareAll()
		}
	}
	return lists
}
