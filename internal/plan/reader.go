package plan

import (
	"slices"

	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/internal/values/kinds"
)

// A Reader reads the arguments of one step. Given a wrong one, its methods record the error, with the step's
// name and place, and return something harmless.
type Reader struct {
	Op
	*Planner
}

// Read returns a reader of an op's arguments.
func (c *Planner) Read(o Op) *Reader { return &Reader{Op: o, Planner: c} }

// Fail records an error at the step.
func (s *Reader) Fail(format string, args ...any) { s.FailAt(s.Step, format, args...) }

// Expected records that an argument is not what it should be.
func (s *Reader) Expected(what string, got program.Arg) { s.Fail("expected %s, not %.80s", what, got) }

// LongestDescription is where the text that describes a step is cut.
const LongestDescription = 200

// String describes the call for its pipe.
func (s *Reader) String() string {
	shown := s.Step
	shown.Name = DisplayName(s.Name)
	return program.Brief(shown, LongestDescription)
}

// Value reads a literal or a token.
func (s *Reader) Value(arg program.Arg) graph.Value {
	if arg.Kind() != program.ArgValue {
		s.Expected("a value", arg)
	}
	return arg.Value()
}

// Values is Value for each argument.
func (s *Reader) Values(args []program.Arg) []graph.Value { return slice.Map(args, s.Value) }

// Unpacked is Values, where a list or set stands for its items.
func (s *Reader) Unpacked(args []program.Arg) (values []graph.Value) {
	for _, v := range s.Values(args) {
		if kinds.IsCollection(v) {
			values = slices.AppendSeq(values, v.Items())
		} else {
			values = append(values, v)
		}
	}
	return values
}

// Text reads a string.
func (s *Reader) Text(arg program.Arg) string {
	if !program.IsText(arg) {
		s.Expected("a string", arg)
	}
	return arg.Value().Text()
}

// Texts is Text for each argument.
func (s *Reader) Texts(args []program.Arg) []string { return slice.Map(args, s.Text) }

// Integer reads an integer that fits in 64 bits.
func (s *Reader) Integer(arg program.Arg) int64 {
	if n := arg.Value().BigInt(); n != nil && n.IsInt64() {
		return n.Int64()
	}
	s.Expected("a 64-bit integer", arg)
	return 0
}

// Predicate reads a predicate, or a value, which stands for eq of it.
func (s *Reader) Predicate(arg program.Arg) funcs.Predicate {
	if arg.Kind() == program.ArgPredicate {
		return arg.Predicate()
	}
	return funcs.New(funcs.OpEq, s.Value(arg))
}

// Token reads a token of a class such as "Direction".
func (s *Reader) Token(arg program.Arg, class string) program.Token {
	if program.TokenClass(arg) != class {
		s.Expected("a "+class+" token", arg)
	}
	return program.Token(arg.Value().Text())
}

// ChildOps reads a child traversal.
func (s *Reader) ChildOps(arg program.Arg) []Op {
	if arg.Kind() != program.ArgProgram {
		s.Expected("a traversal", arg)
	}
	return s.Ops(arg.Program().Steps)
}

// Boolean reads true or false.
func (s *Reader) Boolean(arg program.Arg) bool {
	if arg.Value().Kind() != graph.KindBool {
		s.Expected("true or false", arg)
	}
	return arg.Value().Bool()
}

// Count reads an integer that is not negative.
func (s *Reader) Count(arg program.Arg) int64 {
	n := s.Integer(arg)
	if n < 0 {
		s.Expected("a count that is not negative", arg)
	}
	return n
}

// Check fails the step if there is an error.
func (s *Reader) Check(err error) {
	if err != nil {
		s.Fail("%w", err)
	}
}

// NoKey stands for a null key, which Gremlin allows and nothing has.
var NoKey = graph.Token("null")

// Keys reads prop keys.
func (s *Reader) Keys(args []program.Arg) []graph.Value {
	return slice.Map(args, func(arg program.Arg) graph.Value {
		if s.Value(arg).IsNull() {
			return NoKey
		}
		return graph.String(s.Text(arg))
	})
}

// Bounds reads limit, skip or range, in either scope. A high of -1 has no end, and a negative low is 0.
func (s *Reader) Bounds() (low, high int64) {
	switch DisplayName(s.Name) {
	case "limit":
		high = s.Integer(s.Args[0])
	case "skip":
		low, high = s.Integer(s.Args[0]), -1
	default:
		low, high = s.Integer(s.Args[0]), s.Integer(s.Args[1])
	}
	if high < -1 || high != -1 && low > high {
		s.Fail("not a legal range: [%d, %d]", low, high)
	}
	return max(low, 0), high
}

// Directions reads a Direction token.
func (s *Reader) Directions(arg program.Arg) (out, in bool) {
	direction := s.Token(arg, "Direction")
	return direction != program.In, direction != program.Out
}
