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
	var divisions []fast.Division
	if g.isPure && g.merges && len(g.rest) == 0 {
		divisions = append(divisions, fast.Merging(reducer))
	}
	if g.isPure && g.key.CanRelay() {
		divisions = append(divisions, g.relaying(reducer))
	}
	return fast.Reduce(reducer, divisions...)
}

// groups are the summaries of a grouping, in order of first arrival.
type groups struct {
	run    *pipe.Run
	start  func(*pipe.Run) pipe.Accumulator // nil if the steps need a whole group at once, as a sort does
	rest   *pipe.Child
	dealer *dealer
	keys   *fast.Keys

	summaries []pipe.Accumulator // by key, and beyond those some that can be used again
	takers    []taker            // the summaries again, if they are of that sort
	totals    []*total           // or of this one
	inUse     int

	isPure     bool // so its summaries may get their gremlins later
	heldMemory pipe.Memory
	held       *pipe.Batch // of all groups
	heldIn     []int32     // the group of each
	members    *pipe.Batch // of one group
	memory     pipe.Memory
}

func (g *grouping) startGroups(run *pipe.Run, key fast.Key) *groups {
	groups := &groups{run: run, start: g.start, isPure: g.isPure, keys: key.Start(run), held: run.NewBatch(), members: run.NewBatch()}
	if len(g.rest) > 0 {
		groups.rest = run.NewChild(g.rest)
	}
	return groups
}

// startSummaries starts the summaries of the keys that are new.
func (g *groups) startSummaries() {
	const summarySize = 256
	if g.start == nil {
		return
	}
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

func (g *groups) Add(in *pipe.Batch) { g.dealer.deal(g, in) }

// addTo adds each gremlin of a batch to the group whose number is at its row.
func (g *groups) addTo(numbers []int32, in *pipe.Batch) {
	const pollEvery, ampleMemory = 16, 64 << 20
	switch {
	case len(g.totals) > 0:
		addToTotals(g.run, g.totals, numbers, in)
	case len(g.takers) > 0:
		for i := 0; i < len(numbers) && (i%pollEvery > 0 || !g.run.Stopped()); i++ {
			g.takers[numbers[i]].take(in.Value(i), in.Bulk(i))
		}
	case g.start == nil || g.isPure && fast.Engine.MemoryLeft(g.run) > ampleMemory:
		g.hold(numbers, in)
	default:
		g.passOnHeld()
		for row := 0; row < len(numbers) && !g.run.Stopped(); row++ {
			g.members.Reset()
			g.members.Append(in, row, row+1)
			g.summaries[numbers[row]].Add(g.members)
		}
	}
}

// hold keeps gremlins until their groups are summed up. Summaries get them once enough have come, since each would
// otherwise see a gremlin or two of each batch.
func (g *groups) hold(numbers []int32, in *pipe.Batch) {
	const positionSize, enough = 12, 1 << 16
	origins := fast.Engine.Origins(in)
	*origins = (*origins)[:0]
	if fast.Engine.Hold(&g.heldMemory, in) && g.heldMemory.Hold(g.run, positionSize*int64(in.Len())) {
		g.held.Append(in, 0, in.Len())
		g.heldIn = append(g.heldIn, numbers...)
	}
	if g.start != nil && g.held.Len() >= enough {
		g.passOnHeld()
	}
}

func (g *groups) passOnHeld() {
	if g.held.Len() == 0 {
		return
	}
	byGroup, ends := fast.SortByNumber(nil, nil, g.heldIn, g.keys.Len())
	for start := int32(0); int(start) < len(byGroup) && !g.run.Stopped(); {
		number := g.heldIn[byGroup[start]]
		g.summaries[number].Add(g.heldAt(byGroup[start:ends[number]]))
		start = ends[number]
	}
	g.held.Reset()
	g.heldIn = g.heldIn[:0]
	g.heldMemory.Release()
}

func (g *groups) heldAt(rows []int32) *pipe.Batch {
	g.members.Reset()
	fast.Engine.AppendAt(g.members, g.held, rows)
	return g.members
}

// Result leaves out a key whose group has no summary.
func (g *groups) Result() (graph.Value, bool) {
	if g.start != nil {
		g.passOnHeld()
		return g.keys.Result(g.finish), true
	}
	byGroup, ends := fast.SortByNumber(nil, nil, g.heldIn, g.keys.Len())
	var start int32
	return g.keys.Result(func(number int) (graph.Value, bool) {
		g.rest.BeginBatch(g.heldAt(byGroup[start:ends[number]]))
		start = ends[number]
		return g.firstOfRest()
	}), true
}

func (g *groups) finish(number int) (graph.Value, bool) {
	v, ok := g.summaries[number].Result()
	switch {
	case g.rest == nil:
		return v, ok
	case ok:
		g.rest.Begin(g.run.Spawn(v))
	default:
		g.rest.Begin()
	}
	return g.firstOfRest()
}

func (g *groups) firstOfRest() (graph.Value, bool) {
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
	g.held, g.heldIn = fast.Emptied(g.run, g.held), nil
	g.keys.Reset()
	g.heldMemory.Release()
	g.memory.Release()
}
