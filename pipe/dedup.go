package pipe

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/table"
)

// A handleSet is a set of handles, one bit each. Emptying it costs in proportion to what it held.
// The zero handleSet is empty.
type handleSet struct {
	words   []uint64
	touched []uint32
}

// Add puts a handle in the set, and reports whether it is new.
func (s *handleSet) Add(h graph.Handle) bool {
	if at := int(h / 64); at >= len(s.words) || s.words[at] == 0 {
		s.touch(at)
	}
	word, bit := &s.words[h/64], uint64(1)<<(h%64)
	isNew := *word&bit == 0
	*word |= bit
	return isNew
}

func (s *handleSet) touch(word int) {
	s.words, s.touched = pad(s.words, word+1, 0), append(s.touched, uint32(word))
}

// Has reports whether a handle is in the set.
func (s *handleSet) Has(h graph.Handle) bool {
	return int(h/64) < len(s.words) && s.words[h/64]>>(h%64)&1 != 0
}

// Reset empties the set.
func (s *handleSet) Reset() {
	for _, word := range s.touched {
		s.words[word] = 0
	}
	s.touched = s.touched[:0]
}

// skipKnown counts the leading links that lead to nodes in the set. In a wide search that is most of them.
func (s *handleSet) skipKnown(links []graph.Link) int {
	words := s.words
	for i := range links {
		if h := links[i].Node; int(h/64) >= len(words) || words[h/64]>>(h%64)&1 == 0 {
			return i
		}
	}
	return len(links)
}

// keepNew adds the handles, moves those that were new to the front, and returns their number.
func (s *handleSet) keepNew(handles []graph.Handle) (n int) {
	for _, h := range handles {
		if at := int(h / 64); at >= len(s.words) || s.words[at] == 0 {
			s.touch(at)
		}
		word := s.words[h/64]
		s.words[h/64], handles[n] = word|1<<(h%64), h
		n += int(^word >> (h % 64) & 1)
	}
	return n
}

// A valueSet is a set of any objects, with the run's own nodes and edges as bits.
type valueSet struct {
	elements [2]handleSet
	others   table.Set[graph.Value]
	memory   Memory
}

func (s *valueSet) add(run *Run, v graph.Value) bool {
	if kind := v.Kind(); kind == graph.KindNode || kind == graph.KindEdge {
		if h, ok := run.handleOf(v); ok {
			return s.elements[kind-graph.KindNode].Add(h)
		}
	}
	if run.metLarge && run.Stopped() { // hashing may be slow
		return false
	}
	_, added := s.others.Add(v)
	return added && s.memory.Hold(run, s.memory.weigh(run, v)+setEntrySize)
}

// setEntrySize is what a table.Set spends on a key beyond the key, with the room that it grows by.
const setEntrySize = 48

func (s *valueSet) reset() {
	s.elements[0].Reset()
	s.elements[1].Reset()
	s.others.Reset()
	s.memory.Release()
}

// Dedup keeps the first gremlin for each value of an expression, by [graph.Value.Equal], with a bulk of one.
// In the body of a [Repeat] it remembers across levels.
func Dedup(by Expr) Pipe {
	return New(call("dedup", by.String()), func(run *Run) Stage {
		return &dedupStage{run: run, keys: by.startColumn(run), byObject: by.start == nil}
	})
}

type dedupStage struct {
	Input
	run      *Run
	keys     columnEval
	byObject bool
	seen     valueSet
	kept     []int32
}

func (s *dedupStage) Next(int) (*Batch, Demand) {
	in := s.Take()
	if in == nil {
		return s.Answer(nil, Pull)
	}
	s.kept, in.bulks = s.kept[:0], in.bulks[:0]
	if s.byObject && len(in.handles) > 0 && len(in.baggage) == 0 {
		in.Truncate(s.seen.elements[in.kind-graph.KindNode].keepNew(in.handles))
		return s.Answer(in, Pull)
	}
	for i, key := range s.keys(in) {
		if s.seen.add(s.run, key) {
			s.kept = append(s.kept, int32(i))
		}
	}
	in.Keep(s.kept)
	return s.Answer(in, Pull)
}

func (s *dedupStage) Reset() {
	if s.Input = (Input{}); !s.run.nextLevel {
		s.seen.reset()
	}
}
