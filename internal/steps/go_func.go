package steps

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/internal/values/kinds"
	"github.com/wendgraph/wend/pipe"
)

// A step takes a Go function of one argument: a pipe.Gremlin, or any type that the gremlin's object can be decoded
// into. The commonest forms are called directly, and the rest by reflection.

// funcExpr reads a function that returns a value, and after it perhaps an error, or false to drop the gremlin.
func (s *call) funcExpr(arg program.Arg) pipe.Expr {
	var eval pipe.Eval
	switch f := arg.Func().(type) {
	case func(pipe.Gremlin) (graph.Value, bool):
		eval = f
	case pipe.Eval:
		eval = f
	case func(graph.Value) (graph.Value, bool):
		eval = func(g pipe.Gremlin) (graph.Value, bool) { return f(g.Value) }
	case funcs.Projection:
		eval = func(g pipe.Gremlin) (graph.Value, bool) { return f(g.Value) }
	default:
		reflected, ok := reflectFunc(f)
		if !ok || reflected.result == nil {
			s.Fail("expected a function such as func(graph.Node) string, which may also return a bool or an error, not a %T", f)
		}
		return pipe.NewExpr("func", reflected.startEval)
	}
	return pipe.NewExpr("func", func(*pipe.Run) pipe.Eval { return eval })
}

// funcTest reads a function that returns a bool, and perhaps an error.
func (s *call) funcTest(arg program.Arg) pipe.Test {
	var check pipe.Check
	switch f := arg.Func().(type) {
	case func(pipe.Gremlin) bool:
		check = f
	case pipe.Check:
		check = f
	case func(graph.Value) bool:
		check = func(g pipe.Gremlin) bool { return f(g.Value) }
	case func(graph.Node) bool:
		return elementTest(graph.KindNode, "a vertex", func(v graph.Value) bool { return f(v.Node()) })
	case func(graph.Edge) bool:
		return elementTest(graph.KindEdge, "an edge", func(v graph.Value) bool { return f(v.Edge()) })
	default:
		reflected, ok := reflectFunc(f)
		if !ok || reflected.result == nil || reflected.result.Kind() != reflect.Bool || reflected.returnsOK {
			s.Fail("expected a function such as func(graph.Node) bool, which may also return an error, not a %T", f)
		}
		return pipe.NewTest("func", func(run *pipe.Run) pipe.Check {
			return func(g pipe.Gremlin) bool {
				result, ok := reflected.call(run, g)
				return ok && result.Bool()
			}
		})
	}
	return pipe.NewTest("func", func(*pipe.Run) pipe.Check { return check })
}

func elementTest(kind graph.Kind, name string, passes func(graph.Value) bool) pipe.Test {
	return pipe.NewTest("func", func(run *pipe.Run) pipe.Check {
		return func(g pipe.Gremlin) bool {
			if g.Value.Kind() != kind {
				run.Fail(fmt.Errorf("the function %w", kinds.Needs(name, g.Value)))
				return false
			}
			return passes(g.Value)
		}
	})
}

// funcEffect reads a function that returns nothing, or an error.
func (s *call) funcEffect(arg program.Arg) pipe.Pipe {
	act := func(*pipe.Run, pipe.Gremlin) {}
	if direct, ok := arg.Func().(func(pipe.Gremlin)); ok {
		act = func(_ *pipe.Run, g pipe.Gremlin) { direct(g) }
	} else if reflected, ok := reflectFunc(arg.Func()); ok && reflected.result == nil {
		act = func(run *pipe.Run, g pipe.Gremlin) { reflected.call(run, g) }
	} else {
		s.Fail("expected a traversal or a function such as func(graph.Node) or func(pipe.Gremlin), which may return an error, not a %T", arg.Func())
	}
	return pipe.Each("sideEffect(func)", func(run *pipe.Run) func(pipe.Gremlin) (pipe.Gremlin, bool) {
		return func(g pipe.Gremlin) (pipe.Gremlin, bool) {
			act(run, g)
			return g, true
		}
	})
}

// A reflectedFunc is func(T), func(T) error, func(T) U, func(T) (U, error) or func(T) (U, bool).
type reflectedFunc struct {
	f                       reflect.Value
	argument, result        reflect.Type // T, and U or nil
	returnsOK, returnsError bool
}

func reflectFunc(f any) (r reflectedFunc, ok bool) {
	r.f = reflect.ValueOf(f)
	if r.f.Kind() != reflect.Func || r.f.IsNil() || r.f.Type().NumIn() != 1 || r.f.Type().IsVariadic() {
		return r, false
	}
	r.argument = r.f.Type().In(0)
	results := slices.Collect(r.f.Type().Outs())
	if last := len(results) - 1; last >= 0 {
		r.returnsError = results[last] == reflect.TypeFor[error]()
		r.returnsOK = last == 1 && results[last].Kind() == reflect.Bool
		if r.returnsError || r.returnsOK {
			results = results[:last]
		}
	}
	if len(results) == 1 {
		r.result = results[0]
	}
	return r, len(results) <= 1
}

// call returns the function's first result. It reports false if there is none to use.
func (r reflectedFunc) call(run *pipe.Run, g pipe.Gremlin) (reflect.Value, bool) {
	argument := reflect.New(r.argument)
	if whole, ok := argument.Interface().(*pipe.Gremlin); ok {
		*whole = g
	} else if err := g.Value.Decode(argument.Interface()); err != nil {
		run.Fail(fmt.Errorf("the argument of the %s: %w", r.f.Type(), err))
		return reflect.Value{}, false
	}
	results := r.f.Call([]reflect.Value{argument.Elem()})
	if last := len(results) - 1; r.returnsError && !results[last].IsNil() {
		run.Fail(results[last].Interface().(error))
		return reflect.Value{}, false
	}
	if r.result == nil {
		return reflect.Value{}, false
	}
	return results[0], !r.returnsOK || results[1].Bool()
}

func (r reflectedFunc) startEval(run *pipe.Run) pipe.Eval {
	return func(g pipe.Gremlin) (graph.Value, bool) {
		result, ok := r.call(run, g)
		if !ok {
			return graph.Value{}, false
		}
		v, err := graph.ValueOf(result.Interface())
		if err != nil {
			run.Fail(fmt.Errorf("the result of the %s: %w", r.f.Type(), err))
		}
		return v, err == nil
	}
}
