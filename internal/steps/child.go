package steps

import (
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/pipe"
)

var childSteps = family{
	"map":      {arity: plan.Exactly(1), traits: plan.MapsOne, compile: compileMap},
	"flatMap":  {arity: plan.Exactly(1), compile: compileCoalesce},
	"coalesce": {arity: plan.AtLeast(0), compile: compileCoalesce},
	"local":    {arity: plan.Exactly(1), compile: compileLocal},
	"optional": {arity: plan.Exactly(1), compile: compileOptional},

	"~pathLength": {traits: plan.ReadsPath | plan.MapsOne, compile: func(s *call) { s.emit(pipe.Map(pathLength)) }},
}

func compileMap(s *call) {
	if s.Args[0].Kind() == program.ArgValue {
		s.Expected("a traversal", s.Args[0])
	}
	s.emit(pipe.Map(s.expr(s.Args[0])))
}

func compileCoalesce(s *call) {
	if len(s.Args) == 0 {
		s.emit(discard)
		return
	}
	if arms, batched := s.arms(s.Args); batched {
		s.emit(fast.Coalesce(arms...))
	} else {
		s.emit(pipe.Coalesce(arms...))
	}
}

func compileOptional(s *call) {
	if arms, batched := s.arms(s.Args); batched {
		s.emit(fast.Optional(arms[0]))
	} else {
		s.emit(pipe.Optional(arms[0]))
	}
}

// compileLocal needs no child for a step that fills a side effect, which is how one is filled lazily.
func compileLocal(s *call) {
	ops := s.ChildOps(s.Args[0])
	if len(ops) == 1 && fillsEffect(ops[0]) && !ops[0].Traits.Any(plan.Writes) && !s.NoRewrites {
		inner := s.call(ops[0], plan.WantsOrder)
		inner.lazy = true
		inner.compileStep()
		return
	}
	if arms, batched := s.arms(s.Args); batched {
		s.emit(fast.Local(arms[0]))
	} else {
		s.emit(pipe.Local(arms[0]))
	}
}
