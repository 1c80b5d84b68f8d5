package pipe

import (
	"slices"

	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
)

// IsAt passes a gremlin whose object is, by [funcs.Equal], the value of an expression.
func IsAt(description string, target Expr) Test {
	t := NewTest(description, func(run *Run) Check {
		eval := target.Start(run)
		return func(g Gremlin) bool {
			v, ok := eval(g)
			return ok && funcs.Equal(g.Value, v)
		}
	})
	t.onHandles = bySiblings(target, func(run *Run) siblingSelector {
		return func(positions []int32, in *Batch, start, end int, v graph.Value) []int32 {
			if v.Kind() != in.kind {
				return positions
			}
			at, exists := run.handleOf(v)
			for i, h := range in.handles[start:end] {
				if h == at && exists {
					positions = append(positions, int32(start+i))
				}
			}
			return positions
		}
	})
	return t
}

// A siblingSelector is a selector for the gremlins from start to end, which have one target.
type siblingSelector func(positions []int32, in *Batch, start, end int, target graph.Value) []int32

// bySiblings returns a selector that computes a target once for a row of siblings, or nil if theirs may differ.
func bySiblings(target Expr, start func(*Run) siblingSelector) func(*Run) selector {
	if !target.byMarks {
		return nil
	}
	return func(run *Run) selector {
		eval, passing := target.Start(run), start(run)
		return func(positions []int32, in *Batch) []int32 {
			for start, end := 0, 0; start < in.Len() && !run.Stopped(); start = end {
				end = in.siblingsEnd(start)
				if v, ok := eval(in.At(start)); ok {
					positions = passing(positions, in, start, end, v)
				}
			}
			return positions
		}
	}
}

// Reaches passes a gremlin from whose node a hop leads to the node that an expression gives.
// It searches from whichever of the two has fewer edges.
func Reaches(hop Hop, target Expr) Test {
	t := NewTest(call("reaches", hop.String(), target.String()), func(run *Run) Check {
		way, eval := hop.start(run), target.Start(run)
		return func(g Gremlin) bool {
			v, ok := eval(g)
			if from := run.node(g.Value); ok && v.Kind() == graph.KindNode {
				way.resolve()
				return way.joins(from, run.node(v))
			}
			return false
		}
	})
	t.onHandles = bySiblings(target, func(run *Run) siblingSelector {
		return (&approaches{way: hop.start(run), back: hop.reversed().start(run)}).appendReaching
	})
	return t
}

// approaches lists the nodes that lead to a target, once enough gremlins ask for the same one.
type approaches struct {
	way, back way
	to        graph.Handle
	serial    uint64 // of the run that from was listed in
	from      handleSet
	ends      []graph.Handle
}

func (a *approaches) appendReaching(positions []int32, in *Batch, start, end int, target graph.Value) []int32 {
	const linksPerLook = 32 // listing so many costs as much as looking for one gremlin's edge
	run := in.run
	if in.node(start) == 0 || target.Kind() != graph.KindNode {
		return positions
	}
	to := run.node(target)
	listed := a.to == to && a.serial == run.serial && !run.plan.options.Writes
	if !listed && a.back.links(to) <= linksPerLook*(end-start) {
		a.from.Reset()
		a.back.resolve()
		a.ends = a.back.appendAllEnds(a.ends[:0], to)
		a.from.keepNew(a.ends)
		a.to, a.serial, listed = to, run.serial, true
	}
	a.way.resolve()
	for i, h := range in.handles[start:end] {
		if listed && a.from.Has(h) || !listed && a.way.joins(h, to) {
			positions = append(positions, int32(start+i))
		}
	}
	return positions
}

func (w *way) joins(from, to graph.Handle) bool {
	return slices.ContainsFunc(w.dirs, func(dir graph.Direction) bool { return w.joinsOneWay(from, dir, to) })
}

func (w *way) joinsOneWay(from graph.Handle, dir graph.Direction, to graph.Handle) bool {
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
