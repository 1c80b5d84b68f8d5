package graph

import (
	"hash/maphash"
	"math"
	"math/big"
	"slices"

	"github.com/cockroachdb/apd/v3"

	"github.com/wendgraph/wend/internal/storage/table"
)

// Equal reports whether two values are the same value of the same kind. It is the equality of map keys
// and sets: 1 is not 1.0, 0.0 is not -0.0, and NaN is NaN. Sets and maps are equal in any order, times
// if they are the same instant, elements if they have the same ID, and paths only with the same marks.
// Package funcs has Gremlin's equality.
func (v Value) Equal(other Value) bool {
	if v.kind != other.kind {
		return false
	}
	if v.kind == KindString {
		return v.raw() == other.raw()
	}
	if (v.kind == KindNode || v.kind == KindEdge) && v.ptr == other.ptr {
		return v.bits == other.bits
	}
	return v.bits == other.bits && v.ptr == other.ptr && v.aux == other.aux || v.equalContent(other)
}

func (v Value) equalContent(other Value) bool {
	switch v.kind {
	case KindFloat32, KindFloat64:
		return math.IsNaN(v.Float()) && math.IsNaN(other.Float())
	case KindBigInt:
		return (*big.Int)(v.ptr).Cmp((*big.Int)(other.ptr)) == 0
	case KindDecimal:
		return (*apd.Decimal)(v.ptr).CmpTotal((*apd.Decimal)(other.ptr)) == 0
	case KindBytes, KindUUID, KindToken:
		return v.raw() == other.raw()
	case KindTime:
		return v.bits == other.bits && v.aux == other.aux
	case KindPath:
		return slices.EqualFunc(v.items(), other.items(), Value.Equal) && (*Path)(v.ptr).sameMarks((*Path)(other.ptr))
	case KindList:
		// Only its tag tells the kind of an empty vector.
		return slices.EqualFunc(v.items(), other.items(), Value.Equal) && (v.Len() > 0 || v.aux == other.aux)
	case KindSet:
		return v.length() == other.length() && sameItems(v.items(), other.items())
	case KindMap, KindTree, KindEntry:
		return v.length() == other.length() && samePairs(v.pairs(), other.pairs())
	case KindNode, KindEdge, KindLabel, KindProp:
		return v.sameElement(other)
	}
	return false
}

// sameMarks compares the marks on each object as sets.
func (p *Path) sameMarks(other *Path) bool {
	for i := range p.Objects {
		if a, b := p.marksAt(i), other.marksAt(i); !containsAll(a, b) || !containsAll(b, a) {
			return false
		}
	}
	return true
}

func (p *Path) marksAt(i int) []string {
	if i < len(p.Marks) {
		return p.Marks[i]
	}
	return nil
}

func containsAll(marks, wanted []string) bool {
	return !slices.ContainsFunc(wanted, func(mark string) bool { return !slices.Contains(marks, mark) })
}

func sameItems(a, b []Value) bool {
	var inA table.Set[Value]
	for _, item := range a {
		inA.Add(item)
	}
	return !slices.ContainsFunc(b, func(item Value) bool { return inA.Find(item) < 0 })
}

func samePairs(a, b []Pair) bool {
	var keys table.Set[Value]
	for _, pair := range a {
		keys.Add(pair.Key)
	}
	return !slices.ContainsFunc(b, func(pair Pair) bool {
		i := keys.Find(pair.Key)
		return i < 0 || !a[i].Value.Equal(pair.Value)
	})
}

var hashSeed = maphash.MakeSeed()

// Hash returns a hash that is the same for equal values, and also for numbers of different kinds that
// have one value, so that one table serves strict and numeric equality. It differs between processes.
func (v Value) Hash() uint64 {
	switch v.kind {
	case KindString, KindBytes, KindUUID, KindToken:
		return maphash.String(hashSeed, v.raw())
	case KindNull, KindBool, KindTime, KindGraph:
		return table.Mix(v.bits + uint64(v.aux)<<32 + uint64(v.kind))
	case KindList, KindPath, KindSet:
		var hash uint64
		for _, item := range v.items() {
			if v.kind != KindSet {
				hash = table.Mix(hash + 1)
			}
			hash += item.Hash()
		}
		return table.Mix(hash)
	case KindMap, KindTree, KindEntry:
		var hash uint64
		for _, pair := range v.pairs() {
			hash += table.Mix(pair.Key.Hash() + table.Mix(pair.Value.Hash()))
		}
		return hash
	case KindNode, KindEdge, KindLabel, KindProp:
		return v.hashElement()
	}
	f := v.Float()
	if f == 0 || math.IsNaN(f) {
		return 0
	}
	return table.Mix(math.Float64bits(f))
}
