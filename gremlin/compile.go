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

	loaded     bool   // gremlins may have marks or sacks by now
	productive bool   // a by() without a value gives null, and does not drop the gremlin
	loops      []loop // the repeats around the step being compiled, innermost last
}

func (c *compilation) failAt(step Step, format string, args ...any) {
	if c.err == nil {
		c.err = step.Pos.Errorf("%s(): %w", displayName(step.Name), fmt.Errorf(format, args...))
	}
}

func (c *compilation) program(p Program) []pipe.Pipe {
	ops := c.group(c.normalize(p.Steps, 0))
	start := 0
	for start < len(ops) && ops[start].def.traits.any(configures) {
		start++
	}
	all := traitsOf(ops)
	c.plan.Paths, c.plan.Writes = all.any(readsPath), all.any(writes)
	configuration := &pipeline{compilation: c}
	for _, o := range ops[:start] {
		configuration.add(o, wantsOrder)
	}
	if start == len(ops) && c.err == nil {
		c.err = errNoSteps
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
	pipes []pipe.Pipe
	tests []pipe.Test // filters in a row, which become one pipe
}

func (c *compilation) compile(ops []op, at placement) []pipe.Pipe {
	return c.assemble(c.rewrite(ops, at), at)
}

func (c *compilation) assemble(ops []op, at placement) []pipe.Pipe {
	p := &pipeline{compilation: c, placement: at}
	consumers := c.consumers(ops)
	for i, o := range ops {
		switch {
		case c.err != nil:
			return nil
		case o.def.traits.any(configures):
			c.failAt(o.Step, "belongs at the start, before the traversal")
		case o.def.traits.any(ends) && (!at.top || i < len(ops)-1):
			c.failAt(o.Step, "can only end the whole traversal")
		default:
			p.add(o, consumers[i])
			p.atStart = false
		}
	}
	p.emit()
	return p.pipes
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
		case next.traits.any(orderFree):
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
