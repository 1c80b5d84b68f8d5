package pipe

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/sharing/param"
)

// A Check says whether a gremlin passes. It keeps nothing from one call to the next but buffers.
type Check func(Gremlin) bool

// A Test is a condition on a gremlin. It is immutable. The zero Test passes everything.
type Test struct {
	name  string
	start func(*Run) Check

	// The rest is optional, and gives the same verdicts sooner. A test that has any of it has no effect.
	onHandles func(*Run) selector    // for a batch of bare handles, whose paths may be deferred
	onBatch   func(*Run) selector    // for any batch, whose paths may be deferred
	onValue   func(graph.Value) bool // the whole test, if it needs only the object
	onRange   func(*Run) scanner
	cost      testCost
}

// A testCost marks the tests that a filter may reorder.
type testCost uint8

const (
	unknownCost testCost = iota
	labelCost
	simplePropCost // no more than labelCost, and such a test usually passes fewer
)

// A selector appends the positions of the gremlins that pass.
type selector = func(positions []int32, in *Batch) []int32

// A scanner appends the elements that pass, among those from one handle up to, but without, another.
type scanner = func(handles []graph.Handle, kind graph.Kind, from, to graph.Handle) []graph.Handle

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

func (t Test) takesBatches() bool { return t.onHandles != nil || t.onBatch != nil || t.onValue != nil }

// Is passes a gremlin for which an expression has a value that passes a predicate.
func Is(e Expr, description string, passes func(graph.Value) bool) Test {
	t := is(e, description, func(*Run) func(graph.Value) bool { return passes })
	if e.isIdentity() {
		t.onValue = passes
	}
	return t
}

// isParameter is Is for a predicate that each run may bring.
func isParameter(e Expr, p param.Predicate) Test {
	if !p.IsLate() {
		return Is(e, p.String(), p.Pin().Test)
	}
	t := is(e, p.String(), func(run *Run) func(graph.Value) bool {
		return func(v graph.Value) bool { return p.In(run.input).Test(v) }
	})
	if !e.isIdentity() {
		return t
	}
	t.onBatch = func(run *Run) selector {
		return func(positions []int32, in *Batch) []int32 {
			now := p.In(run.input)
			for i := range in.Len() {
				if (i%fewValues == 0 || run.metLarge) && run.Stopped() {
					break
				}
				if now.Test(in.Value(i)) {
					positions = append(positions, int32(i))
				}
			}
			return positions
		}
	}
	return t
}

func is(e Expr, description string, start func(*Run) func(graph.Value) bool) Test {
	t := NewTest(call("is", e.String(), description), func(run *Run) Check {
		eval, passes := e.Start(run), start(run)
		return func(g Gremlin) bool {
			v, ok := eval(g)
			return ok && passes(v)
		}
	})
	if e.onBatch == nil {
		return t
	}
	t.onBatch = func(run *Run) selector {
		eval, passes := e.onBatch(run), start(run)
		return func(positions []int32, in *Batch) []int32 {
			in.recordDeferredMoves()
			values, rows := eval(in)
			for i, v := range values {
				if i%fewValues == 0 && run.Stopped() {
					break
				}
				if !passes(v) {
					continue
				}
				row := int32(i)
				if len(values) < in.Len() {
					row = rows[i]
				}
				positions = append(positions, row)
			}
			return positions
		}
	}
	return t
}

// Not passes what t does not.
func Not(t Test) Test {
	not := NewTest(call("not", t.String()), func(run *Run) Check {
		check := t.Start(run)
		return func(g Gremlin) bool { return !check(g) }
	})
	if t.takesBatches() {
		not.onBatch = func(run *Run) selector {
			inner := t.startTester(run)
			return func(positions []int32, in *Batch) []int32 {
				return appendOthers(positions, inner.passing(in), in.Len())
			}
		}
	}
	return not
}

// And passes what passes every test. It stops at the first that fails.
func And(tests ...Test) Test { return connect("and", false, slices.Clone(tests)) }

// Or passes what passes any test. It stops at the first that does.
func Or(tests ...Test) Test { return connect("or", true, slices.Clone(tests)) }

// connect joins tests, of which the first with the decisive verdict decides.
func connect(name string, decisive bool, tests []Test) Test {
	if len(tests) == 1 {
		return tests[0]
	}
	connected := NewTest(call(name, descriptions(tests)...), func(run *Run) Check {
		checks := slice.Map(tests, func(t Test) Check { return t.Start(run) })
		return func(g Gremlin) bool {
			for _, check := range checks {
				if check(g) == decisive {
					return decisive
				}
			}
			return !decisive
		}
	})
	if slice.Every(tests, Test.takesBatches) {
		connected.onBatch = func(run *Run) selector { return selectInTurn(run, decisive, tests) }
	}
	return connected
}

// selectInTurn is connect for batches. Each test sees only the gremlins that those before it left undecided: in
// or(p, q), q is asked about those that failed p, and the result is all but those that fail q too.
func selectInTurn(run *Run, decisive bool, tests []Test) selector {
	testers, undecided := startTesters(run, tests), run.NewBatch()
	var rows, others []int32 // rows has the position in the input of each undecided gremlin
	return func(positions []int32, in *Batch) []int32 {
		undecided.Reset()
		undecided.Append(in, 0, in.Len())
		undecided.deferred = in.deferred
		rows = appendRange(rows[:0], 0, in.Len())
		for i := 0; i < len(testers) && len(rows) > 0 && !run.Stopped(); i++ {
			staying := testers[i].passing(undecided)
			if decisive {
				others = appendOthers(others[:0], staying, undecided.Len())
				staying = others
			}
			undecided.Keep(staying)
			rows = keep(rows, staying)
		}
		if decisive {
			return appendOthers(positions, rows, in.Len())
		}
		return append(positions, rows...)
	}
}
