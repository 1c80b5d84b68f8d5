package steps

import (
	"errors"
	"fmt"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/internal/values/kinds"
	"github.com/wendgraph/wend/pipe"
)

var effectSteps = family{
	"withSideEffect":   {arity: plan.Between(2, 3), traits: plan.Configures, compile: compileWithSideEffect},
	"aggregate":        {arity: plan.Exactly(1), modulators: []string{"by"}, traits: plan.HasEffect | plan.Remembers, compile: compileAggregate},
	"aggregate(local)": {arity: plan.Exactly(1), modulators: []string{"by"}, traits: plan.HasEffect | plan.MapsOne, compile: compileStore},
	"store":            {arity: plan.Exactly(1), modulators: []string{"by"}, traits: plan.HasEffect | plan.MapsOne, compile: compileStore},
	"~firstVisit":      {arity: plan.Exactly(1), traits: plan.HasEffect, compile: compileFirstVisit},
	"cap":              {arity: plan.AtLeast(1), traits: plan.Remembers | plan.OrderFree, compile: compileCap},
	"subgraph":         {arity: plan.Exactly(1), traits: plan.Remembers | plan.HasEffect, compile: compileSubgraph},
	"sideEffect":       {arity: plan.Exactly(1), traits: plan.HasEffect | plan.MapsOne, compile: compileSideEffect},
	"fail":             {arity: plan.Between(0, 1), traits: plan.HasEffect, compile: compileFail},
}

func compileWithSideEffect(s *call) {
	e := s.effect(s.Text(s.Args[0]))
	e.given, e.initial = true, s.Value(s.Args[1])
	if len(s.Args) == 3 {
		e.operator = s.operator(s.Args[2])
	}
}

// startsAs checks the first value of the side effect that a step fills, if it was given one.
func (s *call) startsAs(what string, fits func(graph.Value) bool) {
	if e := s.filled(); e.given && !fits(e.initial) {
		s.Fail("its side effect %w", kinds.Needs(what, e.initial))
	}
}

func (s *call) startsAsCollection() { s.startsAs("a list or a set", kinds.IsCollection) }

func compileStore(s *call) {
	s.lazy = true
	compileAggregate(s)
}

func compileAggregate(s *call) {
	e, feed := s.filled(), feedObjects
	if len(s.Mods) > 0 {
		feed = feedValues(s.onlyBy("Aggregate"))
	}
	switch e.operator {
	case "", program.OpAddAll:
		s.startsAsCollection()
		s.fill(filling{how: "aggregate()", feed: feed, start: func(run *pipe.Run) pipe.Accumulator { return newBag(run, e.initial) }})
	case program.OpAssign:
		s.fill(filling{how: "aggregate()", replaces: true, feed: feed, start: func(run *pipe.Run) pipe.Accumulator {
			return &assignedBag{bag: newBag(run, graph.Value{}), initial: e.initial}
		}})
	default:
		s.fill(filling{how: "aggregate()", feed: feed, start: operatorReducer(e.initial, e.operator).Start})
	}
}

// compileCap gives one side effect, or a map of several, once all input has been read.
func compileCap(s *call) {
	effects := slice.Map(s.Texts(s.Args), func(name string) *effect {
		if s.effects[name] == nil {
			s.Fail("the side effect %s does not exist: no step fills it, and no withSideEffect() gives it", name)
		}
		if s.Top {
			return s.effects[name]
		}
		return s.readEffect(name)
	})
	s.emit(pipe.Reduce(pipe.NewReducer(s.String(), func(run *pipe.Run) pipe.Accumulator { return capper{run: run, effects: effects} })))
}

type capper struct {
	discarder
	run     *pipe.Run
	effects []*effect
}

func (c capper) Result() (graph.Value, bool) {
	pairs := slice.Map(c.effects, func(e *effect) graph.Pair {
		return graph.Pair{Key: graph.String(e.name), Value: e.stateIn(c.run).value(c.run, e)}
	})
	if len(pairs) == 1 {
		return pairs[0].Value, true
	}
	return graph.Map(pairs...), true
}

func compileSideEffect(s *call) {
	s.emit(pipe.Unbulk())
	arg := s.Args[0]
	if arg.Kind() != program.ArgFunc {
		s.emit(pipe.Filter(pipe.Not(pipe.Exists(append(s.child(arg), discard)))))
		return
	}
	s.emit(s.funcEffect(arg))
}

// ErrFailStep is wrapped by the error of a traversal in which a gremlin reached fail().
var ErrFailStep = errors.New("the traversal reached fail()")

func compileFail(s *call) {
	message := ""
	if len(s.Args) > 0 {
		message = ": " + s.Text(s.Args[0])
	}
	s.emit(pipe.Transform("fail", func(run *pipe.Run) func(*pipe.Batch) {
		return func(in *pipe.Batch) { run.Fail(fmt.Errorf("%w at %.60s%s", ErrFailStep, in.Value(0), message)) }
	}))
}
