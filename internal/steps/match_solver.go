package steps

import (
	"fmt"
	"slices"
	"strings"

	"github.com/wendgraph/wend/internal/slice"
	"github.com/wendgraph/wend/pipe"
)

// solve passes each gremlin through every clause, depth first. The order depends on the marks that it has.
func solve(clauses []clause) pipe.Pipe {
	description := fmt.Sprintf("match(%.400s)", strings.Join(slice.Map(clauses, func(c clause) string { return c.text }), ", "))
	return pipe.New(description, func(run *pipe.Run) pipe.Stage {
		attempts := slice.Map(clauses, func(c clause) *attempt { return &attempt{clause: c, child: run.NewChild(c.pipes)} })
		return &solver{run: run, attempts: attempts, out: run.NewBatch()}
	})
}

// An attempt is a clause at work on one gremlin.
type attempt struct {
	clause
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
	attempts []*attempt
	stack    []*attempt
	out      *pipe.Batch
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

// descend starts the next clause: one that can only filter if there is one, and else the first that can run.
func (s *solver) descend(g pipe.Gremlin) {
	isSet := func(name string) bool {
		_, ok := g.Marked(name)
		return ok
	}
	var chosen *attempt
	for _, a := range s.attempts {
		if a.running || !slice.Every(a.needs, isSet) {
			continue
		}
		if filters := slice.Every(a.binds, isSet); filters || chosen == nil {
			chosen = a
			if filters {
				break
			}
		}
	}
	if chosen == nil {
		stuck := s.attempts[slices.IndexFunc(s.attempts, func(a *attempt) bool { return !a.running })]
		missing := stuck.needs[slices.IndexFunc(stuck.needs, func(name string) bool { return !isSet(name) })]
		s.run.Fail(fmt.Errorf("the provided match pattern is unsolvable: nothing leads to the label %s of %.80s", missing, stuck.text))
		return
	}
	chosen.running, chosen.bulk, chosen.results, chosen.ramp = true, g.Bulk, nil, 1
	g.Bulk = 1
	chosen.child.Begin(g)
	s.stack = append(s.stack, chosen)
}

func (s *solver) Reset() {
	s.Input.Reset()
	for _, a := range s.attempts {
		a.running = false
		a.child.Begin()
	}
	s.stack = s.stack[:0]
}
