package gremlin

import (
	"slices"
	"strings"

	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/pipe"
)

// A call is one step being compiled. Its methods read arguments; given a wrong one they record
// the error and return something harmless.
type call struct {
	op
	*pipeline
	after consumer
	lazy  bool // a step that fills a side effect does so for each gremlin as it passes
}

func (s *call) fail(format string, args ...any) { s.failAt(s.Step, format, args...) }

func (s *call) expected(what string, got Arg) { s.fail("expected %s, not %.80s", what, got) }

// longestDescription is where the text that describes a step is cut.
const longestDescription = 200

// String describes the call for its pipe.
func (s *call) String() string {
	shown := s.Step
	shown.Name = displayName(s.Name)
	return brief(shown.appendText, longestDescription)
}

func (s *call) value(arg Arg) graph.Value {
	if arg.Kind() != ArgValue {
		s.expected("a value", arg)
	}
	return arg.Value()
}

func (s *call) values(args []Arg) []graph.Value { return each(args, s.value) }

// unpacked is values, where a list or set stands for its items.
func (s *call) unpacked(args []Arg) (values []graph.Value) {
	for _, v := range s.values(args) {
		if isCollection(v) {
			values = slices.AppendSeq(values, v.Items())
		} else {
			values = append(values, v)
		}
	}
	return values
}

func isCollection(v graph.Value) bool { return v.Kind() == graph.KindList || v.Kind() == graph.KindSet }

func isText(arg Arg) bool { return arg.Value().Kind() == graph.KindString }

func (s *call) text(arg Arg) string {
	if !isText(arg) {
		s.expected("a string", arg)
	}
	return arg.Value().Text()
}

func (s *call) texts(args []Arg) []string { return each(args, s.text) }

func (s *call) integer(arg Arg) int64 {
	if n := arg.Value().BigInt(); n != nil && n.IsInt64() {
		return n.Int64()
	}
	s.expected("a 64-bit integer", arg)
	return 0
}

// predicate reads a predicate, or a value, which stands for eq of it.
func (s *call) predicate(arg Arg) funcs.Predicate {
	if arg.Kind() == ArgPredicate {
		return arg.Predicate()
	}
	return funcs.New(funcs.OpEq, s.value(arg))
}

// token reads a token of a class such as "Direction".
func (s *call) token(arg Arg, class string) Token {
	if tokenClass(arg) != class {
		s.expected("a "+class+" token", arg)
	}
	return Token(arg.Value().Text())
}

func tokenClass(arg Arg) string {
	if arg.Value().Kind() != graph.KindToken {
		return ""
	}
	class, _, _ := strings.Cut(arg.Value().Text(), ".")
	return class
}

func isToken(arg Arg, token Token) bool { return arg.Value().Equal(token.Value()) }

// childOps reads a child traversal.
func (s *call) childOps(arg Arg) []op {
	if arg.Kind() != ArgProgram {
		s.expected("a traversal", arg)
	}
	return s.group(arg.Program().Steps)
}

// child compiles a child traversal.
func (s *call) child(arg Arg) []pipe.Pipe { return s.compile(s.childOps(arg), placement{}) }

func each[T, U any](items []T, convert func(T) U) []U {
	converted := make([]U, len(items))
	for i, item := range items {
		converted[i] = convert(item)
	}
	return converted
}

// mapValue emits a pipe that moves each gremlin to a function of its object.
func (s *call) mapValue(f func(*pipe.Run, graph.Value) (graph.Value, error)) {
	s.emit(pipe.Map(pipe.NewExpr(s.String(), func(run *pipe.Run) pipe.Eval {
		return func(g pipe.Gremlin) (graph.Value, bool) {
			v, err := f(run, g.Value)
			run.Fail(err)
			return v, err == nil
		}
	})))
}
