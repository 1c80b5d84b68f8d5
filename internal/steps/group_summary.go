package steps

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/pipe"
)

// These summaries of one group are takers, and small, since there may be one for each gremlin.

// A countGroup is pipe.Count.
type countGroup struct {
	run   *pipe.Run
	count int64
}

func counting(run *pipe.Run) pipe.Accumulator         { return &countGroup{run: run} }
func (c *countGroup) Add(in *pipe.Batch)              { c.take(graph.Value{}, in.Count()) }
func (c *countGroup) take(_ graph.Value, times int64) { c.count = c.run.AddBulks(c.count, times) }
func (c *countGroup) Result() (graph.Value, bool)     { return graph.Int64(c.count), true }
func (c *countGroup) Reset()                          { c.count = 0 }

// A listGroup is pipe.Fold without its buffers, which would outweigh a small group.
type listGroup struct {
	run    *pipe.Run
	items  []graph.Value
	memory pipe.Memory
}

func listing(run *pipe.Run) pipe.Accumulator { return &listGroup{run: run} }

func (l *listGroup) Add(in *pipe.Batch) {
	for i := range in.Len() {
		l.take(in.Value(i), in.Bulk(i))
	}
}

func (l *listGroup) take(v graph.Value, times int64) {
	if l.memory.HoldValue(l.run, v) && l.memory.Hold(l.run, listSize(times)) {
		l.items = appendCopies(l.items, v, times)
	}
}

func (l *listGroup) Result() (graph.Value, bool) { return graph.List(l.items...), true }

func (l *listGroup) Reset() {
	l.items = nil
	l.memory.Release()
}

// A lastGroup is the value that arrived last.
type lastGroup struct {
	value graph.Value
	found bool
}

func keepingLast(*pipe.Run) pipe.Accumulator     { return new(lastGroup) }
func (l *lastGroup) Add(in *pipe.Batch)          { *l = lastGroup{in.Value(in.Len() - 1), true} }
func (l *lastGroup) take(v graph.Value, _ int64) { *l = lastGroup{v, true} }
func (l *lastGroup) Result() (graph.Value, bool) { return l.value, l.found }
func (l *lastGroup) Reset()                      { *l = lastGroup{} }
