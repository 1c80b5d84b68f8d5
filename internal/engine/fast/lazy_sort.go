package fast

import "github.com/wendgraph/wend/pipe"

// LazySort is a [pipe.Sort] for a reader that is likely to stop early, though nobody knows where, as in
// order().by('age').where(out()).limit(10). It holds its input, and gives the [pipe.Top] few hundred. If the reader wants
// more, it goes through the input again for many times as many, and at last sorts it all. So the keys must be cheap
// to compute, and have no effect.
func LazySort(keys ...pipe.SortKey) pipe.Pipe {
	whole := pipe.Sort(keys...)
	return pipe.New("lazily "+whole.String(), func(run *pipe.Run) pipe.Stage {
		return &lazySortStage{run: run, keys: keys, whole: whole.Start(run), held: run.NewBatch(), some: run.NewBatch()}
	})
}

type lazySortStage struct {
	pipe.Input
	run    *pipe.Run
	keys   []pipe.SortKey
	whole  pipe.Stage
	held   *pipe.Batch
	memory pipe.Memory
	some   *pipe.Batch

	round       pipe.Stage // or nil before the first
	roundSize   int
	taken       int // how many gremlins have come out of it
	takenBefore int // how many came out of the round before, and so are not given again
}

func (s *lazySortStage) Next(want int) (*pipe.Batch, pipe.Demand) {
	if in := s.Take(); in != nil && Engine.Hold(&s.memory, in) {
		s.held.Append(in, 0, in.Len())
	}
	if !s.Ended() {
		return nil, pipe.All
	}
	for !s.run.Stopped() {
		if s.round == nil {
			s.beginRound()
		}
		out, _ := s.round.Next(max(want, s.takenBefore-s.taken))
		switch {
		case out == nil && (s.round == s.whole || s.taken < s.roundSize):
			return nil, pipe.Done
		case out == nil:
			s.beginRound()
		case s.taken+out.Len() > s.takenBefore:
			s.some.Reset()
			s.some.Append(out, max(s.takenBefore-s.taken, 0), out.Len())
			s.taken += out.Len()
			return s.some, pipe.More
		default:
			s.taken += out.Len()
		}
	}
	return nil, pipe.Done
}

// beginRound takes all the input through a sort that keeps more than the last one did.
func (s *lazySortStage) beginRound() {
	const growth, worthIt = 32, 8 // a top pays while it is a small share of the input
	if s.round != nil {
		s.round.Reset()
	}
	s.roundSize = max(growth*s.roundSize, FirstRound)
	s.round, s.takenBefore, s.taken = s.whole, s.taken, 0
	if worthIt*s.roundSize < s.held.Len() {
		s.round = pipe.Top(s.roundSize, s.keys...).Start(s.run)
	} else {
		s.memory.Release() // the whole sort counts the same gremlins
	}
	for start, size := 0, s.run.Room(pipe.All); start < s.held.Len() && !s.run.Stopped(); start += size {
		s.some.Reset()
		s.some.Append(s.held, start, min(start+size, s.held.Len()))
		s.round.Push(s.some)
		s.round.Next(pipe.All)
	}
	s.round.Push(nil)
}

// FirstRound is how many gremlins a [LazySort] sorts at first. Tests lower it.
var FirstRound = 256

func (s *lazySortStage) Reset() {
	s.Input.Reset()
	if s.round != nil {
		s.round.Reset()
	}
	s.held = Emptied(s.run, s.held)
	s.memory.Release()
	s.round, s.roundSize, s.taken = nil, 0, 0
}
