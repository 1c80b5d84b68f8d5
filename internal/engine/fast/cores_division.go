package fast

import "github.com/wendgraph/wend/pipe"

// A Division is one way to split a total.
type Division struct {
	Each  []pipe.Pipe           // for each share
	Relay func(*pipe.Run) Relay // for the results of all the shares of one worker; may be nil
	Total []pipe.Pipe           // over the results of all shares
	// MayRepeatWork says that each share may do again what one run does once for all. The division is then tried only
	// once it is known how long that run takes, and is given no longer.
	MayRepeatWork bool

	// collect, in place of Total, starts what gets the deliveries of the relays, and returns the pipe around that.
	collect func(*pipe.Run) (Collector, pipe.Pipe)
	// merged, in place of Relay, is the reducer that each worker runs, and whose accumulators are merged into the collector.
	merged *pipe.Reducer
}

// A Collector is the accumulator or the gatherer of a total.
type Collector interface{ Add(*pipe.Batch) }

// Relaying returns the division in which relays deliver to an accumulator.
func Relaying(total pipe.Reducer, relay func(*pipe.Run) Relay) Division {
	return Division{Relay: relay, collect: func(run *pipe.Run) (Collector, pipe.Pipe) {
		accumulator := total.Start(run)
		return accumulator, pipe.Reduce(pipe.NewReducer(total.String(), func(*pipe.Run) pipe.Accumulator { return accumulator }))
	}}
}

// A total is the stage that gives a division's result.
type total struct {
	pipe.Stage
	in        *pipe.Batch
	collector Collector // or nil
	merged    Mergeable // the same, if the workers' accumulators are merged
}

func (d *Division) startTotal(run *pipe.Run) *total {
	t, pipes := &total{in: run.NewBatch()}, d.Total
	if d.collect != nil {
		collector, around := d.collect(run)
		t.collector, pipes = collector, []pipe.Pipe{around}
	}
	if d.merged != nil {
		t.merged = t.collector.(Mergeable)
	}
	t.Stage = run.Start(pipes)
	return t
}

// A Relay works on the results of a worker before they go to the total. It remembers those of the worker's earlier
// shares, which the total has therefore had already.
type Relay interface {
	// Pass hands on what it makes of a batch.
	Pass(in *pipe.Batch, hand Hand)
	// EndShare hands on what it has kept back of a share.
	EndShare(hand Hand)
	Reset()
}

// A Hand takes the gremlins out of a batch. In their turn they go to a function, or without one to the Total.
type Hand func(results *pipe.Batch, deliver func(total Collector, results *pipe.Batch))

// Filtering returns the relay of a pipe that answers each batch with part of it, as a dedup does.
func Filtering(filter pipe.Pipe) func(*pipe.Run) Relay {
	return func(run *pipe.Run) Relay { return &filterRelay{Stage: filter.Start(run)} }
}

type filterRelay struct {
	pipe.Stage
	given, passed int
}

// Pass stops filtering once most of many rows have passed, since the total does all that work again.
func (f *filterRelay) Pass(in *pipe.Batch, hand Hand) {
	const many = 1 << 14
	if f.passed > many && 2*f.passed > f.given {
		hand(in, nil)
		return
	}
	f.given += in.Len()
	f.Push(in)
	if out, _ := f.Next(pipe.All); out != nil {
		f.passed += out.Len()
		hand(out, nil)
	}
}

func (*filterRelay) EndShare(Hand) {}

func (f *filterRelay) Reset() {
	f.Stage.Reset()
	f.given, f.passed = 0, 0
}

// Reduce is [pipe.Reduce] for a reducer that knows ways to divide itself, the best first. They lack their Each.
func Reduce(reducer pipe.Reducer, divisions ...Division) pipe.Pipe {
	return divisible{pipe.Reduce(reducer), reducer, divisions}
}

type divisible struct {
	pipe.Pipe
	reducer   pipe.Reducer
	divisions []Division
}

// Reducer is as for a [pipe.Reduce].
func (d divisible) Reducer() pipe.Reducer { return d.reducer }

// DivisionsOf returns the ways that a total knows to divide itself, with the pipes before it.
func DivisionsOf(before []pipe.Pipe, total pipe.Pipe) (divisions []Division) {
	known, _ := total.(divisible)
	if start, sorts := Engine.SorterOf(total); sorts {
		known.divisions = []Division{sorting(total.String(), start)}
	}
	for _, division := range known.divisions {
		division.Each = before
		divisions = append(divisions, division)
	}
	return divisions
}
