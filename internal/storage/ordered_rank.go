package storage

import (
	"cmp"
	"math"
	"strings"
	"unsafe"
)

// A Rank is the place of a value in an ordered index. Ranks go as Gremlin sorts: null, bools, numbers, times,
// strings, UUIDs and then the rest. They are coarser, though. Numbers that round to one 64-bit float share a rank,
// and so do all collections and bytes. A value of a lower rank always sorts first.
type Rank struct {
	text   *byte  // of a string or a UUID
	bits   uint64 // the length of text, or else what orders the values of the family
	nanos  uint32
	family family
}

// A family is the values that a predicate can compare with each other.
type family uint8

const (
	nulls family = iota
	bools
	numbers
	times
	texts
	uuids
	others
)

const signBit = 1 << 63

// RankOf returns the rank of a value.
func RankOf(v Value) Rank {
	switch {
	case v.kind.isInt():
		return numberRank(float64(v.integer()))
	case v.kind == KindString:
		return Rank{family: texts, text: (*byte)(v.ptr), bits: v.bits}
	case v.kind == KindTime:
		return Rank{family: times, bits: v.bits ^ signBit, nanos: v.aux}
	case v.kind >= KindUint64 && v.kind <= KindDecimal:
		return numberRank(Model.Float(v))
	case v.kind == KindUUID:
		return Rank{family: uuids, text: (*byte)(v.ptr), bits: v.bits}
	case v.kind == KindBool:
		return Rank{family: bools, bits: v.bits}
	case v.kind == KindNull:
		return Rank{family: nulls}
	}
	return Rank{family: others}
}

// numberRank maps floats to unsigned integers in the same order, with the two zeros as one and NaN last.
func numberRank(f float64) Rank {
	switch {
	case math.IsNaN(f):
		return Rank{family: numbers, bits: math.MaxUint64}
	case f < 0:
		return Rank{family: numbers, bits: ^math.Float64bits(f)}
	}
	return Rank{family: numbers, bits: math.Float64bits(f) | signBit}
}

// Compare returns -1, 0 or 1 as r comes before, is, or comes after another rank.
func (r Rank) Compare(other Rank) int {
	switch {
	case r.family != other.family:
		return cmp.Compare(r.family, other.family)
	case r.family == texts || r.family == uuids:
		return strings.Compare(r.raw(), other.raw())
	case r.bits != other.bits:
		return cmp.Compare(r.bits, other.bits)
	}
	return cmp.Compare(r.nanos, other.nanos)
}

func (r Rank) raw() string { return unsafe.String(r.text, int(r.bits)) }

// isSmallNumber reports whether r is that of a number below 2^53 in size, where no two integers round to one float.
func (r Rank) isSmallNumber() bool {
	const exactFloats = 1 << 53
	return r.Compare(numberRank(-exactFloats)) > 0 && r.Compare(numberRank(exactFloats)) < 0
}
