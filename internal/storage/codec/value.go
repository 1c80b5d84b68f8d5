package codec

import (
	"fmt"
	"math"
	"math/big"
	"time"
	"unicode/utf8"

	"github.com/cockroachdb/apd/v3"
	"github.com/google/uuid"
	"github.com/vmihailenco/msgpack/v5/msgpcode"

	"github.com/wendgraph/wend/graph"
)

// Value appends a value. One that msgpack has no type for is an array that starts with the number of its kind.
func (e *Encoder) Value(v graph.Value) {
	switch kind := v.Kind(); kind {
	case graph.KindNull:
		e.check(e.pack.EncodeNil())
	case graph.KindBool:
		e.Bool(v.Bool())
	case graph.KindInt64:
		e.Int(v.Int())
	case graph.KindFloat32:
		e.check(e.pack.EncodeFloat32(float32(v.Float())))
	case graph.KindFloat64:
		e.check(e.pack.EncodeFloat64(v.Float()))
	case graph.KindString:
		e.text(v.Text())
	case graph.KindBytes:
		e.Bin(v.Bytes())
	case graph.KindList, graph.KindSet, graph.KindMap:
		e.collection(v)
	default:
		e.taggedScalar(v)
	}
}

// tagged starts an array with the number of a kind, which some items follow.
func (e *Encoder) tagged(kind graph.Kind, items int) {
	e.Array(1 + items)
	e.Uint(uint64(kind))
}

// text keeps invalid UTF-8 out of msgpack's str, where other libraries refuse it.
func (e *Encoder) text(s string) {
	if !utf8.ValidString(s) {
		e.tagged(graph.KindString, 1)
		e.Bin([]byte(s))
	} else if e.fits(len(s)) {
		e.check(e.pack.EncodeString(s))
	}
}

func (e *Encoder) taggedScalar(v graph.Value) {
	switch kind := v.Kind(); kind {
	case graph.KindInt8, graph.KindInt16, graph.KindInt32:
		e.tagged(kind, 1)
		e.Int(v.Int())
	case graph.KindUint64:
		e.tagged(kind, 1)
		e.Uint(v.Uint())
	case graph.KindBigInt:
		n := v.BigInt()
		e.tagged(kind, 2)
		e.Bool(n.Sign() < 0)
		e.Bin(n.Bytes())
	case graph.KindDecimal:
		e.decimal(v.Decimal())
	case graph.KindTime:
		t := v.Time()
		_, offset := t.Zone()
		e.tagged(kind, 3)
		e.Int(t.Unix())
		e.Uint(uint64(t.Nanosecond()))
		e.Int(int64(offset))
	case graph.KindUUID:
		id := v.UUID()
		e.tagged(kind, 1)
		e.Bin(id[:])
	default:
		e.check(fmt.Errorf("%w: a %s cannot be stored", graph.ErrInvalid, kind))
	}
}

func (e *Encoder) decimal(d *apd.Decimal) {
	if d.Form < apd.Finite || d.Form > apd.NaN || d.Coeff.Sign() < 0 {
		e.check(fmt.Errorf("%w: a decimal has an unknown form or a negative coefficient", graph.ErrInvalid))
	}
	e.tagged(graph.KindDecimal, 4)
	e.Bool(d.Negative)
	e.Bin(d.Coeff.Bytes())
	e.Int(int64(d.Exponent))
	e.Int(int64(d.Form))
}

func (e *Encoder) collection(v graph.Value) {
	switch v.Kind() {
	case graph.KindList:
		e.tagged(graph.KindList, 1+v.Len())
		e.Uint(uint64(v.ItemKind()))
	case graph.KindSet:
		e.tagged(graph.KindSet, v.Len())
	default:
		e.tagged(graph.KindMap, 2*v.Len())
	}
	for item := range v.Items() {
		e.Value(item)
	}
	for key, value := range v.Pairs() {
		e.Value(key)
		e.Value(value)
	}
}

// Value reads a value that a graph can store. It shares no memory with the message.
func (d *Decoder) Value() graph.Value { return d.value(0) }

func (d *Decoder) value(depth int) graph.Value {
	if depth > graph.MaxDepth {
		d.failf("a value is nested more than %d deep", graph.MaxDepth)
	}
	switch code := d.peek(); {
	case d.err != nil:
		return graph.Value{}
	case isInt(code):
		return graph.Int64(d.Int(64))
	case msgpcode.IsString(code):
		return graph.String(d.intern(d.raw(msgpcode.IsString, "a string")))
	case msgpcode.IsBin(code):
		return graph.Bytes(d.Bin())
	case isBool(code):
		return graph.Bool(d.Bool())
	case code == msgpcode.Nil:
		d.check(d.unpack.DecodeNil())
		return graph.Value{}
	case code == msgpcode.Float:
		f, err := d.unpack.DecodeFloat32()
		d.check(err)
		return graph.Float32(f)
	case code == msgpcode.Double:
		f, err := d.unpack.DecodeFloat64()
		d.check(err)
		return graph.Float64(f)
	}
	items := d.Array() - 1
	kind := d.kind()
	if kind >= graph.KindList && kind <= graph.KindMap {
		return d.collection(kind, items, depth)
	}
	return d.taggedScalar(kind, items)
}

func (d *Decoder) kind() graph.Kind { return graph.Kind(d.Uint(math.MaxUint8)) }

func (d *Decoder) text() string {
	v := d.Value()
	if v.Kind() != graph.KindString {
		d.failf("expected a string, found a %s", v.Kind())
	}
	return v.Text()
}

// taggedScalars has the number of items after each kind's tag, and what reads them.
var taggedScalars = map[graph.Kind]struct {
	items int
	read  func(*Decoder) graph.Value
}{
	graph.KindInt8:    {1, func(d *Decoder) graph.Value { return graph.Int8(int8(d.Int(8))) }},
	graph.KindInt16:   {1, func(d *Decoder) graph.Value { return graph.Int16(int16(d.Int(16))) }},
	graph.KindInt32:   {1, func(d *Decoder) graph.Value { return graph.Int32(int32(d.Int(32))) }},
	graph.KindUint64:  {1, func(d *Decoder) graph.Value { return graph.Uint64(d.Uint(math.MaxUint64)) }},
	graph.KindString:  {1, func(d *Decoder) graph.Value { return graph.String(string(d.Bin())) }},
	graph.KindUUID:    {1, func(d *Decoder) graph.Value { return graph.UUID(d.UUID()) }},
	graph.KindBigInt:  {2, (*Decoder).bigInt},
	graph.KindTime:    {3, (*Decoder).time},
	graph.KindDecimal: {4, (*Decoder).decimal},
}

func (d *Decoder) taggedScalar(kind graph.Kind, items int) graph.Value {
	form, known := taggedScalars[kind]
	if !known {
		d.failf("%d is not the tag of a value", kind)
		return graph.Value{}
	}
	d.wantItems(items, form.items)
	return form.read(d)
}

// UUID reads 16 bytes of binary data.
func (d *Decoder) UUID() uuid.UUID {
	id, err := uuid.FromBytes(d.Bin())
	d.check(err)
	return id
}

func (d *Decoder) bigInt() graph.Value {
	negative, n := d.Bool(), new(big.Int).SetBytes(d.Bin())
	if negative {
		n.Neg(n)
	}
	return graph.BigInt(n)
}

func (d *Decoder) decimal() graph.Value {
	n := &apd.Decimal{Negative: d.Bool()}
	n.Coeff.SetBytes(d.Bin())
	n.Exponent, n.Form = int32(d.Int(32)), apd.Form(d.Uint(uint64(apd.NaN)))
	return graph.Decimal(n)
}

func (d *Decoder) time() graph.Value {
	t := time.Unix(d.Int(64), int64(d.Uint(uint64(time.Second-1)))).UTC()
	if offset := d.Int(64); offset != 0 {
		t = t.In(time.FixedZone("", int(offset)))
	}
	return graph.Time(t)
}

func (d *Decoder) collection(kind graph.Kind, count, depth int) graph.Value {
	var itemKind graph.Kind
	if kind == graph.KindList {
		itemKind, count = d.kind(), count-1
	}
	var items []graph.Value // not sized by count: in a damaged file, each nested level could claim the whole message
	for len(items) < count && d.err == nil {
		items = append(items, d.value(depth+1))
	}
	var v graph.Value
	switch kind {
	case graph.KindList:
		v = graph.Vector(itemKind, items...)
	case graph.KindSet:
		v = graph.Set(items...)
	default:
		pairs := make([]graph.Pair, len(items)/2)
		for i := range pairs {
			pairs[i] = graph.Pair{Key: items[2*i], Value: items[2*i+1]}
		}
		v, count = graph.Map(pairs...), count-len(pairs)
	}
	if v.Len() != count || v.ItemKind() != itemKind {
		d.failf("a %s has items that are missing, repeated or of the wrong kind", kind)
	}
	return v
}
