package pipe

import (
	"slices"
	"unsafe"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/storage/table"
)

// A merger holds gremlins, adding up the bulks of those that have the same object and the very same baggage.
// So a, b, a becomes a with a bulk of 2, then b.
//
// While all are bare nodes it finds them by handle: in a map at first, and in an array of counts once there
// are many. The first gremlin of another sort moves it to a hash set of whole gremlins.
type merger struct {
	run  *Run
	held *Buffer

	distinct bool // no two gremlins are to be merged
	general  bool // keys is in use
	keys     table.Set[mergeKey]
	sparse   map[graph.Handle]int32 // positions in held
	counts   []int64                // bulks by handle, while dense
	dense    bool                   // counts is in use
	arrived  int                    // how many gremlins it has had since the run began
	serial   uint64                 // of that run
}

type mergeKey struct {
	value graph.Value
	baggage
}

func (k mergeKey) Equal(other mergeKey) bool {
	return k.baggage == other.baggage && k.value.Equal(other.value)
}

func (k mergeKey) Hash() uint64 {
	hash := uint64(uintptr(unsafe.Pointer(k.trail))) + 31*uint64(uintptr(unsafe.Pointer(k.sack)))
	if kind := k.value.Kind(); kind == graph.KindNode || kind == graph.KindEdge {
		hash += uint64(k.value.Element().Handle()) << 20
	} else {
		hash += k.value.Hash()
	}
	return hash * 0x9e3779b97f4a7c15 >> 32
}

func newMerger(run *Run) *merger { return &merger{run: run, held: run.NewBuffer()} }

func (m *merger) Add(in *Batch) {
	switch {
	case m.distinct || m.run.plan.options.Paths || len(in.origins) > 0: // paths never merge, and in a trial merging would not pay
		m.held.Append(in)
	case m.general || !in.onBareNodes() || len(in.baggage)+len(in.marks) > 0:
		m.addGeneral(in)
	default:
		before := m.held.Len()
		m.held.all.kind = graph.KindNode
		m.addNodes(in)
		m.held.memory.Hold(m.run, 32*int64(m.held.Len()-before))
	}
}

func (m *merger) addNodes(in *Batch) {
	const sparseShare = 32 // past this share of the nodes, a map costs more than clearing an array
	all, bound := &m.held.all, int(m.run.tables().Bound(graph.KindNode))
	if m.serial != m.run.scope.Serial {
		m.serial, m.arrived = m.run.scope.Serial, 0
	}
	m.arrived += in.Len()
	if !m.dense && (len(m.counts) >= bound || m.arrived > bound/sparseShare) {
		m.dense, m.counts = true, slice.Padded(m.counts, bound, 0)
		for i, h := range all.handles {
			m.counts[h] = all.bulks[i]
		}
		all.bulks = all.bulks[:0]
	}
	if m.dense {
		m.counts = slice.Padded(m.counts, bound, 0)
		m.addDense(in)
		return
	}
	if m.sparse == nil {
		m.sparse = map[graph.Handle]int32{}
	}
	for i, h := range in.handles {
		if at, seen := m.sparse[h]; seen {
			all.bulks[at] = m.run.AddBulks(all.bulks[at], in.Bulk(i))
		} else {
			m.sparse[h] = int32(len(all.handles))
			all.handles, all.bulks = append(all.handles, h), append(all.bulks, in.Bulk(i))
		}
	}
}

// addDense writes every handle and advances only past a new one, which spares a branch.
func (m *merger) addDense(in *Batch) {
	all, counts := &m.held.all, m.counts
	n := len(all.handles)
	handles := slices.Grow(all.handles, len(in.handles))[:n+len(in.handles)]
	var signs int64
	for i, h := range in.handles {
		count := counts[h]
		handles[n] = h
		n += slice.OneIf(count == 0)
		count += in.Bulk(i)
		counts[h], signs = count, signs|count
	}
	all.handles = handles[:n]
	if signs < 0 {
		m.run.failOverflow()
	}
}

// settle moves the bulks from the array to the gremlins.
func (m *merger) settle() {
	if all := &m.held.all; m.dense {
		for _, h := range all.handles {
			all.bulks, m.counts[h] = append(all.bulks, m.counts[h]), 0
		}
	}
	const worthKeeping = 64 // clearing a map costs as much as it has ever held
	if len(m.sparse) > worthKeeping {
		m.sparse = nil
	}
	clear(m.sparse)
	m.dense = false
}

func (m *merger) addGeneral(in *Batch) {
	all := &m.held.all
	if !m.general {
		m.general = true
		m.settle()
		for i := range all.Len() {
			m.keys.Add(mergeKey{value: all.Value(i)})
		}
	}
	for i := 0; i < in.Len() && !m.run.Stopped(); i++ {
		g := in.At(i)
		if at, added := m.keys.Add(mergeKey{g.Value, g.baggage}); !added {
			all.setBulk(at, m.run.AddBulks(all.Bulk(at), g.Bulk))
			continue
		}
		all.Add(g)
		m.held.memory.Hold(m.run, m.held.memory.sizeOf(m.run, g.Value)+m.held.memory.sizeOfBaggage(m.run, g.baggage)+valueSize+trailSize+2*setEntrySize)
	}
}

// Finish hands over the gremlins, in exchange for out's empty buffer.
func (m *merger) Finish(out *Buffer) {
	m.settle()
	*out, *m.held = *m.held, *out
	m.Reset()
}

func (m *merger) Reset() {
	m.settle()
	m.held.Reset()
	m.keys.Reset()
	m.general = false
}
