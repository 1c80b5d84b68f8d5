package steps

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/internal/storage/raw"
	"github.com/wendgraph/wend/internal/storage/table"
	"github.com/wendgraph/wend/pipe"
)

// onAllCores returns the pipes that a run of the whole program uses, if its first total can be divided among cores.
// starts has the position of each step's first pipe, and then their number.
func (c *compilation) onAllCores(ops []plan.Op, pipes []pipe.Pipe, starts []int) []pipe.Pipe {
	at, way := c.DivisibleTotal(ops)
	if at < 0 || len(c.effects) > 0 || c.onClone || c.merging.changesResults() {
		return nil
	}
	start, end := starts[at], starts[at+1]
	before, whole, own := pipes[:start:start], pipes[:end:end], pipes[start:end:end]
	var divisions []fast.Division
	merging, merges := fast.ByMerging(whole)
	switch {
	case merges && (way == plan.ByAdding || way == plan.ByRows):
		divisions = append(divisions, merging)
	case way == plan.ByItself:
		divisions = append(divisions, fast.Division{Each: whole, Total: own})
	case way == plan.ByIntegerSums:
		divisions = append(divisions, fast.Division{Each: whole, Total: own, Exact: func(v graph.Value) bool { return v.Kind().IsInt() }})
	case way == plan.ByAdding:
		divisions = append(divisions, fast.Division{Each: whole, Total: []pipe.Pipe{pipe.Reduce(addingUp)}})
	case way == plan.ByDistinct:
		divisions = append(divisions, fast.Division{Each: whole, Total: pipes[start:starts[at+2]]})
		end = starts[at+2]
	}
	if way == plan.ByIntegerSums || way == plan.ByRows {
		divisions = append(divisions, fast.Division{Each: before, Total: own})
	}
	return slices.Concat([]pipe.Pipe{fast.OnAllCores(pipes[:end], c.RunOptions, divisions...)}, pipes[end:])
}

// addingUp makes one count, list or map of those of several shares.
var addingUp = pipe.NewReducer("total", func(run *pipe.Run) pipe.Accumulator { return &adder{run: run} })

type adder struct {
	run    *pipe.Run
	sum    subtotal
	memory pipe.Memory
}

// A subtotal is counts added, lists joined, or maps with their values added up likewise, in the order of arrival.
type subtotal struct {
	kind   graph.Kind
	count  int64
	items  []graph.Value
	keys   *table.Set[graph.Value]
	values []subtotal
}

func (a *adder) Add(in *pipe.Batch) {
	for i := range in.Len() {
		a.add(&a.sum, in.Value(i))
	}
}

func (a *adder) add(s *subtotal, v graph.Value) {
	const entrySize = 192
	s.kind = v.Kind()
	switch s.kind {
	case graph.KindList:
		a.memory.HoldValue(a.run, v)
		s.items = slices.AppendSeq(s.items, v.Items())
	case graph.KindMap:
		if s.keys == nil {
			s.keys = new(table.Set[graph.Value])
		}
		for key, value := range v.Pairs() {
			at, isNew := s.keys.Add(key)
			if isNew {
				s.values = append(s.values, subtotal{})
				a.memory.Hold(a.run, entrySize+key.Footprint().Bytes)
			}
			a.add(&s.values[at], value)
		}
	default:
		s.count = a.run.AddBulks(s.count, v.Int())
	}
}

func (s *subtotal) value() graph.Value {
	switch s.kind {
	case graph.KindList:
		return graph.List(s.items...)
	case graph.KindMap:
		return raw.MapOfSet(s.keys, func(i int) graph.Value { return s.values[i].value() })
	}
	return graph.Int64(s.count)
}

func (a *adder) Result() (graph.Value, bool) { return a.sum.value(), true }

func (a *adder) Reset() {
	a.sum = subtotal{}
	a.memory.Release()
}
