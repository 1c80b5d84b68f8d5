package pipe

import (
	"math"
	"strings"

	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/sharing/param"
)

// A Pipe is one step of a plan. It is immutable, and many runs use it at once.
type Pipe interface {
	// Start returns the pipe's state for a run.
	Start(*Run) Stage
	// String describes the pipe for Explain and for errors.
	String() string
}

// A Stage is a pipe at work.
type Stage interface {
	// Push hands over the input that the stage asked for, or nil when there is no more. The stage may
	// read and change the batch until it asks again.
	Push(in *Batch)
	// Next returns a batch that is not empty and [More], or else nil and a demand. Beside a batch, the demand is
	// not read. want is how many gremlins the caller can use, or [All]; more or fewer may be returned.
	// After the end of its input a stage asks for no more.
	Next(want int) (*Batch, Demand)
	// Reset forgets everything but buffers. A stage is reused for each input of a child pipeline,
	// and for later runs on other graphs.
	Reset()
}

// A Demand is what a stage wants when it has no output. A positive number asks for input of about that size.
type Demand int

const (
	// Done means that the stage will never have more output.
	Done Demand = 0
	// Pull asks for input and leaves its size to the driver: one gremlin at first, and then twice as many each time.
	Pull Demand = -1
	// More goes with a batch. It asks for nothing: the stage is to be asked again.
	More Demand = -2
)

// All is the number that a caller wants if it will take everything, so that small batches gain nothing.
const All = math.MaxInt32

// Input is the half of a [Stage] that takes input. Embed it.
type Input struct {
	batch *Batch
	next  int
	ended bool
}

// Push implements [Stage].
func (in *Input) Push(batch *Batch) { *in = Input{batch: batch, ended: batch == nil} }

// Reset implements [Stage].
func (in *Input) Reset() { *in = Input{} }

// Take returns the batch that was pushed, once, and otherwise nil.
func (in *Input) Take() *Batch {
	batch := in.batch
	in.batch = nil
	return batch
}

// TakeOne returns the next gremlin of the batch that was pushed, if one is left.
func (in *Input) TakeOne() (Gremlin, bool) {
	if !in.pending() {
		return Gremlin{}, false
	}
	in.next++
	return in.batch.At(in.next - 1), true
}

// takeInto is TakeOne without the copies of a gremlin, which show in a point query. It leaves g alone if there is none.
func (in *Input) takeInto(g *Gremlin) bool {
	if !in.pending() {
		return false
	}
	b, i := in.batch, in.next
	in.next++
	g.Value, g.Bulk, g.baggage, g.origin = b.Value(i), b.Bulk(i), b.baggageAt(i), b.originAt(i)
	return true
}

func (in *Input) pending() bool { return in.batch != nil && in.next < in.batch.Len() }

// Ended reports whether the input has ended.
func (in *Input) Ended() bool { return in.ended }

// Answer returns out if it holds anything, [Done] if the input has ended, and otherwise the demand.
func (in *Input) Answer(out *Batch, demand Demand) (*Batch, Demand) {
	switch {
	case out != nil && out.Len() > 0:
		return out, More
	case in.ended:
		return nil, Done
	}
	in.batch = nil // upstream is about to reuse it
	return nil, demand
}

// New returns a pipe from its description and the function that starts it.
func New(description string, start func(*Run) Stage) Pipe { return &funcPipe{description, start} }

type funcPipe struct {
	description string
	start       func(*Run) Stage
}

func (p *funcPipe) Start(run *Run) Stage { return p.start(run) }
func (p *funcPipe) String() string       { return p.description }

// call writes a description in the form name(a, b).
func call(name string, arguments ...string) string {
	return name + "(" + param.Shortened(strings.Join(arguments, ", ")) + ")"
}

func describe(pipes []Pipe) string {
	if len(pipes) == 0 {
		return "identity"
	}
	return param.Shortened(strings.Join(descriptions(pipes), " | "))
}

func descriptions[T interface{ String() string }](items []T) []string {
	return slice.Map(items, T.String)
}
