package fast

import (
	"slices"

	"github.com/wendgraph/wend/pipe"
)

// Weigh multiplies the bulk of each gremlin by the number of places that a hop leads to, and leaves it where
// it is. Before a count, that does the work of a [pipe.Move].
func Weigh(hop pipe.Hop) pipe.Pipe {
	return pipe.Transform("weigh("+hop.String()+")", func(run *pipe.Run) func(*pipe.Batch) {
		way := newCompactWay(run, hop)
		var degrees []int64
		var kept []int32
		return func(in *pipe.Batch) {
			way.Resolve()
			degrees = way.Degrees(degrees, Engine.Nodes(in))
			bulks := Engine.Bulks(in)
			for i, bulk := range *bulks {
				degrees[i] = run.MultiplyBulks(bulk, degrees[i])
			}
			*bulks, degrees = degrees, *bulks
			kept = appendPositive(kept[:0], *bulks)
			in.Keep(kept)
		}
	})
}

// appendPositive appends the positions of the numbers above zero. None is negative.
func appendPositive(positions []int32, numbers []int64) []int32 {
	n := len(positions)
	positions = slices.Grow(positions, len(numbers))[:n+len(numbers)]
	for i, number := range numbers {
		positions[n] = int32(i)
		n += int(uint64(-number) >> 63) // the sign bit, to spare a branch
	}
	return positions[:n]
}

// HasAny passes a gremlin from whose node a hop leads anywhere.
func HasAny(hop pipe.Hop) pipe.Test {
	return Engine.WithSelector(pipe.Exists([]pipe.Pipe{pipe.Move(hop)}), func(run *pipe.Run) Selector {
		way := newCompactWay(run, hop)
		var degrees []int64
		return func(rows []int32, in *pipe.Batch) []int32 {
			way.Resolve()
			degrees = way.Degrees(degrees, Engine.Nodes(in))
			return appendPositive(rows, degrees)
		}
	})
}
