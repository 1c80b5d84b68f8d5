package pipe

import (
	"slices"

	"github.com/wendgraph/wend/graph"
)

// startNeighbourCheck is [Exists] for one move and then tests of labels and simple tests of props, the commonest
// child of all. It tests a few neighbours at a time, which costs less than asking a pipeline for one.
// For any other pipes it returns nil.
func startNeighbourCheck(run *Run, pipes []Pipe) Check {
	if len(pipes) != 2 {
		return nil
	}
	first, moves := pipes[0].(move)
	second, filters := pipes[1].(filter)
	if !moves || !filters || slices.ContainsFunc(second.tests, func(t Test) bool { return t.sort == otherTest }) {
		return nil
	}
	way, tests, ends := first.start(run), second.start(run), run.NewBatch()
	if ends.kind = graph.KindNode; way.ToEdges {
		ends.kind = graph.KindEdge
	}
	anyPasses := func(links []graph.Link) bool {
		const few = 32
		for some := range slices.Chunk(links, few) {
			ends.handles = way.appendEnds(ends.handles[:0], some)
			if tests.apply(ends); ends.Len() > 0 {
				return true
			}
		}
		return false
	}
	return func(g Gremlin) bool {
		way.resolve()
		node := run.node(g.Value)
		for _, dir := range way.dirs {
			for part, more := 0, true; more && !run.Stopped(); part++ {
				var links []graph.Link
				if links, more = run.graph.Tables().Adjacency(dir).Links(node, part); anyPasses(links) {
					return true
				}
			}
		}
		return false
	}
}
