package plan

import (
	"slices"

	"github.com/wendgraph/wend/internal/plan/pattern"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/internal/slice"
)

// A clause of a match is lowered as the steps that it stands for. as('a').out().as('b') is select('a').out(), and then
// as('b') if b is not set yet, or where(eq('b')) if it is. The clauses are taken in the order in which they would run.

// An UnsolvedMatch is what a pattern leaves of a match step: some clauses, or none, and making its map.
type UnsolvedMatch struct {
	Op
	Solved []bool // by clause
}

func (m *UnsolvedMatch) isSolved() bool { return !slices.Contains(m.Solved, false) }

// matchStep lowers the clauses of a match in the order in which they would run. If one cannot be lowered, the
// pattern ends before it, provided that it begins the traversal and so needs no plain pipes to stand by.
func (l *lowering) matchStep(s *Reader) bool {
	m := s.Match()
	if l.Err != nil || l.RunOptions.Paths || l.standing == onMap || slices.ContainsFunc(m.Names, l.IsEffect) {
		return false
	}
	if _, ok := l.current(); !ok {
		return false
	}
	if m.First != "" && !slices.ContainsFunc(m.Starts, l.isSet) && !l.mark(m.First) {
		return false
	}
	left := &UnsolvedMatch{Op: s.Op, Solved: make([]bool, len(m.Clauses))}
	if !l.clauses(s, m.Clauses, left.Solved) {
		needsValue := l.standing == onValue && !slice.Every(m.Clauses, standsAlone) // a clause may go on from there
		if !l.knowsPath || l.depth > 0 || len(l.given) > 0 || needsValue {
			return false
		}
		l.testsOfUnsolved(m.Clauses, left.Solved)
	}
	l.at, _ = l.current()
	l.standing, l.match = onMap, left
	return true
}

// isSet reports whether a gremlin has a mark. Where that is a guess, the pattern checks it for each input.
func (l *lowering) isSet(name string) bool {
	if _, ok := l.ownMark(name); ok {
		return true
	}
	if l.markedBefore(name) {
		_, ok := l.givenVar(name)
		return ok
	}
	if !l.knowsPath && !slices.Contains(l.unset, name) {
		l.unset = append(l.unset, name)
	}
	return false
}

// clauses lowers as many clauses as it can, and reports whether that was all of them. Where no order shows it passes
// over one that it cannot lower, if that one and those after it mean the same whichever runs first.
func (l *lowering) clauses(s *Reader, clauses []Clause, solved []bool) bool {
	passedOver := make([]bool, len(clauses))
	for range clauses {
		next := NextClause(clauses, func(i int) bool { return solved[i] || passedOver[i] }, l.isSet)
		if next < 0 || l.count == pattern.MostVars {
			break
		}
		before := *l
		solved[next] = l.clause(s, &clauses[next])
		if solved[next] {
			continue
		}
		*l = before
		passedOver[next] = true
		if l.order < pattern.AnyOrder || !slice.Every(clauses, standsAlone) {
			break
		}
		l.relyOn(pattern.AnyOrder)
	}
	return !slices.Contains(solved, false)
}

// standsAlone reports whether a clause touches no marks but those that it needs and binds, and does not start where the one before it ended.
func standsAlone(c Clause) bool {
	if c.Negation != nil {
		steps := c.Negation[0].Args[0].Program().Steps
		return len(steps) > 0 && steps[0].Name == "as" && !namesOtherMarks(c.Negation, c.Needs)
	}
	comparesMarks := len(c.Ops) == 1 && c.Ops[0].Is("where") && len(c.Ops[0].Args) == 2 && c.End == ""
	touchesOthers := TraitsOf(c.Ops).Any(AddsBaggage) || slices.ContainsFunc(c.Ops, callsGo) || namesOtherMarks(c.Ops, c.Needs)
	return !c.IsOr && (c.Start != "" || comparesMarks) && !touchesOthers
}

// namesOtherMarks reports whether steps may read a mark that is not among some. A clause does not wait for the mark
// of a select(), a math() or a format(), so what those find depends on which clauses have run.
func namesOtherMarks(ops []Op, marks []string) (found bool) {
	isOther := func(name string) bool { return name != "" && !slices.Contains(marks, name) }
	for _, o := range ops {
		walk(o, func(step program.Step) {
			found = found || step.Name == "math" || step.Name == "format"
			if !slices.Contains(namingSteps, step.Name) {
				return
			}
			for _, arg := range step.Args {
				isComputed := step.Name == "select" && arg.Kind() == program.ArgProgram
				found = found || isComputed || isOther(arg.Value().Text()) || slices.ContainsFunc(NamesIn(arg.Predicate()), isOther)
			}
		})
	}
	return found
}

func (l *lowering) clause(s *Reader, c *Clause) bool {
	switch {
	case c.IsOr:
		return false
	case c.Negation != nil:
		return l.whereArm(s, c.Negation)
	case c.Start != "" && !l.selectMark(c.Start) || !l.steps(c.Ops) || l.standing == onMap || l.standing == elsewhere:
		return false
	case c.End == "":
		return true
	case !l.isSet(c.End):
		return l.mark(c.End)
	}
	end, found := l.marked(c.End)
	last, known := l.place()
	return found && known && l.equate(last, end)
}

// testsOfUnsolved adds the tests that the remaining clauses begin with, since an index may serve them.
func (l *lowering) testsOfUnsolved(clauses []Clause, solved []bool) {
	for i, c := range clauses {
		if !solved[i] && (c.IsOr || TraitsOf(c.Ops).Any(AddsBaggage)) { // it may move a mark to another object
			return
		}
	}
	for i, c := range clauses {
		start, isSet := l.ownMark(c.Start)
		if solved[i] || c.Start == "" || !isSet || start.IsValue() || TraitsOf(c.Ops).Any(Remembers) {
			continue
		}
		for _, o := range testsAtStart(c.Ops) {
			if !callsGo(o) {
				l.addTest(start.Var, o)
			}
		}
	}
}
