package steps

import (
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/pipe"
)

var sourceSteps = family{
	"V":        {arity: plan.AtLeast(0), compile: compileElements},
	"E":        {arity: plan.AtLeast(0), compile: compileElements},
	"~scan":    {compile: compileScan},
	"inject":   {arity: plan.AtLeast(0), traits: plan.Remembers, compile: compileInject},
	"identity": {traits: plan.MapsOne | plan.TestsObject, compile: func(*call) {}},
	"constant": {arity: plan.Exactly(1), traits: plan.MapsOne, compile: func(s *call) { s.emit(pipe.Map(s.constant(s.Args[0]))) }},
	"values":   {arity: plan.AtLeast(0), traits: plan.MapsOne, compile: func(s *call) { s.emit(pipe.Values(s.Keys(s.Args)...)) }},
}

func compileElements(s *call) {
	if len(s.Args) == 0 {
		s.emit(&pipe.Scan{Kind: plan.ElementKind(s.Op)})
		return
	}
	s.emit(pipe.ByID(plan.ElementKind(s.Op), s.IDs(s.Args)...))
}

func compileScan(s *call) {
	scan := s.Args[0].Func().(*pipe.Scan)
	if len(s.Args) > 1 {
		goal := s.Args[1].Func().(*plan.ScanGoal)
		tests := slice.Map(goal.Tests, func(test plan.Op) pipe.Test { return s.exists([]plan.Op{test}) })
		scan = fast.Ordered.WithGoal(scan, goal.Goal, tests, goal.TestKeys)
	}
	s.emit(scan)
}

func compileInject(s *call) {
	inject := pipe.Inject(s.Values(s.Args)...)
	switch alone := []pipe.Pipe{pipe.Range(0, 0), inject}; {
	case s.AtStart:
		s.emit(alone...)
	case !s.begun: // a child has its input before it starts
		s.emit(&pipe.Branch{Name: "inject", Arms: [][]pipe.Pipe{nil, alone}, Together: true})
	default:
		s.emit(inject)
	}
}
