package storage

import (
	"math/bits"
	"sync/atomic"

	"github.com/wendgraph/wend/internal/storage/table"
)

// A list with at most two types of link knows how many it has of each. For the others, a typed degree means reading
// the links. Readers add up how many they have read for a type, and once that is as many as the graph has, one of them
// counts the type's links of all nodes and leaves the result for the rest. So a query that touches little never pays
// for that, and all together pay at most about twice what they would have with hindsight.
type lazyDegrees struct {
	linksRead atomic.Int64
	counted   atomic.Pointer[typeDegrees]
}

func (l *lazyDegrees) used() bool { return l.linksRead.Load() != 0 }

// typeDegrees has a bit for each node that has links of the type, and the number of bits before it is the place of
// its degree. If node 2 has three links and node 5 has one, the bits are 001001 and the degrees [3 1].
type typeDegrees struct {
	words   []nodeBits
	degrees []uint32
}

type nodeBits struct {
	has    uint64 // for 64 nodes
	before uint32 // the bits that are set in earlier words
}

func (t *typeDegrees) of(node Handle) uint32 {
	if int(node/64) >= len(t.words) {
		return 0
	}
	word, bit := t.words[node/64], uint64(1)<<(node%64)
	if word.has&bit == 0 {
		return 0
	}
	return t.degrees[int(word.before)+bits.OnesCount64(word.has&(bit-1))]
}

func (a *Adjacency) countDegrees(id TypeID) *typeDegrees {
	t := new(typeDegrees)
	lists := table.NewReader(&a.lists)
	for node := range a.lists.Len() {
		n, known := lists.At(node).knownDegree(id)
		if !known {
			n = lists.At(node).countType(id)
		}
		if n == 0 {
			continue
		}
		for int(node/64) >= len(t.words) {
			t.words = append(t.words, nodeBits{before: uint32(len(t.degrees))})
		}
		t.words[node/64].has |= 1 << (node % 64)
		t.degrees = append(t.degrees, uint32(n))
	}
	return t
}

// charge adds to the links read for a type. The caller that takes them past the price counts all degrees.
func (a *Adjacency) charge(l *lazyDegrees, id TypeID, linksRead int) {
	if linksRead == 0 {
		return
	}
	price := int64(a.within.edges.count) + int64(a.lists.Len())
	if total := l.linksRead.Add(int64(linksRead)); total >= price && l.linksRead.CompareAndSwap(total, countingBegun) {
		l.counted.Store(a.countDegrees(id))
	}
}

// countingBegun is so low that no more charges reach the price.
const countingBegun = -1 << 62

// lazyDegrees returns nil for a type that no edge has.
func (a *Adjacency) lazyDegrees(id TypeID) *lazyDegrees {
	entry := a.within.types.At(uint32(id))
	switch {
	case entry == nil:
		return nil
	case a == &a.within.adjacency[Out]:
		return &entry.degrees[Out]
	}
	return &entry.degrees[In]
}

// AppendTypeDegrees appends the number of links of one type that each node has.
func (a *Adjacency) AppendTypeDegrees(degrees []int64, nodes []Handle, id TypeID) []int64 {
	if len(nodes) == 1 { // as in a point query, which would spend much of its time on clearing room
		list := a.lists.Get(uint32(nodes[0]))
		if n, known := list.knownDegree(id); known {
			return append(degrees, int64(n))
		}
	}
	lazy := a.lazyDegrees(id)
	if lazy == nil {
		return append(degrees, make([]int64, len(nodes))...)
	}
	if counted := lazy.counted.Load(); counted != nil {
		for _, node := range nodes {
			degrees = append(degrees, int64(counted.of(node)))
		}
		return degrees
	}
	var room table.Room[linkList]
	linksRead := 0
	for len(nodes) > 0 {
		lists := table.Gather(&a.lists, nodes, &room)
		for i := range lists {
			n, known := lists[i].knownDegree(id)
			if !known {
				n = lists[i].countType(id)
				linksRead += lists[i].degree()
			}
			degrees = append(degrees, int64(n))
		}
		nodes = nodes[len(lists):]
	}
	a.charge(lazy, id, linksRead)
	return degrees
}
