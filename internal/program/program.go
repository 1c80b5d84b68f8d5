// Package program holds a traversal as data, between the phases that make it (the parser, Go calls, the wire) and
// those that compile it.
//
// Package gremlin gives its types to users under the same names. So their exported fields and methods are public
// API, and what only the engine needs is a function here.
package program

import (
	"slices"

	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/sharing/param"
)

// A Program is a traversal as data: the calls that built it, in order. Source steps such as withSack,
// modulators such as by, and terminal steps such as toList are all steps.
//
// Programs are shared between goroutines, so copy Steps or Args before changing them.
type Program struct{ Steps []Step }

// A Step is one call.
type Step struct {
	Name string
	Args []Arg
	Pos  Position // of the name; zero unless the step was parsed
}

// A Strategy is an argument of withStrategies or withoutStrategies.
type Strategy struct {
	Name     string // such as "SubgraphStrategy"
	Settings []Setting
}

// A Setting is a named argument of a strategy.
type Setting struct {
	Name string
	Arg  Arg
}

// An ArgKind says what an [Arg] holds.
type ArgKind uint8

// The kinds of argument.
const (
	ArgValue     ArgKind = iota // a literal or a token
	ArgPredicate                // a funcs.Predicate
	ArgProgram                  // a child traversal
	ArgVariable                 // a variable, or a collection or predicate with one inside, until it is bound
	ArgStrategy                 // a Strategy
	ArgFunc                     // a Go function
)

var argKindNames = [...]string{"value", "predicate", "traversal", "variable", "strategy", "Go function"}

// String names the kind for an error message.
func (k ArgKind) String() string {
	if int(k) >= len(argKindNames) {
		return "invalid"
	}
	return argKindNames[k]
}

// An Arg is an argument of a step. The zero Arg is the value null. An accessor of another kind returns
// its zero value.
type Arg struct {
	_         [0]func() // use Equal, and not ==
	kind      ArgKind
	unbound   bool // there is a template here or further down
	value     graph.Value
	predicate funcs.Predicate
	rest      *argRest
}

// argRest is what few arguments have. It is apart so that a query, which may be built anew for each run, is small.
type argRest struct {
	program   Program
	strategy  *Strategy
	goFunc    *any
	template  *template
	parameter *param.Parameter // in place of value or predicate, while a shared plan is made
}

var noRest argRest

// more returns the fields that few arguments have, for reading.
func (a Arg) more() *argRest {
	if a.rest == nil {
		return &noRest
	}
	return a.rest
}

// ValueArg returns an argument that is a literal or a token.
func ValueArg(v graph.Value) Arg { return Arg{value: v} }

// PredicateArg returns an argument that is a predicate.
func PredicateArg(p funcs.Predicate) Arg { return Arg{kind: ArgPredicate, predicate: p} }

// ProgramArg returns an argument that is a child traversal.
func ProgramArg(p Program) Arg { //nolint:revive // it is named for its kind, as the others are
	return Arg{kind: ArgProgram, rest: &argRest{program: p}, unbound: p.HasVariables()}
}

// StrategyArg returns an argument that is a strategy.
func StrategyArg(s Strategy) Arg {
	s.Settings = slices.Clone(s.Settings)
	unbound := slices.ContainsFunc(s.Settings, func(setting Setting) bool { return setting.Arg.unbound })
	return Arg{kind: ArgStrategy, rest: &argRest{strategy: &s}, unbound: unbound}
}

// FuncArg returns an argument that carries a Go function to the step that knows its type.
func FuncArg(f any) Arg { return Arg{kind: ArgFunc, rest: &argRest{goFunc: &f}} }

// ArgOf converts an Arg, a [Program], a [Strategy], a [funcs.Predicate], or whatever [graph.ValueOf] takes,
// which includes a [Token].
func ArgOf(x any) (arg Arg, err error) {
	err = SetArg(&arg, x)
	return arg, err
}

// SetArg is [ArgOf] in place. Copying an Arg from one call to the next takes longer than converting most values.
func SetArg(arg *Arg, x any) (err error) {
	switch x := x.(type) {
	case Arg:
		*arg = x
	case Program:
		*arg = ProgramArg(x)
	case Strategy:
		*arg = StrategyArg(x)
	case funcs.Predicate:
		*arg = PredicateArg(x)
	default:
		*arg = Arg{}
		arg.value, err = graph.ValueOf(x)
	}
	return err
}

// Kind returns what the argument holds.
func (a Arg) Kind() ArgKind { return a.kind }

// Value returns a literal or a token.
func (a Arg) Value() graph.Value {
	if a.more().parameter != nil && a.kind == ArgValue {
		return a.more().parameter.Pin().Value
	}
	return a.value
}

// Predicate returns a predicate.
func (a Arg) Predicate() funcs.Predicate {
	if a.more().parameter != nil && a.kind == ArgPredicate {
		return a.more().parameter.Pin().Predicate
	}
	return a.predicate
}

// Program returns a child traversal.
func (a Arg) Program() Program { return a.more().program }

// Strategy returns a strategy.
func (a Arg) Strategy() Strategy {
	if a.more().strategy == nil {
		return Strategy{}
	}
	return Strategy{a.more().strategy.Name, slices.Clone(a.more().strategy.Settings)}
}

// Func returns the Go function given to [FuncArg].
func (a Arg) Func() any {
	if a.more().goFunc == nil {
		return nil
	}
	return *a.more().goFunc
}

// Equal reports whether two programs have the same steps and arguments, wherever they stood in their texts.
// Values must be of the same kind, and a Go function equals only copies of its Arg.
func (p Program) Equal(other Program) bool {
	return slices.EqualFunc(p.Steps, other.Steps, func(a, b Step) bool {
		return a.Name == b.Name && slices.EqualFunc(a.Args, b.Args, Arg.Equal)
	})
}

// Equal reports whether two arguments are the same, as in [Program.Equal].
func (a Arg) Equal(other Arg) bool {
	if a.kind != other.kind {
		return false
	}
	switch a.kind {
	case ArgVariable:
		return a.more().template.written.Equal(other.more().template.written)
	case ArgStrategy:
		return a.more().strategy.Name == other.more().strategy.Name &&
			slices.EqualFunc(a.more().strategy.Settings, other.more().strategy.Settings, func(x, y Setting) bool {
				return x.Name == y.Name && x.Arg.Equal(y.Arg)
			})
	}
	return a.Value().Equal(other.Value()) && a.Predicate().Equal(other.Predicate()) &&
		a.more().program.Equal(other.more().program) && a.more().goFunc == other.more().goFunc
}
