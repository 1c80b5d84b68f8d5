package pipe

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/storage/raw"
	"github.com/wendgraph/wend/internal/values/kinds"
)

// Values moves each gremlin from an element to the values of its props with these keys, in the order of
// the keys. Without keys it gives the value of every prop whose key is a string.
func Values(keys ...graph.Value) Pipe { return propValues{slices.Collect(graph.Set(keys...).Items())} }

type propValues struct{ keys []graph.Value }

func (p propValues) String() string { return call("values", descriptions(p.keys)...) }

func (p propValues) Start(run *Run) Stage {
	named := slice.Map(p.keys, raw.NewKey)
	general := newFlatMap(run, func(values []graph.Value, g Gremlin) []graph.Value {
		if !g.Value.Kind().IsElement() {
			run.Fail(kinds.Needs("an element", g.Value))
		}
		return appendValues(values, g.Value.Element(), p.keys, named)
	})
	if len(p.keys) == 0 {
		return general
	}
	return &columnsStage{flatMapStage: general, keys: named}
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

// A columnsStage reads each key's column in one loop, for a batch in which every element has exactly one value for each.
type columnsStage struct {
	*flatMapStage
	keys      []raw.Key
	irregular bool // an element has had none or several, so it may need more input than is wanted of it

	column, interleaved []graph.Value
	rows                []int32
}

// readOne replaces each element by its value.
func (s *columnsStage) readOne(in *Batch) *Batch {
	values := s.run.tables().Column(in.kind, &s.keys[0]).AppendEach(in.values, in.handles)
	in.values = values[:0]
	if len(values) < len(in.handles) {
		return nil
	}
	in.handles, in.values = in.handles[:0], values
	in.recordMoves(0)
	return in
}

// readSeveral gives the values of each element side by side.
func (s *columnsStage) readSeveral(in *Batch) *Batch {
	const mostKeys = 8 // the batch grows by this factor
	width := len(s.keys)
	if width > mostKeys || in.Len() < fewValues || in.Len() > s.run.limits.BatchSize {
		return nil
	}
	s.interleaved = slices.Grow(s.interleaved[:0], width*in.Len())[:width*in.Len()]
	for k := range s.keys {
		s.column = s.run.tables().Column(in.kind, &s.keys[k]).AppendEach(s.column[:0], in.handles)
		if len(s.column) < in.Len() {
			return nil
		}
		for row, v := range s.column {
			s.interleaved[row*width+k] = v
		}
	}
	s.rows = s.rows[:0]
	for row := range int32(in.Len()) {
		s.rows = slice.Padded(s.rows, len(s.rows)+width, row)
	}
	s.out.Reset()
	s.out.appendAt(in, s.rows)
	s.out.moveTo(s.interleaved)
	return s.out
}

func (s *columnsStage) Next(want int) (*Batch, Demand) {
	if s.batch == nil && s.emitted == len(s.objects) && !s.irregular {
		return s.Answer(nil, Demand(want))
	}
	if in := s.batch; in != nil && s.next == 0 && len(in.handles) > 0 {
		var out *Batch
		if len(s.keys) == 1 {
			out = s.readOne(in)
		} else {
			out = s.readSeveral(in)
		}
		if out != nil {
			s.Take()
			return out, More
		}
		s.irregular = true
	}
	out, demand := s.flatMapStage.Next(want)
	if demand == Pull && !s.irregular {
		demand = Demand(want)
	}
	return out, demand
}

func (s *columnsStage) Reset() {
	s.flatMapStage.Reset()
	s.irregular = false
}
