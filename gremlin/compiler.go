package gremlin

import (
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"unicode"

	"github.com/puzpuzpuz/xsync/v3"

	"github.com/wendgraph/wend/pipe"
)

// CompilerOptions configure a [Compiler].
type CompilerOptions struct {
	// NoRewrites turns the built-in rewrites off. They change speed, and no result.
	NoRewrites bool
	// AllowIO lets the io step read and write files.
	AllowIO bool
	// MaxNesting is how deeply children may nest. See [Parser].
	MaxNesting int
}

// A Compiler turns programs into plans. It is safe for concurrent use.
type Compiler struct {
	options CompilerOptions
	pipes   *xsync.MapOf[string, *stepDef]
	aliases *xsync.MapOf[string, func([]Arg) (Program, error)]

	defining sync.Mutex
	rewrites atomic.Pointer[[]func(Program) Program]
	revision atomic.Uint64
}

// NewCompiler returns a compiler that knows the built-in steps.
func NewCompiler(options CompilerOptions) *Compiler {
	options.MaxNesting = pipe.Limits{Nesting: options.MaxNesting}.OrDefault().Nesting
	c := &Compiler{
		options: options,
		pipes:   xsync.NewMapOf[string, *stepDef](),
		aliases: xsync.NewMapOf[string, func([]Arg) (Program, error)](),
	}
	c.rewrites.Store(new([]func(Program) Program))
	return c
}

// Compile checks a program, whose variables are bound, and returns its plan. An error names the step,
// and is a *[SyntaxError] if the step was parsed from text.
func (c *Compiler) Compile(p Program) (*pipe.Plan, error) {
	unit := &compilation{Compiler: c}
	pipes := unit.program(p)
	if unit.err != nil {
		return nil, unit.err
	}
	return pipe.NewPlan(pipes, unit.plan), nil
}

// A CustomStep is a step of your own that becomes a pipe. The planner assumes the worst of it:
// that it remembers its input and has effects.
type CustomStep struct {
	// Pipe returns the pipe for the arguments of one use.
	Pipe func(args []Arg) (pipe.Pipe, error)
	// ReadsPath and Writes declare that the pipe reads gremlins' paths, and that it changes the graph.
	ReadsPath, Writes bool
}

// DefineStep adds a step, for Go and for text. The name must not be taken.
func (c *Compiler) DefineStep(name string, step CustomStep) error {
	def := &stepDef{arity: atLeast(0), traits: remembers | hasEffect | loads, compile: func(s *call) {
		if p, err := step.Pipe(s.Args); err != nil {
			s.fail("%w", err)
		} else if p == nil {
			s.fail("its definition returned no pipe")
		} else {
			s.emit(p)
		}
	}}
	if step.ReadsPath {
		def.traits |= readsPath
	}
	if step.Writes {
		def.traits |= writes
	}
	return c.define(name, step.Pipe != nil, func() { c.pipes.Store(name, def) })
}

// DefineAlias adds a step that stands for other steps, which may be aliases too. The name must not be taken.
func (c *Compiler) DefineAlias(name string, expand func(args []Arg) (Program, error)) error {
	return c.define(name, expand != nil, func() { c.aliases.Store(name, expand) })
}

func (c *Compiler) define(name string, complete bool, store func()) error {
	c.defining.Lock()
	defer c.defining.Unlock()
	switch {
	case !isStepName(name):
		return fmt.Errorf("%q cannot name a step: use letters and digits, a letter first", name)
	case !complete:
		return fmt.Errorf("the step %s is defined without its function", name)
	case slices.Contains(c.StepNames(), name):
		return fmt.Errorf("there is a step named %s already", name)
	}
	store()
	c.revision.Add(1)
	return nil
}

func isStepName(name string) bool {
	for i, r := range name {
		if !unicode.IsLetter(r) && (i == 0 || r != '_' && !unicode.IsDigit(r)) {
			return false
		}
	}
	return name != ""
}

// AddRewrite adds a function that is given every program, and each of its children, once aliases are
// expanded and before the built-in rewrites. It must not change the slices of the program that it is given.
func (c *Compiler) AddRewrite(rewrite func(Program) Program) {
	if rewrite == nil {
		return
	}
	c.defining.Lock()
	defer c.defining.Unlock()
	c.rewrites.Store(new(append(slices.Clip(*c.rewrites.Load()), rewrite)))
	c.revision.Add(1)
}

// Revision changes whenever a step, an alias or a rewrite is added, so that a cache can drop its plans.
func (c *Compiler) Revision() uint64 { return c.revision.Load() }

// StepNames returns the name of every step and modulator that the compiler knows, sorted.
func (c *Compiler) StepNames() []string {
	names := StepNames()
	for name := range c.pipes.Range {
		names = append(names, name)
	}
	for name := range c.aliases.Range {
		names = append(names, name)
	}
	slices.Sort(names)
	return names
}
