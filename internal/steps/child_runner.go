package steps

import "github.com/wendgraph/wend/pipe"

// A runner runs a child pipeline over one input after another, each from a clean state.
type runner struct {
	stage pipe.Stage
	in    *pipe.Batch
	fed   bool
}

func newRunner(run *pipe.Run, pipes []pipe.Pipe) *runner {
	return &runner{stage: run.Start(pipes), in: run.NewBatch()}
}

// begin starts over with these gremlins as the whole input.
func (r *runner) begin(gremlins ...pipe.Gremlin) {
	r.stage.Reset()
	r.in.Reset()
	for _, g := range gremlins {
		r.in.Add(g)
	}
	r.fed = len(gremlins) == 0
}

// next returns the next batch of results, or nil at their end.
func (r *runner) next(want int) *pipe.Batch {
	for {
		out, demand := r.stage.Next(want)
		switch {
		case out != nil || demand == pipe.Done:
			return out
		case r.fed:
			r.stage.Push(nil)
		default:
			r.stage.Push(r.in)
			r.fed = true
		}
	}
}
