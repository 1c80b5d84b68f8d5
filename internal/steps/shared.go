package steps

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/internal/sharing/param"
	"github.com/wendgraph/wend/pipe"
)

// An Expanded is a program that needs no more of the user's aliases and rewrites. Those are Go functions, which
// may answer differently each time, so a cache of plans begins after them.
type Expanded struct {
	program.Program
	language *Language
	expanded bool // false if the language has none
}

// CallsUser reports whether the language has aliases or rewrites of the user's.
func (l *Language) CallsUser() bool { return len(l.Aliases)+len(l.Rewrites) > 0 }

// Expand applies the user's aliases and rewrites.
func (l *Language) Expand(p program.Program) (Expanded, error) {
	if !l.CallsUser() {
		return Expanded{p, l, false}, nil
	}
	planner := &plan.Planner{Config: &l.Config}
	p = planner.Expand(p)
	return Expanded{p, l, true}, planner.Err
}

// Compile returns the plan for the program as it stands.
func (e Expanded) Compile() (*pipe.Plan, error) {
	return e.language.compileWith(&plan.Planner{Config: &e.language.Config, Expanded: e.expanded}, e.Program)
}

// A Shared is a plan that reads some of its values from its runs. See package param.
type Shared struct {
	Plan      *pipe.Plan
	Signature *param.Signature
	guards    []func(*param.Values) bool
}

// CompileShared returns a plan for the program and others of its shape.
// It reports false if the program has a mistake, or needs a plan of its own.
func (e Expanded) CompileShared() (*Shared, bool) {
	general, parameters := program.Parameterize(e.Program)
	planner := &plan.Planner{Config: &e.language.Config, Expanded: e.expanded, Shared: true}
	compiled, err := e.language.compileWith(planner, general)
	return &Shared{compiled, param.Seal(parameters), planner.Guards}, err == nil
}

// Accepts reports whether compiling a query with these values would have succeeded too.
func (s *Shared) Accepts(values *param.Values) bool {
	return slice.Every(s.guards, func(guard func(*param.Values) bool) bool { return guard(values) })
}

// needsOwnPlan gives up on a shared plan, and reports whether this is one. It is for a step that shows its
// arguments, or its plan, to code that knows nothing of parameters.
func (s *call) needsOwnPlan() bool {
	if s.Shared {
		s.Fail("needs a plan of its own")
	}
	return s.Shared
}

// lateValue reads a value without making it part of the query's shape. If it is a parameter, late is true and v is
// a placeholder, which [param.Value] resolves in each run.
func (s *call) lateValue(arg program.Arg) (v graph.Value, late bool) {
	if p := program.ParameterOf(arg); p != nil && arg.Kind() == program.ArgValue {
		return p.Placeholder(), true
	}
	return s.Value(arg), false
}

// constant reads a value as an expression.
func (s *call) constant(arg program.Arg) pipe.Expr {
	if kind := program.KindOf(arg); kind == graph.KindList || kind == graph.KindSet {
		return pipe.Constant(s.Value(arg)) // in a description, the placeholder would stand for its items
	}
	v, late := s.lateValue(arg)
	if !late {
		return pipe.Constant(v)
	}
	return pipe.NewExpr(pipe.Constant(v).String(), func(run *pipe.Run) pipe.Eval {
		return func(pipe.Gremlin) (graph.Value, bool) { return param.Value(run.Input(), v), true }
	})
}

// lateOperand is operand for a step that does not look at the value until it runs.
func (s *call) lateOperand(arg program.Arg) operand {
	if arg.Kind() != program.ArgValue {
		return s.operand(arg)
	}
	v, late := s.lateValue(arg)
	return operand{value: v, late: late}
}

// in returns the operand's value in the run with this input.
func (o operand) in(input any) graph.Value {
	if o.late {
		return param.Value(input, o.value)
	}
	return o.value
}

// checkValues fails the step if a check of its operands does. In a shared plan, each query is checked.
func (s *call) checkValues(check func(input any) error) {
	if s.Shared {
		s.Guards = append(s.Guards, func(values *param.Values) bool { return check(values) == nil })
	} else {
		s.Check(check(nil))
	}
}
