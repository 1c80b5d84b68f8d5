package pipe

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/engine/walk"
	"github.com/wendgraph/wend/internal/storage/raw"
	"github.com/wendgraph/wend/internal/values/kinds"
)

// A searcher is what the searches share: the way to the next links, the guide, and what has been seen.
type searcher struct {
	walk.Way
	run          *Run
	guide        Guide
	tables       *raw.Tables
	wide         bool // the graph has wide edges
	nodes, edges walk.Set
	edgesRecur   bool // otherwise an edge comes up only once, with its one node, and need not be put in edges
	edgesAlike   bool // one verdict serves all of a node's edges, and each leads to one node
	far, crossed []graph.Handle
	memory       Memory
}

func (s Search) start(run *Run) searcher {
	way := run.way(s.Hop)
	way.NewestFirst = s.NewestFirst
	return searcher{Way: way, run: run, guide: s.Guide(run)}
}

// enter begins a search, and returns its origin unless the run's graph lacks it.
func (w *searcher) enter(g Gremlin) (kind graph.Kind, h graph.Handle, ok bool) {
	w.forget()
	kind = g.Value.Kind()
	if kind != graph.KindNode && (kind != graph.KindEdge || !w.ToEdges) {
		w.run.Fail(kinds.Needs("a vertex", g.Value))
		return kind, 0, false
	}
	w.Resolve()
	w.tables = w.run.tables()
	w.wide = w.tables.HasWideEdges()
	w.edgesRecur = w.wide || len(w.Directions()) > 1 || kind == graph.KindEdge
	w.edgesAlike = w.guide.Begin(g) && w.ToEdges && !w.edgesRecur && len(w.Types) == 0
	h, ok = w.run.handleOf(g.Value)
	return kind, h, ok && w.tables.Live(kind, h) && w.run.err == nil
}

func (w *searcher) forget() {
	w.nodes.Reset()
	w.edges.Reset()
	w.memory.Release()
	w.tables = nil
}

// crossAlike visits up to n of the links that a cursor has at hand, all by the verdict on the first. It leaves in
// w.far the unseen nodes that they lead to. With untilUnseen it stops at the first such node.
func (w *searcher) crossAlike(out *Batch, c *walk.Cursor, distance, n int, untilUnseen bool) {
	links, at, step := c.Links, 0, 1
	if w.NewestFirst {
		at, step = len(links)-1, -1
	}
	verdict := w.guide.Visit(graph.KindEdge, links[at].Edge(), distance)
	far, edges := w.far[:0], w.crossed[:0]
	switch {
	case verdict.Match:
		n = min(n, len(links))
	case verdict.Stop:
		c.Links, w.far = nil, far
		return
	case untilUnseen:
		n = len(links)
	default:
		c.Links, w.far = nil, w.nodes.AppendUnseen(far, links)
		if w.NewestFirst {
			slices.Reverse(w.far)
		}
		return
	}
	for ; len(edges) < n; at += step {
		link := &links[at]
		edges = append(edges, link.Edge())
		if !verdict.Stop && !w.nodes.Has(link.Node) {
			far = append(far, link.Node)
			if untilUnseen {
				break
			}
		}
	}
	w.far, w.crossed = far, edges
	if w.NewestFirst {
		c.Links = links[:len(links)-len(edges)]
	} else {
		c.Links = links[len(edges):]
	}
	if verdict.Match {
		w.addEdges(out, edges)
	}
}

func (w *searcher) addEdges(out *Batch, edges []graph.Handle) {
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

// beyond returns the nodes that a cursor's link leads to. They are good until the next call.
func (w *searcher) beyond(c *walk.Cursor, link raw.Link) []graph.Handle {
	if w.wide && w.ToEdges {
		return w.ends(link.Edge(), []graph.Direction{w.Direction(c)})
	}
	w.far = append(w.far[:0], link.Node)
	return w.far
}

// ends returns the nodes that an edge leads to in some directions.
func (w *searcher) ends(h graph.Handle, dirs []graph.Direction) []graph.Handle {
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
func (w *searcher) visit(out *Batch, kind graph.Kind, h graph.Handle, distance int) bool {
	verdict := w.guide.Visit(kind, h, distance)
	if verdict.Match {
		out.addHandle(kind, h)
	}
	return !verdict.Stop
}

// cross visits an edge unless it has been seen, and reports whether to go past it.
func (w *searcher) cross(out *Batch, edge graph.Handle, distance int) bool {
	return (!w.edgesRecur || w.edges.Add(edge)) && w.visit(out, graph.KindEdge, edge, distance)
}

// firstNodes begins a search, and returns the nodes that come first with their distance:
// the origin itself or, if that is an edge, those that it leads to.
func (w *searcher) firstNodes(out *Batch, g Gremlin) (nodes []graph.Handle, distance int) {
	kind, h, ok := w.enter(g)
	if ok && kind == graph.KindNode {
		w.far = append(w.far[:0], h)
		return w.far, 0
	}
	if ok && w.cross(out, h, 0) {
		return w.ends(h, w.Directions()), 1
	}
	return nil, 0
}

// stride is the distance from a node to its neighbour.
func (w *searcher) stride() int {
	if w.ToEdges {
		return 2
	}
	return 1
}
