package steps

import (
	"slices"
	"strings"

	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/pipe"
)

// A child can run over a whole batch, as a trial that may be given up, if nobody could tell. This file decides
// that while the child is compiled, by counting the steps that are compiled meanwhile, at any depth.

// A stepTally counts the steps that have been compiled.
type stepTally struct {
	all    int
	impure int // running these more often, less often or in another order would show, or would not be cheap
}

var (
	// impureSteps have no trait that says so. Some of them search or scan for long without giving a result.
	impureSteps = []string{"V", "E", "match", "breadthFirst", "depthFirst", "cheapestPath", "timeLimit", "cap", "profile"}
	// pureRewrittenSteps are the steps made by rewrites that are known to be pure.
	pureRewrittenSteps = []string{"~weigh", "~pattern", "~distinct", "~repeatOnce", "~field", "~lastValue", "~pathLength", "~lazyOrder", "~top", "~topLocal", "~bottom", "~near", "~otherEnd", "~same"}
	// reducingSteps remember their input, but only in one pipe.Reduce.
	reducingSteps = []string{"count", "fold", "fold(...)", "sum", "min", "max", "mean", "groupCount", "group"}
)

func (t *stepTally) count(o plan.Op) {
	t.all++
	var impure bool
	if strings.HasPrefix(o.Name, "~") {
		impure = !o.Is(pureRewrittenSteps...)
	} else {
		impure = o.Is(impureSteps...) || hasImpureArg(o.Step)
	}
	if impure || o.Traits.Any(plan.HasEffect|plan.Writes) || slices.ContainsFunc(o.Mods, hasImpureArg) {
		t.impure++
	}
}

func hasImpureArg(step program.Step) bool {
	for i, arg := range step.Args {
		switch {
		case arg.Kind() == program.ArgFunc,
			arg.Kind() == program.ArgPredicate && program.CallsGo(program.Step{Args: step.Args[i : i+1]}),
			step.Name == "by" && program.IsToken(arg, program.Shuffle):
			return true
		}
	}
	return false
}

// pureSince reports whether the steps compiled since an earlier tally may be run in any order, and any number of times.
func (c *compilation) pureSince(before stepTally) bool {
	const mostSteps = 64 // nested children each start stages of their own
	return !c.NoRewrites && !c.RunOptions.Stepwise && c.tally.impure == before.impure && c.tally.all-before.all <= mostSteps
}

// isPureSince is pureSince for the children of this step, and for its own arguments.
func (s *call) isPureSince(before stepTally) bool {
	return s.pureSince(before) && !hasImpureArg(s.Step) && !slices.ContainsFunc(s.Mods, hasImpureArg)
}

// treatsEachAlone reports whether steps keep nothing from one gremlin to the next, except in reducers.
func treatsEachAlone(ops []plan.Op) bool {
	return !slices.ContainsFunc(ops, func(o plan.Op) bool {
		return o.Traits.Any(plan.Remembers) && !o.Is(reducingSteps...)
	})
}

// arms compiles child traversals, and reports whether all can run over a batch.
func (s *call) arms(args []program.Arg) (arms [][]pipe.Pipe, batched bool) {
	before, alone := s.tally, true
	for _, arg := range args {
		ops := s.Rewrite(s.ChildOps(arg), plan.Placement{})
		arms, alone = append(arms, s.assemble(ops, plan.Placement{})), alone && treatsEachAlone(ops)
	}
	return arms, alone && s.pureSince(before)
}
