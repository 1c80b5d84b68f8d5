package steps

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/pipe"
)

var rangeSteps = family{
	"limit": {arity: plan.Exactly(1), traits: plan.Remembers, compile: compileRange},
	"skip":  {arity: plan.Exactly(1), traits: plan.Remembers, compile: compileRange},
	"range": {arity: plan.Exactly(2), traits: plan.Remembers, compile: compileRange},
	"tail":  {arity: plan.Between(0, 1), traits: plan.Remembers, compile: func(s *call) { s.emit(pipe.Tail(s.tailLength())) }},
	"dedup": {arity: plan.AtLeast(0), modulators: []string{"by"}, traits: plan.Remembers, compile: compileDedup},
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
	if len(s.Args) == 0 {
		s.emit(fast.Dedup(s.onlyKey("Dedup")))
		return
	}
	before := s.tally
	by := s.onlyBy("Dedup")
	parts := slice.Map(s.Texts(s.Args), func(name string) pipe.Expr {
		part := throughExpr(s.required(name), by)
		if len(s.Mods) == 0 {
			return s.atMark(part, name, by)
		}
		return part
	})
	key := fast.Key{Whole: listOf(s.String(), parts), NeedsAll: true}
	if len(s.Mods) == 0 && s.mayHaveParts(before) { // a by() would be computed also where an earlier part is missing
		key.Parts = partsOf(parts)
	}
	s.emit(fast.Dedup(key))
}

// listOf is the list of some values, if none is missing.
func listOf(description string, items []pipe.Expr) pipe.Expr {
	return pipe.NewExpr(description, func(run *pipe.Run) pipe.Eval {
		evals := slice.Map(items, func(item pipe.Expr) pipe.Eval { return item.Start(run) })
		values := make([]graph.Value, len(evals))
		return func(g pipe.Gremlin) (_ graph.Value, ok bool) {
			for i, eval := range evals {
				values[i], ok = eval(g)
				if !ok {
					return graph.Value{}, false
				}
			}
			return graph.List(values...), true
		}
	})
}
