package steps

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/pipe"
)

var branchSteps = family{
	"union":  {arity: plan.AtLeast(0), traits: plan.SharesChildren, compile: compileUnion},
	"choose": {arity: plan.Between(1, 3), modulators: []string{"option"}, traits: plan.SharesChildren, compile: compileChoose},
	"branch": {arity: plan.Exactly(1), modulators: []string{"option"}, traits: plan.SharesChildren, compile: compileOptions},
}

// A router appends the arms that a gremlin takes.
type router = func(arms []int, g pipe.Gremlin) []int

func (s *call) branch(arms [][]pipe.Pipe, route func(*pipe.Run) router) *pipe.Branch {
	return &pipe.Branch{Name: s.Name, Arms: arms, Route: route, Together: s.Traits.Any(plan.Remembers)}
}

func compileUnion(s *call) {
	before := s.tally
	union := s.branch(slice.Map(s.Args, func(arg program.Arg) []pipe.Pipe {
		return s.compile(s.ChildOps(arg), plan.Placement{AtStart: s.AtStart})
	}), nil)
	if !union.Together && !s.AtStart && s.pureSince(before) {
		s.emit(fast.Union(union))
	} else {
		s.emit(union)
	}
}

func compileChoose(s *call) {
	if len(s.Args) == 1 {
		compileOptions(s)
		return
	}
	if len(s.Mods) > 0 {
		s.FailAt(s.Mods[0], "can follow a choose() of one argument, but not one that has its branches already")
	}
	before := s.tally
	test, arms := s.test(s.Args[0]), append(slice.Map(s.Args[1:], s.child), nil)
	choose := s.branch(arms[:2], func(run *pipe.Run) router {
		check := test.Start(run)
		return func(arms []int, g pipe.Gremlin) []int {
			if check(g) {
				return append(arms, 0)
			}
			return append(arms, 1)
		}
	})
	if !choose.Together && s.isPureSince(before) {
		s.emit(fast.Choose(choose, test))
	} else {
		s.emit(choose)
	}
}

// options are the arms of branch, or of a choose of one argument.
type options struct {
	arms      [][]pipe.Pipe
	tests     []pipe.Test // of the choice
	tested    []int       // the arm of each test
	picked    map[program.Token][]int
	firstOnly bool
}

func compileOptions(s *call) {
	if program.IsText(s.Args[0]) {
		s.Expected("a traversal or a T token", s.Args[0])
	}
	before := s.tally
	choice, o := s.expr(s.Args[0]), &options{picked: map[program.Token][]int{}, firstOnly: s.Is("choose")}
	for _, mod := range s.Mods {
		if s.CheckArgs(mod, plan.Between(1, 2)) {
			o.read(s, mod)
		}
	}
	if o.firstOnly { // what matches no option passes through
		for _, pick := range [...]program.Token{program.PickNone, program.PickUnproductive} {
			o.picked[pick] = append(o.picked[pick], len(o.arms))[:1]
		}
		o.arms = append(o.arms, nil)
	}
	branch := s.branch(o.arms, func(run *pipe.Run) router { return o.start(run, choice) })
	if o.firstOnly && !branch.Together && s.isPureSince(before) {
		s.emit(fast.Switch(branch))
	} else {
		s.emit(branch)
	}
}

func (o *options) read(s *call, mod program.Step) {
	key, arm := program.ValueArg(program.PickAny.Value()), len(o.arms)
	if len(mod.Args) == 2 {
		key = mod.Args[0]
	}
	o.arms = append(o.arms, s.child(mod.Args[len(mod.Args)-1]))
	switch {
	case o.firstOnly && program.IsToken(key, program.PickAny):
		s.FailAt(mod, "choose() takes one option for each traverser, so it can not have Pick.any; use branch()")
	case o.firstOnly && key.Kind() == program.ArgProgram:
		s.FailAt(mod, "a traversal is not allowed as a Pick token for choose().option(); use a value or a predicate")
	case program.TokenClass(key) == "Pick":
		pick := s.Token(key, "Pick")
		o.picked[pick] = append(o.picked[pick], arm)
	case key.Kind() == program.ArgValue:
		o.tests, o.tested = append(o.tests, is(pipe.Expr{}, s.Predicate(key))), append(o.tested, arm)
	default:
		o.tests, o.tested = append(o.tests, s.test(key)), append(o.tested, arm)
	}
}

func (o *options) start(run *pipe.Run, choice pipe.Expr) router {
	eval, checks := choice.Start(run), slice.Map(o.tests, func(t pipe.Test) pipe.Check { return t.Start(run) })
	always, otherwise, unproductive := o.picked[program.PickAny], o.picked[program.PickNone], o.picked[program.PickUnproductive]
	return func(arms []int, g pipe.Gremlin) []int {
		var ok bool
		g.Value, ok = eval(g)
		if !ok {
			arms = append(arms, unproductive...)
		} else if g.Value.Kind() == graph.KindToken {
			arms = append(arms, o.picked[program.Token(g.Value.Text())]...)
		}
		for i := 0; ok && i < len(checks) && (len(arms) == 0 || !o.firstOnly); i++ {
			if checks[i](g) {
				arms = append(arms, o.tested[i])
			}
		}
		if len(arms) == 0 {
			arms = append(arms, otherwise...)
		}
		if ok && g.Value.Equal(program.PickAny.Value()) {
			return arms
		}
		return append(arms, always...)
	}
}
