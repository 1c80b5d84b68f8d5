package pipe

import (
	"slices"

	"github.com/wendgraph/wend/graph"
)

// A Hop is a way to leave a node: along its edges of some types, in one direction or both, outgoing first.
type Hop struct {
	Out, In bool
	Types   []string // none means any; "edge" also stands for an edge without a type
	ToEdges bool     // stop on the edge, and not on the node at its far side
}

func (h Hop) String() string {
	name := "both"
	if !h.In {
		name = "out"
	} else if !h.Out {
		name = "in"
	}
	if h.ToEdges {
		name += "E"
	}
	return call(name, h.Types...)
}

// reversed returns the hop from each node that this one leads to, back to where it came from.
func (h Hop) reversed() Hop { return Hop{Out: h.In, In: h.Out || !h.In, Types: h.Types} }

func (h Hop) endKind() graph.Kind {
	if h.ToEdges {
		return graph.KindEdge
	}
	return graph.KindNode
}

// A way is a Hop resolved against the run's graph.
type way struct {
	Hop
	run    *Run
	dirs   []graph.Direction
	serial uint64 // of the run that ids was resolved for
	ids    []graph.TypeID

	ends      []graph.Handle // buffers
	oneDegree []int64
}

var directions = []graph.Direction{graph.Out, graph.In}

func (h Hop) start(run *Run) way {
	dirs := directions
	if !h.In {
		dirs = dirs[:1]
	} else if !h.Out {
		dirs = dirs[1:]
	}
	return way{Hop: h, run: run, dirs: dirs}
}

// resolve looks the types up, once for a run unless the run can add some.
func (w *way) resolve() {
	if w.serial == w.run.serial && !w.run.plan.options.Writes {
		return
	}
	w.serial, w.ids = w.run.serial, w.ids[:0]
	for _, name := range w.Types {
		if id, ok := w.run.graph.Tables().TypeID(name); ok && !slices.Contains(w.ids, id) {
			w.ids = append(w.ids, id)
		}
		if name == graph.DefaultEdgeLabel && !slices.Contains(w.ids, 0) {
			w.ids = append(w.ids, 0)
		}
	}
}

func (w *way) follows(link graph.Link) bool {
	return (len(w.Types) == 0 || slices.Contains(w.ids, link.Type)) && (!w.ToEdges || !link.Repeats())
}

// appendEnds appends where the links that the way follows lead.
func (w *way) appendEnds(ends []graph.Handle, links []graph.Link) []graph.Handle {
	n := len(ends)
	ends = slices.Grow(ends, len(links))[:n+len(links)]
	room, id := ends[n:], graph.TypeID(0)
	if len(w.ids) == 1 {
		id = w.ids[0]
	}
	switch {
	case !w.ToEdges && len(w.Types) == 0:
		for i := range room {
			room[i] = links[i].Node
		}
		return ends
	case !w.ToEdges && len(w.ids) == 1:
		return ends[:n+nodesOfType(room, links, id)]
	case len(w.ids) == 1:
		return ends[:n+edgesOfType(room, links, id)]
	}
	for _, link := range links {
		if ends[n] = link.Node; w.ToEdges {
			ends[n] = link.Edge()
		}
		if w.follows(link) {
			n++
		}
	}
	return ends[:n]
}

// nodesOfType and edgesOfType have no branch on a type, which would often be guessed wrong.
func nodesOfType(room []graph.Handle, links []graph.Link, id graph.TypeID) (n int) {
	for i := range links {
		room[n] = links[i].Node
		n += oneIf(links[i].Type == id)
	}
	return n
}

func edgesOfType(room []graph.Handle, links []graph.Link, id graph.TypeID) (n int) {
	for i := range links {
		room[n] = links[i].Edge()
		n += oneIf(links[i].Type == id) &^ oneIf(links[i].Repeats())
	}
	return n
}

func oneIf(holds bool) int {
	if holds {
		return 1
	}
	return 0
}

// appendAllEnds appends every place that the way leads to from a node.
func (w *way) appendAllEnds(ends []graph.Handle, node graph.Handle) []graph.Handle {
	for _, dir := range w.dirs {
		for part, more := 0, true; more; part++ {
			var links []graph.Link
			links, more = w.run.graph.Tables().Adjacency(dir).Links(node, part)
			ends = w.appendEnds(ends, links)
		}
	}
	return ends
}

// prefetch readies the links of the next few gremlins, once for every few, in a graph too large for the cache.
func (w *way) prefetch(in *Batch, i int) {
	if in.kind == graph.KindNode {
		w.prefetchNodes(in.handles, i)
	}
}

func (w *way) prefetchNodes(nodes []graph.Handle, i int) {
	const few, large = 64, 100_000
	if i%few == 0 && i+1 < len(nodes) && w.run.graph.EdgeCount() > large {
		for _, dir := range w.dirs {
			w.run.graph.Tables().Adjacency(dir).Prefetch(nodes[i:min(i+few, len(nodes))])
		}
	}
}

// node returns the handle of the node that a gremlin stands on: 0, which has no edges, if the run's graph lacks it.
func (r *Run) node(v graph.Value) graph.Handle {
	if v.Kind() != graph.KindNode {
		r.Fail(needs("a vertex", v))
		return 0
	}
	h, _ := r.handleOf(v)
	return h
}

func (b *Batch) node(i int) graph.Handle {
	if len(b.handles) > 0 && b.kind == graph.KindNode {
		return b.handles[i]
	}
	return b.run.node(b.Value(i))
}
