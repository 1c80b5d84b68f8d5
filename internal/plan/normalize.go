package plan

import (
	"slices"
	"strings"

	"github.com/wendgraph/wend/internal/base/limit"
	"github.com/wendgraph/wend/internal/program"
)

// Gremlin has several ways to write the same thing, and normalizing leaves one for the later stages. With an alias
// parents() for out('parents'):
//
//	where(parents().and().has('age', __.is(gt(3))))
//	where(and(out('parents'), filter(values('age').filter(is(gt(3))))))

// normalize expands aliases, applies the user's rewrites and nests infix and() and or(), in every child too.
func (c *Planner) normalize(steps []program.Step, depth int) []program.Step {
	steps = c.expandAliases(steps, depth)
	for _, rewrite := range c.Rewrites {
		if c.Err == nil {
			steps = rewrite(program.Program{Steps: steps}).Steps
		}
	}
	normal := make([]program.Step, len(steps))
	for i, step := range steps {
		if strings.HasPrefix(step.Name, "~") {
			c.unknown(step)
		}
		step = modernize(step)
		if c.Err != nil {
			return nil
		}
		normal[i] = program.MapChildren(step, func(child program.Program) program.Program {
			if depth >= c.MaxNesting {
				c.FailAt(step, "%w: traversals are nested more than %d deep", limit.ErrExceeded, c.MaxNesting)
				return program.Program{}
			}
			return program.Program{Steps: c.normalize(child.Steps, depth+1)}
		})
	}
	switch {
	case c.noInfix:
		return normal
	case depth > 0:
		return connect(normal)
	}
	first, last := c.body(normal)
	return slices.Concat(normal[:first], connect(normal[first:last]), normal[last:])
}

// modernize replaces the steps that TinkerPop has dropped, none() and has(key, traversal), by their equivalents.
func modernize(step program.Step) program.Step {
	switch args := step.Args; {
	case step.Name == "none" && len(args) == 0:
		step.Name = "discard"
	case step.Name == "has" && len(args) == 2 && args[1].Kind() == program.ArgProgram:
		part := program.StepOf("values", args[0])
		if program.TokenClass(args[0]) == "T" {
			part = program.StepOf(args[0].Value().String())
		}
		part.Pos = step.Pos
		step.Name, step.Args = "filter", []program.Arg{program.ChildOf(part, program.StepOf("filter", args[1]))}
	}
	return step
}

// body returns the steps of a whole program that an infix and() or or() can join. In
// g.withSack(1).V().as('a').out().or().in().toList(), they are out().or().in().
func (c *Planner) body(steps []program.Step) (first, last int) {
	first, last = min(c.sourceLength(steps)+1, len(steps)), len(steps)
	for first < last && steps[first].Name == "as" {
		first++
	}
	if last > first {
		if def := c.Steps[steps[last-1].Name]; def != nil && def.Traits.Any(Ends) {
			last--
		}
	}
	return first, last
}

func (c *Planner) expandAliases(steps []program.Step, depth int) []program.Step {
	if len(c.Aliases) == 0 {
		return steps
	}
	var expanded []program.Step
	for _, step := range steps {
		expand, isAlias := c.Aliases[step.Name]
		switch {
		case c.Err != nil:
			return nil
		case !isAlias:
			expanded = append(expanded, step)
		case depth >= c.MaxNesting:
			c.FailAt(step, "%w: the alias expands more than %d deep; does it stand for itself?", limit.ErrExceeded, c.MaxNesting)
		default:
			expansion, err := expand(step.Args)
			if err != nil {
				c.FailAt(step, "%w", err)
			}
			expanded = append(expanded, c.expandAliases(expansion.Steps, depth+1)...)
		}
	}
	return expanded
}

// connect turns a.and().b.or().c into or(and(a, b), c).
func connect(steps []program.Step) []program.Step {
	for _, name := range [...]string{"or", "and"} {
		isInfix := func(s program.Step) bool { return s.Name == name && len(s.Args) == 0 }
		first := slices.IndexFunc(steps, isInfix)
		if first < 0 {
			continue
		}
		joined := steps[first]
		for rest := steps; ; {
			end := slices.IndexFunc(rest, isInfix)
			if end < 0 {
				joined.Args = append(joined.Args, program.ProgramArg(program.Program{Steps: connect(rest)}))
				return []program.Step{joined}
			}
			joined.Args = append(joined.Args, program.ProgramArg(program.Program{Steps: connect(rest[:end])}))
			rest = rest[end+1:]
		}
	}
	return steps
}
