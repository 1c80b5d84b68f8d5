package steps

import (
	"fmt"
	"slices"
	"strings"

	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/pipe"
)

// solve passes each gremlin through every clause, depth first. The order depends on the marks that it has.
func solve(clauses []plan.Clause, pipes [][]pipe.Pipe) pipe.Pipe {
	texts := slice.Map(clauses, func(c plan.Clause) string { return c.Text })
	marksInMiddle := slices.ContainsFunc(clauses, func(c plan.Clause) bool { return c.IsOr || plan.TraitsOf(c.Ops).Any(plan.AddsBaggage) })
	return pipe.New(fmt.Sprintf("match(%.400s)", strings.Join(texts, ", ")), func(run *pipe.Run) pipe.Stage {
		attempts := slice.Map(pipes, func(pipes []pipe.Pipe) *attempt { return &attempt{child: run.NewChild(pipes)} })
		return &solver{run: run, clauses: clauses, attempts: attempts, out: run.NewBatch(), setAt: map[string]*attempt{}, marksInMiddle: marksInMiddle}
	})
}

// An attempt is a clause at work on one gremlin.
type attempt struct {
	child   *pipe.Child
	running bool
	bulk    int64
	results *pipe.Batch
	next    int
	ramp    int
}

type solver struct {
	pipe.Input
	run      *pipe.Run
	clauses  []plan.Clause
	attempts []*attempt // one for each clause
	stack    []*attempt
	out      *pipe.Batch

	setAt         map[string]*attempt // what sets each mark that has been asked for: the input, a clause, or nothing yet
	input         attempt
	marksInMiddle bool
}

func (s *solver) Next(want int) (*pipe.Batch, pipe.Demand) {
	s.out.Reset()
	for room := s.run.Room(want); s.out.Len() < room && !s.run.Stopped(); {
		g, ok := s.candidate(want)
		switch {
		case !ok && len(s.stack) == 0:
			return s.Answer(s.out, pipe.Pull)
		case !ok:
			last := len(s.stack) - 1
			s.stack[last].running, s.stack = false, s.stack[:last]
		case len(s.stack) == len(s.attempts):
			s.out.Add(g)
		default:
			s.descend(g)
		}
	}
	return s.Answer(s.out, pipe.Pull)
}

// candidate returns the next result of the innermost attempt, or the next input if there is no attempt.
func (s *solver) candidate(want int) (g pipe.Gremlin, ok bool) {
	if len(s.stack) == 0 {
		return s.TakeOne()
	}
	a := s.stack[len(s.stack)-1]
	if a.results == nil || a.next == a.results.Len() {
		if want != pipe.All {
			want, a.ramp = a.ramp, s.run.Room(2*a.ramp)
		}
		a.results, a.next = a.child.Next(want), 0
		if a.results == nil {
			return g, false
		}
	}
	g = a.results.At(a.next)
	a.next++
	g.Bulk = s.run.MultiplyBulks(g.Bulk, a.bulk)
	return g, true
}

// descend starts the next clause.
func (s *solver) descend(g pipe.Gremlin) {
	if len(s.stack) == 0 {
		clear(s.setAt)
	}
	isSet := func(name string) bool { return s.isSet(g, name) }
	next := plan.NextClause(s.clauses, func(i int) bool { return s.attempts[i].running }, isSet)
	if next < 0 {
		stuck := s.clauses[slices.IndexFunc(s.attempts, func(a *attempt) bool { return !a.running })]
		missing := stuck.Needs[slices.IndexFunc(stuck.Needs, func(name string) bool { return !isSet(name) })]
		s.run.Fail(fmt.Errorf("the provided match pattern is unsolvable: nothing leads to the label %s of %.80s", missing, stuck.Text))
		return
	}
	chosen := s.attempts[next]
	chosen.running, chosen.bulk, chosen.results, chosen.ramp = true, g.Bulk, nil, 1
	g.Bulk = 1
	chosen.child.Begin(g)
	s.stack = append(s.stack, chosen)
	for _, name := range s.clauses[next].Binds {
		if !isSet(name) {
			s.setAt[name] = chosen
		}
	}
}

// isSet reports whether a gremlin has a mark. Looking for one that it lacks reads its whole trail, which a long
// match cannot afford for every clause at every depth. So unless clauses set marks in their middle, it looks once
// for each input, and after that knows which clause binds the mark.
func (s *solver) isSet(g pipe.Gremlin, name string) bool {
	binder, known := s.setAt[name]
	if !known || s.marksInMiddle {
		_, ok := g.Marked(name)
		if ok {
			s.setAt[name] = &s.input
		} else {
			s.setAt[name] = nil
		}
		return ok
	}
	return binder == &s.input || binder != nil && binder.running
}

func (s *solver) Reset() {
	s.Input.Reset()
	for _, a := range s.attempts {
		a.running = false
		a.child.Begin()
	}
	s.stack = s.stack[:0]
}
