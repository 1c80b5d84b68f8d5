package workload

import (
	"context"
	"fmt"
	"math/rand/v2"

	"github.com/wendgraph/wend/bench/internal/measure"
	"github.com/wendgraph/wend/bench/internal/report"
	"github.com/wendgraph/wend/graph"
)

const maxPropBytes = 200

// sparseKeys measures the memory of props in a graph with many kinds of node.
func sparseKeys() Workload {
	const perNode, keys = 5, 500
	return Workload{Name: "sparse-keys", Section: report.Storage, measure: func(_ context.Context, b *Bench, row *report.Row) error {
		nodes := b.People / 2
		row.What = fmt.Sprintf("live heap of %d nodes with %d short props each, drawn from %d keys", nodes, perNode, keys)
		random, before, g := rand.New(rand.NewPCG(1, 2)), measure.LiveHeap(), graph.New()
		for i := range nodes {
			var spec graph.NodeSpec
			for _, key := range random.Perm(keys)[:perNode] {
				spec.Props = append(spec.Props, graph.Pair{Key: graph.String(fmt.Sprint("key", key)), Value: graph.String(fmt.Sprint("v", i))})
			}
			if _, err := g.AddNode(spec); err != nil {
				return err
			}
		}
		sizes(row, measure.LiveHeap()-before, "bound", int64(maxPropBytes*nodes*perNode), 1)
		if g.PropCount() != nodes*perNode {
			return fmt.Errorf("the graph has %d props, not %d", g.PropCount(), nodes*perNode)
		}
		return g.Check()
	}}
}
