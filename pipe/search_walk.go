package pipe

import (
	"slices"

	"github.com/wendgraph/wend/graph"
)

// A walk is what the searches share: the way to the next links, and what has been seen.
type walk struct {
	way
	newestFirst  bool
	guide        Guide
	tables       *graph.Tables
	wide         bool
	nodes        handleSet
	edges        handleSet
	edgesRecur   bool // otherwise an edge comes up only once, with its one node, and needs no mark
	inRuns       bool // one verdict serves all of a node's edges, and each leads to one node
	far, crossed []graph.Handle
	memory       Memory
}

func (s Search) start(run *Run) walk {
	return walk{way: s.Hop.start(run), newestFirst: s.NewestFirst, guide: s.Guide(run)}
}

// enter begins a search, and returns its origin unless the run's graph lacks it.
func (w *walk) enter(g Gremlin) (kind graph.Kind, h graph.Handle, ok bool) {
	w.forget()
	if kind = g.Value.Kind(); kind != graph.KindNode && (kind != graph.KindEdge || !w.ToEdges) {
		w.run.Fail(needs("a vertex", g.Value))
		return kind, 0, false
	}
	w.resolve()
	w.tables = w.run.graph.Tables()
	w.wide = w.tables.HasWideEdges()
	w.edgesRecur = w.wide || len(w.dirs) > 1 || kind == graph.KindEdge
	w.inRuns = w.guide.Begin(g) && w.ToEdges && !w.edgesRecur && len(w.Types) == 0
	h, ok = w.run.handleOf(g.Value)
	return kind, h, ok && w.tables.Live(kind, h) && w.run.err == nil
}

func (w *walk) forget() {
	w.nodes.Reset()
	w.edges.Reset()
	w.memory.Release()
	w.tables = nil
}

// A linkCursor is a place among the links of a node.
type linkCursor struct {
	links []graph.Link
	node  graph.Handle
	part  int32
	sides uint8 // how many directions have been opened
	more  bool  // parts are left in this direction
}

// next returns the next link that the search follows.
func (w *walk) next(c *linkCursor) (link graph.Link, ok bool) {
	for len(c.links) > 0 || w.turn(c) {
		if last := len(c.links) - 1; w.newestFirst {
			link, c.links = c.links[last], c.links[:last]
		} else {
			link, c.links = c.links[0], c.links[1:]
		}
		if w.follows(link) {
			return link, true
		}
	}
	return link, false
}

// crossRun visits up to n of a cursor's links, which it must have, by one verdict, and leaves in far the new nodes
// that they lead to. With toFirst it ends at the first such node.
func (w *walk) crossRun(out *Batch, c *linkCursor, distance, n int, toFirst bool) {
	links, at, step := c.links, 0, 1
	if w.newestFirst {
		at, step = len(links)-1, -1
	}
	verdict := w.guide.Visit(graph.KindEdge, links[at].Edge(), distance)
	far, edges := w.far[:0], w.crossed[:0]
	if !verdict.Match {
		if n = len(links); verdict.Stop {
			c.links, w.far = nil, far
			return
		}
		if !toFirst {
			if c.links, w.far = nil, w.nodes.appendUnknown(far, links, 0, true); w.newestFirst {
				slices.Reverse(w.far)
			}
			return
		}
	}
	for n = min(n, len(links)); len(edges) < n; at += step {
		link := &links[at]
		if edges = append(edges, link.Edge()); !verdict.Stop && !w.nodes.Has(link.Node) {
			if far = append(far, link.Node); toFirst {
				break
			}
		}
	}
	if w.far, w.crossed, c.links = far, edges, links[len(edges):]; w.newestFirst {
		c.links = links[:len(links)-len(edges)]
	}
	if verdict.Match {
		w.addEdges(out, edges)
	}
}

func (w *walk) addEdges(out *Batch, edges []graph.Handle) {
	if out.takesHandles(graph.KindEdge) {
		out.handles = append(out.handles, edges...)
		return
	}
	out.useValues()
	values := out.values
	for _, edge := range edges {
		values = append(values, w.tables.Element(graph.KindEdge, edge).Value())
	}
	out.values = values
}

// turn moves a cursor to the next part that has links, in this direction or the other.
func (w *walk) turn(c *linkCursor) bool {
	for len(c.links) == 0 {
		switch {
		case c.more && w.newestFirst:
			c.part--
		case c.more:
			c.part++
		case c.node == 0 || int(c.sides) == len(w.dirs):
			return false
		default:
			c.sides++
			c.part = w.firstPart(c)
		}
		if c.links, c.more = w.tables.Adjacency(w.dirs[c.sides-1]).Links(c.node, int(c.part)); w.newestFirst {
			c.more = c.part > 0
		}
	}
	return true
}

func (w *walk) firstPart(c *linkCursor) (part int32) {
	for adjacency := w.tables.Adjacency(w.dirs[c.sides-1]); w.newestFirst; part++ {
		if _, more := adjacency.Links(c.node, int(part)); !more {
			break
		}
	}
	return part
}

// beyond returns the nodes that a cursor's link leads to. They are good until the next call.
func (w *walk) beyond(c *linkCursor, link graph.Link) []graph.Handle {
	if w.wide && w.ToEdges {
		return w.ends(link.Edge(), w.dirs[c.sides-1:c.sides])
	}
	w.far = append(w.far[:0], link.Node)
	return w.far
}

// ends returns the nodes that an edge leads to in some directions.
func (w *walk) ends(h graph.Handle, dirs []graph.Direction) []graph.Handle {
	edge := graph.Edge{Element: w.tables.Element(graph.KindEdge, h)}
	w.far = w.far[:0]
	for _, dir := range dirs {
		nodes := edge.Targets()
		if dir == graph.In {
			nodes = edge.Sources()
		}
		for node := range nodes {
			w.far = append(w.far, node.Handle())
		}
	}
	return w.far
}

// visit asks the guide about an element, adds it to out if it matches, and reports whether to go past it.
func (w *walk) visit(out *Batch, kind graph.Kind, h graph.Handle, distance int) bool {
	verdict := w.guide.Visit(kind, h, distance)
	if verdict.Match {
		out.addHandle(kind, h)
	}
	return !verdict.Stop
}

// cross visits an edge unless it has been seen, and reports whether to go past it.
func (w *walk) cross(out *Batch, edge graph.Handle, distance int) bool {
	return (!w.edgesRecur || w.edges.Add(edge)) && w.visit(out, graph.KindEdge, edge, distance)
}

// leave begins a search, and returns the nodes that come first with their distance:
// the origin itself or, if that is an edge, those that it leads to.
func (w *walk) leave(out *Batch, g Gremlin) (nodes []graph.Handle, distance int) {
	kind, h, ok := w.enter(g)
	if ok && kind == graph.KindNode {
		w.far = append(w.far[:0], h)
		return w.far, 0
	}
	if ok && w.cross(out, h, 0) {
		return w.ends(h, w.dirs), 1
	}
	return nil, 0
}

// stride is the distance from a node to its neighbour.
func (w *walk) stride() int {
	if w.ToEdges {
		return 2
	}
	return 1
}
