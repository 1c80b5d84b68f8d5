package fast

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/pipe"
)

// A sorter is explained in pipe/sort_relay.go.
type sorter interface {
	pipe.Gatherer
	TakeNew(into *pipe.Batch) (keys []graph.Value)
	AddKeyed(in *pipe.Batch, keys []graph.Value)
}

// sorting returns the division of a sort.
func sorting(description string, start func(*pipe.Run) pipe.Gatherer) Division {
	return Division{
		Relay: func(run *pipe.Run) Relay { return &sortRelay{start(run).(sorter), run.NewBatch()} },
		collect: func(run *pipe.Run) (Collector, pipe.Pipe) {
			all := start(run)
			return all, pipe.Gather(description, func(*pipe.Run) pipe.Gatherer { return all })
		},
	}
}

type sortRelay struct {
	sorter
	rows *pipe.Batch
}

func (r *sortRelay) Pass(in *pipe.Batch, _ Hand) { r.Add(in) }

func (r *sortRelay) EndShare(hand Hand) {
	keys := r.TakeNew(r.rows)
	hand(r.rows, func(all Collector, rows *pipe.Batch) { all.(sorter).AddKeyed(rows, keys) })
}
