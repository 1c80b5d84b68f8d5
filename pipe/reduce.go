package pipe

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
)

// An Accumulator folds gremlins into one value.
type Accumulator interface {
	// Add takes a batch, which it may change and must not keep.
	Add(in *Batch)
	// Result returns the value so far, or false if there is none. More may be added afterwards.
	Result() (graph.Value, bool)
	// Reset forgets the input.
	Reset()
}

// A Reducer is a way to fold gremlins into one value. It is immutable.
type Reducer struct {
	name   string
	start  func(*Run) Accumulator
	counts bool // it is Count
}

// NewReducer returns a reducer from its description and the function that starts it for a run.
func NewReducer(description string, start func(*Run) Accumulator) Reducer {
	return Reducer{name: description, start: start}
}

// Start returns an empty accumulator.
func (r Reducer) Start(run *Run) Accumulator { return r.start(run) }

func (r Reducer) String() string { return r.name }

// Reduce reads all its input and gives one new gremlin on the result, if there is one.
func Reduce(reducer Reducer) Pipe { return reducing{reducer} }

type reducing struct{ reducer Reducer }

func (r reducing) String() string { return r.reducer.name }

func (r reducing) Start(run *Run) Stage {
	return &reduceStage{run: run, accumulator: r.reducer.start(run), out: run.NewBatch()}
}

// Reducer lets a compiler start an accumulator for each of many groups.
func (r reducing) Reducer() Reducer { return r.reducer }

type reduceStage struct {
	Input
	run         *Run
	accumulator Accumulator
	out         *Batch
	finished    bool
}

func (s *reduceStage) Next(int) (*Batch, Demand) {
	if in := s.Take(); in != nil {
		s.accumulator.Add(in)
	}
	s.out.Reset()
	if s.ended && !s.finished {
		s.finished = true
		if result, ok := s.accumulator.Result(); ok {
			s.out.Add(s.run.Spawn(result))
		}
	}
	return s.Answer(s.out, All)
}

func (s *reduceStage) Reset() {
	s.Input, s.finished = Input{}, false
	s.accumulator.Reset()
}

// Count is the number of results, as an int64.
func Count() Reducer {
	return Reducer{name: "count", start: func(*Run) Accumulator { return new(counter) }, counts: true}
}

type counter int64

func (c *counter) Add(in *Batch)               { *c = counter(in.run.AddBulks(int64(*c), in.Count())) }
func (c *counter) Result() (graph.Value, bool) { return graph.Int64(int64(*c)), true }
func (c *counter) Reset()                      { *c = 0 }

// Fold is the list of an expression's values.
func Fold(of Expr) Reducer {
	return NewReducer(call("fold", of.String()), func(run *Run) Accumulator { return &folder{values: of.startBatch(run)} })
}

type folder struct {
	values batchEval
	items  []graph.Value
	memory Memory
}

func (f *folder) Add(in *Batch) {
	f.items = slice.Doubled(f.items, in.Len())
	for i, v := range in.keepValues(f.values) {
		const itemSize = 3 * valueSize // in the slice, its room to grow, and the result
		bulk := in.Bulk(i)
		if !f.memory.Hold(in.run, f.memory.sizeOf(in.run, v)-valueSize+min(bulk, 1<<48)*itemSize) {
			return
		}
		f.items = slice.Padded(f.items, len(f.items)+int(bulk), v)
	}
}

func (f *folder) Result() (graph.Value, bool) { return graph.List(f.items...), true }

func (f *folder) Reset() {
	f.items = f.items[:0]
	f.memory.Release()
}
