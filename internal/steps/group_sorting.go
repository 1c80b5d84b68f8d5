package steps

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/internal/storage/raw"
	"github.com/wendgraph/wend/pipe"
)

// startSorting returns the function that adds a batch to groups.
func (g *grouping) startSorting(run *pipe.Run) func(*groups, *pipe.Batch) {
	s := &sorting{run: run, valueOf: g.value.Start(run), members: run.NewBatch()}
	if len(g.each) > 0 {
		s.each = run.NewChild(g.each)
	}
	if !g.keysFirst {
		s.keyOf = g.key.Start(run)
		return s.addEach
	}
	s.keys, s.forgetKeys = fast.Engine.StartNumbering(run, g.key)
	if !g.column.IsNull() {
		s.column = new(raw.NewKey(g.column))
	}
	return s.add
}

// A sorting hands gremlins to the summaries of their groups.
type sorting struct {
	run        *pipe.Run
	keyOf      pipe.Eval
	keys       fast.Numbering
	forgetKeys func()
	epoch      *byte // of the groups that keys has the numbers of
	each       *pipe.Child
	valueOf    pipe.Eval
	column     *raw.Key
	values     []graph.Value
	members    *pipe.Batch
}

// A taker is a summary that needs no batch.
type taker interface {
	take(v graph.Value, times int64)
}

func (s *sorting) addEach(groups *groups, in *pipe.Batch) {
	for i := 0; i < in.Len() && !s.run.Stopped(); i++ {
		if key, ok := s.keyOf(in.At(i)); ok {
			number := groups.numberOf(key)
			s.addOne(groups.summaries[number], in.At(i))
		}
	}
}

func (s *sorting) add(groups *groups, in *pipe.Batch) {
	if s.epoch != groups.currentEpoch() {
		s.epoch = groups.epoch
		s.forgetKeys()
	}
	numbers := s.keys(in, groups.numberOf)
	for i := 0; i < len(numbers) && !s.run.Stopped(); i++ {
		i = s.addColumn(groups, numbers, in, i)
		if i < len(numbers) {
			s.addOne(groups.summaries[numbers[i]], in.At(i))
		}
	}
}

// addColumn adds the gremlins from i on for as long as each has one value in the column, and returns where it stopped.
func (s *sorting) addColumn(groups *groups, numbers []int32, in *pipe.Batch, i int) int {
	handles, kind := in.Handles()
	if _, takes := groups.summaries[0].(taker); !takes || s.column == nil || handles == nil {
		return i
	}
	s.values = raw.Of(s.run.Graph()).Column(kind, s.column).AppendEach(s.values[:0], handles[i:])
	for _, v := range s.values {
		groups.summaries[numbers[i]].(taker).take(v, in.Bulk(i))
		i++
	}
	return i
}

func (s *sorting) addOne(summary pipe.Accumulator, g pipe.Gremlin) {
	if s.each != nil {
		s.each.Begin(g)
		for out := s.each.Next(pipe.All); out != nil; out = s.each.Next(pipe.All) {
			summary.Add(out)
		}
	} else if v, ok := s.valueOf(g); ok {
		g.Value = v
		s.members.Reset()
		s.members.Add(g)
		summary.Add(s.members)
	}
}
