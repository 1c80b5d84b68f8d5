package pipe

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
)

// Filter keeps the gremlins that pass every test. Each test sees only what passed those before it,
// except that a simple [Has] goes ahead of a [HasLabel].
func Filter(tests ...Test) Pipe {
	tests = slices.Clone(tests)
	for i := 1; i < len(tests); i++ {
		if tests[i-1].cost == labelCost && tests[i].cost == simplePropCost {
			tests[i-1], tests[i] = tests[i], tests[i-1]
		}
	}
	return filter{tests}
}

type filter struct{ tests []Test }

func (f filter) String() string { return call("filter", descriptions(f.tests)...) }

func (f filter) Start(run *Run) Stage { return &filterStage{testers: startTesters(run, f.tests)} }

type filterStage struct {
	Input
	testers []tester
}

func (s *filterStage) Next(int) (*Batch, Demand) {
	in := s.Take()
	if in != nil {
		for i := 0; in.Len() > 0 && i < len(s.testers); i++ {
			in.Keep(s.testers[i].passing(in))
		}
		in.recordDeferredMoves()
	}
	return s.Answer(in, Pull)
}

// A tester is a test at work on batches, in the quickest form that it has for each. It starts a form when that
// is first needed. Starting all would cost nested tests a factor for each level.
type tester struct {
	Test
	run         *Run
	startedEach Check
	startedLoop selector
	passed      []int32
	view        *Batch // for passingHandles
}

func (t Test) startTester(run *Run) tester {
	started := tester{Test: t, run: run}
	if !t.takesBatches() {
		started.startedEach = t.Start(run)
	}
	return started
}

func startTesters(run *Run, tests []Test) []tester {
	return slice.Map(tests, func(t Test) tester { return t.startTester(run) })
}

func (t *tester) oneByOne() Check {
	if t.startedEach == nil {
		t.startedEach = t.Start(t.run)
	}
	return t.startedEach
}

// passing returns the positions of the gremlins that pass. They are good until the next call.
func (t *tester) passing(in *Batch) []int32 {
	passed := t.passed[:0]
	switch {
	case t.onBatch != nil:
		passed = t.loop(t.onBatch)(passed, in)
	case t.onHandles != nil && len(in.handles) > 0:
		passed = t.loop(t.onHandles)(passed, in)
	case t.onValue != nil && len(in.values) > 0 && !t.run.metLarge:
		for i := 0; i < len(in.values) && (i%fewValues > 0 || !t.run.Stopped()); i++ {
			if t.onValue(in.values[i]) {
				passed = append(passed, int32(i))
			}
		}
	default:
		in.recordDeferredMoves()
		check := t.oneByOne()
		for i := 0; i < in.Len() && !t.run.Stopped(); i++ {
			if check(in.At(i)) {
				passed = append(passed, int32(i))
			}
		}
	}
	t.passed = passed
	return passed
}

func (t *tester) loop(start func(*Run) selector) selector {
	if t.startedLoop == nil {
		t.startedLoop = start(t.run)
	}
	return t.startedLoop
}

// passingHandles is passing for bare nodes or edges.
func (t *tester) passingHandles(kind graph.Kind, handles []graph.Handle) []int32 {
	if len(handles) == 0 {
		return nil
	}
	if t.view == nil {
		t.view = t.run.NewBatch()
	}
	t.view.kind, t.view.handles = kind, handles
	return t.passing(t.view)
}

// fewValues is how many small values a loop handles before it asks whether the run has stopped.
const fewValues = 16

// appendOthers appends the positions below n that are not among some that ascend.
func appendOthers(positions, some []int32, n int) []int32 {
	start := len(positions)
	positions = slices.Grow(positions, n+1)[:start+n+1]
	others, taken := positions[start:], 0
	for i := range int32(n) {
		others[int(i)-taken] = i
		if taken < len(some) && some[taken] == i {
			taken++
		}
	}
	return positions[:start+n-taken]
}
