package program

import (
	"slices"
	"strings"

	"github.com/wendgraph/wend/graph"
)

func StepOf(name string, args ...Arg) Step { return Step{Name: name, Args: args} }
func ChildOf(steps ...Step) Arg            { return ProgramArg(Program{steps}) }

func TokenClass(arg Arg) string {
	if arg.Value().Kind() != graph.KindToken {
		return ""
	}
	class, _, _ := strings.Cut(arg.Value().Text(), ".")
	return class
}

func IsToken(arg Arg, token Token) bool { return arg.Value().Equal(token.Value()) }
func IsText(arg Arg) bool               { return arg.Value().Kind() == graph.KindString }
func IsFunc(arg Arg) bool               { return arg.Kind() == ArgFunc }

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

func CallsGo(step Step) bool {
	return slices.ContainsFunc(step.Args, func(arg Arg) bool {
		return arg.Predicate().CallsGo() || slices.ContainsFunc(arg.Program().Steps, CallsGo)
	})
}
