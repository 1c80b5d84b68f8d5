package pipe

import (
	"slices"

	"github.com/wendgraph/wend/graph"
)

// A Check says whether a gremlin passes. It keeps nothing from one call to the next but buffers.
type Check func(Gremlin) bool

// A Test is a condition on a gremlin. It is immutable. The zero Test passes everything.
type Test struct {
	name  string
	start func(*Run) Check
	// onHandles, if set, tests a batch of bare handles in one loop.
	onHandles func(*Run) selector
	sort      testSort
}

// A testSort marks the tests that a filter may reorder.
type testSort uint8

const (
	otherTest testSort = iota
	labelTest
	quickPropTest // it costs no more than a test of labels, and usually passes fewer
)

// A selector appends the positions of the gremlins that pass.
type selector func(positions []int32, in *Batch) []int32

// NewTest returns a test from its description and the function that starts it for a run.
func NewTest(description string, start func(*Run) Check) Test {
	return Test{name: description, start: start}
}

// Start returns the test's function for a run.
func (t Test) Start(run *Run) Check {
	if t.start == nil {
		return func(Gremlin) bool { return true }
	}
	return t.start(run)
}

func (t Test) String() string {
	if t.start == nil {
		return "true"
	}
	return t.name
}

func (t Test) startSelector(run *Run) selector {
	check := t.Start(run)
	var onHandles selector
	if t.onHandles != nil {
		onHandles = t.onHandles(run)
	}
	return func(positions []int32, in *Batch) []int32 {
		if onHandles != nil && len(in.handles) > 0 {
			return onHandles(positions, in)
		}
		for i := 0; i < in.Len() && !run.Stopped(); i++ {
			if check(in.At(i)) {
				positions = append(positions, int32(i))
			}
		}
		return positions
	}
}

// Is passes a gremlin for which an expression has a value that passes a predicate.
func Is(e Expr, description string, passes func(graph.Value) bool) Test {
	return NewTest(call("is", e.String(), description), func(run *Run) Check {
		eval := e.Start(run)
		return func(g Gremlin) bool {
			v, ok := eval(g)
			return ok && passes(v)
		}
	})
}

// Exists passes a gremlin from which a child pipeline has a result. It stops at the first.
func Exists(pipes []Pipe) Test {
	return NewTest(call("exists", describe(pipes)), func(run *Run) Check {
		if check := startNeighbourCheck(run, pipes); check != nil {
			return check
		}
		child := run.child(pipes)
		return func(g Gremlin) bool {
			child.begin(g)
			return child.next(1) != nil
		}
	})
}

// Not passes what t does not.
func Not(t Test) Test {
	return NewTest(call("not", t.String()), func(run *Run) Check {
		check := t.Start(run)
		return func(g Gremlin) bool { return !check(g) }
	})
}

// And passes what passes every test. It stops at the first that fails.
func And(tests ...Test) Test { return connect("and", false, slices.Clone(tests)) }

// Or passes what passes any test. It stops at the first that does.
func Or(tests ...Test) Test { return connect("or", true, slices.Clone(tests)) }

func connect(name string, decisive bool, tests []Test) Test {
	if len(tests) == 1 {
		return tests[0]
	}
	return NewTest(call(name, descriptions(tests)...), func(run *Run) Check {
		checks := make([]Check, len(tests))
		for i, t := range tests {
			checks[i] = t.Start(run)
		}
		return func(g Gremlin) bool {
			for _, check := range checks {
				if check(g) == decisive {
					return decisive
				}
			}
			return !decisive
		}
	})
}

// Filter keeps the gremlins that pass every test. Each test sees only what passed those before it,
// except that a simple [Has] goes ahead of a [HasLabel].
func Filter(tests ...Test) Pipe {
	tests = slices.Clone(tests)
	for i := 1; i < len(tests); i++ {
		if tests[i-1].sort == labelTest && tests[i].sort == quickPropTest {
			tests[i-1], tests[i] = tests[i], tests[i-1]
		}
	}
	return filter{call("filter", descriptions(tests)...), tests}
}

type filter struct {
	description string
	tests       []Test
}

func (f filter) String() string { return f.description }

func (f filter) Start(run *Run) Stage { return f.start(run) }

func (f filter) start(run *Run) *filterStage {
	s := &filterStage{selectors: make([]selector, len(f.tests))}
	for i, t := range f.tests {
		s.selectors[i] = t.startSelector(run)
	}
	return s
}

type filterStage struct {
	Input
	selectors []selector
	passed    []int32
}

func (s *filterStage) Next(int) (*Batch, Demand) {
	in := s.Take()
	if in != nil {
		s.apply(in)
	}
	return s.Answer(in, Pull)
}

func (s *filterStage) apply(in *Batch) {
	for i := 0; in.Len() > 0 && i < len(s.selectors); i++ {
		s.passed = s.selectors[i](s.passed[:0], in)
		in.Keep(s.passed)
	}
}
