package steps

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/analytics"
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/internal/storage/raw"
	"github.com/wendgraph/wend/internal/values/kinds"
	"github.com/wendgraph/wend/pipe"
)

// arrivals is the input of a stage that runs an algorithm once it has all of it.
type arrivals struct {
	pipe.Input
	run    *pipe.Run
	held   *pipe.Buffer
	memory pipe.Memory // of what the algorithm leaves behind
}

func newArrivals(run *pipe.Run) arrivals { return arrivals{run: run, held: run.NewBuffer()} }

func (a *arrivals) Reset() {
	a.Input.Reset()
	a.held.Reset()
	a.memory.Release()
}

// gather takes any input, and reports whether that has ended.
func (a *arrivals) gather() bool {
	if in := a.Take(); in != nil {
		a.held.Append(in)
	}
	return a.Ended()
}

func (a *arrivals) checkNodes() error {
	for i := range a.held.Len() {
		if object := a.held.At(i).Value; object.Kind() != graph.KindNode {
			return kinds.Needs("a vertex", object)
		}
	}
	return nil
}

func (a *arrivals) arrivedNodes(yield func(graph.Node) bool) {
	for i := 0; i < a.held.Len() && yield(a.held.At(i).Value.Node()); i++ {
	}
}

// analyse calls an algorithm with a context that has the run's deadline, and fails the run with its error.
func (a *arrivals) analyse(algorithm func(context.Context) error) {
	ctx := analytics.WithCores(a.run.Context(), a.run.Limits().Cores)
	if deadline, ok := fast.Engine.Deadline(a.run); ok {
		var cancel context.CancelFunc
		late := fmt.Errorf("the query took longer than its own timeout of %s: %w", fast.Engine.Options(a.run).Timeout, context.DeadlineExceeded)
		ctx, cancel = context.WithDeadlineCause(ctx, deadline, late)
		defer cancel()
	}
	err := algorithm(ctx)
	if _, overBudget := errors.AsType[*analytics.BudgetError](err); overBudget {
		a.run.Fits(math.MaxInt64) // the run's error names the whole budget, and not what was left of it
	}
	a.run.Fail(err)
}

// visible returns the pipes that list what the program's strategies let V() or E() find, or nil if that is everything.
func (s *call) visible(source string) []pipe.Pipe {
	steps := s.Restricted(program.Step{Name: source, Pos: s.Pos})
	if len(steps) == 1 {
		return nil
	}
	return s.compile(s.Ops(steps), plan.Placement{})
}

// A visibility finds the nodes, or the edges, that the program's strategies let it see. It runs the pipes of [call.visible].
type visibility struct {
	run   *pipe.Run
	child *pipe.Child // nil if everything is visible
}

func newVisibility(run *pipe.Run, pipes []pipe.Pipe) visibility {
	if pipes == nil {
		return visibility{}
	}
	return visibility{run, run.NewChild(pipes)}
}

// find returns by handle whether each element is visible, or nil if all are.
func (v visibility) find(kind graph.Kind, memory *pipe.Memory) []bool {
	if v.child == nil {
		return nil
	}
	visible := make([]bool, raw.Of(v.run.Graph()).Bound(kind))
	memory.Hold(v.run, int64(len(visible)))
	v.child.Begin(pipe.Gremlin{Bulk: 1})
	for batch := v.child.Next(pipe.All); batch != nil; batch = v.child.Next(pipe.All) {
		for i := range batch.Len() {
			visible[batch.Value(i).Element().Handle()] = true
		}
	}
	return visible
}
