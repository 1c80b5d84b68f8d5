package steps

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/internal/values/kinds"
	"github.com/wendgraph/wend/pipe"
)

// A side effect is a named accumulator that lives for one run. Steps such as aggregate feed it, and cap, select and
// where read it. Batches can make that show: in V().store('x').limit(1).cap('x'), x would hold a whole batch and not
// what the limit let through. So before anything is compiled, declareEffects looks at every step that fills one, and
// where reading ahead could show, the plan is made to move one gremlin at a time.

// An effect is a side effect: a value with a name, which a run shares among all its gremlins.
type effect struct {
	name     string
	given    bool // by withSideEffect
	initial  graph.Value
	operator program.Token

	how   string                           // the kind of step that fills it, such as "aggregate()"
	start func(*pipe.Run) pipe.Accumulator // nil if no step fills it
	// piecemeal says that it is filled while gremlins pass, so what a reader sees shows how far the run has read ahead.
	piecemeal bool
	fillers   int // the steps found so far that fill it
}

// fillingSteps are the steps that add to the side effect that their last argument names.
var fillingSteps = []string{"aggregate", "store", "group", "groupCount", "tree", "subgraph"}

// A surrounding says how the steps around a pipeline run it, as far as that matters to the side effects in it.
type surrounding struct {
	piecemeal bool // it is run for one gremlin at a time
	cut       bool // its results may not all be read
	capped    bool // a cap() follows
}

// declareEffects finds every side effect, since a step may read one before any fills it. It goes from the last step to
// the first, and makes the plan move one gremlin at a time where an effect would show how far a step has read ahead.
func (c *compilation) declareEffects(steps []program.Step, around surrounding) {
	for i, step := range slices.Backward(steps) {
		if stopsEarly(step) {
			around.cut = true
		}
		if name, ok := filledBy(step); ok {
			e, lazy := c.effect(name), around.piecemeal || step.Name == "store" || program.IsToken(step.Args[0], program.Local)
			e.piecemeal, e.fillers = e.piecemeal || lazy, e.fillers+1
			// The order of its contents shows how two steps took turns, and their number shows where a limit stopped one.
			c.RunOptions.Stepwise = c.RunOptions.Stepwise || e.piecemeal && e.fillers > 1 || lazy && around.cut
		} else if step.Name == "withSideEffect" && len(step.Args) > 0 {
			c.effect(step.Args[0].Value().Text())
		} else if step.Name == "cap" {
			around.capped = true
		} else if around.cut && (step.Name == "fail" || step.Name == "sideEffect" && slices.ContainsFunc(step.Args, program.IsFunc)) {
			c.RunOptions.Stepwise = true
		}
		for j, arg := range step.Args {
			if arg.Kind() == program.ArgProgram {
				c.declareEffects(arg.Program().Steps, around.inside(step, j))
			}
		}
		// A loop with an effect reads all its input first, unless it lets some out before the first pass.
		if step.Name == "repeat" && len(step.Args) == 1 && c.declareVisit(step, around) {
			around.cut = around.cut && i > 0 && slices.Contains(plan.RepeatModulators, steps[i-1].Name)
		}
	}
}

func filledBy(step program.Step) (name string, ok bool) {
	if len(step.Args) == 0 || !slices.Contains(fillingSteps, step.Name) {
		return "", false
	}
	last := step.Args[len(step.Args)-1]
	return last.Value().Text(), program.IsText(last)
}

func fillsEffect(o plan.Op) bool {
	_, ok := filledBy(program.Step{Name: plan.DisplayName(o.Name), Args: o.Args})
	return ok
}

func stopsEarly(step program.Step) bool {
	local := len(step.Args) > 0 && program.IsToken(step.Args[0], program.Local)
	return !local && slices.Contains([]string{"limit", "range", "take", "timeLimit", "next", "tryNext", "hasNext"}, step.Name)
}

// inside returns the surrounding of a step's argument number i.
func (s surrounding) inside(step program.Step, i int) surrounding {
	switch step.Name {
	case "repeat": // its body runs once for a whole level
		return s
	case "sideEffect", "local", "flatMap", "optional", "coalesce", "match", "union":
	case "choose", "option":
		s.cut = s.cut || !plan.SharesInput(step, i)
	default: // it takes the first result
		s.cut = true
	}
	s.piecemeal = true
	return s
}

func (c *compilation) effect(name string) *effect {
	if c.effects[name] == nil {
		if c.effects == nil {
			c.effects = map[string]*effect{}
		}
		c.effects[name] = &effect{name: name}
	}
	return c.effects[name]
}

// readEffect returns the side effect of a name, or nil, for a step that reads it while gremlins pass.
func (c *compilation) readEffect(name string) *effect {
	e := c.effects[name]
	if e != nil && e.piecemeal {
		c.RunOptions.Stepwise = true
	}
	return e
}

// hiddenBy reports whether an object is a map with the effect's name as a key.
func (e *effect) hiddenBy(object graph.Value) bool {
	if !kinds.IsMap(object) {
		return false
	}
	_, found := object.Lookup(graph.String(e.name))
	return found
}

// An effectState is a side effect in one run.
type effectState struct {
	accumulator pipe.Accumulator
	built       graph.Value
	current     bool // nothing has been added since it was built
}

// stateIn returns nil for no effect.
func (e *effect) stateIn(run *pipe.Run) *effectState {
	if e == nil {
		return nil
	}
	return pipe.State[effectState](run, e)
}

// open returns the accumulator, or nil if no step fills the effect.
func (s *effectState) open(run *pipe.Run, e *effect) pipe.Accumulator {
	if s.accumulator == nil && e.start != nil {
		s.accumulator = e.start(run)
	}
	return s.accumulator
}

func (s *effectState) value(run *pipe.Run, e *effect) graph.Value {
	if e.start == nil {
		return e.initial
	}
	if !s.current {
		s.current = true // first, since the steps that build it may read it
		s.built, _ = s.open(run, e).Result()
		var check pipe.Memory
		check.HoldValue(run, s.built)
		if run.Stopped() {
			s.built, s.current = graph.Value{}, false // it may be too deep or too large to look at
		}
		check.Release()
	}
	return s.built
}

// A feed adds a batch, which it may change, to the accumulator of a side effect.
type feed func(to pipe.Accumulator, in *pipe.Batch)

// A filling is how a step adds to a side effect. The steps that fill one effect must agree on how, since
// they share the accumulator that the first of them starts.
type filling struct {
	how      string
	start    func(*pipe.Run) pipe.Accumulator
	feed     func(*pipe.Run) feed
	replaces bool // each round of input empties the accumulator first
}

// filled returns the side effect that the step names.
func (s *call) filled() *effect { return s.effect(s.Text(s.Args[0])) }

// fillsBy records how the step fills its side effect.
func (s *call) fillsBy(how string, start func(*pipe.Run) pipe.Accumulator) {
	e := s.filled()
	if e.start == nil {
		e.how, e.start = how, start
	} else if e.how != how {
		s.Fail("the side effect %s cannot be filled both by %s and by %s", e.name, e.how, how)
	}
}

// fill emits the pipes of a step that adds its input to a side effect and passes it on. A round is all
// its input or, if it is lazy, one gremlin.
func (s *call) fill(f filling) {
	e := s.filled()
	s.fillsBy(f.how, f.start)
	start := func(run *pipe.Run) *filler {
		return &filler{run: run, effect: e, state: e.stateIn(run), feed: f.feed(run), replaces: f.replaces, copy: run.NewBatch(), held: run.NewBuffer()}
	}
	if !s.lazy {
		s.emit(s.merge(), pipe.Gather(s.String(), func(run *pipe.Run) pipe.Gatherer { return start(run) }))
		return
	}
	s.emit(pipe.Transform(s.String(), func(run *pipe.Run) func(*pipe.Batch) {
		filler := start(run)
		return func(in *pipe.Batch) {
			for i := 0; i < in.Len() && !run.Stopped(); i++ {
				filler.add(in, i, i+1, true)
			}
		}
	}))
}

type filler struct {
	run      *pipe.Run
	effect   *effect
	state    *effectState
	feed     feed
	replaces bool
	copy     *pipe.Batch
	held     *pipe.Buffer
}

func (f *filler) add(in *pipe.Batch, start, end int, newRound bool) {
	accumulator := f.state.open(f.run, f.effect)
	if newRound && f.replaces {
		accumulator.Reset()
	}
	f.copy.Reset()
	f.copy.Append(in, start, end)
	f.feed(accumulator, f.copy)
	f.state.current = false
}

func (f *filler) Add(in *pipe.Batch) {
	f.add(in, 0, in.Len(), f.held.Len() == 0)
	f.held.Append(in)
}

func (f *filler) Finish(out *pipe.Buffer) { *out, *f.held = *f.held, *out }
func (f *filler) Reset()                  { f.held.Reset() }

// feedObjects adds the gremlins' own objects.
func feedObjects(*pipe.Run) feed { return pipe.Accumulator.Add }

// feedValues adds the values of an expression.
func feedValues(by pipe.Expr) func(*pipe.Run) feed {
	return func(run *pipe.Run) feed {
		eval, values := fast.Engine.StartBatchEval(run, by), run.NewBatch()
		return func(to pipe.Accumulator, in *pipe.Batch) {
			found, rows := eval(in)
			values.Reset()
			for i, v := range found {
				row := i
				if len(found) < in.Len() {
					row = int(rows[i])
				}
				values.Add(pipe.Gremlin{Value: v, Bulk: in.Bulk(row)})
			}
			to.Add(values)
		}
	}
}
