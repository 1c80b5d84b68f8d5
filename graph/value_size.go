package graph

import (
	"math"
	"math/big"
	"unsafe"

	"github.com/cockroachdb/apd/v3"
)

// A Footprint says how large a value is. Parts can be shared, so a value that takes little memory may
// still be too large to print, hash or compare. Copies of one value have equal footprints.
type Footprint struct {
	// Bytes estimates the memory that the value would take if no part were shared. For a collection
	// of more than 32 GiB it is math.MaxInt64 / 2.
	Bytes int64
	// Depth is 0 for a value without parts, and otherwise one more than that of its deepest part.
	Depth int

	address uintptr
}

// A collection is measured when it is made. Its bits hold its length below the size of its parts, in
// words, and its aux holds a vector's item kind below the depth of its parts.
const (
	lengthBits = 32
	kindBits   = 8
	wordBytes  = 8
	mostWords  = math.MaxUint32
	mostDepth  = 1<<(32-kindBits) - 1

	valueBytes  = int64(unsafe.Sizeof(Value{}))
	headerBytes = 32 // of what a value points to, with the allocator's rounding
)

// Footprint returns the value's size and depth, in constant time.
func (v Value) Footprint() Footprint {
	if v.isFlat() {
		return Footprint{Bytes: valueBytes}
	}
	f := Footprint{Bytes: valueBytes + headerBytes, address: uintptr(v.ptr)}
	switch v.kind {
	case KindString, KindBytes, KindUUID:
		f.Bytes = valueBytes + int64(v.bits)
	case KindBigInt:
		f.Bytes += int64((*big.Int)(v.ptr).BitLen() / 8)
	case KindDecimal:
		f.Bytes += int64((*apd.Decimal)(v.ptr).Coeff.BitLen() / 8)
	case KindProp:
	default:
		f.Depth = int(v.aux>>kindBits) + 1
		if words := v.bits >> lengthBits; words < mostWords {
			f.Bytes += int64(words) * wordBytes
		} else {
			f.Bytes = math.MaxInt64 / 2
		}
	}
	return f
}

// isFlat reports whether the value owns no memory but its own.
func (v Value) isFlat() bool {
	const owners = 1<<KindString | 1<<KindBytes | 1<<KindUUID | 1<<KindBigInt | 1<<KindDecimal | 1<<KindProp |
		1<<KindList | 1<<KindSet | 1<<KindMap | 1<<KindEntry | 1<<KindPath | 1<<KindTree
	return uint32(owners)>>v.kind&1 == 0
}

// A tally adds up the parts of a collection.
type tally struct {
	bytes int64
	depth int
}

func (t *tally) add(part Value) {
	if part.isFlat() {
		t.bytes += valueBytes
	} else {
		t.addOwner(part)
	}
}

func (t *tally) addOwner(part Value) {
	f := part.Footprint()
	t.bytes, t.depth = min(t.bytes+f.Bytes, mostWords*wordBytes), max(t.depth, f.Depth)
}

func (t *tally) addAll(parts []Value) {
	for _, part := range parts {
		t.add(part)
	}
}

// collection returns the value whose parts were added.
func (t *tally) collection(kind Kind, parts unsafe.Pointer, length int) Value {
	v := pointing(kind, parts, uint64(min(t.bytes/wordBytes, mostWords))<<lengthBits|uint64(length))
	v.aux = uint32(min(t.depth, mostDepth)) << kindBits
	return v
}

func (v Value) length() int { return int(uint32(v.bits)) }
