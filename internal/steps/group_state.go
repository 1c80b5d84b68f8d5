package steps

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/storage/table"
	"github.com/wendgraph/wend/pipe"
)

// A grouping sorts gremlins by a key and sums up each group as they arrive.
type grouping struct {
	key pipe.Expr
	// keysFirst: the keys of a whole batch can be read before any of its values, without that showing.
	keysFirst bool
	// What a gremlin adds to its group: the results of each, if there are such pipes, or else a value.
	each  []pipe.Pipe
	value pipe.Expr
	// column, unless it is null, is a key whose value is all that an element adds, if it has exactly one.
	column graph.Value
	// start begins the summary of a group, whose result goes through rest. If it is nil, the group's
	// gremlins are held, and they go through rest.
	start func(*pipe.Run) pipe.Accumulator
	rest  []pipe.Pipe

	summary string    // the steps that see a whole group, as text
	counts  bool      // all that it does is count
	join    operation // of two summaries
}

func (g *grouping) reducer(description string) pipe.Reducer {
	if g.counts {
		return pipe.GroupCount(g.key)
	}
	return pipe.NewReducer(description, func(run *pipe.Run) pipe.Accumulator {
		groups := g.startGroups(run)
		groups.sort = g.startSorting(run)
		return groups
	})
}

// groups are the summaries of a grouping, in order of first arrival.
type groups struct {
	run   *pipe.Run
	start func(*pipe.Run) pipe.Accumulator
	rest  *pipe.Child
	sort  func(*groups, *pipe.Batch)

	keys      table.Set[graph.Value]
	summaries []pipe.Accumulator // by key, and beyond those some that can be used again
	memory    pipe.Memory
	epoch     *byte // is new after each Reset
}

func (g *groups) currentEpoch() *byte {
	if g.epoch == nil {
		g.epoch = new(byte)
	}
	return g.epoch
}

func (g *grouping) startGroups(run *pipe.Run) *groups {
	groups := &groups{run: run, start: g.start}
	if g.start == nil {
		groups.start = func(run *pipe.Run) pipe.Accumulator { return &heldGroup{run: run} }
	}
	if len(g.rest) > 0 {
		groups.rest = run.NewChild(g.rest)
	}
	return groups
}

func (g *groups) numberOf(key graph.Value) int32 {
	const summarySize = 256
	n, added := g.keys.Add(key)
	if added {
		g.memory.HoldValue(g.run, key)
		g.memory.Hold(g.run, entrySize+summarySize)
	}
	if n == len(g.summaries) {
		g.summaries = append(g.summaries, g.start(g.run))
	}
	return int32(n)
}

func (g *groups) Add(in *pipe.Batch) { g.sort(g, in) }

// Result leaves out a key whose group has no summary.
func (g *groups) Result() (graph.Value, bool) {
	pairs := make([]graph.Pair, 0, g.keys.Len())
	for n, key := range g.keys.Keys() {
		if v, ok := g.finish(g.summaries[n]); ok && !g.run.Stopped() {
			pairs = append(pairs, graph.Pair{Key: key, Value: v})
		}
	}
	return graph.Map(pairs...), true
}

func (g *groups) finish(summary pipe.Accumulator) (graph.Value, bool) {
	v, ok := summary.Result()
	switch held, isHeld := summary.(*heldGroup); {
	case g.rest == nil:
		return v, ok
	case isHeld:
		g.rest.Begin(held.gremlins...)
	case ok:
		g.rest.Begin(g.run.Spawn(v))
	default:
		g.rest.Begin()
	}
	if out := g.rest.Next(1); out != nil {
		return out.Value(0), true
	}
	return graph.Value{}, false
}

func (g *groups) Reset() {
	const worthKeeping = 1024
	for _, summary := range g.summaries[:g.keys.Len()] {
		summary.Reset()
	}
	if len(g.summaries) > worthKeeping {
		g.summaries = nil
	}
	g.epoch = nil
	g.keys.Reset()
	g.memory.Release()
}

// A heldGroup is the gremlins of a group whose steps need them all at once, as a sort does.
type heldGroup struct {
	run      *pipe.Run
	gremlins []pipe.Gremlin
	memory   pipe.Memory
}

func (h *heldGroup) Add(in *pipe.Batch) {
	for i := range in.Len() {
		if h.memory.HoldValue(h.run, in.Value(i)) && h.memory.Hold(h.run, listSize(1)) {
			h.gremlins = append(h.gremlins, in.At(i))
		}
	}
}

func (h *heldGroup) Result() (graph.Value, bool) { return graph.Value{}, false }

func (h *heldGroup) Reset() {
	h.gremlins = nil
	h.memory.Release()
}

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
func (l *lastGroup) Result() (graph.Value, bool) { return l.value, l.found }
func (l *lastGroup) Reset()                      { *l = lastGroup{} }
