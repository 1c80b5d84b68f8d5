package steps

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/internal/slice"
	"github.com/wendgraph/wend/pipe"
)

var selectSteps = family{
	"select":  {arity: plan.AtLeast(1), modulators: []string{"by"}, traits: plan.MapsOne, compile: compileSelect},
	"project": {arity: plan.AtLeast(1), modulators: []string{"by"}, traits: plan.MapsOne, compile: compileProject},
}

func compileSelect(s *call) {
	pop, args := program.PopLast, s.Args
	if len(args) > 1 && program.TokenClass(args[0]) == "Pop" {
		pop, args = s.Token(args[0], "Pop"), args[1:]
	}
	switch {
	case len(args) > 1:
		s.selectMany(s.Texts(args), pop)
	case program.TokenClass(args[0]) == "Column":
		if len(s.Mods) > 0 {
			s.FailAt(s.Mods[0], "cannot modulate the selection of a column")
		}
		s.emit(pipe.Map(s.expr(args[0])))
	case args[0].Kind() == program.ArgProgram:
		s.selectOne(s.computedScoped(s.expr(args[0]), pop))
	default:
		s.selectOne(s.popped(s.Text(args[0]), pop))
	}
}

func (s *call) selectOne(object pipe.Expr) {
	bys := s.ring()
	s.mapGremlin(func(run *pipe.Run) pipe.Eval { return through(run, object, bys[len(bys)-1]) })
}

// through applies a by() to an object from the scope. It sees that object alone, with no marks, and never null.
func through(run *pipe.Run, object, by pipe.Expr) pipe.Eval {
	find, eval := object.Start(run), by.Start(run)
	return func(g pipe.Gremlin) (graph.Value, bool) {
		v, ok := find(g)
		if !ok || v.IsNull() {
			return v, ok
		}
		return eval(run.Spawn(v))
	}
}

func (s *call) selectMany(names []string, pop program.Token) {
	bys := s.ring()
	objects := slice.Map(names, func(name string) pipe.Expr { return s.popped(name, pop) })
	s.emitMap(names, true, func(run *pipe.Run, i int) pipe.Eval { return through(run, objects[i], bys[i%len(bys)]) })
}

func compileProject(s *call) {
	names, bys := s.Texts(s.Args), s.ring()
	if len(slices.Compact(slices.Sorted(slices.Values(names)))) < len(names) {
		s.Fail("keys must be unique")
	}
	s.emitMap(names, false, func(run *pipe.Run, i int) pipe.Eval { return bys[i%len(bys)].Start(run) })
}

// emitMap moves to a map with a value for each key. A key without a value drops the gremlin if the map
// must be complete, and otherwise is left out.
func (s *call) emitMap(names []string, complete bool, start func(run *pipe.Run, i int) pipe.Eval) {
	keys := slice.Map(names, graph.String)
	s.emit(pipe.Map(pipe.NewExpr(s.String(), func(run *pipe.Run) pipe.Eval {
		evals, pairs := make([]pipe.Eval, len(keys)), make([]graph.Pair, 0, len(keys))
		for i := range evals {
			evals[i] = start(run, i)
		}
		return func(g pipe.Gremlin) (graph.Value, bool) {
			pairs = pairs[:0]
			for i, eval := range evals {
				if len(evals) > worthHashing && run.Stopped() {
					return graph.Value{}, false
				}
				if v, ok := eval(g); ok {
					pairs = append(pairs, graph.Pair{Key: keys[i], Value: v})
				} else if complete {
					return graph.Value{}, false
				}
			}
			return graph.Map(pairs...), true
		}
	})))
}
