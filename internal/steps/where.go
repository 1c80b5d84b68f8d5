package steps

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/internal/slice"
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

// A pattern is steps that lead from the object with one mark to the object with another. Either may be empty.
type pattern struct {
	start, end string
	ops        []plan.Op
}

func (s *call) pattern(ops []plan.Op) (p pattern) {
	name := func(marks []plan.Op) string {
		if len(marks) > 1 || len(marks[0].Args) > 1 {
			s.FailAt(marks[len(marks)-1].Step, "each end of a %s() traversal can have only one label", s.Name)
		}
		return s.about(marks[0]).marks(marks[0].Args)[0]
	}
	if len(ops) > 0 && ops[0].Is("as") {
		p.start, ops = name(ops[:1]), ops[1:]
	}
	end := len(ops)
	for end > 0 && ops[end-1].Is("as") {
		end--
	}
	p.ops = ops[:end]
	if end < len(ops) {
		p.end = name(ops[end:])
	}
	return p
}

var connectives = map[string]func(...pipe.Test) pipe.Test{
	"and": pipe.And,
	"or":  pipe.Or,
	"not": func(tests ...pipe.Test) pipe.Test { return pipe.Not(tests[0]) },
}

// whereTest passes a gremlin for which a pattern has a result. The children of a connective at its
// start are patterns too.
func (s *call) whereTest(ops []plan.Op) pipe.Test {
	if len(ops) == 0 || connectives[ops[0].Name] == nil {
		return s.patternTest(s.pattern(ops))
	}
	first := s.about(ops[0])
	test := connectives[first.Name](slice.Map(first.Args, func(arg program.Arg) pipe.Test { return s.whereTest(first.ChildOps(arg)) })...)
	if len(ops) == 1 {
		return test
	}
	rest := append([]plan.Op{s.Derive(first.Op, "identity")}, ops[1:]...) // a mark that follows is no start
	return pipe.And(test, s.patternTest(s.pattern(rest)))
}

func (s *call) patternTest(p pattern) pipe.Test {
	if p.end == "" {
		return s.startingAt(p.start, s.exists(p.ops))
	}
	if p.start == "" && len(p.ops) == 1 && s.MovesToNodes(p.ops[0]) {
		return fast.Reaches(s.HopOf(p.ops[0]), s.required(p.end))
	}
	// The end is looked up before the gremlin leaves its object, which may be the map that has it.
	end, site := s.required(p.end), new(int)
	target := pipe.NewExpr(p.end, func(run *pipe.Run) pipe.Eval {
		object := pipe.State[graph.Value](run, site)
		return func(pipe.Gremlin) (graph.Value, bool) { return *object, true }
	})
	reaches := s.startingAt(p.start, s.reaches(p.ops, target))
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
		return pipe.Reaches(s.HopOf(ops[0]), target)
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
