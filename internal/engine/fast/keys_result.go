package fast

import (
	"slices"

	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/storage/raw"
	"github.com/wendgraph/wend/pipe"
)

// Best says that only the N groups with the lowest values are wanted, or those with the highest.
type Best struct {
	N       int
	Highest bool
}

// Result returns the map from each key to a value or, if the keys are unread, the list of the values. It asks for the
// values in order, and leaves out a key that has none.
//
// It also leaves out the groups that cannot be among the best, before their keys are built. For the two highest of
// the counts 5, 1, 3, 2 and 3 it keeps 5, 3 and 3, since the sort that follows has its own way to break the tie.
func (k *Keys) Result(valueOf func(number int) (graph.Value, bool)) graph.Value {
	if k.key.Unread {
		return k.onlyValues(valueOf)
	}
	kept := groupList{Best: k.key.Best}
	if kept.N == 0 {
		kept.numbers, kept.values = make([]int32, 0, k.Len()), make([]graph.Value, 0, k.Len())
	}
	for number := 0; number < k.Len() && !k.run.Stopped(); number++ {
		if v, ok := valueOf(number); ok {
			kept.add(int32(number), v)
		}
	}
	kept.trim()
	return raw.DistinctMap(k.valuesAt(kept.numbers), func(i int) graph.Value { return kept.values[i] })
}

func (k *Keys) onlyValues(valueOf func(number int) (graph.Value, bool)) graph.Value {
	values := make([]graph.Value, 0, k.Len())
	for number := 0; number < k.Len() && !k.run.Stopped(); number++ {
		if v, ok := valueOf(number); ok {
			values = append(values, v)
		}
	}
	return graph.List(values...)
}

// A groupList is the numbers and values of the groups that may be among the best.
type groupList struct {
	Best
	numbers []int32
	values  []graph.Value

	trimmed int         // how many were left by the last trim, if there has been one
	worst   graph.Value // of those
}

func (l *groupList) compare(a, b graph.Value) int {
	if l.Highest {
		return funcs.Order(b, a)
	}
	return funcs.Order(a, b)
}

func (l *groupList) add(number int32, v graph.Value) {
	const slack = 32
	if l.trimmed > 0 && l.compare(v, l.worst) > 0 {
		return
	}
	l.numbers, l.values = append(l.numbers, number), append(l.values, v)
	if l.N > 0 && len(l.values) > 2*max(l.N, l.trimmed)+slack {
		l.trim()
	}
}

func (l *groupList) trim() {
	if l.N == 0 || len(l.values) <= l.N {
		return
	}
	l.worst, l.trimmed = slices.SortedFunc(slices.Values(l.values), l.compare)[l.N-1], 0
	for i, v := range l.values {
		if l.compare(v, l.worst) <= 0 {
			l.numbers[l.trimmed], l.values[l.trimmed] = l.numbers[i], v
			l.trimmed++
		}
	}
	l.numbers, l.values = l.numbers[:l.trimmed], l.values[:l.trimmed]
}

// valuesAt returns the keys that have some numbers, which ascend.
func (k *Keys) valuesAt(numbers []int32) []graph.Value {
	if k.whole != nil && len(numbers) == k.Len() {
		return k.whole.set.Keys()
	}
	if k.whole != nil {
		return slice.Map(numbers, func(number int32) graph.Value { return k.whole.set.Keys()[number] })
	}
	if k.build == nil {
		k.build = Engine.StartBatchEval(k.run, k.key.Whole)
	}
	var memory pipe.Memory
	defer memory.Release()
	keys := make([]graph.Value, 0, len(numbers))
	for some := range slices.Chunk(numbers, k.run.Room(pipe.All)) {
		k.newcomers.Reset()
		Engine.AppendAt(k.newcomers, k.firsts, some)
		built, _ := k.build(k.newcomers)
		for _, key := range built {
			memory.HoldValue(k.run, key)
		}
		if k.run.Stopped() || len(built) < len(some) {
			return make([]graph.Value, len(numbers))
		}
		keys = append(keys, built...)
	}
	return keys
}
