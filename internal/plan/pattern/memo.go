package pattern

import (
	"sync/atomic"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/internal/engine/walk"
	"github.com/wendgraph/wend/internal/storage/raw"
)

// A sum that depends on one variable has the same value whenever that variable has the same element. A memo keeps
// those values for the length of a run. That makes counting the walks of a chain or a tree take time in proportion
// to the graph, however many walks there are. The array is as long as the graph, so a memo starts only once its sum
// has done enough work to pay for clearing it, and never for a sum that is about as cheap as looking it up.
type memo struct {
	m      *machine
	factor *factor
	key    Var
	count  counter

	rows, work int            // the rows that count was given before the memo started, and its work for them
	values     []atomic.Int64 // by handle: the count plus one, or 0 if it is not known; empty until the memo starts

	own      []atomic.Int64 // the array that this run has made, kept for the next
	missing  *rows
	first    []int32
	asked    walk.Set
	counts   []int64
	unsolved []int32
}

// remembered returns a counter that gives the results of another, from a memo where that pays.
func (m *machine) remembered(f *factor, count counter) counter {
	switch {
	case f.level == m.tree.root && m.share != nil:
		return count
	case f.context == 0:
		return m.constant(count)
	case f.context.size() > 1 || m.isScanned(f.context.first()):
		return count
	}
	x := &memo{m: m, factor: f, key: f.context.first(), count: count, missing: newRows(m.Pattern, f.context)}
	m.onBegin(func() { x.rows, x.work, x.values = 0, 0, nil })
	return x.counted
}

// constant counts once what depends on no variable.
func (m *machine) constant(count counter) counter {
	one := newRows(m.Pattern, 0)
	one.owners = []int32{0}
	var value int64
	var counts []int64
	known := false
	m.onBegin(func() { known = false })
	return func(r *rows) []int64 {
		if !known && r.len() > 0 {
			value, known = count(one)[0], true
		}
		counts = slice.Padded(counts[:0], r.len(), value)
		return counts
	}
}

func (x *memo) counted(r *rows) []int64 {
	if len(x.values) == 0 && !x.start() {
		before := x.m.work
		counts := x.count(r)
		x.rows += r.len()
		x.work += x.m.work - before
		return counts
	}
	keys := r.columns[x.key]
	x.counts, x.unsolved = slice.Sized(x.counts, len(keys)), slice.Sized(x.unsolved, len(keys))
	n := 0
	for i, h := range keys {
		x.counts[i] = x.values[h].Load() - 1
		x.unsolved[n] = int32(i)
		n += slice.OneIf(x.counts[i] == unknown)
	}
	x.m.work += len(keys)
	if n > 0 {
		x.solve(r, x.unsolved[:n])
	}
	return x.counts
}

// unknown is what a value that is not known reads as. tooMany plus one wraps around, and back again when it is read.
const unknown = -1

// solve counts for the rows at some positions, once for each element.
func (x *memo) solve(r *rows, positions []int32) {
	keys := r.columns[x.key]
	x.first = x.first[:0]
	for _, i := range positions {
		if x.asked.Add(keys[i]) {
			x.first = append(x.first, i)
		}
	}
	x.asked.Reset()
	x.missing.pick(r, x.first)
	counts := x.count(x.missing)
	if x.m.run.Stopped() { // the counts may be too low, and other workers would believe them
		clear(x.counts)
		return
	}
	for i, h := range x.missing.columns[x.key] {
		x.values[h].Store(counts[i] + 1)
	}
	for _, i := range positions {
		x.counts[i] = max(x.values[keys[i]].Load()-1, 0)
	}
}

func (x *memo) start() bool {
	const clearedPerRow = 32
	bound := int(raw.Of(x.m.run.Graph()).Bound(x.kind()))
	if x.work < Thresholds.Memo*x.rows || x.work < Thresholds.Memo*bound/clearedPerRow/6 || int64(8*bound) > fast.Engine.MemoryLeft(x.m.run)/2 {
		return false
	}
	x.m.hold(8 * bound)
	x.values = fast.OfTeam(x.m.run, x.factor, func() []atomic.Int64 {
		x.own = slice.Zeros(x.own, bound)
		return x.own
	})
	return true
}

func (x *memo) kind() graph.Kind { return x.m.Vars[x.key].Kind }
