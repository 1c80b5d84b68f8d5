package steps

import (
	"cmp"

	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/slice"
	"github.com/wendgraph/wend/internal/storage/raw"
	"github.com/wendgraph/wend/pipe"
)

// compileWeighEdges gives each edge the bulk that a hop from every node would: once for each node that it leaves.
func compileWeighEdges(s *call) {
	hop := s.HopOf(s.Op)
	if len(hop.Types) > 0 {
		labels := slice.Map(hop.Types, func(name string) graph.Value { return graph.String(cmp.Or(name, graph.DefaultEdgeLabel)) })
		s.filter(pipe.HasLabel(funcs.New(funcs.OpWithin, labels...)))
	}
	s.emit(pipe.Transform("weigh(edges, "+hop.String()+")", func(run *pipe.Run) func(*pipe.Batch) {
		weighed := run.NewBatch()
		return func(in *pipe.Batch) {
			if hop.Out != hop.In && !raw.Of(run.Graph()).HasWideEdges() {
				return
			}
			weighed.Reset()
			for i := range in.Len() {
				g := in.At(i)
				g.Bulk = run.MultiplyBulks(g.Bulk, countEnds(g.Value.Edge(), hop))
				weighed.Add(g)
			}
			*in, *weighed = *weighed, *in
		}
	}))
}

func countEnds(edge graph.Edge, hop pipe.Hop) (count int64) {
	if hop.Out {
		for range edge.Sources() {
			count++
		}
	}
	if hop.In {
		for range edge.Targets() {
			count++
		}
	}
	return count
}
