package pipe

import (
	"fmt"

	"github.com/wendgraph/wend/graph"
)

// Memory is one holder's share of a run's memory budget. The zero Memory holds nothing.
type Memory struct {
	run   *Run
	bytes int64
}

// Hold counts more bytes. If that passes the budget, the run fails and Hold reports false.
func (m *Memory) Hold(run *Run, bytes int64) bool {
	m.run, m.bytes = run, m.bytes+bytes
	run.held += bytes
	return run.Fits(0)
}

// HoldValue counts the estimated size of a value.
func (m *Memory) HoldValue(run *Run, v graph.Value) bool { return m.Hold(run, sizeOf(v, sizeDepth)) }

// Release gives back all that is held.
func (m *Memory) Release() {
	if m.run != nil {
		m.run.held -= m.bytes
	}
	m.bytes = 0
}

// Fits reports whether the budget has room for so many bytes more, and fails the run if not.
// Ask before building something that may be far larger than its input.
func (r *Run) Fits(bytes int64) bool {
	if bytes >= 0 && bytes <= r.limits.Memory-r.held {
		return true
	}
	r.Fail(fmt.Errorf("%w: the query needs more than its memory budget of %s", ErrLimit, byteSize(r.limits.Memory)))
	return false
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
	sizeDepth = 3 // parts below this depth are usually shared, and not worth a walk
)

// sizeOf estimates the bytes that keeping a value keeps alive.
func sizeOf(v graph.Value, depth int) int64 {
	const header = 64
	switch kind := v.Kind(); {
	case kind == graph.KindString:
		return valueSize + int64(len(v.Text()))
	case kind == graph.KindBigInt:
		return header + int64(v.BigInt().BitLen()/8)
	case kind == graph.KindDecimal:
		return header + int64(v.Decimal().Coeff.BitLen()/8)
	case kind == graph.KindProp:
		return header
	case kind < graph.KindList || kind.IsElement():
		return valueSize
	case depth == 0:
		return header + valueSize*int64(v.Len())
	case kind == graph.KindPath:
		return 2*header + valueSize*int64(v.Len()) + sizeOfParts(v, depth-1) // with its marks
	}
	return header + sizeOfParts(v, depth-1)
}

func sizeOfParts(v graph.Value, depth int) (size int64) {
	for item := range v.Items() {
		size += sizeOf(item, depth)
	}
	for key, value := range v.Pairs() {
		size += sizeOf(key, depth) + sizeOf(value, depth)
	}
	return size
}

// size estimates the bytes that keeping a batch keeps alive, with the room that its columns grow by.
func (b *Batch) size() int64 {
	const baggageSize = 16 + trailSize
	size := int64(6*len(b.handles) + 12*len(b.bulks) + (baggageSize+8)*len(b.baggage) + valueSize/2*len(b.values))
	for _, v := range b.values {
		size += sizeOf(v, sizeDepth)
	}
	return size
}
