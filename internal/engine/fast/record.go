package fast

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/storage/raw"
	"github.com/wendgraph/wend/pipe"
)

// A Record is a map with one value for each key. A key without a value is left out.
type Record struct {
	Description string
	Keys        []graph.Value
	Values      []pipe.Expr
	NeedsAll    bool // a gremlin that lacks a value has no map
}

// Expr returns the expression that makes the map. If the values have no effect, it computes one at a time for a whole
// batch, so that their children run over that.
func (r Record) Expr(isPure bool) pipe.Expr {
	const mostKeys = 16 // nothing counts the values before they are in a map
	whole := pipe.NewExpr(r.Description, r.start)
	if !isPure || len(r.Keys) > mostKeys || graph.Set(r.Keys...).Len() < len(r.Keys) {
		return whole
	}
	return WithBatchEval(whole, func(run *pipe.Run) BatchEval {
		started := &recorder{Record: r, run: run, oneByOne: Engine.StartBatchEval(run, whole)}
		started.valueAt = func(i int) graph.Value { return started.values[i] }
		return started.eval
	})
}

func (r Record) start(run *pipe.Run) pipe.Eval {
	const manyKeys = 16
	evals := slice.Map(r.Values, func(e pipe.Expr) pipe.Eval { return e.Start(run) })
	pairs := make([]graph.Pair, 0, len(evals))
	return func(g pipe.Gremlin) (graph.Value, bool) {
		pairs = pairs[:0]
		for i, eval := range evals {
			if len(evals) > manyKeys && run.Stopped() {
				return graph.Value{}, false
			}
			if v, ok := eval(g); ok {
				pairs = append(pairs, graph.Pair{Key: r.Keys[i], Value: v})
			} else if r.NeedsAll {
				return graph.Value{}, false
			}
		}
		return graph.Map(pairs...), true
	}
}

type recorder struct {
	Record
	run          *pipe.Run
	oneByOne     BatchEval
	columns      []column      // started when they are first needed
	keys, values []graph.Value // of the map at hand
	valueAt      func(int) graph.Value
	maps         []graph.Value
	rows         []int32
}

// A column is the values of one key that are not in a map yet.
type column struct {
	eval   BatchEval
	values []graph.Value
	rows   []int32 // nil if every row has a value
}

func (r *recorder) eval(in *pipe.Batch) ([]graph.Value, []int32) {
	if in.Len() < fewestForTrial {
		return r.oneByOne(in)
	}
	for _, e := range r.Values[len(r.columns):] {
		r.columns = append(r.columns, column{eval: Engine.StartBatchEval(r.run, e)})
	}
	for i := range r.columns {
		c := &r.columns[i]
		c.values, c.rows = c.eval(in)
		if len(c.values) == in.Len() {
			c.rows = nil
		} else if r.NeedsAll { // the later values of such a gremlin are not to be computed
			return r.oneByOne(in)
		}
	}
	var memory pipe.Memory
	defer memory.Release()
	r.maps, r.rows = r.maps[:0], r.rows[:0]
	for row := int32(0); int(row) < in.Len() && !r.run.Stopped(); row++ {
		if record := r.next(row); memory.HoldValue(r.run, record) {
			r.maps, r.rows = append(r.maps, record), append(r.rows, row)
		}
	}
	return r.maps, r.rows
}

func (r *recorder) next(row int32) graph.Value {
	r.keys, r.values = r.keys[:0], r.values[:0]
	for i := range r.columns {
		c := &r.columns[i]
		if len(c.values) == 0 || c.rows != nil && c.rows[0] != row {
			continue
		}
		r.keys, r.values = append(r.keys, r.Keys[i]), append(r.values, c.values[0])
		c.values = c.values[1:]
		if c.rows != nil {
			c.rows = c.rows[1:]
		}
	}
	return raw.DistinctMap(r.keys, r.valueAt)
}

// OrElse is the value of one expression, or that of another where the first has none. Neither has an effect.
func OrElse(first, second pipe.Expr) pipe.Expr {
	either := pipe.NewExpr(first.String(), func(run *pipe.Run) pipe.Eval {
		evalFirst, evalSecond := first.Start(run), second.Start(run)
		return func(g pipe.Gremlin) (graph.Value, bool) {
			if v, ok := evalFirst(g); ok {
				return v, true
			}
			return evalSecond(g)
		}
	})
	return WithBatchEval(either, func(run *pipe.Run) BatchEval {
		evalFirst, evalSecond := Engine.StartBatchEval(run, first), second.Start(run)
		var values []graph.Value
		var rows []int32
		return func(in *pipe.Batch) ([]graph.Value, []int32) {
			firsts, firstRows := evalFirst(in)
			if len(firsts) == in.Len() {
				return firsts, nil
			}
			values, rows = values[:0], rows[:0]
			for row, next := int32(0), 0; int(row) < in.Len() && !run.Stopped(); row++ {
				if next < len(firsts) && firstRows[next] == row {
					values, rows = append(values, firsts[next]), append(rows, row)
					next++
				} else if v, ok := evalSecond(in.At(int(row))); ok {
					values, rows = append(values, v), append(rows, row)
				}
			}
			return values, rows
		}
	})
}
