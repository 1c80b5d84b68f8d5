package pipe

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/storage/raw"
	"github.com/wendgraph/wend/internal/storage/table"
)

// GroupCount is the map from each value of an expression to how often it occurs, in order of first arrival.
func GroupCount(by Expr) Reducer {
	return NewReducer(call("groupCount", by.String()), func(run *Run) Accumulator { return &groupCounter{run: run, by: by.startNumbering(run)} })
}

type groupCounter struct {
	run    *Run
	by     *numbering
	keys   table.Set[graph.Value]
	counts []int64
	bulky  bool // a gremlin has had a bulk above one
	memory Memory
}

func (c *groupCounter) numberOf(key graph.Value) int32 {
	if c.run.metLarge && c.keys.Len() > 0 && c.run.Stopped() { // hashing may be slow
		return 0
	}
	n, added := c.keys.Add(key)
	if added {
		c.counts = append(c.counts, 0)
		c.memory.Hold(c.run, c.memory.sizeOf(c.run, key)+3*valueSize+setEntrySize)
	}
	return int32(n)
}

func (c *groupCounter) Add(in *Batch) {
	numbers := c.by.Numbers(in, c.numberOf)
	counts := c.counts
	if len(in.bulks) == 0 && !c.bulky { // counting by ones would take centuries to overflow
		for _, n := range numbers {
			counts[n]++
		}
		return
	}
	c.bulky = true
	var signs int64
	for i, n := range numbers {
		counts[n] += in.Bulk(i)
		signs |= counts[n]
	}
	if signs < 0 {
		c.run.failOverflow()
	}
}

func (c *groupCounter) Result() (graph.Value, bool) {
	return raw.DistinctMap(c.keys.Keys(), func(n int) graph.Value { return graph.Int64(c.counts[n]) }), true
}

func (c *groupCounter) Reset() {
	c.by.Reset()
	c.keys.Reset()
	c.memory.Release()
	c.counts, c.bulky = c.counts[:0], false
}
