package gremlin

import (
	"fmt"
	"slices"
	"unicode"

	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/internal/query"
	"github.com/wendgraph/wend/internal/steps"
	"github.com/wendgraph/wend/pipe"
)

var (
	// ErrNoResult means that a traversal which must have a result had none.
	ErrNoResult = steps.ErrNoResult
	// ErrFailStep is wrapped by the error of a traversal in which a gremlin reached fail().
	ErrFailStep = steps.ErrFailStep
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
type Compiler query.Compiler

func (c *Compiler) inner() *query.Compiler { return (*query.Compiler)(c) }

// NewCompiler returns a compiler that knows the built-in steps.
func NewCompiler(options CompilerOptions) *Compiler {
	language := steps.BuiltIn()
	language.NoRewrites, language.AllowIO = options.NoRewrites, options.AllowIO
	language.MaxNesting = pipe.Limits{Nesting: options.MaxNesting}.OrDefault().Nesting
	return (*Compiler)(query.NewCompiler(language))
}

// Compile checks a program, whose variables are bound, and returns its plan. An error names the step,
// and is a *[SyntaxError] if the step was parsed from text. It plans anew each time, where a traversal of
// package wend shares the plans of its database.
func (c *Compiler) Compile(p Program) (*pipe.Plan, error) { return c.inner().Edition().Compile(p) }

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
	var traits plan.Traits
	if step.ReadsPath {
		traits |= plan.ReadsPath
	}
	if step.Writes {
		traits |= plan.Writes
	}
	return c.define(name, step.Pipe != nil, func(l *steps.Language) { l.AddStep(name, traits, step.Pipe) })
}

// DefineAlias adds a step that stands for other steps, which may be aliases too. The name must not be taken.
func (c *Compiler) DefineAlias(name string, expand func(args []Arg) (Program, error)) error {
	return c.define(name, expand != nil, func(l *steps.Language) { l.AddAlias(name, expand) })
}

func (c *Compiler) define(name string, complete bool, add func(*steps.Language)) error {
	return c.inner().Extend(func(l *steps.Language) error {
		switch {
		case !isStepName(name):
			return fmt.Errorf("%q cannot name a step: use letters and digits, a letter first", name)
		case !complete:
			return fmt.Errorf("the step %s is defined without its function", name)
		case slices.Contains(l.StepNames(), name):
			return fmt.Errorf("there is a step named %s already", name)
		}
		add(l)
		return nil
	})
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
	_ = c.inner().Extend(func(l *steps.Language) error {
		l.Rewrites = append(slices.Clip(l.Rewrites), rewrite)
		return nil
	})
}

// StepNames returns the name of every step and modulator that the compiler knows, sorted.
func (c *Compiler) StepNames() []string { return c.inner().Edition().StepNames() }

// StepNames returns the name of every built-in step and modulator, sorted.
func StepNames() []string { return steps.BuiltIn().StepNames() }
