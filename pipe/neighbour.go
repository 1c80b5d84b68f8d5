package pipe

import (
	"slices"

	"github.com/wendgraph/wend/graph"
)

// neighbourTest gives an [Exists] short cuts if its pipes are one move, and then at most tests of labels and
// simple tests of props. That is the commonest child of all, and asking a pipeline for one result costs more.
func neighbourTest(t Test, pipes []Pipe) Test {
	if len(pipes) == 0 || len(pipes) > 2 {
		return t
	}
	first, moves := pipes[0].(move)
	if moves && len(pipes) == 1 {
		t.onHandles = func(run *Run) selector {
			way := first.start(run)
			var degrees []int64
			return func(positions []int32, in *Batch) []int32 {
				degrees = way.degrees(degrees, in, 0)
				return appendPositive(positions, degrees)
			}
		}
		return t
	}
	second, filters := pipes[len(pipes)-1].(filter)
	if !moves || !filters || slices.ContainsFunc(second.tests, func(t Test) bool { return t.sort == otherTest }) {
		return t
	}
	start := func(run *Run) *neighbours {
		n := &neighbours{way: first.start(run), tests: second.start(run), ends: run.NewBatch()}
		n.ends.kind = n.way.endKind()
		return n
	}
	t.start = func(run *Run) Check {
		n := start(run)
		return func(g Gremlin) bool { return n.anyPasses(run.node(g.Value)) }
	}
	t.onHandles = func(run *Run) selector { return start(run).appendPassing }
	return t
}

type neighbours struct {
	way    way
	tests  *filterStage
	ends   *Batch
	owners []int64 // of the ends, by position in the batch that is tested
	passed []int32
}

// fewLinks is how many neighbours are tested at a time.
const fewLinks = 32

func (n *neighbours) anyPasses(node graph.Handle) bool {
	run := n.way.run
	n.way.resolve()
	for _, dir := range n.way.dirs {
		for part, more := 0, true; more && !run.Stopped(); part++ {
			var links []graph.Link
			links, more = run.graph.Tables().Adjacency(dir).Links(node, part)
			for some := range slices.Chunk(links, fewLinks) {
				n.ends.handles = n.way.appendEnds(n.ends.handles[:0], some)
				if n.tests.apply(n.ends); n.ends.Len() > 0 {
					return true
				}
			}
		}
	}
	return false
}

// appendPassing tests the neighbours of all the nodes with few of them at once.
func (n *neighbours) appendPassing(positions []int32, in *Batch) []int32 {
	n.way.resolve()
	n.passed, n.owners = pad(n.passed[:0], in.Len(), 0), n.owners[:0]
	ends := n.way.ends[:0]
	for i := range in.handles {
		n.way.prefetch(in, i)
		if node := in.node(i); n.way.links(node) <= fewLinks {
			ends = n.way.appendAllEnds(ends, node)
			n.owners = pad(n.owners, len(ends), int64(i))
		} else if n.anyPasses(node) {
			n.passed[i] = 1
		}
	}
	// The owners travel through the filter as bulks.
	n.way.ends, n.ends.handles, n.ends.bulks = ends, append(n.ends.handles[:0], ends...), n.owners
	n.tests.apply(n.ends)
	for _, owner := range n.ends.bulks {
		n.passed[owner] = 1
	}
	n.ends.bulks = nil
	return appendPositive(positions, n.passed)
}
