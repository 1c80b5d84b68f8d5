package steps

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/internal/engine/walk"
	"github.com/wendgraph/wend/internal/storage/raw"
	"github.com/wendgraph/wend/internal/storage/table"
	"github.com/wendgraph/wend/pipe"
)

// entrySize is about what a hash table spends on an entry beyond its key.
const entrySize = 64

// A bag is what aggregate fills: TinkerPop's set that counts equal objects. Its value is a set while they
// all differ, and then a list with the equal ones side by side. One that starts from a list or a set stays that.
type bag struct {
	run    *pipe.Run
	kind   graph.Kind // of its first value
	items  table.Set[graph.Value]
	counts []int64
	listed []graph.Value // only if it starts from a list
	memory pipe.Memory

	// For contains, where 1 is 1.0: the items that may equal a value of another kind. They are copied here on demand,
	// and indexed is how many of items have been looked at.
	promotable table.Set[looseValue]
	indexed    int

	// Hashing a node costs far more than a bit for its handle. So once there are enough items to pay for the bits, in a
	// graph that does not change, nodes has every node. New ones wait in unhashed until items is needed.
	hasNodeBits bool
	nodes       walk.Set
	unhashed    []graph.Handle
}

func newBag(run *pipe.Run, initial graph.Value) *bag {
	b := &bag{run: run, kind: initial.Kind()}
	for item := range initial.Items() {
		b.add(item, 1)
	}
	return b
}

func (b *bag) Add(in *pipe.Batch) {
	for i := 0; i < in.Len() && !b.run.Stopped(); i++ {
		b.add(in.Value(i), in.Bulk(i))
	}
}

func (b *bag) add(item graph.Value, bulk int64) {
	if h, ok := b.bitOf(item); ok && b.nodes.Add(h) && bulk == 1 && b.kind != graph.KindList {
		b.unhashed = append(b.unhashed, h)
		b.memory.Hold(b.run, 3*entrySize)
		return
	}
	b.hashAll()
	b.addHashed(item, bulk)
	const nodesPerItem = 4096
	if !b.hasNodeBits && b.items.Len() > b.run.Graph().NodeCount()/nodesPerItem && !fast.Engine.Scope(b.run).Writes {
		b.hasNodeBits = true
		for _, item := range b.items.Keys() {
			if h, ok := b.bitOf(item); ok {
				b.nodes.Add(h)
			}
		}
	}
}

// bitOf returns the handle of an object, if it is a node and the bag keeps a bit for each node.
func (b *bag) bitOf(object graph.Value) (graph.Handle, bool) {
	if !b.hasNodeBits || object.Kind() != graph.KindNode {
		return 0, false
	}
	return fast.Engine.HandleOf(b.run, object)
}

func (b *bag) hashAll() {
	for _, node := range b.unhashed {
		b.items.Add(raw.Of(b.run.Graph()).Element(graph.KindNode, node).Value())
		b.counts = append(b.counts, 1)
	}
	b.unhashed = b.unhashed[:0]
}

func (b *bag) addHashed(item graph.Value, bulk int64) {
	n, added := b.items.Add(item)
	if added {
		b.counts = append(b.counts, 0)
		b.memory.HoldValue(b.run, item)
		b.memory.Hold(b.run, 2*entrySize)
	}
	b.counts[n] = b.run.AddBulks(b.counts[n], bulk)
	if b.kind == graph.KindList && b.memory.Hold(b.run, listSize(bulk)) {
		b.listed = appendCopies(b.listed, item, bulk)
	}
}

// listSize is about what so many items cost while they are gathered and copied into a list.
func listSize(items int64) int64 {
	const itemSize, most = 72, 1 << 48
	return min(items, most) * itemSize
}

func appendCopies(items []graph.Value, item graph.Value, n int64) []graph.Value {
	items = slices.Grow(items, int(n))
	for range n {
		items = append(items, item)
	}
	return items
}

// contains reports whether the bag has an object, by the equality of predicates.
func (b *bag) contains(object graph.Value) bool {
	if h, ok := b.bitOf(object); ok {
		return b.nodes.Has(h)
	}
	if hasOneForm(object) {
		return b.items.Find(object) >= 0
	}
	for _, item := range b.items.Keys()[b.indexed:] {
		if !hasOneForm(item) && looseValue(item).Equal(looseValue(item)) { // what holds a NaN is never found
			b.promotable.Add(looseValue(item))
		}
	}
	b.indexed = b.items.Len()
	return b.promotable.Find(looseValue(object)) >= 0
}

// hasOneForm reports whether v is of a usual kind for which the equality of predicates is the strict one.
func hasOneForm(v graph.Value) bool {
	return v.Kind() == graph.KindNode || v.Kind() == graph.KindEdge || v.Kind() == graph.KindString
}

func (b *bag) Result() (graph.Value, bool) {
	b.hashAll()
	switch b.kind {
	case graph.KindSet:
		return graph.Set(b.items.Keys()...), true
	case graph.KindList:
		return graph.List(b.listed...), true
	}
	var total int64
	for _, count := range b.counts {
		total = b.run.AddBulks(total, count)
	}
	if total == int64(b.items.Len()) {
		return graph.Set(b.items.Keys()...), true
	}
	if !b.run.Fits(listSize(total)) {
		return graph.Value{}, false
	}
	items := make([]graph.Value, 0, total)
	for n, item := range b.items.Keys() {
		items = appendCopies(items, item, b.counts[n])
	}
	return graph.List(items...), true
}

func (b *bag) Reset() {
	b.memory.Release()
	*b = bag{run: b.run, kind: b.kind}
}

// An assignedBag is what aggregate fills under Operator.assign: each round of input replaces the one before.
type assignedBag struct {
	*bag
	initial graph.Value
	begun   bool
}

func (a *assignedBag) Reset() {
	a.begun = true
	a.bag.Reset()
}

func (a *assignedBag) Result() (graph.Value, bool) {
	if !a.begun {
		return a.initial, true
	}
	return a.bag.Result()
}
