package pipe

// A Buffer holds gremlins within the run's memory budget, and hands them out again in order.
type Buffer struct {
	all, out Batch
	next     int
	memory   Memory
}

// NewBuffer returns an empty buffer.
func (r *Run) NewBuffer() *Buffer { return &Buffer{all: Batch{run: r}, out: Batch{run: r}} }

// Len returns the number of gremlins added since Reset.
func (b *Buffer) Len() int { return b.all.Len() }

// At returns gremlin i.
func (b *Buffer) At(i int) Gremlin { return b.all.At(i) }

// Add holds one gremlin.
func (b *Buffer) Add(g Gremlin) {
	b.out.Reset()
	b.out.Add(g)
	b.Append(&b.out)
}

// Append holds a copy of a batch.
func (b *Buffer) Append(in *Batch) {
	if b.memory.holdBatch(in) {
		b.all.Append(in, 0, in.Len())
	}
}

// Next returns the next gremlins, or nil when all have been handed out.
func (b *Buffer) Next(want int) *Batch {
	start := b.next
	b.next = min(start+b.all.run.Room(want), b.all.Len())
	if start == b.next {
		return nil
	}
	b.out.Reset()
	b.out.Append(&b.all, start, b.next)
	return &b.out
}

// Reset empties the buffer.
func (b *Buffer) Reset() {
	// An idle plan keeps its buffers, but not huge ones.
	const bytesWorthKeeping, handlesWorthKeeping = 4 << 20, 4 << 20
	if cap(b.all.handles) > handlesWorthKeeping {
		b.all.handles = nil
	}
	if b.memory.bytes > bytesWorthKeeping {
		b.all = Batch{run: b.all.run, handles: b.all.handles}
	}
	b.all.Reset()
	b.next = 0
	b.memory.Release()
}
