package gremlin

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/pipe"
)

var repeatModulators = []string{"times", "until", "emit"}

const noRepeat = "the repeat()-traversal was not defined: this belongs just before or after a repeat()"

var repeatSteps = family{
	"repeat":      {arity: between(1, 2), modulators: repeatModulators, traits: sharesChildren, compile: compileRepeat},
	"~routes":     {traits: sharesChildren, compile: compileRepeat},
	"~firstRoute": {traits: sharesChildren, compile: compileRepeat},
	"loops":       {arity: between(0, 1), traits: mapsOne, compile: compileLoops},
}

// mostCopies bounds the times of a repeat whose body is written out.
const mostCopies = 8

// A loop is a repeat that is being compiled.
type loop struct {
	name   string
	repeat *pipe.Repeat
	read   bool // a loops() refers to it
}

func compileRepeat(s *call) {
	r := &pipe.Repeat{Times: -1, VisitOnce: s.is("~firstRoute")}
	s.loops = append(s.loops, loop{repeat: r})
	if len(s.Args) == 2 {
		s.loops[len(s.loops)-1].name = s.text(s.Args[0])
	}
	body := s.childOps(s.Args[len(s.Args)-1])
	if i := slices.IndexFunc(body, func(o op) bool { return o.is("inject") }); i >= 0 {
		s.failAt(body[i].Step, "the parent of inject()-step can not be repeat()-step")
	}
	if limitsAfterDedup(body) {
		s.plan.Stepwise = true // what the dedup remembers would show how far it had read ahead
	}
	s.loaded = s.loaded || s.traits.any(loads)
	r.Body = s.compile(body, placement{})
	for i, mod := range s.mods {
		s.modulateRepeat(r, mod, i < s.before)
	}
	counted := s.loops[len(s.loops)-1].read
	s.loops = s.loops[:len(s.loops)-1]

	if !s.is("repeat") {
		s.emit(s.routes(r))
		return
	}
	levelsShow := traitsOf(body).any(remembers | hasEffect | writes)
	r.Together = levelsShow || s.after == wantsTotal && !s.loaded && !s.plan.Paths
	// Levels are held in memory and pay for that by merging, which paths prevent and a limit does not wait for.
	fixed := r.Until == nil && r.Emit == nil && r.Times > 0 && r.Times <= mostCopies
	if fixed && !levelsShow && !counted && !hasChild(body, "repeat") && (s.plan.Paths || s.after == wantsFew) {
		s.emit(slices.Repeat(r.Body, int(r.Times))...)
		return
	}
	s.emit(r)
}

func limitsAfterDedup(body []op) bool {
	first := slices.IndexFunc(body, func(o op) bool { return o.is("dedup") })
	return first >= 0 && slices.ContainsFunc(body[first:], func(o op) bool { return o.is("limit", "range") })
}

// hasChild reports whether a step of this name is among the ops or anywhere inside them.
func hasChild(ops []op, name string) bool {
	var within func(Step) bool
	within = func(step Step) bool {
		return step.Name == name || slices.ContainsFunc(step.Args, func(arg Arg) bool { return slices.ContainsFunc(arg.Program().Steps, within) })
	}
	return slices.ContainsFunc(ops, func(o op) bool { return within(o.Step) || slices.ContainsFunc(o.mods, within) })
}

func (s *call) modulateRepeat(r *pipe.Repeat, mod Step, first bool) {
	isEmit := mod.Name == "emit"
	if isEmit && r.Emit != nil || !isEmit && (r.Until != nil || r.Times >= 0) {
		s.failAt(mod, "a repeat() takes one emit(), and one until() or times()")
	}
	switch {
	case isEmit && len(mod.Args) == 0:
		r.Emit, r.EmitFirst = new(pipe.Test), first
	case !s.checkArgs(mod, exactly(1)):
	case isEmit:
		r.Emit, r.EmitFirst = new(s.test(mod.Args[0])), first
	case mod.Name == "until":
		r.Until, r.UntilFirst = new(s.test(mod.Args[0])), first
	default:
		r.Times, r.UntilFirst = max(s.integer(mod.Args[0]), 0), first
	}
}

func compileLoops(s *call) {
	names := s.texts(s.Args)
	for i := len(s.loops) - 1; i >= 0; i-- {
		if len(names) == 0 || s.loops[i].name == names[0] {
			s.loops[i].read = true
			s.emit(pipe.Map(s.loops[i].repeat.Loops()))
			return
		}
	}
	if len(names) > 0 {
		s.fail("no repeat() around it is named %q", names[0])
	}
	s.emit(pipe.Map(pipe.Constant(graph.Int32(0))))
}
