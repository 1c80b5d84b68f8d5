// Package steps declares Gremlin's steps and turns each into pipes.
//
// Each family of steps has a file, such as filter.go, with its part of the table in table.go and its compile
// functions. What a family needs at run time stands beside it under a longer name, such as match_solver.go.
// compile.go takes the ops that package plan has decided on, and calls the compile function of each.
package steps

import (
	"maps"

	"github.com/wendgraph/wend/internal/analytics/catalog"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/pipe"
)

// A Language is the steps that programs may use, with the settings for compiling them. Once it is in use it does
// not change: to add to it, change a copy.
type Language struct {
	plan.Config
	AllowIO bool // the io step may read and write files

	table      family                   // has the names of Config.Steps
	algorithms map[string]catalog.Entry // that call runs
}

var builtInDefs = func() map[string]*plan.Def {
	defs := make(map[string]*plan.Def, len(builtIn))
	for name, def := range builtIn {
		defs[name] = def.forPlanner()
	}
	return defs
}()

// BuiltIn returns the language of the built-in steps.
func BuiltIn() *Language {
	return &Language{Config: plan.Config{Steps: builtInDefs}, table: builtIn, algorithms: catalog.BuiltIn}
}

// AddStep adds a user's step. Beyond the given traits, the planner assumes the worst of it.
func (l *Language) AddStep(name string, traits plan.Traits, pipeFor func([]program.Arg) (pipe.Pipe, error)) {
	def := &stepDef{arity: plan.AtLeast(0), traits: traits | plan.Remembers | plan.HasEffect | plan.AddsBaggage}
	def.compile = func(s *call) {
		if s.needsOwnPlan() {
			return
		}
		switch p, err := pipeFor(s.Args); {
		case err != nil:
			s.Fail("%w", err)
		case p == nil:
			s.Fail("its definition returned no pipe")
		default:
			s.emit(p)
		}
	}
	l.table, l.Steps = withEntry(l.table, name, def), withEntry(l.Steps, name, def.forPlanner())
}

// AddAlias adds a step that stands for other steps.
func (l *Language) AddAlias(name string, expand func([]program.Arg) (program.Program, error)) {
	l.Aliases = withEntry(l.Aliases, name, expand)
}

// withEntry leaves m as it is, since copies of a language share their maps.
func withEntry[V any](m map[string]V, name string, v V) map[string]V {
	grown := make(map[string]V, len(m)+1)
	maps.Copy(grown, m)
	grown[name] = v
	return grown
}
