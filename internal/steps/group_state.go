package steps

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/pipe"
)

// A grouping sorts gremlins by a key and sums up each group as they arrive.
type grouping struct {
	key fast.Key
	// isPure says that the keys of a whole batch can be read before any of its values, without that showing.
	isPure bool
	// What a gremlin adds to its group: the results of each, if there are such pipes, or else a value.
	each     []pipe.Pipe
	spread   fast.Spread // each, for a whole batch
	value    pipe.Expr
	hasValue bool // or else it is the gremlin itself
	// start begins the summary of a group, whose result goes through rest. If it is nil, the group's
	// gremlins are held, and they go through rest.
	start func(*pipe.Run) pipe.Accumulator
	rest  []pipe.Pipe

	summary  string    // the steps that see a whole group, as text
	counts   bool      // all that it does is count
	merges   bool      // its summary is one of the mergingSummaries
	countsBy *fast.Key // all that it does is count by this second key
	join     operation // of two summaries
}

func (g *grouping) pipe(description string) pipe.Pipe {
	switch {
	case g.counts:
		return fast.GroupCount(g.key)
	case g.countsBy != nil && g.isPure:
		return fast.NestedGroupCount(description, g.key, *g.countsBy)
	}
	reducer := pipe.NewReducer(fast.Describe(description, g.key), func(run *pipe.Run) pipe.Accumulator {
		groups := g.startGroups(run, g.key)
		groups.dealer = g.startDealer(run, false)
		return groups
	})
	switch {
	case !g.isPure:
		return pipe.Reduce(reducer)
	case g.merges && len(g.rest) == 0:
		return fast.Reduce(reducer, fast.Merging(reducer), g.relaying(reducer.String()))
	}
	return fast.Reduce(reducer, g.relaying(reducer.String()))
}

// groups are the summaries of a grouping, in order of first arrival.
type groups struct {
	run        *pipe.Run
	start      func(*pipe.Run) pipe.Accumulator
	rest       *pipe.Child
	dealer     *dealer
	onlyValues bool

	keys      *fast.Keys
	summaries []pipe.Accumulator // by key, and beyond those some that can be used again
	takers    []taker            // the summaries again, if they are of that sort
	totals    []*total           // or of this one
	members   *pipe.Batch        // of one group
	inUse     int
	memory    pipe.Memory
}

func (g *grouping) startGroups(run *pipe.Run, key fast.Key) *groups {
	groups := &groups{run: run, start: g.start, keys: key.Start(run), onlyValues: key.Unread, members: run.NewBatch()}
	if g.start == nil {
		groups.start = func(run *pipe.Run) pipe.Accumulator { return &heldGroup{run: run} }
	}
	if len(g.rest) > 0 {
		groups.rest = run.NewChild(g.rest)
	}
	return groups
}

// startSummaries starts the summaries of the keys that are new.
func (g *groups) startSummaries() {
	const summarySize = 256
	if added := g.keys.Len() - g.inUse; added > 0 {
		g.memory.Hold(g.run, summarySize*int64(added))
		g.inUse += added
	}
	for len(g.summaries) < g.inUse {
		summary := g.start(g.run)
		g.summaries = append(g.summaries, summary)
		switch summary := summary.(type) {
		case *total:
			g.totals = append(g.totals, summary)
		case taker:
			g.takers = append(g.takers, summary)
		}
	}
}

// A taker is a summary that needs no batch.
type taker interface {
	take(v graph.Value, times int64)
}

// addTo adds each gremlin of a batch to the group whose number is at its row.
func (g *groups) addTo(numbers []int32, in *pipe.Batch) {
	const pollEvery = 16
	switch {
	case len(g.totals) > 0:
		addToTotals(g.run, g.totals, numbers, in)
	case len(g.takers) > 0:
		for i := 0; i < len(numbers) && (i%pollEvery > 0 || !g.run.Stopped()); i++ {
			g.takers[numbers[i]].take(in.Value(i), in.Bulk(i))
		}
	default:
		for start, end := 0, 0; start < len(numbers) && !g.run.Stopped(); start = end {
			for end < len(numbers) && numbers[end] == numbers[start] {
				end++
			}
			g.members.Reset()
			g.members.Append(in, start, end)
			g.summaries[numbers[start]].Add(g.members)
		}
	}
}

func (g *groups) Add(in *pipe.Batch) { g.dealer.deal(g, in) }

// Result leaves out a key whose group has no summary.
func (g *groups) Result() (graph.Value, bool) {
	var values []graph.Value
	var numbers []int
	for number, summary := range g.summaries[:g.inUse] {
		if v, ok := g.finish(summary); ok && !g.run.Stopped() {
			values, numbers = append(values, v), append(numbers, number)
		}
	}
	switch {
	case g.onlyValues:
		return graph.List(values...), true
	case len(values) == g.keys.Len():
		return g.keys.Map(func(number int) graph.Value { return values[number] }), true
	}
	keys, pairs := g.keys.ValuesFrom(0), make([]graph.Pair, len(values))
	for i, number := range numbers {
		pairs[i] = graph.Pair{Key: keys[number], Value: values[i]}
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
	for _, summary := range g.summaries[:g.inUse] {
		summary.Reset()
	}
	if len(g.summaries) > worthKeeping {
		g.summaries, g.takers, g.totals = nil, nil, nil
	}
	g.inUse = 0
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
