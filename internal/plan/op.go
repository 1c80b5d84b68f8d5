package plan

import (
	"cmp"
	"slices"
	"strings"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/program"
)

// An Op is a step with its modulators and its declaration. Its Name is its key in the table, and its
// Args are without any Scope.
type Op struct {
	program.Step
	Mods       []program.Step
	ModsBefore int // how many of Mods stood before the step, as emit may before repeat
	Def        *Def
	Traits     Traits // with those that it has from its children

	consumer *Consumer // of a repeat, once it is fixed
}

// The suffixes of a step's other forms in the table.
const (
	LocalSuffix = "(local)"
	argsSuffix  = "(...)"
)

// DisplayName returns the name by which users know a step of the table.
func DisplayName(name string) string {
	name, _, _ = strings.Cut(name, "(")
	return strings.TrimPrefix(name, "~")
}

// Describe returns the step with its modulators.
func (o Op) Describe() string {
	step := o.Step
	step.Name = DisplayName(step.Name)
	const longest = 4 << 10
	return strings.TrimPrefix(program.Brief(program.Program{Steps: append([]program.Step{step}, o.Mods...)}, longest), ".")
}

// Is reports whether the op has one of these names.
func (o Op) Is(names ...string) bool { return slices.Contains(names, o.Name) }

// Modulators returns those of one name.
func (o Op) Modulators(name string) (found []program.Step) {
	for _, mod := range o.Mods {
		if mod.Name == name {
			found = append(found, mod)
		}
	}
	return found
}

// onlyFilters reports whether a step keeps or drops each gremlin by itself, and leaves it as it is.
func (o Op) onlyFilters() bool {
	return o.Traits.Any(TestsObject) || o.Is(childFilters...) || o.Is("~same")
}

// endsByTestingCount reports whether the last two steps are count().is(p).
func endsByTestingCount(ops []Op) bool {
	n := len(ops)
	return n >= 2 && ops[n-2].Is("count") && ops[n-1].Is("is")
}

func (o Op) isPlainDedup() bool { return o.Is("dedup") && len(o.Args)+len(o.Mods) == 0 }

// Derive returns another step in this one's place, for a rewrite.
func (c *Planner) Derive(o Op, name string, args ...program.Arg) Op {
	def := c.Steps[name]
	return Op{Step: program.Step{Name: name, Args: args, Pos: o.Pos}, Def: def, Traits: def.Traits}
}

// opsOf returns the op of one step that a rewrite adds, or nothing after an error.
func (c *Planner) opsOf(name string, args ...program.Arg) []Op {
	return c.Ops([]program.Step{program.StepOf(name, args...)})
}

func textArg(text string) program.Arg { return program.ValueArg(graph.String(text)) }

// TraitsOf returns the traits that any of some ops has.
func TraitsOf(ops []Op) (all Traits) {
	for _, o := range ops {
		all |= o.Traits
	}
	return all
}

// Ops finds each step's declaration and gives it its modulators. It returns nothing after an error.
//
// A modulator belongs to the last step before it that is not an as(). Those of repeat may also stand before it.
// So emit().repeat(out()).times(2).order().as('a').by('age') is three ops: repeat with emit and times, order
// with by, and as.
func (c *Planner) Ops(steps []program.Step) []Op {
	ops := make([]Op, 0, len(steps))
	var early []program.Step // modulators that wait for their repeat
	host := -1               // the op that a modulator here would belong to
	for _, step := range steps {
		switch {
		case len(early) == 0 && host >= 0 && ops[host].accepts(step, host == len(ops)-1):
			ops[host].Mods = append(ops[host].Mods, step)
		case slices.Contains(RepeatModulators, step.Name):
			early = append(early, step)
		case len(early) > 0 && step.Name != "repeat":
			c.FailAt(early[0], "%s", noRepeat)
		default:
			o := c.declare(step)
			o.Mods, o.ModsBefore, early = early, len(early), nil
			ops = append(ops, o)
			if !o.Is("as") {
				host = len(ops) - 1
			}
		}
		if c.Err != nil {
			return nil
		}
	}
	if len(early) > 0 {
		c.FailAt(early[0], "%s", noRepeat)
		return nil
	}
	for i := range ops {
		ops[i].Traits = c.StepTraits(ops[i].Def, ops[i].Step)
		if c.joinsTests(ops[i].Step, 0) {
			ops[i].Traits |= TestsObject
		}
		for _, mod := range ops[i].Mods {
			ops[i].Traits |= c.StepTraits(ops[i].Def, mod)
		}
	}
	return ops
}

// joinsTests reports whether a step such as or(has(...), not(has(...))) only combines tests of the object.
// It looks a few levels down, and no further.
func (c *Planner) joinsTests(step program.Step, depth int) bool {
	const deepest = 4
	onlyTests := func(inner program.Step) bool {
		_, def := c.lookup(inner)
		return def != nil && def.Traits.Any(TestsObject) || c.joinsTests(inner, depth+1)
	}
	return depth < deepest && slices.Contains([]string{"and", "or", "not", "filter"}, step.Name) &&
		slice.Every(step.Args, func(arg program.Arg) bool {
			return arg.Kind() == program.ArgProgram && slice.Every(arg.Program().Steps, onlyTests)
		})
}

// accepts reports whether a step modulates o. directly says that no as() stands between them, which matters for
// property(), since that is also a step of its own.
func (o Op) accepts(step program.Step, directly bool) bool {
	if !slices.Contains(o.Def.Modulators, step.Name) {
		return false
	}
	if o.Is("repeat") {
		return !slices.ContainsFunc(o.Mods, func(mod program.Step) bool { return (mod.Name == "emit") == (step.Name == "emit") })
	}
	if step.Name == "to" && len(step.Args) > 0 && program.TokenClass(step.Args[0]) == "Direction" {
		return false // the step to(Direction), and not the modulator
	}
	return directly || step.Name != "property" || o.joinsCreation(step)
}

// lookup returns a step under its name in the table, and its declaration if there is one.
func (c *Planner) lookup(step program.Step) (program.Step, *Def) {
	step.Name = cmp.Or(Synonyms[step.Name], step.Name)
	if len(step.Args) > 0 && program.TokenClass(step.Args[0]) == "Scope" && c.Steps[step.Name+LocalSuffix] != nil {
		if program.IsToken(step.Args[0], program.Local) {
			step.Name += LocalSuffix
		}
		step.Args = step.Args[1:]
	}
	def := c.Steps[step.Name]
	if def != nil && def.Arity.most == 0 && len(step.Args) > 0 && c.Steps[step.Name+argsSuffix] != nil {
		step.Name += argsSuffix
		def = c.Steps[step.Name]
	}
	return step, def
}

func (c *Planner) declare(written program.Step) Op {
	step, def := c.lookup(written)
	if def == nil || strings.HasSuffix(written.Name, ")") {
		c.unknown(written)
		return Op{}
	}
	c.CheckArgs(step, def.Arity)
	return Op{Step: step, Def: def}
}

// CheckArgs fails the plan and returns false if a step has the wrong number of arguments, or one without a value.
func (c *Planner) CheckArgs(step program.Step, want Arity) bool {
	if n := len(step.Args); n < want.least || n > want.most {
		c.FailAt(step, "takes %s, not %d", want, n)
		return false
	}
	for _, arg := range step.Args {
		if arg.Kind() == program.ArgVariable {
			c.FailAt(step, "%s has a variable that is not bound", arg)
		} else if err := program.PredicateErr(arg); err != nil {
			c.FailAt(step, "%w", err)
		}
	}
	return c.Err == nil
}

// StepTraits returns the traits of a step, or of one of its modulators, with those from its children.
func (c *Planner) StepTraits(def *Def, step program.Step) Traits {
	all := def.Traits
	for i, arg := range step.Args {
		passed := inherited
		if def.Traits.Any(SharesChildren) && SharesInput(step, i) {
			passed |= Remembers
		}
		all |= c.programTraits(arg.Program()) & passed
	}
	return all
}

// SharesInput tells an arm or a body from a child that only decides where each gremlin goes.
func SharesInput(step program.Step, arg int) bool {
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
	first *program.Step
	count int
}

// programTraits remembers its answers for the deeper children, since each level above them asks again.
func (c *Planner) programTraits(p program.Program) (all Traits) {
	if len(p.Steps) == 0 {
		return 0
	}
	key := stepsKey{&p.Steps[0], len(p.Steps)}
	if known, ok := c.childTraits[key]; ok {
		return known
	}
	before := c.analysed
	c.analysed += len(p.Steps)
	host := new(Def)
	for _, step := range p.Steps {
		if _, def := c.lookup(step); def != nil {
			host = def
		}
		all |= c.StepTraits(host, step)
	}
	const worthRemembering = 32
	if c.analysed-before > worthRemembering {
		if c.childTraits == nil {
			c.childTraits = map[stepsKey]Traits{}
		}
		c.childTraits[key] = all
	}
	return all
}

// joinsCreation reports whether a property step belongs to the addV or addE before it even past a mark.
// Only one whose traversals start from the new element could read that mark.
func (o Op) joinsCreation(step program.Step) bool {
	plain := len(step.Args) == 2 && program.TokenClass(step.Args[0]) != "Cardinality"
	hasChild := slices.ContainsFunc(step.Args, func(a program.Arg) bool { return a.Kind() != program.ArgValue })
	return o.Is("addE") || o.Is("addV") && (plain || !hasChild)
}

// ElementKind returns what the step V or E scans.
func ElementKind(o Op) graph.Kind {
	if o.Is("E") {
		return graph.KindEdge
	}
	return graph.KindNode
}

// Written returns the step that the op was made from, without its modulators.
func (o Op) Written() program.Step {
	step := o.Step
	if strings.HasSuffix(step.Name, LocalSuffix) {
		step.Args = append([]program.Arg{program.ValueArg(program.Local.Value())}, step.Args...)
	}
	step.Name, _, _ = strings.Cut(step.Name, "(")
	return step
}

// StepsOf turns ops back into the steps that they were made from.
func StepsOf(ops []Op) (steps []program.Step) {
	for _, o := range ops {
		steps = append(append(append(steps, o.Mods[:o.ModsBefore]...), o.Written()), o.Mods[o.ModsBefore:]...)
	}
	return steps
}
