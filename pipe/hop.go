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

// A way is a Hop resolved against the run's graph.
type way struct {
	Hop
	run    *Run
	dirs   []graph.Direction
	serial uint64 // of the run that ids was resolved for
	ids    []graph.TypeID
}

func (h Hop) start(run *Run) way {
	dirs := []graph.Direction{graph.Out, graph.In}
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
		if id, ok := w.run.graph.Tables().TypeID(name); ok {
			w.ids = append(w.ids, id)
		}
		if name == graph.DefaultEdgeLabel {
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
	switch {
	case w.ToEdges && len(w.ids) == 1:
		for id, i := w.ids[0], 0; i < len(links); i++ {
			if ends[n] = links[i].Edge(); links[i].Type == id && !links[i].Repeats() {
				n++
			}
		}
	case w.ToEdges:
		for _, link := range links {
			if ends[n] = link.Edge(); w.follows(link) {
				n++
			}
		}
	case len(w.Types) == 0:
		for i, link := range links {
			ends[n+i] = link.Node
		}
		return ends
	case len(w.ids) == 1:
		for id, i := w.ids[0], 0; i < len(links); i++ {
			if ends[n] = links[i].Node; links[i].Type == id {
				n++
			}
		}
	default:
		for _, link := range links {
			if ends[n] = link.Node; slices.Contains(w.ids, link.Type) {
				n++
			}
		}
	}
	return ends[:n]
}

// appendNewEnds is appendEnds for the places that a set lacks, which it adds.
func (w *way) appendNewEnds(ends []graph.Handle, links []graph.Link, seen *handleSet) []graph.Handle {
	if w.ToEdges || len(w.Types) > 0 && len(w.ids) != 1 {
		before := len(ends)
		ends = w.appendEnds(ends, links)
		return ends[:before+seen.keepNew(ends[before:])]
	}
	for i := seen.skipKnown(links); i < len(links); i += 1 + seen.skipKnown(links[i+1:]) {
		if (len(w.Types) == 0 || links[i].Type == w.ids[0]) && seen.Add(links[i].Node) {
			ends = append(ends, links[i].Node)
		}
	}
	return ends
}

// appendDegrees appends the degree of the node of each gremlin from start on.
func (w *way) appendDegrees(degrees []int64, in *Batch, start int) []int64 {
	w.resolve()
	tables, bare := w.run.graph.Tables(), len(in.handles) > 0 && in.kind == graph.KindNode
	if bare && len(w.Types) == 0 && len(w.dirs) == 1 && (!w.ToEdges || !tables.HasWideEdges()) {
		return tables.Adjacency(w.dirs[0]).AppendDegrees(degrees, in.handles[start:])
	}
	for i := start; i < in.Len(); i++ {
		w.prefetch(in, i)
		degrees = append(degrees, w.degree(in.node(i)))
	}
	return degrees
}

// prefetch readies the links of the next few gremlins, once for every few, in a graph too large for the cache.
func (w *way) prefetch(in *Batch, i int) {
	const few, large = 32, 100_000
	if i%few == 0 && i+1 < len(in.handles) && in.kind == graph.KindNode && w.run.graph.EdgeCount() > large {
		for _, dir := range w.dirs {
			w.run.graph.Tables().Adjacency(dir).Prefetch(in.handles[i:min(i+few, len(in.handles))])
		}
	}
}

// degree counts the places that the way leads to from a node.
func (w *way) degree(node graph.Handle) (count int64) {
	tables := w.run.graph.Tables()
	everyLink := !w.ToEdges || !tables.HasWideEdges()
	for _, dir := range w.dirs {
		adjacency := tables.Adjacency(dir)
		if everyLink && len(w.Types) == 0 {
			count += int64(adjacency.Degree(node))
			continue
		}
		for part, more := 0, true; more; part++ {
			var links []graph.Link
			if links, more = adjacency.Links(node, part); everyLink && len(w.ids) == 1 {
				count += countType(links, w.ids[0])
				continue
			}
			for _, link := range links {
				if w.follows(link) {
					count++
				}
			}
		}
	}
	return count
}

func countType(links []graph.Link, id graph.TypeID) (count int64) {
	for i := range links {
		if links[i].Type == id {
			count++
		}
	}
	return count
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

// Degree is the number of places that a hop leads to.
func Degree(hop Hop) Expr {
	e := NewExpr(call("degree", hop.String()), func(run *Run) Eval {
		way := hop.start(run)
		return func(g Gremlin) (graph.Value, bool) {
			way.resolve()
			return graph.Int64(way.degree(run.node(g.Value))), true
		}
	})
	e.leading = func(run *Run) func([]graph.Value, *Batch, int) []graph.Value {
		way := hop.start(run)
		var degrees []int64
		return func(values []graph.Value, in *Batch, start int) []graph.Value {
			degrees = way.appendDegrees(degrees[:0], in, start)
			for _, degree := range degrees {
				values = append(values, graph.Int64(degree))
			}
			return values
		}
	}
	return e
}

// Weigh multiplies the bulk of each gremlin by its [Degree] and leaves it where it is.
// Before a count, that does the work of a [Move].
func Weigh(hop Hop) Pipe {
	return Transform(call("weigh", hop.String()), func(run *Run) func(*Batch) {
		way := hop.start(run)
		var degrees []int64
		var kept []int32
		return func(in *Batch) {
			degrees = way.appendDegrees(degrees[:0], in, 0)
			for i, bulk := range in.bulks {
				degrees[i] = run.MultiplyBulks(bulk, degrees[i])
			}
			in.bulks, degrees = degrees, in.bulks
			kept = slices.Grow(kept[:0], in.Len())[:in.Len()]
			n := 0
			for i, bulk := range in.bulks {
				if kept[n] = int32(i); bulk > 0 {
					n++
				}
			}
			in.Keep(kept[:n])
		}
	})
}

// Reaches passes a gremlin from whose node a hop leads to the node that an expression gives.
// It searches from whichever of the two has fewer edges.
func Reaches(hop Hop, target Expr) Test {
	return NewTest(call("reaches", hop.String(), target.String()), func(run *Run) Check {
		way, eval := hop.start(run), target.Start(run)
		return func(g Gremlin) bool {
			from := run.node(g.Value)
			v, ok := eval(g)
			if !ok || v.Kind() != graph.KindNode {
				return false
			}
			way.resolve()
			to := run.node(v)
			return slices.ContainsFunc(way.dirs, func(dir graph.Direction) bool { return way.joins(from, dir, to) })
		}
	})
}

func (w *way) joins(from graph.Handle, dir graph.Direction, to graph.Handle) bool {
	tables := w.run.graph.Tables()
	adjacency := tables.Adjacency(dir)
	if back := tables.Adjacency(graph.Out + graph.In - dir); back.Degree(to) < adjacency.Degree(from) {
		adjacency, from, to = back, to, from
	}
	for part, more := 0, true; more; part++ {
		var links []graph.Link
		links, more = adjacency.Links(from, part)
		for i := range links {
			if links[i].Node == to && w.follows(links[i]) {
				return true
			}
		}
	}
	return false
}
