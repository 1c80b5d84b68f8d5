package pipe

import (
	"fmt"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/limit"
)

// Memory is one holder's share of a run's memory budget. The zero Memory holds nothing.
type Memory struct {
	run    *Run
	serial uint64
	bytes  int64
	large  map[graph.Footprint]struct{} // the values that are counted already
}

// Hold counts more bytes. If that passes the budget, the run fails and Hold reports false.
func (m *Memory) Hold(run *Run, bytes int64) bool {
	m.join(run)
	m.bytes += bytes
	run.held += bytes
	return run.Fits(0)
}

// join forgets what was held in an earlier run, whose count has ended with it.
func (m *Memory) join(run *Run) {
	if m.run != run || m.serial != run.scope.Serial {
		*m = Memory{run: run, serial: run.scope.Serial}
	}
}

// HoldValue counts the estimated size of a value. A large one, or a large part, counts once until Release.
func (m *Memory) HoldValue(run *Run, v graph.Value) bool { return m.Hold(run, m.sizeOf(run, v)) }

// Release gives back all that is held.
func (m *Memory) Release() {
	if m.run != nil && m.serial == m.run.scope.Serial {
		m.run.held -= m.bytes
	}
	m.bytes, m.large = 0, nil
}

// Fits reports whether the budget has room for so many bytes more, and fails the run if not.
// Ask before building something that may be far larger than its input.
func (r *Run) Fits(bytes int64) bool {
	if bytes >= 0 && bytes <= r.limits.Memory-r.held {
		return r.held+bytes <= r.borrowed+poolStep || r.borrow(r.held+bytes)
	}
	r.Fail(fmt.Errorf("%w: the query needs more than its memory budget of %s", ErrLimit, byteSize(r.limits.Memory)))
	return false
}

// poolStep is how much a run may hold without asking the pool, and how much more than it needs it takes from there.
const poolStep = 256 << 10

// borrow takes memory from the pool that the run's context shares with other runs, if it has one.
func (r *Run) borrow(needed int64) bool {
	more := needed + poolStep - r.borrowed
	if err := limit.ShareOf(r.ctx).Take(more); err != nil {
		r.Fail(err)
		return false
	}
	r.borrowed += more
	return true
}

func (r *Run) giveBack() {
	if r.borrowed > 0 {
		limit.ShareOf(r.ctx).Give(r.borrowed)
		r.borrowed = 0
	}
}

func byteSize(n int64) string {
	if n%(1<<20) == 0 {
		return fmt.Sprintf("%d MiB", n>>20)
	}
	return fmt.Sprintf("%d bytes", n)
}

const (
	valueSize = 24
	trailSize = 48
	// largeValue is the size from which a value that a holder meets again is counted only once.
	largeValue = 4 << 10
	// largeTrailValue is the same for a value in a gremlin's trail, where a smaller one is not counted at all.
	largeTrailValue = 128
)

// admit fails the run for a value that could not be hashed, compared or printed: one that is too deep
// for the stack, or that would pass the budget if its shared parts were written out.
func (r *Run) admit(f graph.Footprint) {
	if f.Bytes < largeValue { // and therefore shallow
		return
	}
	r.metLarge = true
	if f.Depth > limit.ValueDepth {
		r.Fail(fmt.Errorf("%w: a value is nested more than %d deep", ErrLimit, limit.ValueDepth))
	} else if f.Bytes > r.limits.Memory {
		r.Fits(f.Bytes)
	}
}

// sizeOf returns the bytes that holding v adds to what m holds. The caller must hold them.
func (m *Memory) sizeOf(run *Run, v graph.Value) int64 {
	f := v.Footprint()
	if f.Bytes < largeValue {
		return f.Bytes
	}
	const levels = 3 // as in a path of maps of shared lists
	run.admit(f)
	m.join(run)
	return min(m.sizeOfLarge(v, f, levels), run.limits.Memory+1, 1<<48)
}

// sizeOfLarge leaves out the value, or those of its large parts down to some level, that were counted before.
func (m *Memory) sizeOfLarge(v graph.Value, f graph.Footprint, levels int) int64 {
	if _, counted := m.large[f]; counted || m.run.err != nil {
		return valueSize
	}
	if m.large == nil {
		m.large = map[graph.Footprint]struct{}{}
	}
	m.large[f] = struct{}{}
	size := f.Bytes
	const fewParts = 64 // a walk over more, for each gremlin that shares them, would take quadratic time
	for i := 0; levels > 0 && i < v.Len() && v.Len() <= fewParts; i++ {
		pair := v.PairAt(i)
		for _, part := range [...]graph.Value{v.At(i), pair.Key, pair.Value} {
			if f := part.Footprint(); f.Bytes >= largeValue {
				size += m.sizeOfLarge(part, f, levels-1) - f.Bytes
			}
		}
	}
	return size
}

// sizeOfBaggage is sizeOf for a gremlin's sack, and for the large values among the latest that it remembers.
func (m *Memory) sizeOfBaggage(run *Run, carried baggage) (size int64) {
	if carried.sack != nil {
		size = m.sizeOf(run, *carried.sack)
	}
	const latest = 32 // a longer history comes from a loop, which counts it as it grows
	for t, n := carried.trail, 0; run.largeInTrails && t != nil && n < latest; t, n = t.parent, n+1 {
		if f := t.object.Footprint(); f.Bytes >= largeTrailValue {
			m.join(run)
			size += m.sizeOfLarge(t.object, f, 1) - valueSize
		}
	}
	return size
}

// holdBatch counts what keeping a batch keeps alive, with the room that its columns grow by.
func (m *Memory) holdBatch(b *Batch) bool {
	const baggageSize = 24 + trailSize
	size := int64(6*len(b.handles) + 6*len(b.origins) + 12*len(b.bulks) + baggageSize*len(b.baggage) + valueSize/2*len(b.values))
	if len(b.marks) > 0 && len(b.baggage) == 0 { // they may become trails
		size += baggageSize * int64(b.Len())
	}
	for _, v := range b.values {
		if v.Kind() < graph.KindString {
			size += valueSize
		} else {
			size += m.sizeOf(b.run, v)
		}
	}
	for _, carried := range b.baggage {
		if carried.sack != nil || b.run.largeInTrails {
			size += m.sizeOfBaggage(b.run, carried)
		}
	}
	return m.Hold(b.run, size)
}

// roomAfter returns how many gremlins a batch that gathers the results of children may have, given some
// of those. Nothing counts a batch on its way, so it must stay a small share of the budget.
func (b *Batch) roomAfter(room int) int {
	const share = 16
	for i := 0; b.run.metLarge && i < len(b.values); i++ {
		room = int(min(int64(room), b.run.limits.Memory/share/b.values[i].Footprint().Bytes))
	}
	return max(room, 1)
}
