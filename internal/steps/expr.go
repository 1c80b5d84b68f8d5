package steps

import (
	"fmt"
	"slices"

	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/internal/values/kinds"
	"github.com/wendgraph/wend/pipe"
)

// expr reads what computes a value from a gremlin: a key, a token, a child traversal or a Go function.
func (s *call) expr(arg program.Arg) pipe.Expr {
	switch {
	case arg.Kind() == program.ArgProgram:
		return s.childExpr(arg)
	case arg.Kind() == program.ArgFunc:
		return s.funcExpr(arg)
	case program.IsText(arg):
		return pipe.Prop(arg.Value())
	case arg.Value().Kind() == graph.KindToken && tokenParts[program.Token(arg.Value().Text())].project != nil:
		return tokenExpr(program.Token(arg.Value().Text()))
	}
	s.Expected("a key, a T or Column token, or a traversal", arg)
	return pipe.Expr{}
}

// childExpr returns the first result of a child, with what can be known of it from its steps.
func (s *call) childExpr(child program.Arg) pipe.Expr {
	steps, ops := child.Program().Steps, s.ChildOps(child)
	startsAtMark := len(ops) > 1 && plan.IsSelectOfMark(ops[0]) && s.ReadsOnlyObject(steps[1:])
	e := s.firstOf(s.Rewrite(ops, plan.Placement{OnlyFirst: true}))
	switch {
	case startsAtMark:
		return s.atMark(e, steps[0].Args[0].Value().Text(), s.childExpr(program.ChildOf(steps[1:]...)))
	case s.ReadsOnlyObject(steps):
		return fast.Engine.OfObject(e)
	}
	return e
}

// atMark gives a form for batches to an expression that applies another to what a name stands for, if that can only be a mark.
func (s *call) atMark(whole pipe.Expr, name string, of pipe.Expr) pipe.Expr {
	if s.NoRewrites || s.effects[name] != nil || name == "" {
		return whole
	}
	return fast.Engine.AtMark(whole, name, of)
}

// firstOf returns the first result of rewritten steps, without running a child where they are simple.
func (s *call) firstOf(ops []plan.Op) pipe.Expr {
	switch {
	case len(ops) == 0 || len(ops) == 1 && ops[0].Is("identity"):
		return pipe.Expr{}
	case len(ops) == 2 && ops[0].Is("~weigh") && ops[1].Is("count"):
		return pipe.Degree(s.HopOf(ops[0]))
	}
	before := s.tally
	pipes := s.assemble(s.withPathLengths(ops), plan.Placement{})
	if !treatsEachAlone(ops) || !s.pureSince(before) {
		return pipe.First(pipes)
	}
	return fast.First(pipes)
}

// withPathLengths counts paths without making them, in a child whose own paths are forgotten when it ends.
func (s *call) withPathLengths(ops []plan.Op) []plan.Op {
	at := slices.IndexFunc(ops, func(o plan.Op) bool { return o.Is("path") && len(o.Mods) == 0 })
	if s.NoRewrites || at < 0 || at+1 == len(ops) || !ops[at+1].Is("count(local)") || plan.TraitsOf(ops[at+1:]).Any(plan.ReadsPath) {
		return ops
	}
	return slices.Replace(slices.Clone(ops), at, at+2, s.Derive(ops[at], "~pathLength"))
}

var pathLength = pipe.NewExpr("pathLength", func(*pipe.Run) pipe.Eval {
	return func(g pipe.Gremlin) (graph.Value, bool) {
		var length int64
		for range g.History() {
			length++
		}
		return graph.Int64(length), true
	}
})

// tokenParts gives the part of an object that a token names, and the objects that have it.
var tokenParts = map[program.Token]struct {
	of      string
	project funcs.Projection
}{
	program.ID:     {"an element", funcs.ID},
	program.Label:  {"an element", funcs.Label},
	program.Key:    {"a property", func(v graph.Value) (graph.Value, bool) { return v.Prop().Key(), v.Kind() == graph.KindProp }},
	program.Value:  {"a property", func(v graph.Value) (graph.Value, bool) { return v.Data(), v.Kind() == graph.KindProp }},
	program.Keys:   {"a map, an entry or a path", columnKeys},
	program.Values: {"a map, an entry or a path", columnValues},
}

func tokenExpr(token program.Token) pipe.Expr {
	if token == program.Label {
		return pipe.Label()
	}
	part := tokenParts[token]
	e := pipe.NewExpr(token.Value().String(), func(run *pipe.Run) pipe.Eval {
		return func(g pipe.Gremlin) (graph.Value, bool) {
			v, ok := part.project(g.Value)
			if !ok {
				run.Fail(fmt.Errorf("%s %w", token, kinds.Needs(part.of, g.Value)))
			}
			return v, ok
		}
	})
	if token == program.ID {
		return fast.Engine.OfObject(withIDBatches(e))
	}
	return e
}

func columnKeys(v graph.Value) (graph.Value, bool) {
	if v.Kind() == graph.KindPath {
		return kinds.MarksOf(v), true
	}
	if v.Kind() == graph.KindEntry {
		return v.PairAt(0).Key, true
	}
	var keys []graph.Value
	for key := range v.Pairs() {
		keys = append(keys, key)
	}
	return graph.Set(keys...), kinds.IsMap(v)
}

func columnValues(v graph.Value) (graph.Value, bool) {
	if v.Kind() == graph.KindEntry {
		return v.PairAt(0).Value, true
	}
	values := slices.Collect(v.Items())
	for _, value := range v.Pairs() {
		values = append(values, value)
	}
	return graph.List(values...), kinds.IsMap(v) || v.Kind() == graph.KindPath
}

// by reads the arguments of one by(): none, or what expr takes.
func (s *call) by(mod program.Step) pipe.Expr {
	if !s.CheckArgs(mod, plan.Between(0, 1)) || len(mod.Args) == 0 {
		return pipe.Expr{}
	}
	e := s.expr(mod.Args[0])
	if !s.Productive {
		return e
	}
	return pipe.NewExpr(e.String(), func(run *pipe.Run) pipe.Eval {
		eval := e.Start(run)
		return func(g pipe.Gremlin) (graph.Value, bool) {
			if v, ok := eval(g); ok {
				return v, true
			}
			return graph.Value{}, true
		}
	})
}

// onlyBy returns the step's one by(), or the gremlin's own object. The title names the step as TinkerPop's message does.
func (s *call) onlyBy(title string) pipe.Expr {
	mods := s.Modulators("by")
	if len(mods) > 1 {
		s.FailAt(mods[1], "the %s step can only have one by modulator", title)
	}
	if len(mods) == 0 {
		return pipe.Expr{}
	}
	return s.by(mods[0])
}

// A ring is a step's by() modulators, which apply to its objects in turn. It is never empty.
type ring []pipe.Expr

func (s *call) ring() ring {
	if mods := s.Modulators("by"); len(mods) > 0 {
		return slice.Map(mods, s.by)
	}
	return ring{{}}
}

// ringReadsOnlyObjects reports whether the step's by() modulators look at nothing but the objects that they are given.
func (s *call) ringReadsOnlyObjects() bool { return s.ReadsOnlyObject(s.Modulators("by")) }

// start returns the function that applies the ring to a step's object number i, as if g stood on it.
func (r ring) start(run *pipe.Run) func(i int, g pipe.Gremlin, object graph.Value) (graph.Value, bool) {
	evals := slice.Map(r, func(e pipe.Expr) pipe.Eval { return e.Start(run) })
	return func(i int, g pipe.Gremlin, object graph.Value) (graph.Value, bool) {
		g.Value = object
		return evals[i%len(evals)](g)
	}
}

// test reads a condition: a child traversal that must have a result, a predicate or a Go function.
func (s *call) test(arg program.Arg) pipe.Test {
	switch arg.Kind() {
	case program.ArgPredicate:
		return fast.Engine.Is(pipe.Expr{}, s.LatePredicate(arg))
	case program.ArgFunc:
		return s.funcTest(arg)
	}
	return s.exists(s.ChildOps(arg))
}

func is(e pipe.Expr, p funcs.Predicate) pipe.Test { return pipe.Is(e, p.String(), p.Test) }

// exists returns the test that steps have a result, without running a child where they only filter or count.
func (s *call) exists(ops []plan.Op) pipe.Test {
	ops = s.Rewrite(ops, plan.Placement{OnlyFirst: true})
	if len(ops) == 3 && ops[0].Is("~weigh") && ops[1].Is("count") && ops[2].Is("is") {
		return fast.Engine.Is(s.firstOf(ops[:2]), s.LatePredicate(ops[2].Args[0]))
	}
	before := s.tally
	var p *pipeline
	if last := len(ops) - 1; last >= 0 && s.MovesToNodes(ops[last]) && !s.NoRewrites { // its results need not be made
		p = s.pipelineOf(ops[:last], plan.Placement{})
		p.filter(fast.HasAny(s.HopOf(ops[last])))
	} else {
		p = s.pipelineOf(ops, plan.Placement{})
	}
	if len(p.pipes) == 0 {
		return pipe.And(p.tests...)
	}
	p.emit()
	if treatsEachAlone(ops) && s.pureSince(before) {
		return fast.Exists(p.pipes)
	}
	return pipe.Exists(p.pipes)
}
