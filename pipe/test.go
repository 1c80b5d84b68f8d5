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
	// onHandles, if set, tests a batch of bare handles in one loop. Their last moves may be deferred.
	onHandles func(*Run) selector
	onValue   func(graph.Value) bool // if set, the whole test
	onScan    func(*Run) scanner     // if set, a scan just before can make the test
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

// A scanner appends the elements that pass, among those from one handle up to, but without, another.
type scanner func(handles []graph.Handle, kind graph.Kind, from, to graph.Handle) []graph.Handle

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

// Is passes a gremlin for which an expression has a value that passes a predicate.
func Is(e Expr, description string, passes func(graph.Value) bool) Test {
	t := NewTest(call("is", e.String(), description), func(run *Run) Check {
		eval := e.Start(run)
		return func(g Gremlin) bool {
			v, ok := eval(g)
			return ok && passes(v)
		}
	})
	if e.start == nil {
		t.onValue = passes
	}
	if e.leading == nil {
		return t
	}
	t.onHandles = func(run *Run) selector {
		leading, check := e.leading(run), t.start(run)
		var values []graph.Value
		return func(positions []int32, in *Batch) []int32 {
			for i := 0; i < in.Len() && !run.Stopped(); i++ {
				values = leading(values[:0], in, i)
				for _, v := range values {
					if passes(v) {
						positions = append(positions, int32(i))
					}
					i++
				}
				if i < in.Len() && check(in.At(i)) {
					positions = append(positions, int32(i))
				}
			}
			return positions
		}
	}
	return t
}

// Exists passes a gremlin from which a child pipeline has a result. It stops at the first.
func Exists(pipes []Pipe) Test {
	t := neighbourTest(NewTest(call("exists", describe(pipes)), func(run *Run) Check {
		child := run.child(pipes)
		return func(g Gremlin) bool {
			child.begin(g)
			return child.next(1) != nil
		}
	}), pipes)
	if key, ok := oneKeyOf(pipes); ok && len(pipes) == 2 {
		if f, ok := pipes[1].(filter); ok && len(f.tests) == 1 && f.tests[0].onValue != nil {
			t.onHandles = anyValue(key, f.tests[0].onValue)
		}
	}
	return t
}

// anyValue selects the elements that have a value for a key that passes.
func anyValue(key graph.Value, passes func(graph.Value) bool) func(*Run) selector {
	return func(run *Run) selector {
		named := graph.NewKey(key)
		return func(positions []int32, in *Batch) []int32 {
			return run.graph.Tables().Column(in.kind, &named).Select(positions, in.handles, passes)
		}
	}
}

// Not passes what t does not.
func Not(t Test) Test {
	not := NewTest(call("not", t.String()), func(run *Run) Check {
		check := t.Start(run)
		return func(g Gremlin) bool { return !check(g) }
	})
	not.onHandles = negated(t.onHandles)
	return not
}

// And passes what passes every test. It stops at the first that fails.
func And(tests ...Test) Test { return connect("and", false, slices.Clone(tests)) }

// Or passes what passes any test. It stops at the first that does.
func Or(tests ...Test) Test { return connect("or", true, slices.Clone(tests)) }

func connect(name string, decisive bool, tests []Test) Test {
	if len(tests) == 1 {
		return tests[0]
	}
	connected := NewTest(call(name, descriptions(tests)...), func(run *Run) Check {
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
	selectors := make([]func(*Run) selector, len(tests))
	for i, t := range tests {
		if selectors[i] = t.onHandles; decisive { // to pass any is not to fail all
			selectors[i] = negated(t.onHandles)
		}
	}
	if connected.onHandles = inTurn(selectors); decisive {
		connected.onHandles = negated(connected.onHandles)
	}
	return connected
}
