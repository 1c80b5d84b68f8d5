package fast

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/pipe"
)

// Bottom is a [pipe.Sort] that keeps only the last n gremlins, and holds few more than that. A gremlin may have a
// bulk, so a [pipe.Tail] must follow. It is the [pipe.Top] of the opposite order, in which the later of two equals
// comes first, read backwards.
func Bottom(n int, keys ...pipe.SortKey) []pipe.Pipe {
	opposite := slices.Clone(keys)
	if len(opposite) == 0 {
		opposite = []pipe.SortKey{{}}
	}
	for i := range opposite {
		opposite[i].Descending = !opposite[i].Descending
	}
	return []pipe.Pipe{pipe.Top(n, append(opposite, pipe.SortKey{By: arrival, Descending: true})...), reverse}
}

// arrival grows from each gremlin to the next.
var arrival = pipe.NewExpr("arrival", func(*pipe.Run) pipe.Eval {
	var count int64
	return func(pipe.Gremlin) (graph.Value, bool) {
		count++
		return graph.Int64(count), true
	}
})

var reverse = pipe.Gather("reverse", func(run *pipe.Run) pipe.Gatherer { return reverser{run.NewBuffer()} })

type reverser struct{ held *pipe.Buffer }

func (r reverser) Add(in *pipe.Batch) { r.held.Append(in) }
func (r reverser) Reset()             { r.held.Reset() }

func (r reverser) Finish(out *pipe.Buffer) {
	for i := r.held.Len() - 1; i >= 0; i-- {
		out.Add(r.held.At(i))
	}
}
