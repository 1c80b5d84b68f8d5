package steps

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/internal/storage/raw"
	"github.com/wendgraph/wend/pipe"
)

// withIDBatches gives the expression for T.id its form for whole batches, which hasId and by(T.id) use.
func withIDBatches(id pipe.Expr) pipe.Expr {
	return fast.Engine.WithBatchEval(id, func(run *pipe.Run) fast.BatchEval {
		eval := id.Start(run)
		var ids []graph.Value
		return func(in *pipe.Batch) ([]graph.Value, []int32) {
			ids = ids[:0]
			handles, kind := in.Handles()
			tables := raw.Of(run.Graph())
			for _, h := range handles {
				ids = append(ids, tables.Element(kind, h).ID())
			}
			for i := len(handles); i < in.Len(); i++ {
				v, _ := eval(pipe.Gremlin{Value: in.Value(i)}) // an object without an ID fails the run
				ids = append(ids, v)
			}
			return ids, nil
		}
	})
}
