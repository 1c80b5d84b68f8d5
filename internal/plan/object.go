package plan

import (
	"slices"

	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/internal/values/formula"
)

// objectSteps read nothing but the object, the graph and their children, unless they have a Go function or shuffle.
var objectSteps = []string{
	"out", "in", "both", "outE", "inE", "bothE", "outV", "inV", "bothV",
	"has", "hasLabel", "hasId", "hasNot", "is", "not", "and", "or", "filter", "identity",
	"id", "label", "values", "valueMap", "elementMap", "constant", "project", "unfold", "by",
	"count", "sum", "min", "max", "mean", "fold", "order", "limit", "range", "tail",
	"map", "flatMap", "local", "coalesce", "optional", "union", "choose", "option",
	"asString", "asNumber", "asDate", "length", "toLower", "toUpper", "trim", "substring", "split",
}

// ReadsOnlyObject reports whether steps give the same for all gremlins on one object, and nothing shows how often they run.
func (c *Planner) ReadsOnlyObject(steps []program.Step) bool {
	budget := lookAhead // so that asking at each level of nested children does not take quadratic time
	return !c.NoRewrites && !c.RunOptions.Stepwise && c.readsOnlyObject(steps, &budget)
}

func (c *Planner) readsOnlyObject(steps []program.Step, budget *int) bool {
	for _, step := range steps {
		*budget--
		if *budget < 0 || !c.isObjectStep(step) {
			return false
		}
		for _, arg := range step.Args {
			isRandom := program.TokenClass(arg) == "Order" && program.IsToken(arg, program.Shuffle)
			if isRandom || isGo(arg) || !c.readsOnlyObject(arg.Program().Steps, budget) {
				return false
			}
		}
	}
	return true
}

func (c *Planner) isObjectStep(step program.Step) bool {
	switch step.Name {
	case "dedup":
		return len(step.Args) == 0
	case "where": // its child has no as(), which is not among the steps
		return len(step.Args) == 1 && step.Args[0].Kind() == program.ArgProgram
	case "math":
		if len(step.Args) != 1 {
			return false
		}
		f, err := formula.Parse(step.Args[0].Value().Text(), c.MaxNesting)
		return err == nil && !slices.ContainsFunc(f.Variables, func(name string) bool { return name != "_" })
	}
	return slices.Contains(objectSteps, step.Name)
}

// isGo reports whether an argument is a Go function, or a predicate that calls one.
func isGo(arg program.Arg) bool {
	return program.IsFunc(arg) || arg.Kind() == program.ArgPredicate && program.CallsGo(program.Step{Args: []program.Arg{arg}})
}
