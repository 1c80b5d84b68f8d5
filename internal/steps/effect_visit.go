package steps

import (
	"slices"

	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/pipe"
)

// A loop that keeps its own set of visited objects, as repeat(out().where(without('x')).store('x')) does, reads a side
// effect while it fills it. As two steps, that must move one gremlin at a time. As the one step ~firstVisit, which
// tests and adds each gremlin in turn, it can take batches: reading ahead then adds only what would be added next anyway.

// joinVisitSteps replaces such pairs of steps in the bodies of a program's own repeats.
func (c *compilation) joinVisitSteps(steps []program.Step) []program.Step {
	hasOperator := func(step program.Step) bool { return step.Name == "withSideEffect" && len(step.Args) > 2 }
	if c.NoRewrites || slices.ContainsFunc(steps, hasOperator) {
		return steps
	}
	for i, step := range steps {
		if step.Name != "repeat" || len(step.Args) != 1 || slices.ContainsFunc(step.Args[0].Program().Steps, stopsEarly) {
			continue
		}
		body := step.Args[0].Program().Steps
		for at := 0; at+1 < len(body); at++ {
			isModulated := at+2 < len(body) && body[at+2].Name == "by"
			if name, ok := storedLazily(body[at+1]); ok && !isModulated && excludes(body[at], name) {
				if plan.TraitsOf(c.Ops(steps)).Any(plan.Writes) { // writes must keep in step with the side effect
					return steps
				}
				visit := program.Step{Name: "~firstVisit", Args: []program.Arg{program.ValueArg(graph.String(name))}, Pos: body[at].Pos}
				steps = slices.Clone(steps)
				steps[i].Args = []program.Arg{program.ChildOf(slices.Replace(slices.Clone(body), at, at+2, visit)...)}
				break
			}
		}
	}
	return steps
}

// storedLazily returns the side effect to which a step adds each gremlin's object as it passes.
func storedLazily(step program.Step) (name string, ok bool) {
	lazy := step.Name == "store" || len(step.Args) == 2 && program.IsToken(step.Args[0], program.Local)
	if step.Name == "local" && len(step.Args) == 1 && len(step.Args[0].Program().Steps) == 1 {
		step, lazy = step.Args[0].Program().Steps[0], true
	}
	name, ok = filledBy(step)
	return name, ok && lazy && (step.Name == "store" || step.Name == "aggregate")
}

// excludes reports whether a step is where(without(name)).
func excludes(step program.Step, name string) bool {
	return step.Name == "where" && len(step.Args) == 1 && step.Args[0].Kind() == program.ArgPredicate &&
		step.Args[0].Predicate().Equal(funcs.Without(name))
}

// declareVisit declares the side effect of a ~firstVisit in a repeat's body, and reports whether there is one. The
// body and the steps after the repeat have been declared by then. If any of those fills the effect too, or would see
// how far the loop has read ahead, gremlins must move one at a time after all.
func (c *compilation) declareVisit(repeat program.Step, around surrounding) bool {
	body := repeat.Args[0].Program().Steps
	at := slices.IndexFunc(body, func(step program.Step) bool { return step.Name == "~firstVisit" })
	if at < 0 {
		return false
	}
	e := c.effect(body[at].Args[0].Value().Text())
	c.RunOptions.Stepwise = c.RunOptions.Stepwise || e.fillers > 0 || e.piecemeal || around.capped && around.cut
	e.piecemeal = true
	return true
}

func compileFirstVisit(s *call) {
	e := s.filled()
	s.startsAsCollection()
	s.fillsBy("aggregate()", func(run *pipe.Run) pipe.Accumulator { return newBag(run, e.initial) })
	s.emit(pipe.Transform(s.String(), func(run *pipe.Run) func(*pipe.Batch) {
		state := e.stateIn(run)
		var kept []int32
		return func(in *pipe.Batch) {
			visited := state.open(run, e).(*bag)
			nodes, kind := in.Handles()
			kept = kept[:0]
			for i := range in.Len() {
				if kind == graph.KindNode && visited.nodes.Has(nodes[i]) || run.Stopped() {
					continue
				}
				if object := in.Value(i); !isVisited(visited, e, object) {
					visited.add(object, in.Bulk(i))
					kept = append(kept, int32(i))
				}
			}
			state.current = false
			in.Keep(kept)
		}
	}))
}

// isVisited is where(within(name)), for which a key of a map hides the side effect.
func isVisited(visited *bag, e *effect, object graph.Value) bool {
	if !e.hiddenBy(object) {
		return visited.contains(object)
	}
	own, _ := object.Lookup(graph.String(e.name))
	return isMember(object, own)
}
