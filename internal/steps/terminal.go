package steps

import (
	"errors"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/pipe"
)

// ErrNoResult means that a traversal which must have a result had none.
var ErrNoResult = errors.New("the traversal has no result")

// The terminal steps of Gremlin's drivers only limit or convert the rows here, since every traversal is run.
var terminalSteps = family{
	"toList":    {traits: plan.Ends, compile: func(*call) {}},
	"toBulkSet": {traits: plan.Ends, compile: func(*call) {}},
	"toSet":     {traits: plan.Ends | plan.Remembers, compile: func(s *call) { s.emit(pipe.Dedup(pipe.Expr{})) }},
	"iterate":   {traits: plan.Ends, compile: func(s *call) { s.emit(discard) }},
	"tryNext":   {traits: plan.Ends | plan.Remembers, compile: func(s *call) { s.emit(pipe.Range(0, 1)) }},
	"next":      {arity: plan.Between(0, 1), traits: plan.Ends | plan.Remembers, compile: compileNext},
	"hasNext":   {traits: plan.Ends | plan.Remembers, compile: compileHasNext},
	"explain":   {traits: plan.Ends | plan.Remembers, compile: compileExplain},
	"profile":   {traits: plan.Remembers, compile: compileProfile},
}

func compileNext(s *call) {
	if len(s.Args) > 0 {
		s.emit(pipe.Range(0, max(s.Integer(s.Args[0]), 0)))
		return
	}
	s.emit(pipe.Range(0, 1), pipe.Reduce(pipe.Fold(pipe.Expr{})))
	s.mapValue(func(_ *pipe.Run, found graph.Value) (graph.Value, error) {
		if found.Len() == 0 {
			return found, ErrNoResult
		}
		return found.At(0), nil
	})
}

func compileHasNext(s *call) {
	s.emit(pipe.Range(0, 1), pipe.Reduce(pipe.Count()))
	s.mapValue(func(_ *pipe.Run, count graph.Value) (graph.Value, error) { return graph.Bool(count.Int() > 0), nil })
}

// planSoFar takes the pipes before a step out of the pipeline, as a plan of their own.
func (s *call) planSoFar() *pipe.Plan {
	s.needsOwnPlan()
	if !s.Top {
		s.Fail("cannot be in a child traversal")
	}
	s.emit()
	soFar := pipe.NewPlan(s.pipes, s.RunOptions)
	s.pipes = nil
	return soFar
}

func compileExplain(s *call) {
	soFar := s.planSoFar()
	s.RunOptions.Writes = false
	s.mapValue(func(run *pipe.Run, _ graph.Value) (graph.Value, error) {
		return graph.String(soFar.Explain(run.Graph())), nil
	})
}

// compileProfile gives a map for each pipe.
func compileProfile(s *call) {
	soFar := s.planSoFar()
	s.emit(pipe.FlatMap("profile", func(run *pipe.Run) pipe.Expand {
		return func(rows []graph.Value, _ pipe.Gremlin) []graph.Value {
			profile, err := soFar.Profile(run.Context(), run.Graph(), run.Limits())
			run.Fail(err)
			for _, m := range profile {
				rows = append(rows, graph.Map(
					graph.Pair{Key: graph.String("pipe"), Value: graph.String(m.Pipe)},
					graph.Pair{Key: graph.String("rows"), Value: graph.Int64(m.Rows)},
					graph.Pair{Key: graph.String("gremlins"), Value: graph.Int64(m.Gremlins)},
					graph.Pair{Key: graph.String("ms"), Value: graph.Float64(float64(m.Time.Microseconds()) / 1000)},
				))
			}
			return rows
		}
	}))
}
