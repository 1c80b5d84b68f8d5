package fast

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/pipe"
)

// Record gives a form for batches to an expression that makes a map with one value for each key, and has no effect.
// It computes one value at a time for the whole batch, so that their children run over that. A key without a value
// is left out.
func Record(whole pipe.Expr, keys []graph.Value, values []pipe.Expr) pipe.Expr {
	const mostKeys = 16 // nothing counts the values before they are in a map
	if len(keys) > mostKeys {
		return whole
	}
	return WithBatchEval(whole, func(run *pipe.Run) BatchEval {
		r := &recorder{run: run, keys: keys, exprs: values, oneByOne: Engine.StartBatchEval(run, whole)}
		return r.eval
	})
}

type recorder struct {
	run      *pipe.Run
	keys     []graph.Value
	exprs    []pipe.Expr
	oneByOne BatchEval
	columns  []column // started when they are first needed
	pairs    []graph.Pair
	maps     []graph.Value
	rows     []int32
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
	for _, e := range r.exprs[len(r.columns):] {
		r.columns = append(r.columns, column{eval: Engine.StartBatchEval(r.run, e)})
	}
	for i := range r.columns {
		c := &r.columns[i]
		c.values, c.rows = c.eval(in)
		if len(c.values) == in.Len() {
			c.rows = nil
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
	r.pairs = r.pairs[:0]
	for i := range r.columns {
		c := &r.columns[i]
		if len(c.values) == 0 || c.rows != nil && c.rows[0] != row {
			continue
		}
		r.pairs = append(r.pairs, graph.Pair{Key: r.keys[i], Value: c.values[0]})
		c.values = c.values[1:]
		if c.rows != nil {
			c.rows = c.rows[1:]
		}
	}
	return graph.Map(r.pairs...)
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
