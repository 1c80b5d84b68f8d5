package gremlin

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/pipe"
)

var branchSteps = family{
	"union":  {arity: atLeast(0), traits: sharesChildren, compile: compileUnion},
	"choose": {arity: between(1, 3), modulators: []string{"option"}, traits: sharesChildren, compile: compileChoose},
	"branch": {arity: exactly(1), modulators: []string{"option"}, traits: sharesChildren, compile: compileOptions},
}

// A router appends the arms that a gremlin takes.
type router = func(arms []int, g pipe.Gremlin) []int

func (s *call) branch(arms [][]pipe.Pipe, route func(*pipe.Run) router) {
	s.emit(&pipe.Branch{Name: s.Name, Arms: arms, Route: route, Together: s.traits.any(remembers)})
}

func compileUnion(s *call) {
	s.branch(each(s.Args, func(arg Arg) []pipe.Pipe { return s.compile(s.childOps(arg), placement{atStart: s.atStart}) }), nil)
}

func compileChoose(s *call) {
	if len(s.Args) == 1 {
		compileOptions(s)
		return
	}
	if len(s.mods) > 0 {
		s.failAt(s.mods[0], "can follow a choose() of one argument, but not one that has its branches already")
	}
	test, arms := s.test(s.Args[0]), append(each(s.Args[1:], s.child), nil)
	s.branch(arms[:2], func(run *pipe.Run) router {
		check := test.Start(run)
		return func(arms []int, g pipe.Gremlin) []int {
			if check(g) {
				return append(arms, 0)
			}
			return append(arms, 1)
		}
	})
}

// options are the arms of branch, or of a choose of one argument.
type options struct {
	arms      [][]pipe.Pipe
	tests     []pipe.Test // of the choice
	tested    []int       // the arm of each test
	picked    map[Token][]int
	firstOnly bool
}

func compileOptions(s *call) {
	if isText(s.Args[0]) {
		s.expected("a traversal or a T token", s.Args[0])
	}
	choice, o := s.expr(s.Args[0]), &options{picked: map[Token][]int{}, firstOnly: s.is("choose")}
	for _, mod := range s.mods {
		if s.checkArgs(mod, between(1, 2)) {
			o.read(s, mod)
		}
	}
	if o.firstOnly { // what matches no option passes through
		for _, pick := range [...]Token{PickNone, PickUnproductive} {
			o.picked[pick] = append(o.picked[pick], len(o.arms))[:1]
		}
		o.arms = append(o.arms, nil)
	}
	s.branch(o.arms, func(run *pipe.Run) router { return o.start(run, choice) })
}

func (o *options) read(s *call, mod Step) {
	key, arm := ValueArg(PickAny.Value()), len(o.arms)
	if len(mod.Args) == 2 {
		key = mod.Args[0]
	}
	o.arms = append(o.arms, s.child(mod.Args[len(mod.Args)-1]))
	switch {
	case o.firstOnly && isToken(key, PickAny):
		s.failAt(mod, "choose() takes one option for each traverser, so it can not have Pick.any; use branch()")
	case o.firstOnly && key.Kind() == ArgProgram:
		s.failAt(mod, "a traversal is not allowed as a Pick token for choose().option(); use a value or a predicate")
	case tokenClass(key) == "Pick":
		pick := s.token(key, "Pick")
		o.picked[pick] = append(o.picked[pick], arm)
	case key.Kind() == ArgValue:
		o.tests, o.tested = append(o.tests, is(pipe.Expr{}, s.predicate(key))), append(o.tested, arm)
	default:
		o.tests, o.tested = append(o.tests, s.test(key)), append(o.tested, arm)
	}
}

func (o *options) start(run *pipe.Run, choice pipe.Expr) router {
	eval, checks := choice.Start(run), each(o.tests, func(t pipe.Test) pipe.Check { return t.Start(run) })
	always, otherwise, unproductive := o.picked[PickAny], o.picked[PickNone], o.picked[PickUnproductive]
	return func(arms []int, g pipe.Gremlin) []int {
		var ok bool
		if g.Value, ok = eval(g); !ok {
			arms = append(arms, unproductive...)
		} else if g.Value.Kind() == graph.KindToken {
			arms = append(arms, o.picked[Token(g.Value.Text())]...)
		}
		for i := 0; ok && i < len(checks) && (len(arms) == 0 || !o.firstOnly); i++ {
			if checks[i](g) {
				arms = append(arms, o.tested[i])
			}
		}
		if len(arms) == 0 {
			arms = append(arms, otherwise...)
		}
		if ok && g.Value.Equal(PickAny.Value()) {
			return arms
		}
		return append(arms, always...)
	}
}
