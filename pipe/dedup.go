package pipe

import (
	"math"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/engine/walk"
	"github.com/wendgraph/wend/internal/storage/table"
)

// A valueSet is a set of any objects, with the run's own nodes and edges as bits.
type valueSet struct {
	elements [2]walk.Set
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
	return added && s.memory.Hold(run, s.memory.sizeOf(run, v)+setEntrySize)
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
func Dedup(by Expr) Pipe { return dedup{by} }

type dedup struct{ by Expr }

func (d dedup) String() string { return call("dedup", d.by.String()) }

func (d dedup) Start(run *Run) Stage {
	s := &dedupStage{run: run, keys: d.by.startNumbering(run), byObject: d.by.isIdentity()}
	s.keys.usePrefetch(func(keys []graph.Value) { prefetch(&s.seen.others, keys) })
	return s
}

type dedupStage struct {
	Input
	run      *Run
	keys     *numbering
	byObject bool
	seen     valueSet
	count    int32 // of the keys that were numbered
	kept     []int32
}

// numberOf counts new keys from 1, and gives 0 for the rest. The numbering may skip the call for a key that it
// recognizes, and reuse that key's number. So a, b, a, c gets 1, 2, then 1 or 0, then 3, and a gremlin has a new key
// exactly when it has the next number.
func (s *dedupStage) numberOf(key graph.Value) int32 {
	if !s.seen.add(s.run, key) {
		return 0
	}
	s.count = s.count%math.MaxInt32 + 1
	return s.count
}

func (s *dedupStage) Next(int) (*Batch, Demand) {
	in := s.Take()
	if in == nil {
		return s.Answer(nil, Pull)
	}
	s.kept, in.bulks = s.kept[:0], in.bulks[:0]
	if s.byObject && len(in.handles) > 0 {
		seen := &s.seen.elements[in.kind-graph.KindNode]
		if in.isBare() {
			in.Truncate(seen.KeepNew(in.handles))
			return s.Answer(in, Pull)
		}
		for i, h := range in.handles {
			if seen.Add(h) {
				s.kept = append(s.kept, int32(i))
			}
		}
	} else {
		next := s.count%math.MaxInt32 + 1
		for i, number := range s.keys.Numbers(in, s.numberOf) {
			if number == next {
				s.kept, next = append(s.kept, int32(i)), next%math.MaxInt32+1
			}
		}
	}
	in.Keep(s.kept)
	return s.Answer(in, Pull)
}

func (s *dedupStage) Reset() {
	s.Input = Input{}
	if !s.run.betweenLevels {
		s.seen.reset()
		s.keys.Reset()
		s.count = 0
	}
}
