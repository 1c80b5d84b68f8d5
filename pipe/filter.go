package pipe

import (
	"slices"

	"github.com/wendgraph/wend/graph"
)

// Filter keeps the gremlins that pass every test. Each test sees only what passed those before it,
// except that a simple [Has] goes ahead of a [HasLabel].
func Filter(tests ...Test) Pipe {
	tests = slices.Clone(tests)
	for i := 1; i < len(tests); i++ {
		if tests[i-1].sort == labelTest && tests[i].sort == quickPropTest {
			tests[i-1], tests[i] = tests[i], tests[i-1]
		}
	}
	return filter{tests}
}

type filter struct{ tests []Test }

func (f filter) String() string { return call("filter", descriptions(f.tests)...) }

func (f filter) Start(run *Run) Stage { return f.start(run) }

func (f filter) start(run *Run) *filterStage {
	s := &filterStage{testers: make([]tester, len(f.tests))}
	for i, t := range f.tests {
		s.testers[i] = t.startTester(run)
	}
	return s
}

// shareWork spares the stage before the filter some work on gremlins that will not pass.
func (f filter) shareWork(run *Run, before Stage, own *filterStage) {
	switch before := before.(type) {
	case *moveStage:
		before.defers = true
	case *sourceStage:
		if len(f.tests) > 0 && f.tests[0].onScan != nil {
			before.firstTest, own.source = f.tests[0].onScan(run), before
		}
	}
}

type filterStage struct {
	Input
	testers []tester
	source  *sourceStage // if it can make the first test
}

func (s *filterStage) Next(int) (*Batch, Demand) {
	in := s.Take()
	if in != nil {
		s.apply(in)
	}
	return s.Answer(in, Pull)
}

func (s *filterStage) apply(in *Batch) {
	for i := oneIf(s.source != nil && s.source.tested); in.Len() > 0 && i < len(s.testers); i++ {
		in.Keep(s.testers[i].passing(in))
	}
	in.recordDeferred()
}

// A tester is a test at work on batches.
type tester struct {
	check     Check
	onHandles selector
	onValue   func(graph.Value) bool
	passed    []int32
}

func (t Test) startTester(run *Run) tester {
	started := tester{check: t.Start(run), onValue: t.onValue}
	if t.onHandles != nil {
		started.onHandles = t.onHandles(run)
	}
	return started
}

// inOneLoop reports whether a batch can be tested at once. Such a test has no effect, so its order does not show.
func (t *tester) inOneLoop(in *Batch) bool {
	if len(in.handles) > 0 {
		return t.onHandles != nil
	}
	return t.onValue != nil && !in.run.metLarge
}

// passing returns the positions of the gremlins that pass. They are good until the next call.
func (t *tester) passing(in *Batch) []int32 {
	passed := t.passed[:0]
	switch {
	case !t.inOneLoop(in):
		in.recordDeferred()
		for i := 0; i < in.Len() && !in.run.Stopped(); i++ {
			if t.check(in.At(i)) {
				passed = append(passed, int32(i))
			}
		}
	case len(in.handles) > 0:
		passed = t.onHandles(passed, in)
	default:
		for i := 0; i < len(in.values) && (i%fewValues > 0 || !in.run.Stopped()); i++ {
			if t.onValue(in.values[i]) {
				passed = append(passed, int32(i))
			}
		}
	}
	t.passed = passed
	return passed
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

func negated(start func(*Run) selector) func(*Run) selector {
	if start == nil {
		return nil
	}
	return func(run *Run) selector {
		passing := start(run)
		var passed []int32
		return func(positions []int32, in *Batch) []int32 {
			passed = passing(passed[:0], in)
			return appendOthers(positions, passed, in.Len())
		}
	}
}

// inTurn joins selectors, each of which sees only what passed those before it. It is nil if one of them is.
func inTurn(starts []func(*Run) selector) func(*Run) selector {
	if slices.ContainsFunc(starts, func(start func(*Run) selector) bool { return start == nil }) {
		return nil
	}
	return func(run *Run) selector {
		selectors, left := make([]selector, len(starts)), run.NewBatch()
		for i, start := range starts {
			selectors[i] = start(run)
		}
		var places, passed []int32
		return func(positions []int32, in *Batch) []int32 {
			left.Reset()
			left.Append(in, 0, in.Len())
			left.deferred, places = in.deferred, appendRange(places[:0], 0, in.Len())
			for i := 0; i < len(selectors) && len(places) > 0 && !run.Stopped(); i++ {
				passed = selectors[i](passed[:0], left)
				left.Keep(passed)
				places = keep(places, passed)
			}
			return append(positions, places...)
		}
	}
}

// An exitTest is the Until or Emit of a [Repeat]. It is made ahead for a whole batch if each gremlin would meet it anyway.
type exitTest struct {
	tester
	ahead    bool
	verdicts []bool
}

func (t *exitTest) prepare(in *Batch, testsAll bool) {
	if t.ahead = testsAll && t.inOneLoop(in); t.ahead {
		t.verdicts = append(t.verdicts[:0], make([]bool, in.Len())...)
		for _, i := range t.passing(in) {
			t.verdicts[i] = true
		}
	}
}

func (t *exitTest) passes(in *Batch, i int) bool {
	if t.ahead {
		return t.verdicts[i]
	}
	return t.check != nil && t.check(in.At(i))
}
