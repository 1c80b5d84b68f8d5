package steps

import (
	"slices"

	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/pipe"
)

// relaying returns the division in which workers read each gremlin's key and compute what it adds to its group, and
// the total does the adding, in order. It serves any summary, also a list or a sum of floats.
func (g *grouping) relaying(total pipe.Reducer) fast.Division {
	return fast.Relaying(total, func(run *pipe.Run) fast.Relay {
		r := &groupRelay{dealer: g.startDealer(run, false), keys: g.key.StartRelay(run), firsts: run.NewBatch()}
		r.buildsKeys = len(g.key.Parts) > 0 && !g.key.Unread
		return r
	})
}

type groupRelay struct {
	*dealer
	keys       *fast.KeyRelay
	buildsKeys bool        // the total does, from the first gremlin of each
	firsts     *pipe.Batch // a copy of the input, for that
	rows       []int32     // 0, 1, 2 and so on
}

func (r *groupRelay) Pass(in *pipe.Batch, hand fast.Hand) {
	keys := r.keys.ReadKeyed(in)
	if r.buildsKeys {
		r.firsts.Append(in, 0, in.Len())
	}
	var numbers []int32 // of each row's group, which only the total knows
	hand(r.firsts, func(total fast.Collector, firsts *pipe.Batch) {
		into := total.(*groups)
		numbers = slices.Clone(into.keys.NumberRelayed(firsts, keys))
		into.startSummaries()
	})
	r.rows = slice.CountUp(r.rows, in.Len())
	r.spreadOver(r.rows, in, func(rows []int32, results *pipe.Batch) {
		rows = slices.Clone(rows)
		hand(results, func(total fast.Collector, results *pipe.Batch) {
			for i, row := range rows {
				rows[i] = numbers[row]
			}
			total.(*groups).addTo(rows, results)
		})
	})
}

func (*groupRelay) EndShare(fast.Hand) {}

func (r *groupRelay) Reset() { r.keys.Reset() }
