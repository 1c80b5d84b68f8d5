package pipe

import (
	"slices"
	"strconv"

	"github.com/wendgraph/wend/graph"
)

// Repeat runs its body again and again, a level at a time. Equal gremlins of a level merge. The body is
// reset for each level, but for what a [Dedup] remembers. Do not change a Repeat once it is in a plan.
type Repeat struct {
	Body []Pipe
	// Until lets a gremlin out, and so does reaching level Times, if that is not negative.
	Until *Test
	Times int64
	// Emit lets out a copy of a gremlin that goes on.
	Emit *Test
	// UntilFirst and EmitFirst test before each pass through the body, and not after it.
	UntilFirst, EmitFirst bool
	// Together reads all input as the first level. Otherwise each input runs by itself, which is lazy.
	Together bool
	// VisitOnce drops a gremlin on an object that its run of levels has been on, at the start too.
	// The body must then decide by objects alone, or by SimplePath.
	//
	// Deprecated: Put a [Dedup] in the body.
	VisitOnce bool
}

// Loops is the number of passes that the gremlins now in the loop have made, as an int32.
func (r *Repeat) Loops() Expr {
	return NewExpr("loops", func(run *Run) Eval {
		level := State[int64](run, r)
		return func(Gremlin) (graph.Value, bool) { return graph.Int32(int32(*level)), true }
	})
}

func (r *Repeat) String() string {
	parts := []string{describe(r.Body)}
	if r.Times >= 0 {
		parts = append(parts, "times "+strconv.FormatInt(r.Times, 10))
	}
	if r.Until != nil {
		parts = append(parts, "until "+r.Until.String())
	}
	if r.Emit != nil {
		parts = append(parts, "emit "+r.Emit.String())
	}
	if r.VisitOnce {
		parts = append(parts, "visiting once")
	}
	return call("repeat", parts...)
}

// Start implements [Pipe].
func (r *Repeat) Start(run *Run) Stage {
	run.hasOpenLoop = run.hasOpenLoop || r.Times < 0
	body := r.Body
	if len(body) > 0 && r.VisitOnce {
		if first, ok := body[0].(move); ok { // so that most of what would be dropped is never made
			body = append([]Pipe{move{Hop: first.Hop, distinct: true}}, body[1:]...)
		}
	}
	return &repeatStage{
		Repeat: r, run: run, level: State[int64](run, r),
		body: run.newHoldingChild(body), waiting: newMerger(run),
		out: run.NewBatch(), entering: run.NewBatch(), ramp: 1, bodyIsDistinct: endsDistinct(body),
		until: startExitTest(run, r.Until), emit: startExitTest(run, r.Emit),
	}
}

// endsDistinct reports whether pipes never give two gremlins on one object.
func endsDistinct(pipes []Pipe) bool {
	for _, p := range slices.Backward(pipes) {
		switch p := p.(type) {
		case filter:
		case move:
			return p.distinct
		case dedup:
			return p.by.isIdentity()
		default:
			return false
		}
	}
	return false
}

// A repeatStage is a breadth-first search. The body reads one level while its results gather as the next.
// Before they do, until and emit let some out. For repeat(out()).emit() on a → b, a → c, b → d, c → d, the
// levels are {a}, {b, c} and {d twice}, and the results b, c, d, d.
type repeatStage struct {
	Input
	*Repeat
	run         *Run
	until, emit *exitTest // nil if there is none
	level       *int64
	body        *Child
	waiting     *merger // for the next level
	visited     valueSet
	history     Memory

	out, entering  *Batch
	staying        []int32
	ramp           int
	passes         int64 // made by the gremlins that are waiting
	inBody         bool
	origin         int32 // of the input that runs by itself
	bodyIsDistinct bool
}

func (s *repeatStage) Next(want int) (*Batch, Demand) {
	s.out.Reset()
	for s.out.Len() == 0 && !s.run.Stopped() {
		switch {
		case s.inBody:
			s.runBody(want)
		case s.waiting.held.Len() > 0 && (!s.Together || s.ended):
			s.beginLevel()
		case s.pending():
			s.enter()
		case !s.Together || s.EmitFirst:
			return s.Answer(nil, Pull)
		default:
			return s.Answer(nil, All)
		}
	}
	if s.run.err != nil {
		return nil, Done
	}
	if s.origin != 0 {
		s.out.setOrigin(s.origin)
	}
	return s.out, More
}

// enter takes in the next input, or the whole batch if all run together.
func (s *repeatStage) enter() {
	start := s.next
	// The gremlins of a trial keep their origins while they run together, and otherwise get them back as they leave.
	sharedLevels := len(s.batch.origins) > 0 && (s.Together || s.run.trial.anyOrder)
	s.origin = 0
	if s.Together || sharedLevels {
		s.next = s.batch.Len()
	} else {
		s.next++
		s.origin = s.batch.originAt(start)
		s.body.chain.Reset()
		s.visited.reset()
		s.history.Release()
	}
	s.entering.Reset()
	s.entering.Append(s.batch, start, s.next)
	if !sharedLevels {
		s.entering.setOrigin(0)
	}
	s.passes = 0
	s.arrive(s.entering)
}

func (s *repeatStage) beginLevel() {
	s.body.held.Reset()
	s.waiting.Finish(s.body.held)
	s.run.betweenLevels = true
	s.body.chain.Reset()
	s.run.betweenLevels = false
	s.passes++
	s.inBody = true
}

func (s *repeatStage) runBody(want int) {
	if want != All {
		want, s.ramp = max(want, s.ramp), min(2*s.ramp, s.run.limits.BatchSize)
	}
	*s.level = s.passes - 1
	if results := s.body.Next(want); results != nil {
		s.arrive(results)
	} else {
		s.inBody = false
	}
}

// arrive sorts gremlins that have made s.passes passes into those that leave and those that go round again.
func (s *repeatStage) arrive(in *Batch) {
	*s.level = s.passes
	if s.VisitOnce {
		s.keepWhere(in, func(i int) bool { return s.visited.add(s.run, in.Value(i)) })
	}
	lastLevel := s.Times >= 0 && s.passes >= s.Times && (s.passes > 0 || s.UntilFirst)
	testsEach := s.Until != nil || s.Emit != nil && (s.Emit.start != nil || s.UntilFirst)
	if testsEach {
		s.until.prepare(in, !lastLevel && (s.passes > 0 || s.UntilFirst))
		s.emit.prepare(in, !lastLevel && (s.passes > 0 || s.EmitFirst) && s.Until == nil)
		s.letOut(in, lastLevel)
	} else {
		if lastLevel || s.Emit != nil && (s.passes > 0 || s.EmitFirst) {
			s.out.Append(in, 0, in.Len())
		}
		if lastLevel {
			return
		}
	}
	if in.Len() == 0 {
		return
	}
	s.waiting.distinct = s.bodyIsDistinct && s.passes > 0
	s.waiting.Add(in)
	s.holdTrails(in)
}

// letOut gives the gremlins that until or emit pass, and leaves in the batch those that go on.
func (s *repeatStage) letOut(in *Batch, lastLevel bool) {
	switch {
	case s.emit == nil && s.until.testedAhead:
		s.out.appendAt(in, s.until.passed)
		s.staying = appendOthers(s.staying[:0], s.until.passed, in.Len())
		in.Keep(s.staying)
	case s.until == nil && s.emit.testedAhead:
		s.out.appendAt(in, s.emit.passed)
	default:
		s.keepWhere(in, func(i int) bool { return s.decide(in, i, lastLevel) })
	}
}

// holdTrails counts what a pass has added to the trails, which outlive their level.
func (s *repeatStage) holdTrails(in *Batch) {
	var size int64
	for _, carried := range in.baggage {
		if carried.trail != nil {
			size += trailSize * int64(len(s.Body))
		}
		if s.run.largeInTrails {
			size += s.history.sizeOfBaggage(s.run, baggage{trail: carried.trail})
		}
	}
	s.history.Hold(s.run, size)
}

func (s *repeatStage) keepWhere(in *Batch, stays func(int) bool) {
	s.staying = slices.Grow(s.staying[:0], in.Len())
	for i := 0; i < in.Len() && !s.run.Stopped(); i++ {
		if stays(i) {
			s.staying = append(s.staying, int32(i))
		}
	}
	in.Keep(s.staying)
}

// decide applies the tests that follow a pass and then those that precede one, and reports whether gremlin i goes on.
func (s *repeatStage) decide(in *Batch, i int, lastLevel bool) bool {
	for _, first := range [...]bool{false, true} {
		if !first && s.passes == 0 {
			continue
		}
		if s.UntilFirst == first && (lastLevel || s.until.passes(in, i)) {
			s.out.Append(in, i, i+1)
			return false
		}
		if s.EmitFirst == first && s.emit.passes(in, i) {
			s.out.Append(in, i, i+1)
		}
	}
	return true
}

// An exitTest is the Until or Emit of a Repeat. If every gremlin of a batch would meet it, and it has no
// effect, the whole batch is tested ahead.
type exitTest struct {
	tester
	testedAhead bool
	verdicts    []bool
}

func startExitTest(run *Run, t *Test) *exitTest {
	if t == nil {
		return nil
	}
	return &exitTest{tester: t.startTester(run)}
}

func (t *exitTest) prepare(in *Batch, allMeetIt bool) {
	if t == nil {
		return
	}
	t.testedAhead = allMeetIt && t.takesBatches()
	if t.testedAhead {
		t.verdicts = append(t.verdicts[:0], make([]bool, in.Len())...)
		for _, i := range t.passing(in) {
			t.verdicts[i] = true
		}
	}
}

func (t *exitTest) passes(in *Batch, i int) bool {
	if t != nil && t.testedAhead {
		return t.verdicts[i]
	}
	return t != nil && t.oneByOne()(in.At(i))
}

func (s *repeatStage) Reset() {
	s.Input, s.inBody, s.passes, s.ramp = Input{}, false, 0, 1
	s.body.reset()
	s.waiting.Reset()
	s.visited.reset()
	s.history.Release()
}
