package gremlin

import (
	"cmp"
	"slices"
	"strings"
)

// An op is a step with its modulators and its declaration. Its Name is its key in the table, and its
// Args are without any Scope.
type op struct {
	Step
	mods   []Step
	before int // how many of mods stood before the step, as emit may before repeat
	def    *stepDef
	traits traits // with those that it has from its children
}

// The suffixes of a step's other forms in the table.
const (
	localSuffix = "(local)"
	argsSuffix  = "(...)"
)

func displayName(name string) string {
	name, _, _ = strings.Cut(name, "(")
	return strings.TrimPrefix(name, "~")
}

// text returns the step with its modulators.
func (o op) text() string {
	step := o.Step
	step.Name = displayName(step.Name)
	const longest = 4 << 10
	return strings.TrimPrefix(brief(Program{append([]Step{step}, o.mods...)}.appendText, longest), ".")
}

func (o op) is(names ...string) bool { return slices.Contains(names, o.Name) }

// modulators returns those of one name.
func (o op) modulators(name string) (found []Step) {
	for _, mod := range o.mods {
		if mod.Name == name {
			found = append(found, mod)
		}
	}
	return found
}

func (o op) isPlainDedup() bool { return o.is("dedup") && len(o.Args)+len(o.mods) == 0 }

// derive returns another step in this one's place, for a rewrite.
func (o op) derive(name string, args ...Arg) op {
	def := stepTable[name]
	return op{Step: Step{Name: name, Args: args, Pos: o.Pos}, def: def, traits: def.traits}
}

func traitsOf(ops []op) (all traits) {
	for _, o := range ops {
		all |= o.traits
	}
	return all
}

// group finds each step's declaration and gives it its modulators. It returns nothing after an error.
func (c *compilation) group(steps []Step) []op {
	ops := make([]op, 0, len(steps))
	var early []Step // modulators that wait for their repeat
	host := -1       // the last op but for marks, which a modulator passes over
	for _, step := range steps {
		switch {
		case len(early) == 0 && host >= 0 && ops[host].accepts(step, host == len(ops)-1):
			ops[host].mods = append(ops[host].mods, step)
		case slices.Contains(repeatModulators, step.Name):
			early = append(early, step)
		case len(early) > 0 && step.Name != "repeat":
			c.failAt(early[0], "%s", noRepeat)
		default:
			o := c.declare(step)
			o.mods, o.before, early = early, len(early), nil
			if ops = append(ops, o); !o.is("as") {
				host = len(ops) - 1
			}
		}
		if c.err != nil {
			return nil
		}
	}
	if len(early) > 0 {
		c.failAt(early[0], "%s", noRepeat)
		return nil
	}
	for i := range ops {
		ops[i].traits = c.stepTraits(ops[i].def, ops[i].Step)
		if c.joinsTests(ops[i].Step, 0) {
			ops[i].traits |= testsObject
		}
		for _, mod := range ops[i].mods {
			ops[i].traits |= c.stepTraits(ops[i].def, mod)
		}
	}
	return ops
}

// joinsTests reports whether a step is a connective whose children, down to a few levels, only test objects.
func (c *compilation) joinsTests(step Step, depth int) bool {
	const deepest = 4
	onlyTests := func(inner Step) bool {
		_, def := c.lookup(inner)
		return def != nil && def.traits.any(testsObject) || c.joinsTests(inner, depth+1)
	}
	return depth < deepest && slices.Contains([]string{"and", "or", "not", "filter"}, step.Name) &&
		every(step.Args, func(arg Arg) bool { return arg.Kind() == ArgProgram && every(arg.Program().Steps, onlyTests) })
}

// accepts reports whether a step modulates o. One that is also a step of its own must follow directly.
func (o op) accepts(step Step, directly bool) bool {
	if !slices.Contains(o.def.modulators, step.Name) {
		return false
	}
	if o.is("repeat") {
		return !slices.ContainsFunc(o.mods, func(mod Step) bool { return (mod.Name == "emit") == (step.Name == "emit") })
	}
	if step.Name == "to" && len(step.Args) > 0 && tokenClass(step.Args[0]) == "Direction" {
		return false // the step to(Direction), and not the modulator
	}
	return directly || step.Name != "property" || o.joinsCreation(step)
}

// lookup returns a step under its name in the table, and its declaration if there is one.
func (c *compilation) lookup(step Step) (Step, *stepDef) {
	step.Name = cmp.Or(synonyms[step.Name], step.Name)
	if len(step.Args) > 0 && tokenClass(step.Args[0]) == "Scope" && stepTable[step.Name+localSuffix] != nil {
		if isToken(step.Args[0], Local) {
			step.Name += localSuffix
		}
		step.Args = step.Args[1:]
	}
	def := stepTable[step.Name]
	if def != nil && def.arity.most == 0 && len(step.Args) > 0 && stepTable[step.Name+argsSuffix] != nil {
		step.Name += argsSuffix
		def = stepTable[step.Name]
	}
	if def == nil {
		def, _ = c.pipes.Load(step.Name)
	}
	return step, def
}

func (c *compilation) declare(written Step) op {
	step, def := c.lookup(written)
	if def == nil || strings.HasSuffix(written.Name, ")") {
		c.unknown(written)
		return op{}
	}
	c.checkArgs(step, def.arity)
	return op{Step: step, def: def}
}

func (c *compilation) checkArgs(step Step, want arity) bool {
	if n := len(step.Args); n < want.least || n > want.most {
		c.failAt(step, "takes %s, not %d", want, n)
		return false
	}
	for _, arg := range step.Args {
		if arg.Kind() == ArgVariable {
			c.failAt(step, "%s has a variable that is not bound", arg)
		} else if arg.Kind() == ArgPredicate && arg.Predicate().Err() != nil {
			c.failAt(step, "%w", arg.Predicate().Err())
		}
	}
	return c.err == nil
}

// stepTraits returns the traits of a step, or of one of its modulators, with those from its children.
func (c *compilation) stepTraits(def *stepDef, step Step) traits {
	all := def.traits
	for i, arg := range step.Args {
		passed := inherited
		if def.traits.any(sharesChildren) && sharesInput(step, i) {
			passed |= remembers
		}
		all |= c.programTraits(arg.Program()) & passed
	}
	return all
}

// sharesInput tells an arm or a body from a child that only decides where each gremlin goes.
func sharesInput(step Step, arg int) bool {
	switch step.Name {
	case "until", "emit", "branch":
		return false
	case "choose":
		return arg > 0
	case "option":
		return arg == len(step.Args)-1
	}
	return true
}

// A stepsKey identifies a child by its place in memory.
type stepsKey struct {
	first *Step
	count int
}

// programTraits remembers its answers for the deeper children, since each level above them asks again.
func (c *compilation) programTraits(p Program) (all traits) {
	if len(p.Steps) == 0 {
		return 0
	}
	key := stepsKey{&p.Steps[0], len(p.Steps)}
	if known, ok := c.childTraits[key]; ok {
		return known
	}
	before := c.analysed
	c.analysed += len(p.Steps)
	host := new(stepDef)
	for _, step := range p.Steps {
		if _, def := c.lookup(step); def != nil {
			host = def
		}
		all |= c.stepTraits(host, step)
	}
	const worthRemembering = 32
	if c.analysed-before > worthRemembering {
		if c.childTraits == nil {
			c.childTraits = map[stepsKey]traits{}
		}
		c.childTraits[key] = all
	}
	return all
}
