package fast

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/pipe"
)

// Where groups are many, or their summaries depend on order, those of several workers cannot be merged. The workers
// can still do most of the work for one total. Each numbers the parts of the keys for itself, and hands over those
// numbers with the values that are new to it. The total looks up each value once, and translates the rest:
//
//	worker    Oslo, Rome, Oslo    →  0 1 0, and the new values Oslo, Rome
//	total     has Rome already    →  1 0 1

// A KeyRelay is a worker's half of numbering keys.
type KeyRelay struct {
	needsAll bool
	parts    []*valueNumbers
	sent     []int      // for each part, how many values
	known    *[][]int32 // for each part, the total's number of each value, from that of NoKey on. Only the total uses it.
}

// CanRelay reports whether the parts of a key are single values. A list would have to be built.
func (k Key) CanRelay() bool {
	return !slices.ContainsFunc(k.Parts, func(part KeyPart) bool { return len(part.Items.Pipes) > 0 })
}

// StartRelay starts the worker's half.
func (k Key) StartRelay(run *pipe.Run) *KeyRelay {
	r := &KeyRelay{needsAll: k.NeedsAll || len(k.Parts) == 0}
	for _, part := range k.Parts {
		r.parts = append(r.parts, startValueNumbers(run, part.Expr))
	}
	if len(k.Parts) == 0 {
		r.parts = append(r.parts, startValueNumbers(run, k.Whole))
	}
	r.Reset()
	return r
}

// Reset forgets the values.
func (r *KeyRelay) Reset() {
	known := make([][]int32, len(r.parts))
	for i, part := range r.parts {
		part.reset()
		known[i] = []int32{NoKey}
	}
	r.sent, r.known = make([]int, len(r.parts)), &known
}

// RelayedKeys are the keys of one batch, on their way to the total.
type RelayedKeys struct {
	numbers   [][]int32       // by part
	newValues [][]graph.Value // by part
	known     *[][]int32
}

// Read numbers the parts of a batch's keys.
func (r *KeyRelay) Read(in *pipe.Batch) *RelayedKeys {
	keys := &RelayedKeys{known: r.known}
	for i, part := range r.parts {
		keys.numbers = append(keys.numbers, slices.Clone(part.number(in)))
		keys.newValues = append(keys.newValues, slices.Clone(part.set.Keys()[r.sent[i]:]))
		r.sent[i] = part.set.Len()
	}
	return keys
}

// ReadKeyed is Read, but it drops the gremlins that have no key.
func (r *KeyRelay) ReadKeyed(in *pipe.Batch) *RelayedKeys {
	keys := r.Read(in)
	for i := 0; r.needsAll && i < len(keys.numbers); i++ {
		if !slices.Contains(keys.numbers[i], NoKey) {
			continue
		}
		rows := appendKeyed(nil, keys.numbers[i])
		in.Keep(rows)
		for part, numbers := range keys.numbers {
			keys.numbers[part] = slice.Keep(numbers, rows)
		}
	}
	return keys
}

// NumberRelayed is [Keys.NumberAll] for a batch whose keys a worker has read. It needs the batch only for keys that it must build.
func (k *Keys) NumberRelayed(in *pipe.Batch, keys *RelayedKeys) []int32 {
	if k.whole != nil {
		return keys.translate(0, k.whole)
	}
	return k.combine(in, len(keys.numbers[0]), func(i int) []int32 { return keys.translate(i, k.parts[i].values) })
}

func (keys *RelayedKeys) translate(part int, into *valueNumbers) []int32 {
	known, numbers := (*keys.known)[part], keys.numbers[part]
	into.prefetch(keys.newValues[part])
	for _, v := range keys.newValues[part] {
		known = append(known, into.numberOf(v))
	}
	(*keys.known)[part] = known
	for row, number := range numbers {
		numbers[row] = known[number+1]
	}
	return numbers
}
