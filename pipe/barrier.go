package pipe

// A Gatherer sees all the input of a barrier before any output.
type Gatherer interface {
	// Add takes a batch, which it may change and must not keep.
	Add(in *Batch)
	// Finish writes the output.
	Finish(out *Buffer)
	// Reset forgets the input.
	Reset()
}

// Gather returns a barrier: a pipe that reads all its input and then gives what a Gatherer makes of it.
func Gather(description string, start func(*Run) Gatherer) Pipe {
	return New(description, func(run *Run) Stage { return &barrierStage{gatherer: start(run), out: run.NewBuffer()} })
}

type barrierStage struct {
	Input
	gatherer Gatherer
	out      *Buffer
	finished bool
}

func (s *barrierStage) Next(want int) (*Batch, Demand) {
	if in := s.Take(); in != nil {
		s.gatherer.Add(in)
	}
	if !s.ended {
		return nil, All
	}
	if !s.finished {
		s.finished = true
		s.gatherer.Finish(s.out)
	}
	return s.Answer(s.out.Next(want), Done)
}

func (s *barrierStage) Reset() {
	s.Input, s.finished = Input{}, false
	s.gatherer.Reset()
	s.out.Reset()
}

// Barrier reads all its input and then passes it on unchanged. One stands on each side of a step that writes.
func Barrier() Pipe {
	return Gather("barrier", func(run *Run) Gatherer { return holder{run.NewBuffer()} })
}

type holder struct{ held *Buffer }

func (h holder) Add(in *Batch)      { h.held.Append(in) }
func (h holder) Finish(out *Buffer) { *out, *h.held = *h.held, *out }
func (h holder) Reset()             { h.held.Reset() }

// Merge reads all its input and passes it on with equal gremlins as one, in order of first arrival.
func Merge() Pipe { return Gather("merge", func(run *Run) Gatherer { return newMerger(run) }) }
