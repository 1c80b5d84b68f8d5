package pipe

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/engine/walk"
	"github.com/wendgraph/wend/internal/sharing/param"
)

// A Plan is a pipeline that is ready to run. It belongs to no graph, and is safe for concurrent use.
type Plan struct {
	pipes   []Pipe
	options Options
	onClone bool      // a run works on a copy of its graph, which it may write to
	idle    sync.Pool // finished runs, whose stages and buffers the next one reuses

	// divided, if set, does what pipes do, and may use several cores for it. Explain and Profile do not.
	divided  []Pipe
	profiled bool // its stages will be asked what they did

	// A plan that is bound to the values of one query runs as the plan that it shares with others.
	shared *Plan
	values *param.Values
}

// Options say what the gremlins of a plan carry, and whether it writes.
type Options struct {
	Paths  bool        // every move is remembered
	Sack   graph.Value // the sack that each gremlin starts with
	Writes bool        // the plan needs a writable graph
	// Stepwise moves one gremlin at a time, for a plan whose results show how far each pipe has read.
	Stepwise bool
	// Timeout, if it is positive, fails a run that takes longer with [context.DeadlineExceeded].
	Timeout time.Duration
}

// NewPlan returns the plan that runs these pipes.
func NewPlan(pipes []Pipe, options Options) *Plan {
	return &Plan{pipes: slices.Clone(pipes), options: options}
}

func (p *Plan) bind(values *param.Values) *Plan {
	return &Plan{pipes: p.pipes, options: p.options, onClone: p.onClone, shared: p, values: values}
}

func (p *Plan) pipesToRun() []Pipe {
	if p.divided != nil {
		return p.divided
	}
	return p.pipes
}

// Writes reports whether the plan needs a writable graph.
func (p *Plan) Writes() bool { return p.options.Writes }

// Open begins a run on a graph. No work is done until the cursor is asked for results.
func (p *Plan) Open(ctx context.Context, g *graph.Graph, limits Limits) Cursor {
	return p.OpenWith(ctx, g, limits, nil)
}

// OpenWith is Open with a value that the pipes can read from [Run.Input].
func (p *Plan) OpenWith(ctx context.Context, g *graph.Graph, limits Limits, input any) Cursor {
	if p.shared != nil {
		p, input = p.shared, p.values
	}
	run, reused := p.idle.Get().(*Run)
	if !reused {
		run = &Run{plan: p}
	}
	if p.onClone {
		g = g.Clone()
	}
	run.ctx, run.input = ctx, input
	run.scope = walk.Scope{Graph: g, Share: run.scope.Share, Serial: run.scope.Serial + 1, Writes: p.options.Writes || p.onClone}
	run.elements = g.NodeCount() + g.EdgeCount()
	if !reused || limits != run.givenLimits {
		run.setLimits(limits)
	}
	run.metLarge, run.largeInTrails = false, false
	if p.options.Timeout > 0 {
		run.deadline = time.Now().Add(p.options.Timeout)
	}
	run.top.own.Reset()
	run.top.own.values = append(run.top.own.values, graph.Value{})
	run.top.input = run.top.own
	run.poll()
	return Cursor{run: run, ramp: 1}
}

// setLimits also starts the stages of a new run, which may ask for its limits, and whose number bounds them.
func (r *Run) setLimits(limits Limits) {
	r.givenLimits, r.limits = limits, limits.OrDefault()
	if r.plan.options.Stepwise {
		r.limits.BatchSize = 1
	}
	if r.top == nil {
		r.top = r.NewChild(r.plan.pipesToRun())
	}
	const mostInFlight = 1 << 21 // each stage keeps a batch, so a very long plan moves smaller ones
	r.limits.BatchSize = max(min(r.limits.BatchSize, mostInFlight/r.stages), 1)
}

// A Cursor reads the results of a run, and keeps its place between calls. It holds no lock and no goroutine,
// so one that is dropped leaks nothing. It must not be copied once used, or shared between goroutines.
type Cursor struct {
	run *Run
	err error

	batch   *Batch
	next    int
	value   graph.Value
	repeats int64
	ramp    int
	expect  int
	results Memory
}

// Expect says that the caller will read about n more results, or [All] of them, which sizes the batches.
func (c *Cursor) Expect(n int) { c.expect = min(max(n, 0), All) }

// NextBatch returns the next results, or nil at their end or after an error. The batch is good until the
// next call. Do not mix it with Next.
func (c *Cursor) NextBatch() *Batch {
	if c.run == nil {
		return nil
	}
	want := c.expect
	if want == 0 {
		want, c.ramp = c.ramp, min(2*c.ramp, c.run.limits.BatchSize)
	}
	batch := c.run.top.Next(want)
	if batch == nil {
		if c.run.plan.options.Writes {
			c.run.poll()
		}
		c.Close()
	}
	return batch
}

// Next moves to the next result, and reports whether there is one. A gremlin is as many results as its bulk.
func (c *Cursor) Next() bool {
	switch {
	case c.run == nil:
		return false
	case c.run.Stopped():
		c.Close()
		return false
	case c.repeats > 0:
		c.repeats--
	default:
		if c.batch == nil || c.next == c.batch.Len() {
			c.batch, c.next = c.NextBatch(), 0
			if c.batch == nil {
				return false
			}
		}
		c.value, c.repeats = c.batch.Value(c.next), c.batch.Bulk(c.next)-1
		c.next++
	}
	if c.expect > 0 && c.expect != All {
		c.expect--
	}
	return true
}

// Value returns the result that Next moved to.
func (c *Cursor) Value() graph.Value { return c.value }

// Hold counts a result that the caller keeps against the run's memory budget.
func (c *Cursor) Hold(v graph.Value) {
	if c.run != nil {
		c.results.Hold(c.run, v.Footprint().Bytes+valueSize) // with the room that a slice grows by
	}
}

// HoldBatch is Hold for every result in a batch. It reports whether they fit.
func (c *Cursor) HoldBatch(b *Batch) bool {
	if c.run == nil {
		return false
	}
	size := 2 * valueSize * min(b.Count(), 1<<48)
	for i, v := range b.values {
		if v.Kind() < graph.KindString {
			continue
		}
		bytes := v.Footprint().Bytes - valueSize
		if v.Kind() != graph.KindString { // converting it makes a copy for each result
			bytes = int64(min(float64(bytes)*float64(b.Bulk(i)), 1<<56))
		}
		size = min(size+bytes, 1<<56)
	}
	return c.results.Hold(c.run, size)
}

// Release gives back what Hold has counted.
func (c *Cursor) Release() {
	if c.run != nil {
		c.results.Release()
	}
}

// Err returns the error that ended the run, if any. Results read before it are incomplete.
func (c *Cursor) Err() error {
	if c.run != nil {
		return c.run.err
	}
	return c.err
}

// Close ends the run, so that the next can reuse its buffers. A cursor closes itself at the end of the results.
func (c *Cursor) Close() {
	run := c.run
	if run == nil {
		return
	}
	c.run, c.batch, c.err = nil, nil, run.err
	run.giveBack()
	if run.err != nil {
		return
	}
	run.top.chain.Reset()
	for _, reset := range run.resets {
		reset()
	}
	run.ctx, run.scope.Graph, run.input, run.held, run.trails = nil, nil, nil, 0, nil
	run.plan.idle.Put(run)
}
