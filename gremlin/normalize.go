package gremlin

import (
	"slices"
	"strings"

	"github.com/wendgraph/wend/internal/limit"
)

// normalize expands aliases, applies the user's rewrites and nests infix and() and or(), in every child too.
func (c *compilation) normalize(steps []Step, depth int) []Step {
	steps = c.expandAliases(steps, depth)
	for _, rewrite := range *c.rewrites.Load() {
		if c.err == nil {
			steps = rewrite(Program{steps}).Steps
		}
	}
	normal := make([]Step, len(steps))
	for i, step := range steps {
		if strings.HasPrefix(step.Name, "~") {
			c.unknown(step)
		}
		step = modernize(step)
		if c.err != nil {
			return nil
		}
		normal[i] = mapChildren(step, func(child Program) Program {
			if depth >= c.options.MaxNesting {
				c.failAt(step, "%w: traversals are nested more than %d deep", limit.ErrExceeded, c.options.MaxNesting)
				return Program{}
			}
			return Program{c.normalize(child.Steps, depth+1)}
		})
	}
	switch {
	case c.noInfix:
		return normal
	case depth > 0:
		return connect(normal)
	}
	first, last := body(normal)
	return slices.Concat(normal[:first], connect(normal[first:last]), normal[last:])
}

// modernize gives the steps that TinkerPop has dropped their present form.
func modernize(step Step) Step {
	switch args := step.Args; {
	case step.Name == "none" && len(args) == 0:
		step.Name = "discard"
	case step.Name == "has" && len(args) == 2 && args[1].Kind() == ArgProgram:
		part := stepOf("values", args[0])
		if tokenClass(args[0]) == "T" {
			part = stepOf(args[0].Value().String())
		}
		part.Pos = step.Pos
		step.Name, step.Args = "filter", []Arg{childOf(part, stepOf("filter", args[1]))}
	}
	return step
}

// body returns the part of a whole program that lies after its first step proper, with any marks, and
// before a terminal step.
func body(steps []Step) (first, last int) {
	first, last = min(sourceLength(steps)+1, len(steps)), len(steps)
	for first < last && steps[first].Name == "as" {
		first++
	}
	if last > first {
		if def := stepTable[steps[last-1].Name]; def != nil && def.traits.any(ends) {
			last--
		}
	}
	return first, last
}

// mapChildren returns a step with each child, also those in a strategy, replaced.
func mapChildren(step Step, replace func(Program) Program) Step {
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

func (c *compilation) expandAliases(steps []Step, depth int) []Step {
	if c.aliases.Size() == 0 {
		return steps
	}
	var expanded []Step
	for _, step := range steps {
		expand, isAlias := c.aliases.Load(step.Name)
		switch {
		case c.err != nil:
			return nil
		case !isAlias:
			expanded = append(expanded, step)
		case depth >= c.options.MaxNesting:
			c.failAt(step, "%w: the alias expands more than %d deep; does it stand for itself?", limit.ErrExceeded, c.options.MaxNesting)
		default:
			program, err := expand(step.Args)
			if err != nil {
				c.failAt(step, "%w", err)
			}
			expanded = append(expanded, c.expandAliases(program.Steps, depth+1)...)
		}
	}
	return expanded
}

// connect turns a.and().b.or().c into or(and(a, b), c).
func connect(steps []Step) []Step {
	for _, name := range [...]string{"or", "and"} {
		isInfix := func(s Step) bool { return s.Name == name && len(s.Args) == 0 }
		first := slices.IndexFunc(steps, isInfix)
		if first < 0 {
			continue
		}
		joined := steps[first]
		for rest := steps; ; {
			end := slices.IndexFunc(rest, isInfix)
			if end < 0 {
				joined.Args = append(joined.Args, ProgramArg(Program{connect(rest)}))
				return []Step{joined}
			}
			joined.Args = append(joined.Args, ProgramArg(Program{connect(rest[:end])}))
			rest = rest[end+1:]
		}
	}
	return steps
}
