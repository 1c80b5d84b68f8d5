package wend

import (
	"fmt"
	"reflect"
	"slices"
	"sync/atomic"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/internal/query"
)

// A Traversal is a query. It is an immutable value: extend it, keep it, run it again, share it between
// goroutines. A mistake in building one is returned when it runs, and names the step.
//
// Each step method stands for the Gremlin step of its name. An argument of type any is a Go value, as
// [graph.ValueOf] takes, or where Gremlin allows one a Traversal, a funcs.Predicate or a [gremlin.Token].
// A step that Gremlin gives Scope.local as its first argument takes [gremlin.Local] as its last.
type Traversal struct {
	db   *DB
	tx   *Tx
	last *segment
}

// Anon is the empty traversal, from which children start. Gremlin calls it __.
var Anon Traversal

// A segment is the last steps of a traversal. Traversals that begin alike share their segments.
type segment struct {
	before *segment
	steps  []gremlin.Step
	err    error // the first mistake so far

	// If the steps have variables, form has the same steps made ready for binding, and filled has the arguments
	// that this traversal gives it.
	form   *query.Form
	filled []gremlin.Arg

	planned atomic.Pointer[query.Planned]
}

// boundSteps returns the segment's steps, with values for their variables.
func (s *segment) boundSteps() []gremlin.Step {
	if s.filled == nil {
		return s.steps
	}
	return s.form.With(s.filled).Steps
}

// newFormSegment returns the segment for the steps of a form, whose blanks are still to be filled.
func newFormSegment(form *query.Form) *segment {
	s, filled := slice.Beside[segment, gremlin.Arg](form.Blanks())
	s.steps, s.form, s.filled = form.Steps, form, filled
	return s
}

// newCallSegment returns the segment for one step, and that step's arguments, which are still to be set.
func newCallSegment(name string, argCount int) (*segment, []gremlin.Arg) {
	type call struct {
		segment
		step [1]gremlin.Step
	}
	c, args := slice.Beside[call, gremlin.Arg](argCount)
	c.step[0].Name, c.step[0].Args, c.steps = name, args, c.step[:]
	return &c.segment, args
}

// extend adds a new segment. Of several mistakes the first is kept, since it may have caused the others.
func (t Traversal) extend(s *segment) Traversal {
	if t.last != nil && t.last.err != nil {
		s.err = t.last.err
	}
	s.before, t.last = t.last, s
	return t
}

func (t Traversal) then(err error, steps ...gremlin.Step) Traversal {
	return t.extend(&segment{steps: steps, err: err})
}

// Step adds a step by its name in Gremlin text. It serves the steps that were added to [DB.Compiler].
func (t Traversal) Step(name string, args ...any) Traversal {
	s, converted := newCallSegment(name, len(args))
	for i, arg := range args {
		if direction, ok := arg.(graph.Direction); ok && slices.Contains(directedSteps, name) {
			arg = directionToken(direction)
		}
		if err := convertArg(&converted[i], arg); err != nil {
			if _, isChild := arg.(Traversal); !isChild {
				err = fmt.Errorf("%s(): argument %d: %w", name, i+1, err)
			}
			return t.then(err, gremlin.Step{Name: name})
		}
	}
	return t.extend(s)
}

// stepOfTexts is Step for strings, which would each take an allocation to pass as any.
func (t Traversal) stepOfTexts(name string, texts ...string) Traversal {
	s, args := newCallSegment(name, len(texts))
	for i, text := range texts {
		args[i] = gremlin.ValueArg(graph.String(text))
	}
	return t.extend(s)
}

// directedSteps take a direction, for which a graph.Direction is as good as its token.
var directedSteps = []string{"breadthFirst", "depthFirst", "cheapestPath", "to", "toE", "toV"}

func directionToken(direction graph.Direction) any {
	switch direction {
	case graph.Out:
		return gremlin.Out
	case graph.In:
		return gremlin.In
	}
	return direction
}

func convertArg(into *gremlin.Arg, x any) error {
	if child, ok := x.(Traversal); ok {
		steps, err := child.Program()
		*into = gremlin.ProgramArg(steps)
		return err
	}
	if f := reflect.ValueOf(x); f.Kind() == reflect.Func {
		if f.IsNil() {
			return fmt.Errorf("%w: the function is nil", graph.ErrInvalid)
		}
		*into = gremlin.FuncArg(x)
		return nil
	}
	err := program.SetArg(into, x)
	program.FindVariables(into)
	return err
}

// Append adds the steps of a program.
func (t Traversal) Append(p gremlin.Program) Traversal { return t.then(nil, slices.Clone(p.Steps)...) }

// Program returns the traversal as data, with the first mistake in building it.
func (t Traversal) Program() (gremlin.Program, error) {
	if t.last == nil {
		return gremlin.Program{}, nil
	}
	n := 0
	for s := t.last; s != nil; s = s.before {
		n += len(s.steps)
	}
	steps := make([]gremlin.Step, n)
	for s := t.last; s != nil; s = s.before {
		n -= len(s.steps)
		copy(steps[n:], s.boundSteps())
	}
	return gremlin.Program{Steps: steps}, t.last.err
}

// String returns the traversal as Gremlin text.
func (t Traversal) String() string {
	whole := gremlin.Program{Steps: t.steps()}
	if t.db == nil {
		return gremlin.ProgramArg(whole).String()
	}
	return whole.String()
}

// list returns the arguments for Step: those of first, and then the items.
func list[T any](items []T, first ...any) []any {
	args := slices.Grow(first, len(items))
	for _, item := range items {
		args = append(args, item)
	}
	return args
}

// scoped adds a step whose scope, if it is given one, goes before its other arguments.
func (t Traversal) scoped(name string, scope []gremlin.Token, args ...any) Traversal {
	return t.Step(name, append(list(scope), args...)...)
}

// number gives a count the type that it has in text, so that both make one program.
func number(n int) graph.Value {
	if int(int32(n)) == n {
		return graph.Int32(int32(n))
	}
	return graph.Int64(int64(n))
}
