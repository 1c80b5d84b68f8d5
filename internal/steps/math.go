package steps

import (
	"fmt"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/internal/values/formula"
	"github.com/wendgraph/wend/pipe"
)

func compileMath(s *call) {
	f, err := formula.Parse(s.Text(s.Args[0]), s.MaxNesting)
	s.Check(err)
	if err != nil {
		return
	}
	before := s.tally
	bys, operands := s.ring(), make([]pipe.Expr, len(f.Variables))
	for i, name := range f.Variables {
		operands[i] = s.mathOperand(name, bys[i%len(bys)])
	}
	e := mathExpr(s.String(), f, operands)
	if s.isPureSince(before) {
		e = withMathColumns(e, f, operands)
	}
	s.emit(pipe.Map(e))
}

// mathOperand is what a by() makes of a variable.
func (s *call) mathOperand(name string, by pipe.Expr) pipe.Expr {
	if name == currentObject {
		return by
	}
	variable := s.scoped(name)
	operand := pipe.NewExpr(name, func(run *pipe.Run) pipe.Eval {
		find, eval := variable.Start(run), by.Start(run)
		return func(g pipe.Gremlin) (_ graph.Value, found bool) {
			g.Value, found = find(g)
			if !found {
				run.Fail(fmt.Errorf("neither the map, side effects nor path has the variable %s", name))
			}
			return eval(g)
		}
	})
	if s.ringReadsOnlyObjects() {
		return s.atMark(operand, name, by)
	}
	return operand
}

func mathExpr(description string, f *formula.Formula, operands []pipe.Expr) pipe.Expr {
	return pipe.NewExpr(description, func(run *pipe.Run) pipe.Eval {
		evals := slice.Map(operands, func(e pipe.Expr) pipe.Eval { return e.Start(run) })
		numbers := make([]float64, len(evals))
		return func(g pipe.Gremlin) (graph.Value, bool) {
			for i, eval := range evals {
				v, ok := eval(g)
				if !ok {
					return v, false
				}
				numbers[i] = v.Float()
				if !v.Kind().IsNumber() {
					run.Fail(encountered("the variable "+f.Variables[i]+" for math() step must resolve to a Number", v))
				}
			}
			result, err := f.Eval(numbers)
			run.Fail(err)
			return graph.Float64(result), true
		}
	})
}

// withMathColumns computes a formula for a whole batch, one operation at a time. A batch in which an operand is
// missing or wrong is done one gremlin at a time.
func withMathColumns(e pipe.Expr, f *formula.Formula, operands []pipe.Expr) pipe.Expr {
	const fewest, mostOperands = 8, 16
	if len(operands) > mostOperands || !f.IsShallow() {
		return e
	}
	return fast.WithBatchEval(e, func(run *pipe.Run) fast.BatchEval {
		oneByOne := fast.Engine.StartBatchEval(run, e)
		evals := slice.Map(operands, func(e pipe.Expr) fast.BatchEval { return fast.Engine.StartBatchEval(run, e) })
		columns := make([][]float64, len(evals))
		var stack formula.Stack
		var values []graph.Value
		return func(in *pipe.Batch) ([]graph.Value, []int32) {
			if in.Len() < fewest {
				return oneByOne(in)
			}
			for i, eval := range evals {
				operand, _ := eval(in)
				columns[i] = appendNumbers(columns[i][:0], operand)
				if len(columns[i]) < in.Len() {
					return oneByOne(in)
				}
			}
			results, err := f.EvalColumns(&stack, columns, in.Len())
			run.Fail(err)
			values = values[:0]
			for _, result := range results {
				values = append(values, graph.Float64(result))
			}
			return values, nil
		}
	})
}

// appendNumbers stops before the first value that is no number.
func appendNumbers(numbers []float64, values []graph.Value) []float64 {
	for _, v := range values {
		switch {
		case v.Kind().IsInt():
			numbers = append(numbers, float64(v.Int()))
		case v.Kind().IsNumber():
			numbers = append(numbers, v.Float())
		default:
			return numbers
		}
	}
	return numbers
}
