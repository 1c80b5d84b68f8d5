package fast

import (
	"github.com/wendgraph/wend/internal/base/slice"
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
			kept = slice.AppendPositive(kept[:0], *bulks)
			in.Keep(kept)
		}
	})
}

// HasAny passes a gremlin from whose node a hop leads anywhere.
func HasAny(hop pipe.Hop) pipe.Test {
	return Engine.WithSelector(pipe.Exists([]pipe.Pipe{pipe.Move(hop)}), func(run *pipe.Run) Selector {
		way := newCompactWay(run, hop)
		var degrees []int64
		return func(rows []int32, in *pipe.Batch) []int32 {
			way.Resolve()
			degrees = way.Degrees(degrees, Engine.Nodes(in))
			return slice.AppendPositive(rows, degrees)
		}
	})
}
