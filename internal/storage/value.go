package storage

import (
	"hash/maphash"
	"iter"
	"unsafe"

	"github.com/wendgraph/wend/internal/storage/stored"
)

// A Value is a graph.Value, field for field. Storage knows how one is laid out, and asks [Model] what it means.
type Value struct {
	ptr  unsafe.Pointer
	bits uint64
	tag
}

type tag struct {
	_    [0]func()
	aux  uint32
	kind Kind
}

// Kind is a graph.Kind.
type Kind uint8

// The kinds, numbered as in package graph, as far as storage meets them.
const (
	KindNull Kind = iota
	KindBool
	KindInt8
	KindInt16
	KindInt32
	KindInt64
	KindUint64
	KindBigInt
	KindFloat32
	KindFloat64
	KindDecimal
	KindString
	KindBytes
	KindTime
	KindUUID
	KindList
	KindSet
	KindMap
	KindNode
	KindEdge
	KindLabel
)

// Model is what the packages of storage need from package graph, which they cannot import or which keeps it
// private. Package graph's init fills it in.
var Model struct {
	Hash             func(Value) uint64
	Equal            func(a, b Value) bool
	Describe         func(Value) string
	KindName         func(Kind) string
	Bytes            func(Value) int64
	Float            func(Value) float64
	CheckDeclaration func(stored.Declaration) error
	CheckStorable    func(Value) error
	DistinctMap      func(keys []Value, valueAt func(int) Value) Value
	Replay           func(*Version, iter.Seq[stored.Change[Value, Handle]]) error
}

// Cast gives x a type of the same layout. It is how values, and the slices, functions and chunks that have them,
// pass between storage and package graph without a copy.
func Cast[To, From any](x From) To { return *(*To)(unsafe.Pointer(&x)) }

// ValueOf puts a value together from its fields.
func ValueOf(ptr unsafe.Pointer, bits uint64, aux uint32, kind Kind) Value {
	return Value{ptr, bits, tag{aux: aux, kind: kind}}
}

// Fields takes a value apart.
func (v Value) Fields() (ptr unsafe.Pointer, bits uint64, aux uint32, kind Kind) {
	return v.ptr, v.bits, v.aux, v.kind
}

func scalar(kind Kind, bits uint64) Value { return Value{bits: bits, tag: tag{kind: kind}} }

func pointing(kind Kind, ptr unsafe.Pointer, bits uint64) Value {
	return Value{ptr, bits, tag{kind: kind}}
}

func intValue(n int64) Value { return scalar(KindInt64, uint64(n)) }

func textValue(s string) Value {
	if s == "" {
		return scalar(KindString, 0)
	}
	return pointing(KindString, unsafe.Pointer(unsafe.StringData(s)), uint64(len(s)))
}

func (k Kind) isInt() bool { return k >= KindInt8 && k <= KindInt64 }

func (k Kind) String() string { return Model.KindName(k) }

func (v Value) isNull() bool { return v.kind == KindNull }

// integer returns a signed integer, or 0.
func (v Value) integer() int64 {
	if v.kind.isInt() {
		return int64(v.bits)
	}
	return 0
}

// text returns a string, or "".
func (v Value) text() string {
	if v.kind == KindString {
		return unsafe.String((*byte)(v.ptr), int(v.bits))
	}
	return ""
}

var hashSeed = maphash.MakeSeed()

// Hash is the same for equal values, and for numbers of different kinds that have one value.
func (v Value) Hash() uint64 {
	if v.kind == KindString {
		return maphash.String(hashSeed, v.text())
	}
	return Model.Hash(v)
}

// Equal reports whether two values are the same value of the same kind.
func (v Value) Equal(other Value) bool {
	if v.kind == KindString {
		return other.kind == KindString && v.text() == other.text()
	}
	return Model.Equal(v, other)
}

func (v Value) String() string { return Model.Describe(v) }

// heapBytes estimates the memory that the value points to.
func (v Value) heapBytes() int64 {
	if v.ptr == nil || v.kind == KindString {
		return int64(len(v.text()))
	}
	return Model.Bytes(v)
}
