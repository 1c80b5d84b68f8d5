package steps

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/pipe"
)

// A call is one step being compiled. It reads the step's arguments as a [plan.Reader], and adds pipes to its pipeline.
type call struct {
	plan.Reader
	*pipeline
	after plan.Consumer
	lazy  bool // a step that fills a side effect does so for each gremlin as it passes
}

func (p *pipeline) call(o plan.Op, after plan.Consumer) *call {
	return &call{Reader: plan.Reader{Op: o, Planner: p.Planner}, pipeline: p, after: after}
}

// about returns a call for reading the arguments of another step, such as a modulator, so that errors name that step.
func (s *call) about(o plan.Op) *call { return s.call(o, plan.WantsOrder) }

func (s *call) compileStep() { s.language.table[s.Name].compile(s) }

// child compiles a child traversal.
func (s *call) child(arg program.Arg) []pipe.Pipe {
	return s.compile(s.ChildOps(arg), plan.Placement{})
}

// mapGremlin emits a pipe that moves each gremlin to a value, and drops it if there is none.
func (s *call) mapGremlin(start func(*pipe.Run) pipe.Eval) {
	s.emit(pipe.Map(pipe.NewExpr(s.String(), start)))
}

// mapValue emits a pipe that moves each gremlin to a function of its object.
func (s *call) mapValue(f func(*pipe.Run, graph.Value) (graph.Value, error)) {
	s.mapGremlin(func(run *pipe.Run) pipe.Eval {
		return func(g pipe.Gremlin) (graph.Value, bool) {
			v, err := f(run, g.Value)
			run.Fail(err)
			return v, err == nil
		}
	})
}
