package plan

import (
	"slices"

	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/plan/pattern"
	"github.com/wendgraph/wend/internal/program"
)

// A step that branches is a child with an arm for each way through it. The variables of an arm are its own, so the arms
// take the next steps along, up to one that does not look at their results:
//
//	union(out(), in()).has('k', 1).count()    →  union(out().has('k', 1), in().has('k', 1)).count()
//
// Other steps are unions in disguise. optional(x) is union(x, not(x)), and repeat(x).emit().times(2) is
// x.union(identity(), x).

// An ending says what becomes of the results of some steps.
type ending uint8

const (
	objectsRead ending = iota
	marksRead          // only marks are read that were set before those steps
	onlyCounted
)

// mostArms bounds the arms and bodies that are written out, since branches in a row multiply them.
const mostArms = 64

var branchingSteps = []string{"union", "optional", "coalesce", "choose", "repeat", "local", "flatMap"}

// next lowers the first of some steps, and returns how many it has taken. After 0, the lowering is of no further use.
func (l *lowering) next(ops []Op, end ending) (taken int) {
	if ops[0].Is("constant") && l.standing == onInput && (len(ops) == 1 || !IsSelectOfMark(ops[1])) {
		return 0 // there would be no variable to stand for the result
	}
	if !ops[0].Is(branchingSteps...) {
		return slice.OneIf(l.step(ops[0]))
	}
	before := *l
	if l.step(ops[0]) {
		return 1
	}
	before.copies = l.copies
	*l = before
	taken, end = l.readersOfObject(ops, end)
	if end == objectsRead || !l.branch(l.Read(ops[0]), ops[1:taken], end) {
		return 0
	}
	return taken
}

// readersOfObject returns how many steps come before one that does not look at its input's object, and what that does instead.
func (l *lowering) readersOfObject(ops []Op, end ending) (int, ending) {
	setsMarks := false
	for i := 1; i <= min(len(ops), lookAhead); i++ {
		setsMarks = setsMarks || ops[i-1].Traits.Any(AddsBaggage)
		switch {
		case i == len(ops) && (end == onlyCounted || !setsMarks):
			return i, end
		case i < len(ops) && ops[i].Is("count"):
			return i, onlyCounted
		case !setsMarks && l.isBlind(ops[i:]):
			return i, marksRead
		}
	}
	return 0, objectsRead
}

// branch lowers a step that branches, with some steps after it.
func (l *lowering) branch(s *Reader, rest []Op, end ending) bool {
	arms := l.armsOf(s)
	if len(arms) == 0 || !l.relyOn(pattern.ByFirstArrival) {
		return false
	}
	lower := func(arm []Op) bool {
		return l.steps(slices.Concat(arm, rest), end) && (end == onlyCounted || len(l.entries) == 0)
	}
	c := &pattern.Child{Name: s.Name, Use: pattern.Each}
	if s.Is("optional") && len(rest) == 0 { // the second arm would count the first again, only to tell whether it has a match
		c.Use, arms = pattern.EachOrOnce, arms[:1]
	}
	at, _ := l.current()
	ok := !l.overflows()
	if len(arms) == 1 && c.Use == pattern.Each {
		ok = ok && lower(arms[0])
	} else {
		ok = ok && slice.Every(arms, func(arm []Op) bool { return l.arm(c, func() bool { return lower(arm) }) })
		l.add(c)
	}
	l.at, l.standing, l.entries = at, elsewhere, nil
	return ok
}

// inline lowers a step with one arm as the steps of that. A real repeat merges gremlins that have no paths, which would
// show in a sequence of rows.
func (l *lowering) inline(s *Reader) bool {
	if s.Is("repeat") && !l.RunOptions.Paths && !l.relyOn(pattern.ByFirstArrival) {
		return false
	}
	arms := l.armsOf(s)
	return len(arms) == 1 && l.steps(arms[0], objectsRead)
}

// armsOf returns steps whose results together are those of a step, or nil if there are none such.
func (l *lowering) armsOf(s *Reader) (arms [][]Op) {
	isChild := func(arg program.Arg) bool { return arg.Kind() == program.ArgProgram }
	forgetsHistory := s.Is("coalesce", "flatMap")
	switch {
	case l.Err != nil || !slice.Every(s.Args, isChild) || s.Traits.Any(Remembers|HasEffect|Writes),
		forgetsHistory && (l.RunOptions.Paths || s.Traits.Any(AddsBaggage)):
	case s.Is("repeat"):
		arms = l.unrolled(s)
	case s.Is("union", "local", "flatMap"):
		arms = slice.Map(s.Args, s.ChildOps)
	case s.Is("coalesce"):
		arms = l.firstWithResults(s, s.Args)
	case s.Is("optional"):
		arms = l.firstWithResults(s, []program.Arg{s.Args[0], program.ChildOf()})
	case s.Is("choose") && len(s.Args) > 1 && len(s.Mods) == 0:
		args := append(slices.Clip(s.Args), program.ChildOf())
		arms = [][]Op{slices.Concat(l.opsOf("filter", args[0]), s.ChildOps(args[1])), slices.Concat(l.opsOf("not", args[0]), s.ChildOps(args[2]))}
	}
	l.copies += len(arms)
	if l.copies > mostArms {
		return nil
	}
	return arms
}

// firstWithResults returns an arm for each child, which only gremlins take that get nothing from the children before it.
func (l *lowering) firstWithResults(s *Reader, children []program.Arg) (arms [][]Op) {
	var noneBefore []Op
	for _, child := range children[:min(len(children), mostArms+1)] {
		arms = append(arms, slices.Concat(noneBefore, s.ChildOps(child)))
		noneBefore = append(noneBefore, l.opsOf("not", child)...)
	}
	return arms
}

// unrolled writes out a repeat that has a few passes, from the last to the first.
func (l *lowering) unrolled(s *Reader) [][]Op {
	var passes int64
	var emitted []program.Step // the filter on what is let out
	emitsFirst, endsFirst := false, false
	for i, mod := range s.Mods {
		switch {
		case mod.Name != "emit":
			passes, endsFirst = l.passesOf(mod), i < s.ModsBefore
		case len(mod.Args) == 0:
			emitted, emitsFirst = []program.Step{program.StepOf("identity")}, i < s.ModsBefore
		default:
			emitted, emitsFirst = []program.Step{program.StepOf("filter", mod.Args...)}, i < s.ModsBefore
		}
	}
	givesLastTwice := emitted != nil && endsFirst && !emitsFirst // once by emit, and again by times
	hasTwoOfAKind := len(s.Mods) > 1+len(emitted)
	if passes < 1 || passes > MostCopies || hasTwoOfAKind || givesLastTwice || slices.ContainsFunc(s.ChildOps(s.Args[0]), holdsMerging) {
		return nil
	}
	var steps []program.Step
	for made := passes - 1; made >= 0; made-- {
		steps = slices.Concat(s.Args[0].Program().Steps, steps)
		if emitted != nil && (made > 0 || emitsFirst) {
			steps = []program.Step{program.StepOf("union", program.ChildOf(emitted...), program.ChildOf(steps...))}
		}
	}
	return [][]Op{l.Ops(steps)}
}

// passesOf returns the number in times(n) or until(loops().is(n)), or 0.
func (c *Planner) passesOf(mod program.Step) int64 {
	switch {
	case len(mod.Args) != 1:
	case mod.Name == "times" && program.KindOf(mod.Args[0]).IsInt():
		return mod.Args[0].Value().Int()
	case mod.Name == "until":
		return c.boundOf(c.Ops(mod.Args[0].Program().Steps))
	}
	return 0
}
