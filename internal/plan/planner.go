// Package plan decides how a program will run. It makes no pipes: package steps does that, from what is decided here.
//
// A [Planner] takes a program through these stages:
//
//  1. [Planner.Normalize] expands aliases, nests infix and() and or(), and applies the strategies.
//  2. [Planner.Ops] finds each step's [Def] and gives it its modulators, so order().by('age') becomes one [Op].
//  3. [Planner.Rewrite] replaces ops by others that give the same rows sooner.
//
// The last two apply to one pipeline at a time. A child has its turn when the step that holds it is compiled.
package plan

import (
	"fmt"

	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/internal/sharing/param"
	"github.com/wendgraph/wend/pipe"
)

// A Config is the language that a planner knows, and how it plans. Planners share it, and do not change it.
type Config struct {
	Steps    map[string]*Def // by the names that [Def] describes
	Aliases  map[string]func([]program.Arg) (program.Program, error)
	Rewrites []func(program.Program) program.Program // the user's

	NoRewrites bool // turns off the built-in ones
	MaxNesting int
}

// A Planner is the state of planning one program. The first error stands, and planning goes on
// harmlessly after it, so that steps need not check.
type Planner struct {
	*Config
	Err        error
	RunOptions pipe.Options
	// IsEffect reports whether a name is that of a side effect, which hides a mark of that name.
	IsEffect func(name string) bool
	// IsEmptyEffect reports whether it is that of one to which no withSideEffect() gives a first value.
	IsEmptyEffect func(name string) bool
	Interleaved   bool // the program reads what it writes, so its steps say where the barriers are, and the graph can change between two rows
	HasBaggage    bool // gremlins may have marks or sacks by the step being compiled
	Expanded      bool // the program has been through Expand already

	// Shared says that the plan is to serve other values too. See package param. Guards are then the conditions on
	// those: a query that fails one is compiled by itself, which gives its error.
	Shared bool
	Guards []func(*param.Values) bool

	// What the program's strategies ask for.
	strategies   []strategyCall
	noInfix      bool           // and() and or() without arguments do not join their two sides
	Productive   bool           // a by() without a value gives null, and does not drop the gremlin
	Seed         *int64         // of the random steps
	VisibleProps []program.Step // the filter on the props of nodes

	// What patterns need to know of the whole program.
	anyBaggage bool // a step gives gremlins marks or sacks
	anyMerging bool // and another merges gremlins by those
	fromScan   bool // it starts with V() or E() without IDs, and so may run on several cores

	childTraits map[stepsKey]Traits
	analysed    int // steps whose traits were looked up
}

// Expand is the part of [Planner.Normalize] that calls the user's aliases and rewrites.
func (c *Planner) Expand(p program.Program) program.Program {
	c.readStrategies(p.Steps[:c.sourceLength(p.Steps)]) // one of them turns infix and() and or() off
	return program.Program{Steps: c.normalize(p.Steps, 0)}
}

// Normalize returns the steps of a whole program in the form that [Planner.Ops] takes.
func (c *Planner) Normalize(p program.Program) []program.Step {
	if !c.Expanded {
		p = c.Expand(p)
	}
	return c.applyStrategies(p.Steps)
}

// FailAt records an error at a step, unless there is one already.
func (c *Planner) FailAt(step program.Step, format string, args ...any) {
	if c.Err == nil {
		c.Err = step.Pos.Errorf("%s(): %w", DisplayName(step.Name), fmt.Errorf(format, args...))
	}
}

// A Placement says where a pipeline stands.
type Placement struct {
	Top       bool // it is the program itself, and no child
	AtStart   bool // its input is the one gremlin that starts a run
	OnlyFirst bool // it is a child of which only the first result is read
}
