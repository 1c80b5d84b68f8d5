package steps

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/pipe"
)

var whereSteps = family{
	"where": {arity: plan.Between(1, 2), modulators: []string{"by"}, compile: compileWhere},
}

func compileWhere(s *call) {
	last := s.Args[len(s.Args)-1]
	switch {
	case last.Kind() == program.ArgPredicate:
		s.filter(s.comparison(last.Predicate()))
	case len(s.Args) == 2:
		s.Expected("a predicate", last)
	case len(s.Mods) > 0:
		s.FailAt(s.Mods[0], "can modulate a where() of a predicate, but not of a traversal")
	case last.Kind() == program.ArgFunc:
		s.filter(s.test(last))
	default:
		s.filter(s.whereTest(s.ChildOps(last)))
	}
}

var connectives = map[string]func(...pipe.Test) pipe.Test{
	"and": pipe.And,
	"or":  pipe.Or,
	"not": func(tests ...pipe.Test) pipe.Test { return pipe.Not(tests[0]) },
}

// whereTest passes a gremlin for which a stretch has a result. The children of a connective at its
// start are stretches too.
func (s *call) whereTest(ops []plan.Op) pipe.Test {
	if len(ops) == 0 || connectives[ops[0].Name] == nil {
		return s.stretchTest(s.Stretch(ops))
	}
	first := s.about(ops[0])
	test := connectives[first.Name](slice.Map(first.Args, func(arg program.Arg) pipe.Test { return s.whereTest(first.ChildOps(arg)) })...)
	if len(ops) == 1 {
		return test
	}
	rest := append([]plan.Op{s.Derive(first.Op, "identity")}, ops[1:]...) // a mark that follows is no start
	return pipe.And(test, s.stretchTest(s.Stretch(rest)))
}

func (s *call) stretchTest(p plan.Stretch) pipe.Test {
	if p.End == "" {
		return s.startingAt(p.Start, s.exists(p.Ops))
	}
	if p.Start == "" && len(p.Ops) == 1 && s.MovesToNodes(p.Ops[0]) {
		return fast.Reaches(s.HopOf(p.Ops[0]), s.required(p.End))
	}
	// The end is looked up before the gremlin leaves its object, which may be the map that has it.
	end, site := s.required(p.End), new(int)
	target := pipe.NewExpr(p.End, func(run *pipe.Run) pipe.Eval {
		object := pipe.State[graph.Value](run, site)
		return func(pipe.Gremlin) (graph.Value, bool) { return *object, true }
	})
	reaches := s.startingAt(p.Start, s.reaches(p.Ops, target))
	return pipe.NewTest(reaches.String(), func(run *pipe.Run) pipe.Check {
		find, object, check := end.Start(run), pipe.State[graph.Value](run, site), reaches.Start(run)
		return func(g pipe.Gremlin) (found bool) {
			*object, found = find(g)
			return found && check(g)
		}
	})
}

// startingAt applies a test to the object that a name stands for, if there is a name.
func (s *call) startingAt(name string, test pipe.Test) pipe.Test {
	if name == "" {
		return test
	}
	start := s.required(name)
	return pipe.NewTest(name+": "+test.String(), func(run *pipe.Run) pipe.Check {
		find, check := start.Start(run), test.Start(run)
		return func(g pipe.Gremlin) bool {
			object, found := find(g)
			return found && check(run.Move(g, object))
		}
	})
}

// reaches passes a gremlin from which steps lead to a target. One move needs no child, only a look at the edges.
func (s *call) reaches(ops []plan.Op, target pipe.Expr) pipe.Test {
	ops = s.Rewrite(ops, plan.Placement{})
	if len(ops) == 1 && s.MovesToNodes(ops[0]) {
		return fast.Reaches(s.HopOf(ops[0]), target)
	}
	arrived := pipe.NewTest("at "+target.String(), func(run *pipe.Run) pipe.Check {
		eval := target.Start(run)
		return func(g pipe.Gremlin) bool {
			object, _ := eval(g)
			return g.Value.Equal(object)
		}
	})
	return pipe.Exists(append(s.assemble(ops, plan.Placement{}), pipe.Filter(arrived)))
}
