package program

import (
	"slices"
	"strings"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/sharing/param"
)

// StepOf returns a step that the planner adds.
func StepOf(name string, args ...Arg) Step { return Step{Name: name, Args: args} }

// ChildOf returns the argument that is a traversal of these steps.
func ChildOf(steps ...Step) Arg { return ProgramArg(Program{steps}) }

// The functions below look at an argument without pinning it, as [Arg.Value] and [Arg.Predicate] would.
// See package param. Null, a token and a predicate that has an error or a Go function are never parameters.

// ParameterOf returns the parameter that an argument is, or nil.
func ParameterOf(arg Arg) *param.Parameter { return arg.more().parameter }

// KindOf returns the kind of an argument's value.
func KindOf(arg Arg) graph.Kind {
	if arg.more().parameter != nil {
		return arg.more().parameter.Kind
	}
	return arg.value.Kind()
}

// TokenClass returns the enum of an argument that is a token, such as "T" for T.id, or else "".
func TokenClass(arg Arg) string {
	if arg.value.Kind() != graph.KindToken {
		return ""
	}
	class, _, _ := strings.Cut(arg.value.Text(), ".")
	return class
}

// IsToken reports whether an argument is this token.
func IsToken(arg Arg, token Token) bool { return arg.value.Equal(token.Value()) }

// IsText reports whether an argument is a string.
func IsText(arg Arg) bool { return KindOf(arg) == graph.KindString }

// IsFunc reports whether an argument is a Go function.
func IsFunc(arg Arg) bool { return arg.kind == ArgFunc }

// PredicateErr returns the mistake in an argument that is a predicate, if any.
func PredicateErr(arg Arg) error {
	if arg.kind != ArgPredicate || arg.more().parameter != nil {
		return nil
	}
	return arg.predicate.Err()
}

// Walk visits steps and those of their children.
func Walk(steps []Step, visit func(Step)) {
	for _, step := range steps {
		visit(step)
		for _, arg := range step.Args {
			Walk(arg.Program().Steps, visit)
		}
	}
}

// MapChildren returns a step with each child, also those in a strategy, replaced.
func MapChildren(step Step, replace func(Program) Program) Step {
	if !slices.ContainsFunc(step.Args, func(a Arg) bool { return a.Kind() == ArgProgram || a.Kind() == ArgStrategy }) {
		return step
	}
	step.Args = slices.Clone(step.Args)
	for i, arg := range step.Args {
		switch arg.Kind() {
		case ArgProgram:
			step.Args[i] = ProgramArg(replace(arg.Program()))
		case ArgStrategy:
			strategy := arg.Strategy()
			for j, setting := range strategy.Settings {
				if setting.Arg.Kind() == ArgProgram {
					strategy.Settings[j].Arg = ProgramArg(replace(setting.Arg.Program()))
				}
			}
			step.Args[i] = StrategyArg(strategy)
		}
	}
	return step
}

// CallsGo reports whether a step, or one of its children, has a predicate with a Go function.
func CallsGo(step Step) bool {
	return slices.ContainsFunc(step.Args, func(arg Arg) bool {
		return arg.predicate.CallsGo() || slices.ContainsFunc(arg.Program().Steps, CallsGo)
	})
}
