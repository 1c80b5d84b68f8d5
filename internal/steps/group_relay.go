package steps

import (
	"sync/atomic"

	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/pipe"
)

// A summary that depends on the order of its input, as a list or a sum of floats does, cannot be merged from those of
// several workers. They can still do all that comes before it: find each gremlin's group, and what it adds to that.
//
// A worker takes a ticket for each key that is new to it. It hands over the keys once, and after that only their
// tickets, in the batches' column of origins. A negative ticket marks a key:
//
//	Oslo -1, Rome -2       the keys
//	31 1, 45 2, 28 1       the values for their groups

// relaying returns that division of a grouping.
func (g *grouping) relaying(description string) fast.Division {
	total := pipe.NewReducer(description, func(run *pipe.Run) pipe.Accumulator {
		return &relayedGroups{groups: g.startGroups(run, fast.Key{Unread: g.key.Unread, Best: g.key.Best})}
	})
	relay := func(run *pipe.Run) fast.Relay {
		key := g.key
		key.Unread = false
		return &groupRelay{dealer: g.startDealer(run, false), keys: key.Start(run), newKeys: run.NewBatch()}
	}
	return fast.Division{Relay: relay, Total: []pipe.Pipe{pipe.Reduce(total)}}
}

// A groupRelay is the workers' half.
type groupRelay struct {
	*dealer
	keys    *fast.Keys
	tickets []int32 // by the number of the key
	newKeys *pipe.Batch
}

func (r *groupRelay) Pass(in *pipe.Batch, hand func(*pipe.Batch)) {
	numbers := r.keys.Number(in)
	if r.keys.Len() > len(r.tickets) {
		r.handNewKeys(hand)
	}
	r.spreadOver(numbers, in, func(numbers []int32, results *pipe.Batch) {
		origins := fast.Engine.Origins(results)
		*origins = (*origins)[:0]
		for _, number := range numbers {
			*origins = append(*origins, r.tickets[number])
		}
		if len(numbers) > 0 {
			hand(results)
		}
	})
}

func (r *groupRelay) handNewKeys(hand func(*pipe.Batch)) {
	keys := r.keys.ValuesFrom(len(r.tickets))
	issued := fast.OfTeam(r.run, r.grouping, func() *atomic.Int32 { return new(atomic.Int32) })
	ticket := issued.Add(int32(len(keys))) - int32(len(keys))
	r.newKeys.Reset()
	for _, key := range keys {
		r.newKeys.Add(pipe.Gremlin{Value: key, Bulk: 1})
	}
	origins := fast.Engine.Origins(r.newKeys)
	for range keys {
		ticket++
		r.tickets, *origins = append(r.tickets, ticket), append(*origins, -ticket)
	}
	hand(r.newKeys)
}

func (r *groupRelay) Reset() {
	r.keys.Reset()
	r.tickets = r.tickets[:0]
}

// relayedGroups are the total's half.
type relayedGroups struct {
	*groups
	numbers []int32 // of the groups, by ticket
}

func (g *relayedGroups) Add(in *pipe.Batch) {
	origins := fast.Engine.Origins(in)
	tickets := *origins
	*origins = tickets[:0] // they would mean something else to the summaries
	if tickets[0] < 0 {
		g.addKeys(in, tickets)
		return
	}
	for i, ticket := range tickets {
		tickets[i] = g.numbers[ticket]
	}
	g.addTo(tickets, in)
}

func (g *relayedGroups) addKeys(keys *pipe.Batch, tickets []int32) {
	if missing := int(-tickets[len(tickets)-1]) + 1 - len(g.numbers); missing > 0 {
		g.numbers = append(g.numbers, make([]int32, missing)...)
	}
	for i, ticket := range tickets {
		g.numbers[-ticket] = g.keys.NumberOf(keys.Value(i))
	}
	g.startSummaries()
}
