package steps

import (
	"math"
	"math/rand/v2"
	"time"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/internal/values/kinds"
	"github.com/wendgraph/wend/pipe"
)

// A step that draws for each gremlin has an effect: merging or reordering its input would change a seeded run.
var randomSteps = family{
	"coin":      {arity: plan.Exactly(1), traits: plan.HasEffect, compile: compileCoin},
	"sample":    {arity: plan.Exactly(1), modulators: []string{"by"}, traits: plan.Remembers | plan.HasEffect, compile: compileSample},
	"timeLimit": {arity: plan.Exactly(1), traits: plan.Remembers, compile: compileTimeLimit},
}

// A dice returns a random step's generator for a run.
type dice func(*pipe.Run) *rand.Rand

// dice returns a generator that under SeedStrategy gives the same numbers in every run. Each step has its own,
// so that the size of batches makes no difference.
func (s *call) dice() dice {
	if s.Seed == nil {
		return func(*pipe.Run) *rand.Rand { return rand.New(rand.NewPCG(rand.Uint64(), rand.Uint64())) }
	}
	s.RunOptions.Stepwise = s.RunOptions.Stepwise || !s.Top // a child that reads ahead would draw ahead
	s.diceCount++
	seed := diceSeed{uint64(*s.Seed), s.diceCount}
	return func(run *pipe.Run) *rand.Rand {
		return rand.New(seededSource{pipe.State[seededState](run, seed), seed})
	}
}

type diceSeed struct{ seed, step uint64 }

type seededState struct {
	begun     bool
	generator rand.PCG
}

// A seededSource starts over when its state is zeroed for a new run.
type seededSource struct {
	*seededState
	diceSeed
}

func (s seededSource) Uint64() uint64 {
	if !s.begun {
		s.begun = true
		s.generator.Seed(s.seed, s.step)
	}
	return s.generator.Uint64()
}

func compileCoin(s *call) {
	chance, dice := s.Args[0].Value(), s.dice()
	if !chance.Kind().IsNumber() {
		s.Expected("a probability", s.Args[0])
	}
	s.emit(pipe.Unbulk())
	s.filter(pipe.NewTest(s.String(), func(run *pipe.Run) pipe.Check {
		random, chance := dice(run), chance.Float()
		return func(pipe.Gremlin) bool { return random.Float64() < chance }
	}))
}

// compileSample draws by weight without replacement, in one pass. Each gremlin gets a random delay, exponentially
// distributed with its weight as the rate, and the n shortest win. Of weights 1 and 3, the second is first three times in four.
func compileSample(s *call) {
	n, weight, dice := s.Count(s.Args[0]), pipe.Constant(graph.Int32(1)), s.dice()
	if len(s.Mods) > 0 {
		weight = s.onlyBy("Sample")
	}
	delay := pipe.NewExpr(s.String(), func(run *pipe.Run) pipe.Eval {
		eval, random := weight.Start(run), dice(run)
		return func(g pipe.Gremlin) (graph.Value, bool) {
			w, ok := eval(g)
			if !ok || w.IsNull() {
				return w, false
			}
			if !w.Kind().IsNumber() || w.Float() < 0 || math.IsNaN(w.Float()) {
				run.Fail(kinds.Needs("a weight that is a number and not negative", w))
			}
			return graph.Float64(random.ExpFloat64() / math.Abs(w.Float())), true
		}
	})
	s.emit(pipe.Unbulk(), pipe.Top(int(min(n, pipe.All)), pipe.SortKey{By: delay}), pipe.Range(0, n))
}

func (s *call) milliseconds(arg program.Arg) time.Duration {
	return time.Duration(min(s.Count(arg), math.MaxInt64/int64(time.Millisecond))) * time.Millisecond
}

func compileTimeLimit(s *call) {
	limit := s.milliseconds(s.Args[0])
	stateKey := new(int) // distinct for each step
	inLoop := len(s.loops) > 0
	s.emit(pipe.New(s.String(), func(run *pipe.Run) pipe.Stage {
		return &timeLimitStage{limit: limit, start: pipe.State[time.Time](run, stateKey), inLoop: inLoop}
	}))
}

// A timeLimitStage ends its output once some time has passed since its first input.
type timeLimitStage struct {
	pipe.Input
	limit  time.Duration
	start  *time.Time
	inLoop bool // the clock runs on from one level to the next
}

func (t *timeLimitStage) Next(int) (*pipe.Batch, pipe.Demand) {
	in := t.Take()
	if in != nil && t.start.IsZero() {
		*t.start = time.Now()
	} else if !t.start.IsZero() && time.Since(*t.start) >= t.limit {
		return nil, pipe.Done
	}
	return t.Answer(in, pipe.Pull)
}

func (t *timeLimitStage) Reset() {
	t.Input.Reset()
	if !t.inLoop {
		*t.start = time.Time{}
	}
}
