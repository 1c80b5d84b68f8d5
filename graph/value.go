package graph

import (
	"math"
	"math/big"
	"sync"
	"time"
	"unsafe"

	"github.com/cockroachdb/apd/v3"
	"github.com/google/uuid"
)

// A Value is anything that a graph stores or a query returns. It is immutable, and the zero Value is null.
// Making a bool, a fixed-size number, a string or a time allocates nothing.
//
// An accessor of another kind returns its zero value and never panics. Compare with [Value.Equal].
type Value struct {
	ptr  unsafe.Pointer // the bytes, items, big number, location or graph
	bits uint64         // the number, length and size, seconds or handle
	tag
}

// tag is a struct of its own because the compiler keeps only structs of up to four fields in registers.
type tag struct {
	_    [0]func() // == on values would compare addresses
	aux  uint32    // nanoseconds, or a collection's item kind and depth
	kind Kind
}

func scalar(kind Kind, bits uint64) Value { return Value{bits: bits, tag: tag{kind: kind}} }

func pointing(kind Kind, ptr unsafe.Pointer, bits uint64) Value {
	return Value{ptr, bits, tag{kind: kind}}
}

// Bool returns a boolean value.
func Bool(b bool) Value {
	if b {
		return scalar(KindBool, 1)
	}
	return scalar(KindBool, 0)
}

// Int8 returns an 8-bit integer.
func Int8(n int8) Value { return scalar(KindInt8, uint64(n)) }

// Int16 returns a 16-bit integer.
func Int16(n int16) Value { return scalar(KindInt16, uint64(n)) }

// Int32 returns a 32-bit integer.
func Int32(n int32) Value { return scalar(KindInt32, uint64(n)) }

// Int64 returns a 64-bit integer.
func Int64(n int64) Value { return scalar(KindInt64, uint64(n)) }

// Uint64 returns an unsigned integer.
func Uint64(n uint64) Value { return scalar(KindUint64, n) }

// Float32 returns a 32-bit float.
func Float32(f float32) Value { return scalar(KindFloat32, math.Float64bits(float64(f))) }

// Float64 returns a 64-bit float.
func Float64(f float64) Value { return scalar(KindFloat64, math.Float64bits(f)) }

// BigInt returns an integer of any size, or null for nil.
func BigInt(n *big.Int) Value {
	if n == nil {
		return Value{}
	}
	return pointing(KindBigInt, unsafe.Pointer(new(big.Int).Set(n)), 0)
}

// Decimal returns a decimal of any size, or null for nil.
func Decimal(d *apd.Decimal) Value {
	if d == nil {
		return Value{}
	}
	return pointing(KindDecimal, unsafe.Pointer(new(apd.Decimal).Set(d)), 0)
}

// String returns a string value.
func String(s string) Value { return textual(KindString, s) }

// Bytes returns a value that holds a copy of b.
func Bytes(b []byte) Value { return textual(KindBytes, string(b)) }

// UUID returns a UUID value.
func UUID(id uuid.UUID) Value { return textual(KindUUID, string(id[:])) }

// Token returns a name from a query language, given in full: "T.id", "Direction.OUT".
func Token(name string) Value { return textual(KindToken, name) }

// Time returns an instant with its offset from UTC. The name of the zone is not kept.
func Time(t time.Time) Value {
	_, offset := t.Zone()
	v := scalar(KindTime, uint64(t.Unix()))
	v.aux = uint32(t.Nanosecond())
	if offset != 0 {
		v.ptr = unsafe.Pointer(zoneAt(offset))
	}
	return v
}

// The offsets that clocks use today are whole quarters of an hour, and share their locations.
const quarterHour, maxQuarters = 15 * 60, 14 * 4

var usualZones = sync.OnceValue(func() (zones []*time.Location) {
	for quarters := -maxQuarters; quarters <= maxQuarters; quarters++ {
		zones = append(zones, time.FixedZone("", quarters*quarterHour))
	}
	return zones
})

func zoneAt(offset int) *time.Location {
	if quarters := offset / quarterHour; offset%quarterHour == 0 && max(quarters, -quarters) <= maxQuarters {
		return usualZones()[quarters+maxQuarters]
	}
	return time.FixedZone("", offset)
}

func textual(kind Kind, s string) Value {
	if s == "" {
		return scalar(kind, 0)
	}
	return pointing(kind, unsafe.Pointer(unsafe.StringData(s)), uint64(len(s)))
}

func (v Value) raw() string { return unsafe.String((*byte)(v.ptr), int(v.bits)) }

// Kind returns the value's type.
func (v Value) Kind() Kind { return v.kind }

// IsNull reports whether v is null.
func (v Value) IsNull() bool { return v.kind == KindNull }

// Bool reports whether v is the boolean true.
func (v Value) Bool() bool { return v.kind == KindBool && v.bits != 0 }

// Int returns a signed integer of 8 to 64 bits.
func (v Value) Int() int64 {
	if v.kind.IsInt() {
		return int64(v.bits)
	}
	return 0
}

// Uint returns an unsigned integer.
func (v Value) Uint() uint64 {
	if v.kind == KindUint64 {
		return v.bits
	}
	return 0
}

// Float returns the float nearest to a number of any kind.
func (v Value) Float() float64 {
	if v.kind-KindFloat32 <= KindFloat64-KindFloat32 {
		return math.Float64frombits(v.bits)
	}
	return v.nearestFloat()
}

// nearestFloat stands apart so that Float is small enough to inline.
func (v Value) nearestFloat() float64 {
	switch v.kind {
	case KindUint64:
		return float64(v.bits)
	case KindBigInt:
		f, _ := (*big.Int)(v.ptr).Float64()
		return f
	case KindDecimal:
		f, _ := (*apd.Decimal)(v.ptr).Float64() // out of range gives an infinity
		return f
	}
	return float64(v.Int())
}

// BigInt returns a copy of an integer of any kind, or nil.
func (v Value) BigInt() *big.Int {
	switch {
	case v.kind.IsInt():
		return big.NewInt(v.Int())
	case v.kind == KindUint64:
		return new(big.Int).SetUint64(v.bits)
	case v.kind == KindBigInt:
		return new(big.Int).Set((*big.Int)(v.ptr))
	}
	return nil
}

// Decimal returns a copy of a decimal, or nil.
func (v Value) Decimal() *apd.Decimal {
	if v.kind != KindDecimal {
		return nil
	}
	return new(apd.Decimal).Set((*apd.Decimal)(v.ptr))
}

// Text returns a string, or a token's full name. [Value.String] describes a value of any kind.
func (v Value) Text() string {
	if v.kind == KindString || v.kind == KindToken {
		return v.raw()
	}
	return ""
}

// Bytes returns a copy of the bytes.
func (v Value) Bytes() []byte {
	if v.kind != KindBytes {
		return nil
	}
	return []byte(v.raw())
}

// UUID returns a UUID.
func (v Value) UUID() (id uuid.UUID) {
	if v.kind == KindUUID {
		copy(id[:], v.raw())
	}
	return id
}

// Time returns a time, at the offset that it was given with.
func (v Value) Time() time.Time {
	if v.kind != KindTime {
		return time.Time{}
	}
	t := time.Unix(int64(v.bits), int64(v.aux))
	if v.ptr == nil {
		return t.UTC()
	}
	return t.In((*time.Location)(v.ptr))
}
