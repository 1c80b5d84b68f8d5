package steps

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/internal/slice"
	"github.com/wendgraph/wend/pipe"
)

// Most matches become a pattern, which package plan sees to. These steps run the clauses that no pattern can express.
var matchSteps = family{
	"match":       {arity: plan.AtLeast(1), traits: plan.AddsBaggage, compile: compileMatch},
	"~match":      {traits: plan.AddsBaggage, compile: compileUnsolvedMatch},
	"~matchFirst": {traits: plan.AddsBaggage, compile: compileSolvedClauses},
}

func compileMatch(s *call) {
	m := s.Match()
	s.markStart(m)
	s.solveAndMap(m.Clauses, m.Names)
}

func compileUnsolvedMatch(s *call) {
	s, m := s.partOfMatch(false)
	s.solveAndMap(m.Clauses, m.Names)
}

// compileSolvedClauses does what a pattern does of a match, for a graph on which that does not hold.
func compileSolvedClauses(s *call) {
	s, m := s.partOfMatch(true)
	s.HasBaggage = true
	s.markStart(m)
	s.solve(m.Clauses)
}

// partOfMatch returns the call of a match step, and the match with only the clauses that a pattern has solved, or has not.
func (s *call) partOfMatch(solved bool) (*call, plan.Match) {
	unsolved := s.Args[0].Func().(*plan.UnsolvedMatch)
	s = s.about(unsolved.Op)
	m := s.Match()
	all := m.Clauses
	m.Clauses = nil
	for i, c := range all {
		if unsolved.Solved[i] == solved {
			m.Clauses = append(m.Clauses, c)
		}
	}
	return s, m
}

func (s *call) markStart(m plan.Match) {
	if m.First != "" {
		s.emit(markStart(m.First, m.Starts))
	}
}

func (s *call) solve(clauses []plan.Clause) {
	if len(clauses) > 0 && s.Err == nil {
		s.emit(s.solver(clauses))
	}
}

func (s *call) solveAndMap(clauses []plan.Clause, names []string) {
	s.HasBaggage = true
	s.solve(clauses)
	s.emitRecord(names, false, func() []pipe.Expr { return slice.Map(names, markedObject) })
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
