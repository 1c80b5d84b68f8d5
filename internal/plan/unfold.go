package plan

import (
	"maps"
	"slices"

	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/program"
)

// Which clause of a match runs next, and whether it sets its last mark or compares with it, depends on the marks that a
// gremlin has. Mostly the steps before the match tell those. It is then written out as plain steps, and everything that
// the planner does for those, it does for the match:
//
//	V().match(as('a').out().as('b'), as('a').in().as('b'))
//	V().as('a').out().as('b').select('a').in().where(eq('b')).select('a', 'b')
//
// This file follows the marks through a program, and unfold_match.go writes the steps.

// An unfolding copies a pipeline with its matches written out.
type unfolding struct {
	*Planner
	ops   []Op
	isTop bool

	// What is known of the gremlins that come out of those ops. A mark that is not listed is not set.
	marks     map[string]markState
	onElement bool
	at        string // a mark that is on their object, or ""
}

type markState uint8

const (
	unset markState = iota
	perhapsSet
	set
	setOnElement
)

// UnfoldMatches returns a program in which each match is written out, if what its input has marked is known.
func (c *Planner) UnfoldMatches(ops []Op) []Op {
	isUsersPipe := func(step program.Step) bool { // it may set any mark
		_, def := c.lookup(step)
		return def != nil && def.Traits.Any(AddsBaggage) && def.Traits.Any(Remembers)
	}
	holdsUsersPipe := func(o Op) bool { return anyStep(o, isUsersPipe) }
	if c.NoRewrites || c.Err != nil || c.RunOptions.Paths || c.RunOptions.Stepwise || c.Interleaved ||
		!slices.ContainsFunc(ops, holdsMatch) || slices.ContainsFunc(ops, holdsUsersPipe) {
		return ops
	}
	u := unfolding{Planner: c, isTop: true, marks: map[string]markState{}}
	u.add(ops...)
	return u.ops
}

func holdsMatch(o Op) bool {
	return anyStep(o, func(step program.Step) bool { return step.Name == "match" })
}

// fork returns an empty unfolding that starts where this one stands.
func (u *unfolding) fork() *unfolding {
	return &unfolding{Planner: u.Planner, marks: maps.Clone(u.marks), onElement: u.onElement, at: u.at}
}

func (u *unfolding) add(ops ...Op) {
	for i, o := range ops {
		if o.Is("match") && u.unfoldMatch(o, ops[i+1:]) {
			continue
		}
		if holdsMatch(o) {
			o = u.withChildrenUnfolded(o)
		}
		u.ops = append(u.ops, o)
		u.pass(o)
	}
}

// pass notes what a step does to the object and the marks.
func (u *unfolding) pass(o Op) {
	switch {
	case o.Is("as"):
		for _, arg := range o.Args {
			u.at = arg.Value().Text()
			u.marks[u.at] = set + markState(slice.OneIf(u.onElement))
		}
	case o.Traits.Any(TestsObject) || o.Is(childFilters...) || o.Is("~same"):
	default:
		u.onElement, u.at = o.givesElements() || u.onElement && u.keepsElements(o), ""
		u.passMarks(StepsOf([]Op{o}))
	}
}

// forgetfulSteps keep the marks that their children set from the gremlins that come out of them.
var forgetfulSteps = slices.Concat(childFilters, []string{"by", "map", "flatMap", "coalesce", "emit", "until"})

// passMarks notes the marks that steps may set or lose, if only for some gremlins.
func (u *unfolding) passMarks(steps []program.Step) {
	for _, step := range steps {
		_, def := u.lookup(step)
		if def != nil && def.Traits.Any(Remembers) && !slices.Contains(stayingSteps, step.Name) && step.Name != "barrier" {
			u.doubtMarks()
		}
		for _, arg := range step.Args {
			if step.Name == "as" {
				u.mayMark(arg.Value().Text())
			} else if !slices.Contains(forgetfulSteps, step.Name) {
				u.passMarks(arg.Program().Steps)
			}
		}
	}
}

func (u *unfolding) mayMark(name string) { u.marks[name] = min(max(u.marks[name], perhapsSet), set) }

func (u *unfolding) doubtMarks() {
	for name := range u.marks {
		u.marks[name] = perhapsSet
	}
}

// stepsThatLendMarks give their children the gremlins that they get themselves.
var stepsThatLendMarks = slices.Concat(childFilters, []string{"local", "map", "flatMap", "coalesce", "optional", "union", "project", "order"})

func (u *unfolding) withChildrenUnfolded(o Op) Op {
	if o.Is("match") { // its children are clauses
		return o
	}
	inside := u.fork()
	if !o.Is(stepsThatLendMarks...) {
		inside.passMarks(StepsOf([]Op{o})) // as for the second pass of a repeat
		inside.doubtMarks()
		inside.onElement, inside.at = false, ""
	}
	unfold := func(child program.Program) program.Program {
		own, ops := inside.fork(), u.Ops(child.Steps)
		if o.Is(childFilters...) && len(ops) > 0 && ops[0].Is("as") { // it may say where the child starts, and set nothing
			own.passMarks(child.Steps[:1])
			own.ops, own.onElement, own.at, ops = ops[:1:1], false, "", ops[1:]
		}
		own.add(ops...)
		return program.Program{Steps: StepsOf(own.ops)}
	}
	o.Step = program.MapChildren(o.Step, unfold)
	o.Mods = slice.Map(o.Mods, func(mod program.Step) program.Step { return program.MapChildren(mod, unfold) })
	return o
}
