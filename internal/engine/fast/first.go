package fast

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/pipe"
)

// WithBatchEval gives an expression that has no effect a form for whole batches, which is started when it is first
// needed. Expressions that share their parts would otherwise start exponentially many.
func WithBatchEval(e pipe.Expr, start func(*pipe.Run) BatchEval) pipe.Expr {
	return Engine.WithBatchEval(e, func(run *pipe.Run) BatchEval {
		var eval BatchEval
		return func(in *pipe.Batch) ([]graph.Value, []int32) {
			if eval == nil {
				eval = start(run)
			}
			return eval(in)
		}
	})
}

// First is [pipe.First] for pipes that a [batchChild] can run.
func First(pipes []pipe.Pipe) pipe.Expr {
	plain := pipe.First(pipes)
	if Engine.HasBatchEval(plain) {
		return plain
	}
	if len(pipes) == 1 {
		if e, isMap := Engine.ExprOf(pipes[0]); isMap {
			return WithBatchEval(plain, func(run *pipe.Run) BatchEval { return Engine.StartBatchEval(run, e) })
		}
	}
	return WithBatchEval(plain, func(run *pipe.Run) BatchEval {
		f := &firsts{child: batchChild{run: run, pipes: pipes}, oneByOne: Engine.StartBatchEval(run, plain)}
		return f.eval
	})
}

type firsts struct {
	child    batchChild
	oneByOne BatchEval
	values   []graph.Value // by row
	found    []bool
	rows     []int32
}

func (f *firsts) eval(in *pipe.Batch) ([]graph.Value, []int32) {
	if !f.child.worthTrying(in) {
		return f.oneByOne(in)
	}
	f.values, f.found = slice.Filled(f.values, in.Len(), graph.Value{}), slice.Filled(f.found, in.Len(), false)
	if !f.child.try(in, f.child.allRows(in), f.take) {
		return f.oneByOne(in)
	}
	f.rows = appendTrue(f.rows[:0], f.found)
	if len(f.rows) < in.Len() {
		for i, row := range f.rows {
			f.values[i] = f.values[row]
		}
	}
	return f.values[:len(f.rows)], f.rows
}

func (f *firsts) take(results *pipe.Batch, origins []int32) {
	for i, origin := range origins {
		if !f.found[origin-1] {
			f.values[origin-1], f.found[origin-1] = results.Value(i), true
		}
	}
}

// Exists is [pipe.Exists] for pipes that a [batchChild] can run.
func Exists(pipes []pipe.Pipe) pipe.Test {
	plain := pipe.Exists(pipes)
	return Engine.WithSelector(plain, func(run *pipe.Run) Selector {
		child, oneByOne := &batchChild{run: run, pipes: pipes, anyOrder: true}, Engine.StartSelector(run, plain)
		var found []bool
		take := func(_ *pipe.Batch, origins []int32) {
			for _, origin := range origins {
				found[origin-1] = true
			}
		}
		return func(rows []int32, in *pipe.Batch) []int32 {
			if child.worthTrying(in) {
				found = slice.Filled(found, in.Len(), false)
				if child.try(in, child.allRows(in), take) {
					return appendTrue(rows, found)
				}
			}
			return append(rows, oneByOne(in)...)
		}
	})
}

func appendTrue(rows []int32, flags []bool) []int32 {
	for row, flag := range flags {
		if flag {
			rows = append(rows, int32(row))
		}
	}
	return rows
}
