package pipe

import (
	"slices"
	"unsafe"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/table"
)

// groups numbers the distinct keys in order of arrival.
type groups struct {
	keys    table.Set[graph.Value]
	memory  Memory
	numbers []int32
	// Equal strings that were loaded together share their memory, so an address finds a group without a hash.
	recent []recentKey
	epoch  uint32 // entries of recent from before the last reset have an older one
	seen   int
}

type recentKey struct {
	text   string
	number int32
	epoch  uint32
}

const recentBits = 13

// number returns the group of each key. The numbers are good until the next call.
func (g *groups) number(run *Run, keys []graph.Value) []int32 {
	const worthRemembering = 2000
	if g.seen += len(keys); g.recent == nil && g.seen > worthRemembering {
		g.recent, g.epoch = make([]recentKey, 1<<recentBits), 1
	}
	g.numbers = slices.Grow(g.numbers[:0], len(keys))[:len(keys)]
	for i, key := range keys {
		if key.Kind() != graph.KindString || g.recent == nil {
			g.numbers[i] = g.add(run, key)
			continue
		}
		text := key.Text()
		address := unsafe.StringData(text)
		home := uint64(uintptr(unsafe.Pointer(address))) * 0x9e3779b97f4a7c15 >> (64 - recentBits)
		entry := &g.recent[home]
		if unsafe.StringData(entry.text) != address && entry.epoch == g.epoch {
			entry = &g.recent[home^1] // a second place spares two keys from taking turns
		}
		if unsafe.StringData(entry.text) != address || len(entry.text) != len(text) || entry.epoch != g.epoch {
			*entry = recentKey{text, g.add(run, key), g.epoch}
		}
		g.numbers[i] = entry.number
	}
	return g.numbers
}

func (g *groups) add(run *Run, key graph.Value) int32 {
	if run.metLarge && g.keys.Len() > 0 && run.Stopped() { // hashing may be slow
		return 0
	}
	n, added := g.keys.Add(key)
	if added {
		g.memory.Hold(run, g.memory.weigh(run, key)+3*valueSize+setEntrySize)
	}
	return int32(n)
}

func (g *groups) reset() {
	g.keys.Reset()
	g.memory.Release()
	if g.epoch++; g.epoch == 0 {
		g.recent = nil
	}
}

// GroupCount is the map from each value of an expression to how often it occurs, in order of first arrival.
func GroupCount(by Expr) Reducer {
	return NewReducer(call("groupCount", by.String()), func(run *Run) Accumulator { return &groupCounter{by: by.startColumn(run)} })
}

type groupCounter struct {
	by     columnEval
	groups groups
	counts []int64
}

func (c *groupCounter) Add(in *Batch) {
	numbers := c.groups.number(in.run, c.by(in))
	c.counts = pad(c.counts, c.groups.keys.Len(), 0)
	var signs int64
	for i, n := range numbers {
		c.counts[n] += in.Bulk(i)
		signs |= c.counts[n]
	}
	if signs < 0 {
		in.run.Fail(errBulkOverflow)
	}
}

func (c *groupCounter) Result() (graph.Value, bool) {
	pairs := make([]graph.Pair, len(c.counts))
	for n, key := range c.groups.keys.Keys() {
		pairs[n] = graph.Pair{Key: key, Value: graph.Int64(c.counts[n])}
	}
	return graph.Map(pairs...), true
}

func (c *groupCounter) Reset() {
	c.groups.reset()
	c.counts = c.counts[:0]
}

func (b *Batch) multiply(bulk int64) {
	if bulk != 1 {
		b.bulks = pad(b.bulks, b.Len(), 1)
		for i := range b.bulks {
			b.bulks[i] = b.run.MultiplyBulks(b.bulks[i], bulk)
		}
	}
}
