package gremlin

import (
	"errors"
	"fmt"

	"github.com/wendgraph/wend/pipe"
)

// A compilation is the state of compiling one program. The first error stands, and compiling goes on
// harmlessly after it, so that steps need not check.
type compilation struct {
	*Compiler
	err  error
	plan pipe.Options

	// What the program's source steps and strategies ask for.
	strategies   []strategyCall
	noInfix      bool   // and() and or() without arguments do not join their two sides
	productive   bool   // a by() without a value gives null, and does not drop the gremlin
	seed         *int64 // of the random steps
	visibleProps []Step // the filter on the props of nodes
	merging      merging

	overall   traits // of all its steps
	marked    bool   // it has an as() somewhere
	effects   map[string]*effect
	loaded    bool   // gremlins may have marks or sacks by now
	loops     []loop // the repeats around the step being compiled, innermost last
	diceCount uint64

	childTraits map[stepsKey]traits
	analysed    int // steps whose traits were looked up
}

func (c *compilation) failAt(step Step, format string, args ...any) {
	if c.err == nil {
		c.err = step.Pos.Errorf("%s(): %w", displayName(step.Name), fmt.Errorf(format, args...))
	}
}

func (c *compilation) program(p Program) []pipe.Pipe {
	c.readStrategies(p.Steps[:sourceLength(p.Steps)]) // normalizing depends on one of them
	steps := c.applyStrategies(c.normalize(p.Steps, 0))
	pipes := c.build(steps)
	if c.plan.Stepwise && c.err == nil { // found out on the way, and it rules out some of what was planned before
		c.effects, c.loaded, c.diceCount = nil, false, 0
		pipes = c.build(steps)
	}
	return pipes
}

func (c *compilation) build(steps []Step) []pipe.Pipe {
	ops := c.group(steps)
	c.declareEffects(steps, surrounding{})
	start := 0
	configuration := &pipeline{compilation: c}
	for ; start < len(ops) && ops[start].def.traits.any(configures); start++ {
		configuration.add(ops[start], wantsOrder)
	}
	if start == len(ops) && c.err == nil {
		c.err = errNoSteps
	}
	c.overall = traitsOf(ops)
	c.plan.Paths, c.plan.Writes = c.overall.any(readsPath), c.overall.any(writes)
	if c.merging.shows() { // gremlins with paths never merge of their own accord
		c.plan.Paths, c.marked = true, hasChild(ops, "as")
	}
	return c.compile(ops[start:], placement{top: true, atStart: true})
}

var errNoSteps = errors.New("the traversal has no steps: start it with one such as V(), E(), inject() or addV()")

// A placement says where a pipeline stands.
type placement struct {
	top     bool // it is the program itself, and no child
	atStart bool // its input is the one gremlin that starts a run
}

// A pipeline is a row of pipes being built.
type pipeline struct {
	*compilation
	placement
	begun bool // it has a step
	shows bool // a step so far writes or has an effect
	pipes []pipe.Pipe
	tests []pipe.Test // filters in a row, which become one pipe
}

func (c *compilation) compile(ops []op, at placement) []pipe.Pipe {
	return c.assemble(c.rewrite(ops, at), at)
}

func (c *compilation) assemble(ops []op, at placement) []pipe.Pipe {
	p := c.pipelineOf(ops, at)
	p.emit()
	return p.pipes
}

// pipelineOf leaves the filters at the end as tests.
func (c *compilation) pipelineOf(ops []op, at placement) *pipeline {
	p := &pipeline{compilation: c, placement: at}
	consumers := c.consumers(ops)
	for i, o := range ops {
		switch {
		case c.err != nil:
			return p
		case o.Name == "with":
			c.failAt(o.Step, "belongs at the start, or after a step that has options, such as valueMap()")
		case o.def.traits.any(configures):
			c.failAt(o.Step, "belongs at the start, before the traversal")
		case o.def.traits.any(ends) && (!at.top || i < len(ops)-1):
			c.failAt(o.Step, "can only end the whole traversal")
		default:
			p.add(o, consumers[i])
			p.atStart, p.begun, p.shows = false, true, p.shows || o.traits.any(writes|hasEffect)
		}
	}
	return p
}

// add compiles one step. One that writes reads its input first and finishes before anything follows it,
// so no pipe meets a graph that changes under it.
func (p *pipeline) add(o op, after consumer) {
	if o.traits.any(writes) && !p.atStart {
		p.emit(pipe.Barrier())
	}
	if childHasEffect := o.traits.any(hasEffect) && !o.def.traits.any(hasEffect|sharesChildren); childHasEffect || o.traits.any(writes) {
		p.emit(pipe.Unbulk())
	}
	o.def.compile(&call{op: o, pipeline: p, after: after})
	if o.traits.any(writes) {
		p.emit(pipe.Barrier())
	}
	p.loaded = p.loaded || o.traits.any(loads)
}

func (p *pipeline) emit(pipes ...pipe.Pipe) {
	if len(p.tests) > 0 {
		p.pipes, p.tests = append(p.pipes, pipe.Filter(p.tests...)), nil
	}
	p.pipes = append(p.pipes, pipes...)
}

// filter adds a test, fused with any just before it.
func (p *pipeline) filter(test pipe.Test) { p.tests = append(p.tests, test) }

// A consumer is what the rest of a pipeline does with a step's results.
type consumer uint8

const (
	wantsOrder consumer = iota // it may show their order, and may stop at any time
	wantsFew                   // a limit follows with nothing that drops results in between
	wantsTotal                 // it reads them all, in any order, so equal ones can merge
)

// consumers returns the consumer of each step.
func (c *compilation) consumers(ops []op) []consumer {
	consumers := make([]consumer, len(ops))
	bare := !c.loaded && !traitsOf(ops).any(loads) && !c.plan.Paths
	for i := len(ops) - 1; i > 0; i-- {
		switch next, beyond := ops[i], consumers[i]; {
		case next.traits.any(hasEffect | writes):
		case next.traits.any(orderFree) && !c.plan.Stepwise:
			consumers[i-1] = wantsTotal
		case next.is("limit", "range"):
			consumers[i-1] = wantsFew
		case beyond == wantsTotal && (!next.traits.any(remembers) || next.isPlainDedup() && bare || next.is("~merge", "~distinct") && bare),
			beyond == wantsFew && next.traits.any(mapsOne):
			consumers[i-1] = beyond
		}
	}
	return consumers
}
