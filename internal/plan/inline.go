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
// This file follows the marks through a program, and inline_match.go writes the steps.

// An inliner copies a pipeline with its matches written out.
type inliner struct {
	*Planner
	ops   []Op
	isTop bool

	// What is known of the gremlins that come out of those ops. A mark that is not listed is not set.
	marks     map[string]markState
	onElement bool
	at        string // a mark that is on their object, or ""
}

// A markState is what is known of a mark. Each says more than the one before it.
type markState uint8

const (
	unset markState = iota
	perhapsSet
	set
	setOnElement
)

// InlineMatches returns a program in which each match is written out, if what its input has marked is known.
func (c *Planner) InlineMatches(ops []Op) []Op {
	isUsersPipe := func(step program.Step) bool { // it may set any mark
		_, def := c.lookup(step)
		return def != nil && def.Traits.Any(AddsBaggage) && def.Traits.Any(Remembers)
	}
	holdsUsersPipe := func(o Op) bool { return anyStep(o, isUsersPipe) }
	if c.NoRewrites || c.Err != nil || c.RunOptions.Paths || c.RunOptions.Stepwise || c.Interleaved ||
		!slices.ContainsFunc(ops, holdsMatch) || slices.ContainsFunc(ops, holdsUsersPipe) {
		return ops
	}
	in := inliner{Planner: c, isTop: true, marks: map[string]markState{}}
	in.add(ops...)
	return in.ops
}

func holdsMatch(o Op) bool {
	return anyStep(o, func(step program.Step) bool { return step.Name == "match" })
}

// fork returns an empty inliner that starts where this one stands.
func (in *inliner) fork() *inliner {
	return &inliner{Planner: in.Planner, marks: maps.Clone(in.marks), onElement: in.onElement, at: in.at}
}

func (in *inliner) add(ops ...Op) {
	for i, o := range ops {
		if o.Is("match") && in.inlineMatch(o, ops[i+1:]) {
			continue
		}
		if holdsMatch(o) {
			o = in.withChildrenInlined(o)
		}
		in.keep(o)
	}
}

// keep adds a step as it is, and notes what it does to the object and the marks.
func (in *inliner) keep(o Op) {
	in.ops = append(in.ops, o)
	switch {
	case o.Is("as"):
		for _, arg := range o.Args {
			in.at = arg.Value().Text()
			in.marks[in.at] = set
			if in.onElement {
				in.marks[in.at] = setOnElement
			}
		}
	case o.onlyFilters():
	default:
		in.onElement, in.at = o.givesElements() || in.onElement && in.keepsElements(o), ""
		in.passMarks(StepsOf([]Op{o}))
	}
}

// stepsThatHideMarks give out gremlins that lack the marks which their children have set.
var stepsThatHideMarks = slices.Concat(childFilters, []string{"by", "map", "flatMap", "coalesce", "emit", "until"})

// passMarks notes the marks that steps may set or lose, if only for some gremlins.
func (in *inliner) passMarks(steps []program.Step) {
	for _, step := range steps {
		_, def := in.lookup(step)
		if def != nil && def.Traits.Any(Remembers) && !slices.Contains(stayingSteps, step.Name) && step.Name != "barrier" {
			in.doubtMarks()
		}
		for _, arg := range step.Args {
			if step.Name == "as" {
				in.mayMark(arg.Value().Text())
			} else if !slices.Contains(stepsThatHideMarks, step.Name) {
				in.passMarks(arg.Program().Steps)
			}
		}
	}
}

// mayMark notes that some gremlins may get a mark, on any object.
func (in *inliner) mayMark(name string) {
	switch in.marks[name] {
	case unset:
		in.marks[name] = perhapsSet
	case setOnElement:
		in.marks[name] = set
	}
}

func (in *inliner) doubtMarks() {
	for name := range in.marks {
		in.marks[name] = perhapsSet
	}
}

// stepsThatLendMarks give their children the gremlins that they get themselves.
var stepsThatLendMarks = slices.Concat(childFilters, []string{"local", "map", "flatMap", "coalesce", "optional", "union", "project", "order"})

func (in *inliner) withChildrenInlined(o Op) Op {
	if o.Is("match") { // its children are clauses
		return o
	}
	inside := in.fork()
	if !o.Is(stepsThatLendMarks...) || o.Is("where") && len(o.Mods) > 0 {
		inside.passMarks(StepsOf([]Op{o})) // as for the second pass of a repeat
		inside.doubtMarks()
		inside.onElement, inside.at = false, ""
	}
	inline := func(child program.Program) program.Program {
		own, ops := inside.fork(), in.Ops(child.Steps)
		if o.Is(childFilters...) && len(ops) > 0 && ops[0].Is("as") { // it may say where the child starts, and set nothing
			own.passMarks(child.Steps[:1])
			own.ops, own.onElement, own.at, ops = ops[:1:1], false, "", ops[1:]
		}
		own.add(ops...)
		return program.Program{Steps: StepsOf(own.ops)}
	}
	o.Step = program.MapChildren(o.Step, inline)
	o.Mods = slice.Map(o.Mods, func(mod program.Step) program.Step { return program.MapChildren(mod, inline) })
	return o
}
