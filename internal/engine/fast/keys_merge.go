package fast

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/pipe"
)

// ExportedKeys is a copy of some [Keys], for merging them into others of the same [Key] on another goroutine.
type ExportedKeys struct {
	whole  []graph.Value
	parts  []exportedPart
	firsts *pipe.Batch

	// Once merging has begun: the numbers that the two halves of each key have in the other Keys.
	befores, lasts []int32
	translated     bool
}

type exportedPart struct {
	values          []graph.Value
	lists, combined pairList
}

// A pairList is the pairs of a pairNumbers, by number.
type pairList struct{ firsts, seconds []int32 }

func (p *pairNumbers) export() pairList {
	list := pairList{make([]int32, p.count), make([]int32, p.count)}
	for _, bucket := range p.buckets {
		if bucket.number != 0 {
			list.firsts[bucket.number-1], list.seconds[bucket.number-1] = bucket.a, bucket.b
		}
	}
	return list
}

// Export returns a copy that outlives the run.
func (k *Keys) Export() *ExportedKeys {
	if k.whole != nil {
		return &ExportedKeys{whole: slices.Clone(k.whole.set.Keys())}
	}
	e := new(ExportedKeys)
	for _, part := range k.parts {
		e.parts = append(e.parts, exportedPart{slices.Clone(part.values.set.Keys()), part.lists.export(), part.combined.export()})
	}
	if len(k.parts) == 1 {
		e.befores = make([]int32, k.count)
		for number, arrival := range k.arrivals {
			if arrival != 0 {
				e.befores[arrival-1] = int32(number)
			}
		}
	}
	e.firsts = k.run.NewBatch()
	e.firsts.Append(k.firsts, 0, k.firsts.Len())
	return e
}

// Merge adds the exported keys from one number up to another, and returns the numbers that they have here. Those are
// good until the next call.
func (k *Keys) Merge(e *ExportedKeys, from, to int) []int32 {
	k.numbers = k.numbers[:0]
	if k.whole != nil {
		for _, key := range e.whole[from:to] {
			k.numbers = append(k.numbers, k.whole.numberOf(key))
		}
		return k.numbers
	}
	if !e.translated {
		k.translate(e)
	}
	k.numbers = append(k.numbers, e.befores[from:to]...)
	if last := len(k.parts) - 1; last > 0 {
		k.parts[last].combined.combine(k.run, k.numbers, e.lasts[from:to])
	} else {
		k.renumber()
	}
	k.keepFirsts(e.firsts, int32(from))
	return k.numbers
}

// translate numbers everything that the exported keys are made of, short of the keys themselves, whose order matters.
func (k *Keys) translate(e *ExportedKeys) {
	e.translated = true
	firsts := k.run.NewBatch() // of this run, since the worker's has ended
	Engine.Swap(firsts, e.firsts)
	e.firsts = firsts
	var sofar []int32 // by exported number: the number here of the parts so far
	for i, part := range k.parts {
		numbers := part.translate(&e.parts[i])
		if i == 0 {
			for _, number := range numbers {
				sofar = append(sofar, number+1)
			}
			continue
		}
		e.befores, e.lasts = e.parts[i].combined.firsts, e.parts[i].combined.seconds
		for pair := range e.befores {
			e.befores[pair], e.lasts[pair] = sofar[e.befores[pair]], numbers[e.lasts[pair]+1]
		}
		if i < len(k.parts)-1 {
			part.combined.combine(k.run, e.befores, e.lasts)
			sofar = e.befores
		}
	}
	for key := 0; len(k.parts) == 1 && key < len(e.befores); key++ {
		e.befores[key] = sofar[e.befores[key]]
	}
}

// translate returns the numbers that an exported part's have here. They are listed from that of NoKey on.
func (p *partNumbers) translate(e *exportedPart) []int32 {
	values := []int32{NoKey}
	for _, v := range e.values {
		values = append(values, p.values.numberOf(v))
	}
	if p.items == nil {
		return values
	}
	lists := []int32{NoKey, 0} // the empty list is 0 everywhere, and a list comes after those that it begins with
	for pair, shorter := range e.lists.firsts {
		lists = append(lists, 1+p.lists.numberOf(p.run, lists[shorter+1], values[e.lists.seconds[pair]+1]))
	}
	return lists
}
