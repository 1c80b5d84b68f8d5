package steps

import (
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/pipe"
)

var patternSteps = family{
	"~pattern":      {compile: compilePattern},
	"~wholePattern": {compile: compilePattern},
	"~join":         {compile: compileJoin},
}

// compilePattern fills in the parts of a pattern that are made of ordinary steps.
func compilePattern(s *call) {
	lowered := s.Args[0].Func().(*plan.Lowered)
	for _, part := range lowered.Parts {
		switch {
		case part.Test != nil:
			part.Test.Tests = fast.Engine.CheapestFirst(s.pipelineOf(part.Ops, plan.Placement{}).tests)
		case part.Scan != nil:
			part.Scan.IDs = s.assemble(part.Ops, plan.Placement{})[0]
		default:
			bys := s.about(part.Ops[0]).ring()
			part.Comparison.ByA, part.Comparison.ByB = bys[0], bys[1%len(bys)]
		}
	}
	s.emit(lowered.Pipe(s.assemble(s.RewritePlain(lowered.Plain), plan.Placement{})))
}

func compileJoin(s *call) {
	join := s.Args[0].Func().(plan.Join)
	object, by := s.scoped(join.Mark), s.by(join.By)
	value := pipe.NewExpr(join.Mark, func(run *pipe.Run) pipe.Eval { return through(run, object, by) })
	s.emit(fast.Join(join.Kind, join.Key, value))
}
