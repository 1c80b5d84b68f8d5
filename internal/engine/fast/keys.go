package fast

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/pipe"
)

// A Key is what gremlins are grouped or told apart by.
type Key struct {
	Whole pipe.Expr
	// Parts, if there are any, are what a list or a map is made of: two keys are equal exactly if all their parts
	// are, or are missing alike. Whole then has no effect, and the graph does not change.
	Parts []KeyPart
	// NeedsAll says that a gremlin which lacks a part has no key.
	NeedsAll bool
	// Unread says that nobody will ask for the keys themselves.
	Unread bool
	// Best, if it is set, says which groups a sort will keep of the result.
	Best Best
}

// A KeyPart is the value of an expression or, if it has Items, the list of those.
type KeyPart struct {
	Expr  pipe.Expr
	Items Spread
}

// NoKey is the number of a gremlin that has no key.
const NoKey = -1

// Keys numbers the distinct keys of gremlins 0, 1, 2 and so on, in order of arrival.
//
// A key with parts is not built for that. Each part is numbered by itself, and the numbers are then combined two at
// a time. For project('city', 'age'), Oslo may be city 0, 31 age 4, and the pair (0, 4) key 17. The first gremlin
// with each key is kept, so that [Keys.Result] can build it.
type Keys struct {
	run   *pipe.Run
	key   Key
	whole *valueNumbers // without parts

	parts           []*partNumbers
	count           int32
	firsts          *pipe.Batch
	memory          pipe.Memory // for those
	newcomers       *pipe.Batch
	build           BatchEval // started when it is first needed
	numbers, buffer []int32
	spread          []int32 // for numberPart
	arrivals        []int32 // for a single part, by its number: that of the key plus one, or 0
}

// Start returns an empty numbering for a run.
func (k Key) Start(run *pipe.Run) *Keys {
	keys := &Keys{run: run, key: k}
	if len(k.Parts) == 0 {
		keys.whole = startValueNumbers(run, k.Whole)
		return keys
	}
	keys.firsts, keys.newcomers = run.NewBatch(), run.NewBatch()
	for _, part := range k.Parts {
		p := &partNumbers{run: run, values: startValueNumbers(run, part.Expr)}
		if len(part.Items.Pipes) > 0 {
			p.items = part.Items.Start(run)
		}
		keys.parts = append(keys.parts, p)
	}
	return keys
}

// Len returns how many keys there have been.
func (k *Keys) Len() int {
	if k.whole != nil {
		return k.whole.set.Len()
	}
	return int(k.count)
}

// NumberOf returns the number of one key, which has no parts.
func (k *Keys) NumberOf(key graph.Value) int32 { return k.whole.numberOf(key) }

// Number drops the gremlins that have no key, and returns the numbers of the rest. They are good until the next call.
func (k *Keys) Number(in *pipe.Batch) []int32 {
	numbers := k.NumberAll(in)
	if !slices.Contains(numbers, NoKey) {
		return numbers
	}
	k.buffer = appendKeyed(k.buffer[:0], numbers)
	in.Keep(k.buffer)
	return slice.Keep(numbers, k.buffer)
}

// appendKeyed appends the rows whose number is not NoKey.
func appendKeyed(rows, numbers []int32) []int32 {
	for row, number := range numbers {
		if number != NoKey {
			rows = append(rows, int32(row))
		}
	}
	return rows
}

// NumberAll is Number, but leaves the batch as it is, and gives [NoKey] for those that Number drops.
func (k *Keys) NumberAll(in *pipe.Batch) []int32 {
	if k.whole != nil {
		return k.whole.number(in)
	}
	return k.combine(in, in.Len(), func(part int) []int32 { return k.numberPart(k.parts[part], in) })
}

// numberPart skips the gremlins that lack an earlier part which the key needs, since reading a later one may fail.
func (k *Keys) numberPart(part *partNumbers, in *pipe.Batch) []int32 {
	if !k.key.NeedsAll || !slices.Contains(k.numbers, NoKey) {
		return part.number(in)
	}
	k.buffer = appendKeyed(k.buffer[:0], k.numbers)
	k.spread = slice.Filled(k.spread, in.Len(), NoKey)
	if len(k.buffer) == 0 {
		return k.spread
	}
	k.newcomers.Reset()
	Engine.AppendAt(k.newcomers, in, k.buffer)
	for i, number := range part.number(k.newcomers) {
		k.spread[k.buffer[i]] = number
	}
	return k.spread
}

// combine numbers the keys of so many gremlins, given the numbers of each part.
func (k *Keys) combine(in *pipe.Batch, count int, numbersOf func(part int) []int32) []int32 {
	k.numbers = slice.Filled(k.numbers, count, 0)
	for i, part := range k.parts {
		numbers := numbersOf(i)
		for row, number := range numbers {
			if number == NoKey && k.key.NeedsAll {
				k.numbers[row] = NoKey
			}
		}
		if i > 0 {
			part.combined.combine(k.run, k.numbers, numbers)
			continue
		}
		for row, number := range numbers {
			k.numbers[row] |= number + 1 // a missing part is 0
		}
	}
	if len(k.parts) == 1 {
		k.renumber()
	}
	k.keepFirsts(in, 0)
	if k.run.Stopped() {
		return slice.Filled(k.numbers, count, NoKey)
	}
	return k.numbers
}

// renumber puts the numbers of a single part in order of arrival, as combining does for several.
func (k *Keys) renumber() {
	count := k.count
	for row, number := range k.numbers {
		if number == NoKey {
			continue
		}
		if missing := int(number) + 1 - len(k.arrivals); missing > 0 {
			k.arrivals = append(k.arrivals, make([]int32, missing)...)
		}
		if k.arrivals[number] == 0 {
			count++
			k.arrivals[number] = count
		}
		k.numbers[row] = k.arrivals[number] - 1
	}
}

// keepFirsts counts the new keys, and holds the first gremlin of each. The numbers are those of a batch from some row on.
func (k *Keys) keepFirsts(in *pipe.Batch, from int32) {
	k.buffer = k.buffer[:0]
	for row, number := range k.numbers {
		if number == k.count {
			k.buffer = append(k.buffer, from+int32(row))
			k.count++
		}
	}
	if k.key.Unread {
		return
	}
	k.newcomers.Reset()
	Engine.AppendAt(k.newcomers, in, k.buffer)
	Engine.Hold(&k.memory, k.newcomers)
	k.firsts.Append(k.newcomers, 0, k.newcomers.Len())
}

// Reset forgets the keys.
func (k *Keys) Reset() {
	if k.whole != nil {
		k.whole.reset()
		return
	}
	k.firsts = Emptied(k.run, k.firsts)
	k.memory.Release()
	k.count, k.arrivals = 0, k.arrivals[:0]
	for _, part := range k.parts {
		part.values.reset()
		part.lists.reset()
		part.combined.reset()
	}
}

// partNumbers numbers one part of a key.
type partNumbers struct {
	run      *pipe.Run
	values   *valueNumbers // the part's, or its items'
	combined pairNumbers   // of the parts before it, and this one

	// A list is the pair of a shorter list and one item. Its number is that pair's plus one, or 0 if it is empty.
	items   *Spreader
	lists   pairNumbers
	numbers []int32

	next, shorter, added []int32 // for extendLists
}

func (p *partNumbers) number(in *pipe.Batch) []int32 {
	if p.items == nil {
		return p.values.number(in)
	}
	p.numbers = slice.Filled(p.numbers, in.Len(), 0)
	p.items.EachOfOne(in, func(items *pipe.Batch, origins []int32) {
		numbers := p.values.number(items)
		if len(*Engine.Bulks(items)) == 0 {
			p.extendLists(numbers, origins)
			return
		}
		for i, item := range numbers {
			list := &p.numbers[origins[i]-1]
			for n := items.Bulk(i); n > 0 && !p.run.Stopped(); n-- {
				*list = 1 + p.lists.numberOf(p.run, *list, item)
			}
		}
	})
	return p.numbers
}

// extendLists adds the first item of every list, then the second and so on, so that the lookups do not wait for each other.
func (p *partNumbers) extendLists(items, origins []int32) {
	next := p.next[:0] // for each list that has more items, the position of the next
	for i := range items {
		if i == 0 || origins[i] != origins[i-1] {
			next = append(next, int32(i))
		}
	}
	for p.next = next; len(next) > 0; {
		p.shorter, p.added = p.shorter[:0], p.added[:0]
		for _, i := range next {
			p.shorter, p.added = append(p.shorter, p.numbers[origins[i]-1]), append(p.added, items[i])
		}
		p.lists.combine(p.run, p.shorter, p.added)
		unfinished := next[:0]
		for n, i := range next {
			p.numbers[origins[i]-1] = 1 + p.shorter[n]
			if int(i)+1 < len(items) && origins[i+1] == origins[i] {
				unfinished = append(unfinished, i+1)
			}
		}
		next = unfinished
	}
}
