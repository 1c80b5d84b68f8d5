package pipe

import (
	"slices"

	"github.com/wendgraph/wend/graph"
)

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
			degrees = way.degrees(degrees, in, start)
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
			degrees = way.degrees(degrees, in, 0)
			for i, bulk := range in.bulks {
				degrees[i] = run.MultiplyBulks(bulk, degrees[i])
			}
			in.bulks, degrees = degrees, in.bulks
			kept = appendPositive(kept[:0], in.bulks)
			in.Keep(kept)
		}
	})
}

// appendPositive appends the positions of the numbers above zero. None is negative.
func appendPositive[N int32 | int64](positions []int32, numbers []N) []int32 {
	n := len(positions)
	positions = slices.Grow(positions, len(numbers))[:n+len(numbers)]
	for i, number := range numbers {
		positions[n] = int32(i)
		n += int(uint64(-int64(number)) >> 63)
	}
	return positions[:n]
}

// degrees returns, in the room of a slice, the degree of the node of each gremlin from start on.
func (w *way) degrees(room []int64, in *Batch, start int) []int64 {
	w.resolve()
	if len(in.handles) > 0 && in.kind == graph.KindNode {
		return w.degreesOf(room, in.handles[start:])
	}
	room = room[:0]
	for i := start; i < in.Len(); i++ {
		room = append(room, w.degree(in.node(i)))
	}
	return room
}

func (w *way) degree(node graph.Handle) int64 {
	if len(w.Types) == 0 && w.takesEveryLink() {
		return int64(w.links(node))
	}
	w.oneDegree = w.degreesOf(w.oneDegree, []graph.Handle{node})
	return w.oneDegree[0]
}

// takesEveryLink reports whether each link of the right type leads to a place of its own.
func (w *way) takesEveryLink() bool { return !w.ToEdges || !w.run.graph.Tables().HasWideEdges() }

// links counts a node's links of every type.
func (w *way) links(node graph.Handle) (count int) {
	for _, dir := range w.dirs {
		count += w.run.graph.Tables().Adjacency(dir).Degree(node)
	}
	return count
}

func (w *way) degreesOf(room []int64, nodes []graph.Handle) []int64 {
	const fewTypes = 4 // with more, one look at the links beats one for each type
	degrees := room[:0]
	if !w.takesEveryLink() || len(w.ids) > fewTypes {
		for _, node := range nodes {
			w.ends = w.appendAllEnds(w.ends[:0], node)
			degrees = append(degrees, int64(len(w.ends)))
		}
		return degrees
	}
	for _, dir := range w.dirs {
		adjacency := w.run.graph.Tables().Adjacency(dir)
		if len(w.Types) == 0 {
			degrees = addUp(adjacency.AppendDegrees(degrees, nodes), len(nodes))
		}
		for _, id := range w.ids {
			degrees = addUp(adjacency.AppendTypeDegrees(degrees, nodes, id), len(nodes))
		}
	}
	return pad(degrees, len(nodes), 0)
}

// addUp adds a second row of n numbers, if there is one, to the first.
func addUp(rows []int64, n int) []int64 {
	for i, number := range rows[n:] {
		rows[i] += number
	}
	return rows[:n]
}
