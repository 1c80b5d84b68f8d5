package steps

import (
	"errors"
	"slices"

	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/pipe"
)

// A compilation is the state of compiling one program: its planner, and what the steps tell each other.
type compilation struct {
	*plan.Planner
	language *Language

	merging   merging
	overall   plan.Traits // of all its steps
	marked    bool        // it has an as() somewhere
	effects   map[string]*effect
	loops     []loop       // the repeats around the step being compiled, innermost last
	diceCount uint64       // random steps so far, each of which gets a stream of its own
	target    *fast.Target // of the search whose tests are being compiled
	tally     stepTally
	onClone   bool        // a step sets props that must not be stored
	divided   []pipe.Pipe // if not nil, the same pipes with their first total on all cores
}

// Compile checks a program and returns its plan.
func (l *Language) Compile(p program.Program) (*pipe.Plan, error) {
	return l.compileWith(&plan.Planner{Config: &l.Config}, p)
}

func (l *Language) compileWith(planner *plan.Planner, p program.Program) (*pipe.Plan, error) {
	c := &compilation{Planner: planner, language: l}
	c.IsEffect = func(name string) bool { return c.effects[name] != nil }
	c.IsEmptyEffect = func(name string) bool { return c.IsEffect(name) && !c.effects[name].given }
	steps := c.Normalize(markEvenStarts(p))
	steps, c.Interleaved = c.interleave(steps)
	pipes := c.build(steps)
	if c.RunOptions.Stepwise && c.Err == nil {
		// Only compiling shows that gremlins must move singly, and rewrites that were made before may not hold then.
		c.effects, c.HasBaggage, c.diceCount = nil, false, 0
		pipes = c.build(steps)
	}
	if c.Err != nil {
		return nil, c.Err
	}
	compiled := pipe.NewPlan(pipes, c.RunOptions)
	fast.Engine.Divide(compiled, c.divided)
	if c.onClone {
		fast.Engine.RunOnClone(compiled)
	}
	return compiled, nil
}

func (c *compilation) build(steps []program.Step) []pipe.Pipe {
	steps = c.WithoutPaths(c.joinVisitSteps(steps))
	ops := c.Ops(steps)
	c.declareEffects(steps, surrounding{})
	start := 0
	configuration := &pipeline{compilation: c}
	for ; start < len(ops) && ops[start].Def.Traits.Any(plan.Configures); start++ {
		configuration.add(ops[start], plan.WantsOrder)
	}
	if start == len(ops) && c.Err == nil {
		c.Err = errNoSteps
	}
	c.overall = plan.TraitsOf(ops)
	c.RunOptions.Paths, c.RunOptions.Writes = c.overall.Any(plan.ReadsPath), c.overall.Any(plan.Writes)
	c.RunOptions.Paths = c.RunOptions.Paths || anyStep(steps, selectsAllMarks)
	if c.merging.changesResults() { // gremlins with paths never merge of their own accord
		c.RunOptions.Paths, c.marked = true, hasChild(ops, "as")
	}
	at := plan.Placement{Top: true, AtStart: true}
	ops = c.Rewrite(c.InlineMatches(ops[start:]), at)
	p := c.pipelineOf(ops, at)
	p.emit()
	c.divided = c.onAllCores(ops, p.pipes, append(p.starts, len(p.pipes)))
	return p.pipes
}

// selectsAllMarks reports whether a step lists every object with a mark. Only the path tells a mark that was set
// twice on one object, which counts once, from one that was set on each of two visits.
func selectsAllMarks(step program.Step) bool {
	return step.Name == "select" && len(step.Args) > 1 &&
		(program.IsToken(step.Args[0], program.PopAll) || program.IsToken(step.Args[0], program.PopMixed))
}

// anyStep reports whether one of the steps, or one in their children, passes a test.
func anyStep(steps []program.Step, test func(program.Step) bool) bool {
	return slices.ContainsFunc(steps, func(step program.Step) bool {
		return test(step) || slices.ContainsFunc(step.Args, func(arg program.Arg) bool { return anyStep(arg.Program().Steps, test) })
	})
}

var errNoSteps = errors.New("the traversal has no steps: start it with one such as V(), E(), inject() or addV()")

// A pipeline is a row of pipes being built.
type pipeline struct {
	*compilation
	plan.Placement
	begun      bool // it has a step
	hasEffects bool // a step so far writes or has an effect
	pipes      []pipe.Pipe
	starts     []int       // of each step of the top pipeline, its first pipe, if it is no filter
	tests      []pipe.Test // filters in a row, which become one pipe
}

func (c *compilation) compile(ops []plan.Op, at plan.Placement) []pipe.Pipe {
	return c.assemble(c.Rewrite(ops, at), at)
}

func (c *compilation) assemble(ops []plan.Op, at plan.Placement) []pipe.Pipe {
	p := c.pipelineOf(ops, at)
	p.emit()
	return p.pipes
}

// pipelineOf compiles ops. Filters at their end are left in its tests, for the caller to use as such or to emit.
func (c *compilation) pipelineOf(ops []plan.Op, at plan.Placement) *pipeline {
	p := &pipeline{compilation: c, Placement: at}
	consumers := c.Consumers(ops)
	for i, o := range ops {
		switch {
		case c.Err != nil:
			return p
		case o.Name == "with":
			c.FailAt(o.Step, "belongs at the start, or after a step that has options, such as valueMap()")
		case o.Def.Traits.Any(plan.Configures):
			c.FailAt(o.Step, "belongs at the start, before the traversal")
		case o.Def.Traits.Any(plan.Ends) && (!at.Top || i < len(ops)-1):
			c.FailAt(o.Step, "can only end the whole traversal")
		default:
			if at.Top {
				p.starts = append(p.starts, len(p.pipes)+min(len(p.tests), 1))
			}
			p.add(o, consumers[i])
			p.AtStart, p.begun = false, true
			p.hasEffects = p.hasEffects || o.Traits.Any(plan.Writes|plan.HasEffect)
		}
	}
	return p
}

// add compiles one step. One that writes reads its input first and finishes before anything follows it, so that
// no pipe meets a graph that changes under it. interleave.go arranges that otherwise, for a program that needs it.
func (p *pipeline) add(o plan.Op, after plan.Consumer) {
	writes := o.Traits.Any(plan.Writes)
	if writes && !p.Interleaved && !p.AtStart {
		p.emit(pipe.Barrier())
	}
	childHasEffect := o.Traits.Any(plan.HasEffect) && !o.Def.Traits.Any(plan.HasEffect|plan.SharesChildren)
	if childHasEffect || writes && !p.Interleaved {
		p.emit(pipe.Unbulk())
	}
	p.tally.count(o)
	p.call(o, after).compileStep()
	if writes && !p.Interleaved {
		p.emit(pipe.Barrier())
	}
	p.HasBaggage = p.HasBaggage || o.Traits.Any(plan.AddsBaggage)
}

func (p *pipeline) emit(pipes ...pipe.Pipe) {
	if len(p.tests) > 0 {
		p.pipes, p.tests = append(p.pipes, pipe.Filter(p.tests...)), nil
	}
	p.pipes = append(p.pipes, pipes...)
}

// filter adds a test, fused with any just before it.
func (p *pipeline) filter(test pipe.Test) { p.tests = append(p.tests, test) }
