package steps

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/pipe"
)

var repeatSteps = family{
	"repeat":      {arity: plan.Between(1, 2), modulators: plan.RepeatModulators, traits: plan.SharesChildren, compile: compileRepeat},
	"~repeatOnce": {traits: plan.SharesChildren, compile: compileRepeat},
	"~routes":     {traits: plan.SharesChildren, compile: compileRoutes},
	"~atTarget":   {traits: plan.TestsObject, compile: func(s *call) { s.filter(s.target.Test()) }},
	"loops":       {arity: plan.Between(0, 1), traits: plan.MapsOne, compile: compileLoops},
}

// A loop is a repeat that is being compiled.
type loop struct {
	name   string
	repeat *pipe.Repeat
	read   bool // a loops() refers to it
}

// compileRepeat unrolls a short loop where that is quicker: repeat(out()).times(2) becomes out().out(). A real loop
// holds each level in memory, which pays when equal gremlins merge there. Gremlins with paths do not merge, and a
// limit should not wait for a whole level.
func compileRepeat(s *call) {
	r, canUnroll := s.repeat()
	fixed := r.Until == nil && r.Emit == nil && r.Times > 0 && r.Times <= plan.MostCopies
	if fixed && canUnroll && (s.RunOptions.Paths || s.after == plan.WantsFew) {
		s.emit(slices.Repeat(r.Body, int(r.Times))...)
	} else {
		s.emit(r)
	}
}

// repeat compiles the loop, and reports whether copies of its body in a row would do the same.
func (s *call) repeat() (r *pipe.Repeat, canUnroll bool) {
	r = &pipe.Repeat{Times: -1}
	s.loops = append(s.loops, loop{repeat: r})
	if len(s.Args) == 2 {
		s.loops[len(s.loops)-1].name = s.Text(s.Args[0])
	}
	body := s.ChildOps(s.Args[len(s.Args)-1])
	if i := slices.IndexFunc(body, func(o plan.Op) bool { return o.Is("inject") }); i >= 0 {
		s.FailAt(body[i].Step, "the parent of inject()-step can not be repeat()-step")
	}
	if limitsAfterDedup(body) {
		s.RunOptions.Stepwise = true // what the dedup remembers would show how far it had read ahead
	}
	s.HasBaggage = s.HasBaggage || s.Traits.Any(plan.AddsBaggage)
	if s.Is("~repeatOnce") {
		r.Body = append([]pipe.Pipe{fast.Engine.DistinctMove(s.HopOf(body[0]))}, s.compile(body[1:], plan.Placement{})...)
	} else {
		r.Body = s.compile(body, plan.Placement{})
	}
	for i, mod := range s.Mods {
		s.modulateRepeat(r, mod, i < s.ModsBefore)
	}
	counted := s.loops[len(s.loops)-1].read
	s.loops = s.loops[:len(s.loops)-1]

	levelsMatter := plan.TraitsOf(body).Any(plan.Remembers | plan.HasEffect | plan.Writes)
	r.Together = levelsMatter || s.after == plan.WantsTotal && !s.HasBaggage && !s.RunOptions.Paths
	if len(body) > 0 && body[0].Is("~one") { // each input goes through all its passes, and sees the writes of those before it
		r.Together = plan.TraitsOf(body).Any(plan.Remembers)
	}
	return r, !levelsMatter && !counted && !hasChild(body, "repeat")
}

func limitsAfterDedup(body []plan.Op) bool {
	first := slices.IndexFunc(body, func(o plan.Op) bool { return o.Is("dedup") })
	return first >= 0 && slices.ContainsFunc(body[first:], func(o plan.Op) bool { return o.Is("limit", "range") })
}

// hasChild reports whether a step of this name is among the ops or anywhere inside them.
func hasChild(ops []plan.Op, name string) bool {
	return anyStep(plan.StepsOf(ops), func(step program.Step) bool { return step.Name == name })
}

func (s *call) modulateRepeat(r *pipe.Repeat, mod program.Step, first bool) {
	isEmit := mod.Name == "emit"
	if isEmit && r.Emit != nil || !isEmit && (r.Until != nil || r.Times >= 0) {
		s.FailAt(mod, "a repeat() takes one emit(), and one until() or times()")
	}
	switch {
	case isEmit && len(mod.Args) == 0:
		r.Emit, r.EmitFirst = new(pipe.Test), first
	case !s.CheckArgs(mod, plan.Exactly(1)):
	case isEmit:
		r.Emit, r.EmitFirst = new(s.test(mod.Args[0])), first
	case mod.Name == "until":
		r.Until, r.UntilFirst = new(s.test(mod.Args[0])), first
	default:
		r.Times, r.UntilFirst = max(s.Integer(mod.Args[0]), 0), first
	}
}

func compileLoops(s *call) {
	names := s.Texts(s.Args)
	for i := len(s.loops) - 1; i >= 0; i-- {
		if len(names) == 0 || s.loops[i].name == names[0] {
			s.loops[i].read = true
			s.emit(pipe.Map(s.loops[i].repeat.Loops()))
			return
		}
	}
	if len(names) > 0 {
		s.Fail("no repeat() around it is named %q", names[0])
	}
	s.emit(pipe.Map(pipe.Constant(graph.Int32(0))))
}
