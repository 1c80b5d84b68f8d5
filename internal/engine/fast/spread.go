package fast

import "github.com/wendgraph/wend/pipe"

// A Spread is a child pipeline of which all results are wanted, so that it needs no trial to run over a batch. Its
// pipes have no effect, keep nothing from one gremlin to the next, and keep their order. A [Local] does that for any.
type Spread struct{ Pipes []pipe.Pipe }

// A Spreader is a [Spread] at work.
type Spreader struct {
	child *pipe.Child
	input *pipe.Batch
}

// Start starts the pipeline for a run.
func (s Spread) Start(run *pipe.Run) *Spreader {
	return &Spreader{child: run.NewChild(s.Pipes), input: run.NewBatch()}
}

// Each gives a function the results for a batch, in order. Their origins are their rows of the batch plus one.
func (s *Spreader) Each(in *pipe.Batch, take func(results *pipe.Batch, origins []int32)) {
	s.begin(in)
	s.drain(take)
}

// EachOfOne is Each as if every gremlin had a bulk of one.
func (s *Spreader) EachOfOne(in *pipe.Batch, take func(results *pipe.Batch, origins []int32)) {
	s.begin(in)
	bulks := Engine.Bulks(s.input)
	*bulks = (*bulks)[:0]
	s.drain(take)
}

func (s *Spreader) begin(in *pipe.Batch) {
	s.input.Reset()
	s.input.Append(in, 0, in.Len())
	origins := Engine.Origins(s.input)
	*origins = (*origins)[:0]
	for row := range int32(in.Len()) {
		*origins = append(*origins, row+1)
	}
}

func (s *Spreader) drain(take func(*pipe.Batch, []int32)) {
	s.child.BeginBatch(s.input)
	for out := s.child.Next(pipe.All); out != nil; out = s.child.Next(pipe.All) {
		take(out, *Engine.Origins(out))
	}
	s.child.Begin() // frees what its stages hold
}
