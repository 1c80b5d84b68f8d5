package fast

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/engine/walk"
	"github.com/wendgraph/wend/pipe"
)

// The tests here compare gremlins with a marked object, their target. A move gives its results in a row, and they
// all have the marks of the gremlin that moved. So the target is looked up once for such a row of siblings.

// A siblingSelector appends those of the rows from start to end that pass. They are bare handles with one target.
type siblingSelector func(rows []int32, in *pipe.Batch, start, end int, target graph.Value) []int32

// bySiblings gives a test a form for batches. The target must be the same for all gremlins on nodes and edges
// that have the same marks.
func bySiblings(t pipe.Test, target pipe.Expr, start func(*pipe.Run) siblingSelector) pipe.Test {
	return Engine.WithSelector(t, func(run *pipe.Run) Selector {
		eval, passing, oneByOne := target.Start(run), start(run), Engine.StartSelector(run, t)
		return func(rows []int32, in *pipe.Batch) []int32 {
			if handles, _ := in.Handles(); handles == nil {
				return append(rows, oneByOne(in)...)
			}
			for start, end := 0, 0; start < in.Len() && !run.Stopped(); start = end {
				end = Engine.SiblingsEnd(in, start)
				if v, ok := eval(in.At(start)); ok {
					rows = passing(rows, in, start, end, v)
				}
			}
			return rows
		}
	})
}

// IsAt is [pipe.IsAt] for a target that is read from the marks.
func IsAt(description string, target pipe.Expr) pipe.Test {
	return bySiblings(pipe.IsAt(description, target), target, func(run *pipe.Run) siblingSelector {
		return func(rows []int32, in *pipe.Batch, start, end int, v graph.Value) []int32 {
			handles, kind := in.Handles()
			if v.Kind() != kind {
				return rows
			}
			at, exists := Engine.HandleOf(run, v)
			for i := start; i < end && exists; i++ {
				if handles[i] == at {
					rows = append(rows, int32(i))
				}
			}
			return rows
		}
	})
}

// Reaches is [pipe.Reaches] for a target that is read from the marks.
func Reaches(hop pipe.Hop, target pipe.Expr) pipe.Test {
	return bySiblings(pipe.Reaches(hop, target), target, func(run *pipe.Run) siblingSelector {
		way := NewWay(run, hop)
		return (&approaches{run: run, way: way, back: way.Reversed()}).appendReaching
	})
}

// approaches lists the nodes that lead to a target, once enough gremlins ask for the same one.
type approaches struct {
	run       *pipe.Run
	way, back walk.Way
	target    graph.Handle
	listedIn  uint64 // the serial of the run in which sources was listed
	sources   walk.Set
	buffer    []graph.Handle
}

func (a *approaches) appendReaching(rows []int32, in *pipe.Batch, start, end int, target graph.Value) []int32 {
	const linksPerLook = 32 // listing so many costs as much as looking for one gremlin's edge
	nodes, scope := Engine.Nodes(in), Engine.Scope(a.run)
	if target.Kind() != graph.KindNode {
		return rows
	}
	to, _ := Engine.HandleOf(a.run, target)
	listed := a.target == to && a.listedIn == scope.Serial && !scope.Writes
	if !listed && a.back.LinkCount(to) <= linksPerLook*(end-start) {
		a.back.Resolve()
		a.buffer = a.back.AppendAllEnds(a.buffer[:0], to)
		a.sources.Reset()
		a.sources.KeepNew(a.buffer)
		a.target, a.listedIn, listed = to, scope.Serial, true
	}
	a.way.Resolve()
	for i := start; i < end; i++ {
		if listed && a.sources.Has(nodes[i]) || !listed && a.way.Joins(nodes[i], to) {
			rows = append(rows, int32(i))
		}
	}
	return rows
}
