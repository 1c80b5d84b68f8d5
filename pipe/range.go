package pipe

import (
	"math"
	"strconv"
)

// Range keeps the results numbered from low up to, but without, high, counted from 0. A negative high has
// no end. Once it has them it is done, and upstream does no more work.
func Range(low, high int64) Pipe {
	description := call("range", strconv.FormatInt(low, 10), strconv.FormatInt(high, 10))
	if high < 0 {
		high = math.MaxInt64
	}
	return New(description, func(*Run) Stage { return &rangeStage{low: max(low, 0), high: high} })
}

type rangeStage struct {
	Input
	low, high int64
	seen      int64
	kept      []int32
}

func (s *rangeStage) Next(want int) (*Batch, Demand) {
	if in := s.Take(); in != nil {
		s.cut(in)
		if in.Len() > 0 {
			return in, More
		}
	}
	switch {
	case s.seen >= s.high || s.low >= s.high:
		return nil, Done
	case want == All && s.high == math.MaxInt64:
		return s.Answer(nil, All)
	}
	skipped := min(max(s.low-s.seen, 0), All)
	return s.Answer(nil, Demand(min(skipped+int64(want), s.high-s.seen, All-1)))
}

func (s *rangeStage) cut(in *Batch) {
	if len(in.bulks) == 0 && s.seen >= s.low {
		in.Truncate(int(min(int64(in.Len()), s.high-s.seen)))
		s.seen += int64(in.Len())
		return
	}
	s.kept = s.kept[:0]
	for i := 0; i < in.Len() && s.seen < s.high; i++ {
		start := max(s.seen, s.low)
		s.seen += min(in.Bulk(i), s.high-s.seen)
		if s.seen > start {
			in.setBulk(i, s.seen-start)
			s.kept = append(s.kept, int32(i))
		}
	}
	in.Keep(s.kept)
}

func (s *rangeStage) Reset() { s.Input, s.seen = Input{}, 0 }

// Tail keeps the last n results.
func Tail(n int64) Pipe {
	return Gather(call("tail", strconv.FormatInt(n, 10)), func(run *Run) Gatherer {
		return &tailGatherer{n: n, recent: run.NewBuffer(), spare: run.NewBuffer()}
	})
}

// A tailGatherer keeps its input until that is twice what is wanted, and then drops all but the last n. So tail(2)
// holds about four gremlins beyond one batch, however many pass.
type tailGatherer struct {
	n             int64
	recent, spare *Buffer
}

func (t *tailGatherer) Add(in *Batch) {
	t.recent.Append(in)
	if int64(t.recent.Len())/2 > t.n {
		t.Finish(t.spare)
		t.recent, t.spare = t.spare, t.recent
		t.spare.Reset()
	}
}

func (t *tailGatherer) Finish(out *Buffer) {
	first, missing := t.recent.Len(), t.n
	for ; first > 0 && missing > 0; missing -= t.recent.all.Bulk(first) {
		first--
	}
	for i := first; i < t.recent.Len(); i++ {
		g := t.recent.At(i)
		if i == first && missing < 0 {
			g.Bulk += missing
		}
		out.Add(g)
	}
}

func (t *tailGatherer) Reset() { t.recent.Reset() }

// Unbulk turns a gremlin with a bulk of n into n gremlins, for a step that must act once for each.
func Unbulk() Pipe {
	return New("unbulk", func(run *Run) Stage { return &unbulkStage{run: run, out: run.NewBatch()} })
}

type unbulkStage struct {
	Input
	run     *Run
	out     *Batch
	current Gremlin
}

func (s *unbulkStage) Next(want int) (*Batch, Demand) {
	if s.batch != nil && len(s.batch.bulks) == 0 {
		return s.Take(), More
	}
	s.out.Reset()
	for room := s.run.Room(want); s.out.Len() < room; s.current.Bulk-- {
		if s.current.Bulk == 0 {
			var ok bool
			s.current, ok = s.TakeOne()
			if !ok {
				break
			}
		}
		one := s.current
		one.Bulk = 1
		s.out.Add(one)
	}
	return s.Answer(s.out, Demand(want))
}

func (s *unbulkStage) Reset() { s.Input, s.current = Input{}, Gremlin{} }
