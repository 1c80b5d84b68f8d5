package pipe

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/storage/raw"
)

// Values moves each gremlin from an element to the values of its props with these keys, in the order of
// the keys. Without keys it gives the value of every prop whose key is a string.
func Values(keys ...graph.Value) Pipe { return propValues{slices.Collect(graph.Set(keys...).Items())} }

type propValues struct{ keys []graph.Value }

func (p propValues) String() string { return call("values", descriptions(p.keys)...) }

func (p propValues) Start(run *Run) Stage {
	named := make([]raw.Key, len(p.keys))
	for i, key := range p.keys {
		named[i] = raw.NewKey(key)
	}
	general := newFlatMap(run, func(values []graph.Value, g Gremlin) []graph.Value {
		if !g.Value.Kind().IsElement() {
			run.Fail(needs("an element", g.Value))
		}
		return appendValues(values, g.Value.Element(), p.keys, named)
	})
	if len(p.keys) != 1 {
		return general
	}
	return &oneKeyStage{flatMapStage: general, key: &named[0]}
}

func appendValues(values []graph.Value, e graph.Element, keys []graph.Value, named []raw.Key) []graph.Value {
	if len(keys) == 0 {
		for key, v := range e.Pairs() {
			if key.Kind() == graph.KindString {
				values = append(values, v)
			}
		}
	}
	for i, key := range keys {
		if e.Kind() != graph.KindProp {
			values = raw.Of(e.Graph()).Column(e.Kind(), &named[i]).AppendAll(values, e.Handle())
		} else if v, ok := e.Lookup(key); ok {
			values = append(values, v)
		}
	}
	return values
}

// oneKeyStage reads a column in one loop, for a batch in which every element has exactly one value.
type oneKeyStage struct {
	*flatMapStage
	key       *raw.Key
	irregular bool // an element has had none or several, so it may need more input than is wanted of it
}

func (s *oneKeyStage) Next(want int) (*Batch, Demand) {
	if in := s.batch; in != nil && s.next == 0 && len(in.handles) > 0 {
		values := s.run.tables().Column(in.kind, s.key).AppendEach(in.values, in.handles)
		in.values = values[:0]
		if len(values) == len(in.handles) {
			in.handles, in.values = in.handles[:0], values
			in.recordMoves(0)
			return s.Take(), More
		}
		s.irregular = true
	}
	out, demand := s.flatMapStage.Next(want)
	if demand == Pull && !s.irregular {
		demand = Demand(want)
	}
	return out, demand
}

func (s *oneKeyStage) Reset() {
	s.flatMapStage.Reset()
	s.irregular = false
}
