package steps

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/pipe"
)

// Package plan writes most matches out as plain steps. One whose input may or may not have its marks is solved gremlin by gremlin.
var matchSteps = family{
	"match": {arity: plan.AtLeast(1), traits: plan.AddsBaggage, compile: compileMatch},
	"~same": {arity: plan.Exactly(1), compile: func(s *call) { s.emit(bind(s.Text(s.Args[0]))) }},
}

func compileMatch(s *call) {
	m := s.Match()
	if m.First != "" {
		s.emit(markStart(m.First, m.Starts))
	}
	s.HasBaggage = true
	if s.Err == nil {
		s.emit(s.solver(m.Clauses))
	}
	s.emitRecord(m.Names, false, func() []pipe.Expr { return slice.Map(m.Names, markedObject) })
}

// markedObject is the object that a gremlin has last given a mark, whatever else has that name.
func markedObject(mark string) pipe.Expr {
	return fast.Engine.AtMark(pipe.NewExpr(mark, func(*pipe.Run) pipe.Eval {
		return func(g pipe.Gremlin) (graph.Value, bool) { return g.Marked(mark) }
	}), mark, pipe.Expr{})
}

func (s *call) solver(clauses []plan.Clause) pipe.Pipe {
	return solve(clauses, slice.Map(clauses, s.clause))
}

func (s *call) clause(c plan.Clause) (pipes []pipe.Pipe) {
	switch {
	case c.IsOr:
		arm := func(clauses []plan.Clause) []pipe.Pipe { return []pipe.Pipe{s.solver(clauses)} }
		return []pipe.Pipe{&pipe.Branch{Name: "or", Arms: slice.Map(c.Alternatives, arm)}}
	case c.Negation != nil:
		return []pipe.Pipe{pipe.Filter(s.whereTest(c.Negation))}
	case c.Start != "":
		pipes = append(pipes, pipe.Map(markedObject(c.Start)))
	}
	body := s.compile(c.Ops, plan.Placement{})
	if plan.TraitsOf(c.Ops).Any(plan.Remembers) { // a count would forget the marks
		body = []pipe.Pipe{pipe.Coalesce(body)}
	}
	pipes = append(pipes, body...)
	if c.End != "" {
		pipes = append(pipes, bind(c.End))
	}
	return pipes
}

// bind sets a mark or, if that is set already, keeps the gremlins that stand on its object.
func bind(mark string) pipe.Pipe {
	return pipe.Each("bind("+mark+")", func(run *pipe.Run) func(pipe.Gremlin) (pipe.Gremlin, bool) {
		return func(g pipe.Gremlin) (pipe.Gremlin, bool) {
			if bound, ok := g.Marked(mark); ok {
				return g, bound.Equal(g.Value)
			}
			return run.Mark(g, mark), true
		}
	})
}

// markStart marks the input, unless it has a mark that a clause starts from.
func markStart(name string, starts []string) pipe.Pipe {
	return pipe.Each("start("+name+")", func(run *pipe.Run) func(pipe.Gremlin) (pipe.Gremlin, bool) {
		return func(g pipe.Gremlin) (pipe.Gremlin, bool) {
			for _, start := range starts {
				if _, ok := g.Marked(start); ok {
					return g, true
				}
			}
			return run.Mark(g, name), true
		}
	})
}
