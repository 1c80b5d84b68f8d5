package gremlin

import (
	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/program"
)

// A Program is a traversal as data: the calls that built it, in order. Source steps such as withSack,
// modulators such as by, and terminal steps such as toList are all steps. Programs are shared between
// goroutines, so copy Steps or Args before changing them.
//
//	type Program struct{ Steps []Step }
//
//	func (p Program) Bind(params map[string]any) (Program, error)
//	func (p Program) HasVariables() bool
//	func (p Program) Equal(other Program) bool
//	func (p Program) String() string
//
// Bind replaces each variable by its parameter, converted by [ArgOf]. A parameter is never read as text. A variable
// with no parameter is a [*SyntaxError], and a spare parameter is ignored. A parameter named like a token's short
// form, such as id or max, hides that form; T.id still means the token. Bind also gives datetime() the present time
// and UUID() a random value, so that a parsed program can be reused. HasVariables reports whether Bind has
// anything to do.
//
// Equal compares steps and arguments, wherever they stood in their texts. Values must be of the same kind, and a
// Go function equals only copies of its Arg.
//
// String returns Gremlin text, which parses back to an equal program. What has no text, such as a Go function
// or a node, is put in angle brackets and does not parse.
type Program = program.Program

// A Step is one call.
//
//	type Step struct {
//		Name string
//		Args []Arg
//		Pos  Position // of the name; zero unless the step was parsed
//	}
//
//	func (s Step) String() string // as Gremlin text
type Step = program.Step

// A Strategy is an argument of withStrategies or withoutStrategies.
//
//	type Strategy struct {
//		Name     string // such as "SubgraphStrategy"
//		Settings []Setting
//	}
type Strategy = program.Strategy

// A Setting is a named argument of a strategy.
//
//	type Setting struct {
//		Name string
//		Arg  Arg
//	}
type Setting = program.Setting

// An ArgKind says what an [Arg] holds.
//
//	func (k ArgKind) String() string // names the kind for an error message
type ArgKind = program.ArgKind

// The kinds of argument.
const (
	ArgValue     ArgKind = program.ArgValue     // a literal or a token
	ArgPredicate ArgKind = program.ArgPredicate // a funcs.Predicate
	ArgProgram   ArgKind = program.ArgProgram   // a child traversal
	ArgVariable  ArgKind = program.ArgVariable  // a variable, or a collection or predicate with one inside, until it is bound
	ArgStrategy  ArgKind = program.ArgStrategy  // a Strategy
	ArgFunc      ArgKind = program.ArgFunc      // a Go function
)

// An Arg is an argument of a step. The zero Arg is the value null. An accessor of another kind returns
// its zero value.
//
//	func (a Arg) Kind() ArgKind
//	func (a Arg) Value() graph.Value         // a literal or a token
//	func (a Arg) Predicate() funcs.Predicate
//	func (a Arg) Program() Program           // a child traversal
//	func (a Arg) Strategy() Strategy
//	func (a Arg) Func() any                  // what was given to FuncArg
//	func (a Arg) Equal(other Arg) bool       // as for a Program
//	func (a Arg) String() string             // as Gremlin text
type Arg = program.Arg

// ValueArg returns an argument that is a literal or a token.
func ValueArg(v graph.Value) Arg { return program.ValueArg(v) }

// PredicateArg returns an argument that is a predicate.
func PredicateArg(p funcs.Predicate) Arg { return program.PredicateArg(p) }

// ProgramArg returns an argument that is a child traversal.
func ProgramArg(p Program) Arg { return program.ProgramArg(p) }

// StrategyArg returns an argument that is a strategy.
func StrategyArg(s Strategy) Arg { return program.StrategyArg(s) }

// FuncArg returns an argument that carries a Go function to the step that knows its type.
func FuncArg(f any) Arg { return program.FuncArg(f) }

// ArgOf converts an Arg, a [Program], a [Strategy], a [funcs.Predicate], or whatever [graph.ValueOf] takes,
// which includes a [Token].
func ArgOf(x any) (Arg, error) { return program.ArgOf(x) }
