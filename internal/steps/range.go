package steps

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/internal/slice"
	"github.com/wendgraph/wend/pipe"
)

var rangeSteps = family{
	"limit":  {arity: plan.Exactly(1), traits: plan.Remembers, compile: compileRange},
	"skip":   {arity: plan.Exactly(1), traits: plan.Remembers, compile: compileRange},
	"range":  {arity: plan.Exactly(2), traits: plan.Remembers, compile: compileRange},
	"tail":   {arity: plan.Between(0, 1), traits: plan.Remembers, compile: func(s *call) { s.emit(pipe.Tail(s.tailLength())) }},
	"dedup":  {arity: plan.AtLeast(0), modulators: []string{"by"}, traits: plan.Remembers, compile: compileDedup},
	"~merge": {traits: plan.Remembers, compile: func(s *call) { s.emit(pipe.Merge()) }},
}

func compileRange(s *call) {
	low, high := s.Bounds()
	if low == high && s.hasEffects { // an empty range would ask for no input, so nothing would be written
		s.emit(discard)
		return
	}
	s.emit(pipe.Range(low, high))
}

func (s *call) tailLength() int64 {
	if len(s.Args) == 0 {
		return 1
	}
	return s.Count(s.Args[0])
}

// compileDedup compares objects or, if it has names, the lists of what those stand for.
func compileDedup(s *call) {
	by, objects := s.onlyBy("Dedup"), slice.Map(s.Texts(s.Args), s.required)
	if len(objects) == 0 {
		s.emit(pipe.Dedup(by))
		return
	}
	s.emit(pipe.Dedup(pipe.NewExpr(s.String(), func(run *pipe.Run) pipe.Eval {
		evals := slice.Map(objects, func(object pipe.Expr) pipe.Eval { return through(run, object, by) })
		parts := make([]graph.Value, len(evals))
		return func(g pipe.Gremlin) (_ graph.Value, ok bool) {
			for i, eval := range evals {
				parts[i], ok = eval(g)
				if !ok {
					return graph.Value{}, false
				}
			}
			return graph.List(parts...), true
		}
	})))
}
