package steps

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/pipe"
)

var sackSteps = family{
	"withSack":  {arity: plan.Between(1, 2), traits: plan.Configures, compile: compileWithSack},
	"withBulk":  {arity: plan.Exactly(1), traits: plan.Configures, compile: compileWithBulk},
	"sack":      {traits: plan.MapsOne, compile: compileSack},
	"sack(...)": {arity: plan.Exactly(1), modulators: []string{"by"}, traits: plan.AddsBaggage | plan.MapsOne, compile: compileSackUpdate},
	"barrier":   {arity: plan.Between(0, 1), traits: plan.Remembers, compile: compileBarrier},
}

// A merging is how equal gremlins become one at a barrier, where that shows.
type merging struct {
	hasSacks bool
	sacks    operation // nil if gremlins with sacks stay apart
	dropBulk bool
}

func compileWithSack(s *call) {
	s.RunOptions.Sack, s.merging.hasSacks = s.Value(s.Args[0]), true
	if len(s.Args) == 2 {
		s.merging.sacks = operations[s.operator(s.Args[1])]
	}
}

func compileWithBulk(s *call) { s.merging.dropBulk = !s.Boolean(s.Args[0]) }

// changesResults reports whether merging changes results, so that it may happen only where a barrier is written.
func (m merging) changesResults() bool { return m.sacks != nil || m.dropBulk && !m.hasSacks }

func compileSack(s *call) {
	s.emit(pipe.Map(pipe.NewExpr("sack", func(run *pipe.Run) pipe.Eval {
		return func(g pipe.Gremlin) (graph.Value, bool) { return run.Sack(g), true }
	})))
}

func compileSackUpdate(s *call) {
	combine, by := operations[s.operator(s.Args[0])], s.onlyBy("Sack")
	s.emit(pipe.Transform(s.String(), func(run *pipe.Run) func(*pipe.Batch) {
		eval := fast.Engine.StartBatchEval(run, by)
		var memory pipe.Memory
		return func(in *pipe.Batch) {
			defer memory.Release()
			operands, rows := eval(in)
			if len(operands) < in.Len() {
				in.Keep(rows[:len(operands)])
			}
			fast.Engine.ChangeSacks(in, func(row int, before graph.Value) graph.Value {
				sack, err := combine(before, operands[row])
				run.Fail(err)
				if sack.Len() > 0 { // adding a list to itself doubles it
					run.Fits(listSize(int64(sack.Len())))
				}
				memory.HoldValue(run, sack)
				return sack
			})
		}
	}))
}
