package fast

import (
	"fmt"
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/storage/raw"
	"github.com/wendgraph/wend/pipe"
)

// Dedup is [pipe.Dedup] by a key.
func Dedup(key Key) pipe.Pipe {
	plain := pipe.Dedup(key.Whole)
	if len(key.Parts) == 0 {
		return plain
	}
	key.Unread = true
	return pipe.New(plain.String(), func(run *pipe.Run) pipe.Stage { return &dedupStage{run: run, keys: key.Start(run)} })
}

type dedupStage struct {
	pipe.Input
	run  *pipe.Run
	keys *Keys
	kept []int32
}

func (s *dedupStage) Next(int) (*pipe.Batch, pipe.Demand) {
	in := s.Take()
	if in == nil {
		return s.Answer(nil, pipe.Pull)
	}
	bulks, next := Engine.Bulks(in), int32(s.keys.Len())
	*bulks, s.kept = (*bulks)[:0], s.kept[:0]
	for row, number := range s.keys.NumberAll(in) {
		if number == next {
			s.kept = append(s.kept, int32(row))
			next++
		}
	}
	in.Keep(s.kept)
	return s.Answer(in, pipe.Pull)
}

func (s *dedupStage) Reset() {
	s.Input.Reset()
	if !Engine.BetweenLevels(s.run) {
		s.keys.Reset()
	}
}

// GroupCount is the reduction by [pipe.GroupCount] of a key. If that is unread, it gives the list of the counts.
func GroupCount(key Key) pipe.Pipe {
	description := Describe(pipe.GroupCount(key.Whole).String(), key)
	counting := pipe.NewReducer(description, func(run *pipe.Run) pipe.Accumulator { return &groupCounter{run: run, keys: key.Start(run)} })
	if !key.CanRelay() {
		return MergingReduce(counting)
	}
	return Reduce(counting, Merging(counting), Relaying(counting, func(run *pipe.Run) Relay { return countRelay{key.StartRelay(run)} }))
}

type countRelay struct{ *KeyRelay }

func (r countRelay) Pass(in *pipe.Batch, hand Hand) {
	keys := r.Read(in)
	hand(in, func(total Collector, in *pipe.Batch) {
		c := total.(*groupCounter)
		numbers := c.keys.NumberRelayed(in, keys)
		c.counts.add(c.run, in, numbers, c.keys.Len())
	})
}

func (countRelay) EndShare(Hand) {}

// Describe adds to the description of a grouping that it gives only its values or its best groups, if it does.
func Describe(grouping string, key Key) string {
	switch {
	case key.Unread:
		return "valuesOf(" + grouping + ")"
	case key.Best.N > 0:
		return fmt.Sprintf("best(%d, %s)", key.Best.N, grouping)
	}
	return grouping
}

type groupCounter struct {
	run    *pipe.Run
	keys   *Keys
	counts counts
}

func (c *groupCounter) Add(in *pipe.Batch) {
	numbers := c.keys.NumberAll(in)
	c.counts.add(c.run, in, numbers, c.keys.Len())
}

func (c *groupCounter) Result() (graph.Value, bool) {
	if k := c.keys; k.whole != nil && !k.key.Unread && k.key.Best.N == 0 { // no group is left out
		return raw.DistinctMap(k.whole.set.Keys(), func(number int) graph.Value { return graph.Int64(c.counts.of(number)) }), true
	}
	return c.keys.Result(func(number int) (graph.Value, bool) { return graph.Int64(c.counts.of(number)), true }), true
}

func (c *groupCounter) Groups() int { return c.keys.Len() }

func (c *groupCounter) Export() (Partial, bool) {
	keys, own := c.keys.Export(), counts{totals: slices.Clone(c.counts.totals)}
	return func(total Mergeable, from, to int) {
		into := total.(*groupCounter)
		numbers := into.keys.Merge(keys, from, to)
		into.counts.merge(into.run, numbers, into.keys.Len(), own.totals[from+1:])
	}, true
}

func (c *groupCounter) Reset() {
	c.keys.Reset()
	c.counts.reset()
}

// counts adds up the bulks of gremlins by their numbers.
type counts struct {
	totals []int64 // by number plus one, so that NoKey needs no branch
	bulky  bool    // a gremlin has had a bulk above one
}

func (c *counts) add(run *pipe.Run, in *pipe.Batch, numbers []int32, bound int) {
	totals := append(c.totals, make([]int64, bound+1-len(c.totals))...)
	c.totals, c.bulky = totals, c.bulky || len(*Engine.Bulks(in)) > 0
	if !c.bulky { // counting by ones would take centuries to overflow
		for _, number := range numbers {
			totals[number+1]++
		}
		return
	}
	for row, number := range numbers {
		if number != NoKey {
			totals[number+1] = run.AddBulks(totals[number+1], in.Bulk(row))
		}
	}
}

// merge adds to the count of each number the one at its position in another list.
func (c *counts) merge(run *pipe.Run, numbers []int32, bound int, added []int64) {
	c.totals = append(c.totals, make([]int64, bound+1-len(c.totals))...)
	for i, number := range numbers {
		c.totals[number+1] = run.AddBulks(c.totals[number+1], added[i])
	}
}

func (c *counts) of(number int) int64 { return c.totals[number+1] }

func (c *counts) reset() { c.totals, c.bulky = c.totals[:0], false }

// NestedGroupCount groups by one key, and gives each group the [GroupCount] of its gremlins by another. It counts the
// pairs of both in one table, where a table for each group would see a gremlin or two of each batch.
func NestedGroupCount(description string, outer, inner Key) pipe.Pipe {
	return MergingReduce(pipe.NewReducer(Describe(description, outer), func(run *pipe.Run) pipe.Accumulator {
		return &nestedCounter{run: run, outer: outer.Start(run), inner: inner.Start(run)}
	}))
}

type nestedCounter struct {
	run            *pipe.Run
	outer, inner   *Keys
	pairs          pairNumbers
	outers, inners []int32 // by pair
	counts         counts
}

func (c *nestedCounter) Add(in *pipe.Batch) {
	outers := c.outer.Number(in)
	if len(outers) == 0 {
		return
	}
	numbers := c.inner.NumberAll(in)
	c.numberPairs(outers, numbers)
	c.counts.add(c.run, in, numbers, len(c.outers))
}

// numberPairs replaces each inner number, which may be NoKey, by that of its pair with the outer one.
func (c *nestedCounter) numberPairs(outers, inners []int32) {
	c.pairs.prefetch(outers, inners)
	for i, inner := range inners {
		inners[i] = c.pairs.numberOf(c.run, outers[i], inner)
		if int(inners[i]) == len(c.outers) {
			c.outers, c.inners = append(c.outers, outers[i]), append(c.inners, inner)
		}
	}
}

func (c *nestedCounter) Result() (graph.Value, bool) {
	byOuter, ends := SortByNumber(nil, nil, c.outers, c.outer.Len())
	innerKeys := c.inner.valuesAt(slice.CountUp(nil, c.inner.Len()))
	var entries []graph.Pair
	var start int32
	return c.outer.Result(func(outer int) (graph.Value, bool) {
		entries = entries[:0]
		for _, pair := range byOuter[start:ends[outer]] {
			if inner := c.inners[pair]; inner != NoKey {
				entries = append(entries, graph.Pair{Key: innerKeys[inner], Value: graph.Int64(c.counts.of(int(pair)))})
			}
		}
		start = ends[outer]
		return graph.Map(entries...), true
	}), true
}

// Groups counts the pairs, whose order gives that of the outer keys and of the inner ones of each.
func (c *nestedCounter) Groups() int { return len(c.outers) }

func (c *nestedCounter) Export() (Partial, bool) {
	outerKeys, innerKeys, innerCount := c.outer.Export(), c.inner.Export(), c.inner.Len()
	outers, inners, totals := slices.Clone(c.outers), slices.Clone(c.inners), slices.Clone(c.counts.totals)
	var outerNumbers, innerNumbers []int32 // in the total, as far as they are merged; the inner ones from NoKey on
	return func(total Mergeable, from, to int) {
		into := total.(*nestedCounter)
		if innerNumbers == nil {
			innerNumbers = append([]int32{NoKey}, into.inner.Merge(innerKeys, 0, innerCount)...)
		}
		if known, needed := len(outerNumbers), int(slices.Max(outers[from:to]))+1; needed > known {
			outerNumbers = append(outerNumbers, into.outer.Merge(outerKeys, known, needed)...)
		}
		for pair := from; pair < to; pair++ {
			outers[pair], inners[pair] = outerNumbers[outers[pair]], innerNumbers[inners[pair]+1]
		}
		into.numberPairs(outers[from:to], inners[from:to])
		into.counts.merge(into.run, inners[from:to], len(into.outers), totals[from+1:])
	}, true
}

func (c *nestedCounter) Reset() {
	c.outer.Reset()
	c.inner.Reset()
	c.pairs.reset()
	c.counts.reset()
	c.outers, c.inners = c.outers[:0], c.inners[:0]
}
