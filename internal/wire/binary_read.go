package wire

import (
	"encoding/binary"
	"math"
	"math/big"
	"time"
	"unicode/utf8"

	"github.com/google/uuid"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/limit"
)

// A binaryReader reads GraphBinary from the front of a message.
type binaryReader struct {
	decoder
	message []byte
	at      int
}

var zeros [16]byte

// take returns the next n bytes. After an error it returns zeros, enough for any value of a fixed size.
func (r *binaryReader) take(n int) []byte {
	if n > len(r.message)-r.at {
		r.malformed("it ends after %d bytes, in the middle of a value", len(r.message))
	}
	if r.err != nil {
		return zeros[:min(n, len(zeros))]
	}
	r.at += n
	return r.message[r.at-n : r.at]
}

func (r *binaryReader) byte() byte   { return r.take(1)[0] }
func (r *binaryReader) int32() int32 { return int32(binary.BigEndian.Uint32(r.take(4))) }
func (r *binaryReader) int64() int64 { return int64(binary.BigEndian.Uint64(r.take(8))) }

func (r *binaryReader) uuid() uuid.UUID { return uuid.UUID(r.take(len(uuid.Nil))) }

// length reads a number of bytes or items, each of which takes at least a byte of what is left.
func (r *binaryReader) length() int {
	n := int(r.int32())
	if n < 0 || n > len(r.message)-r.at {
		r.malformed("the length %d at byte %d does not fit the %d bytes that follow", n, r.at-4, len(r.message)-r.at)
		return 0
	}
	return n
}

// each reads a length, and calls read for each of so many items.
func (r *binaryReader) each(cost int64, read func()) {
	for n := r.length(); n > 0 && r.spend(cost); n-- {
		read()
	}
}

func (r *binaryReader) bytes() []byte {
	content := r.take(r.length())
	r.spend(int64(len(content)))
	return content
}

func (r *binaryReader) string() string {
	text := r.bytes()
	if !utf8.Valid(text) {
		r.malformed("the string at byte %d is not UTF-8", r.at-len(text))
	}
	return string(text)
}

// present reads a flag, and reports whether a value follows it.
func (r *binaryReader) present() bool { return r.byte()&flagNull == 0 && r.err == nil }

// peek returns the type of the next value.
func (r *binaryReader) peek() byte {
	if r.at == len(r.message) || r.err != nil {
		return typeNull
	}
	return r.message[r.at]
}

// expect reads the head of a value that must be of one type or null, and reports whether the value follows.
func (r *binaryReader) expect(code byte, what string) bool {
	found := r.byte()
	if !r.present() {
		return false
	}
	if found != code {
		r.malformed("expected %s at byte %d, found the type %#02x", what, r.at-2, found)
	}
	return r.err == nil
}

func (r *binaryReader) value() graph.Value {
	switch r.peek() {
	case typeBytecode, typeP, typeTextP, typeStrategy, typeBinding:
		return r.literal(r.arg())
	}
	code := r.byte()
	if code == typeCustom && r.err == nil {
		return r.custom()
	}
	if !r.present() {
		return graph.Value{}
	}
	switch code {
	case typeByte:
		return graph.Int8(int8(r.byte()))
	case typeShort:
		return graph.Int16(int16(binary.BigEndian.Uint16(r.take(2))))
	case typeInt:
		return graph.Int32(r.int32())
	case typeLong:
		return graph.Int64(r.int64())
	case typeFloat:
		return graph.Float32(math.Float32frombits(uint32(r.int32())))
	case typeDouble:
		return graph.Float64(math.Float64frombits(uint64(r.int64())))
	case typeBigInteger:
		return graph.BigInt(r.bigInt())
	case typeBigDecimal:
		scale := int64(r.int32())
		return r.decimal(r.bigInt(), -scale)
	case typeBoolean:
		return graph.Bool(r.byte() != 0)
	case typeString, typeClass:
		return graph.String(r.string())
	case typeChar:
		return r.char()
	case typeByteBuffer:
		return graph.Bytes(r.bytes())
	case typeUUID:
		return graph.UUID(r.uuid())
	case typeDate, typeTimestamp:
		return date(r.int64())
	case typeInstant, typeLocalDate, typeLocalDateTime, typeOffsetDateTime, typeZonedDateTime:
		return graph.Time(r.time(code))
	}
	defer r.leave()
	if !r.enter() {
		return graph.Value{}
	}
	return r.composite(code)
}

// composite reads the content of a value that has other values in it.
func (r *binaryReader) composite(code byte) graph.Value {
	switch code {
	case typeList:
		return graph.List(r.values()...)
	case typeSet:
		return graph.Set(r.values()...)
	case typeMap:
		return r.bareMap()
	case typeBulkSet:
		var items []graph.Value
		r.each(valueCost, func() { items = r.repeat(items, r.value(), r.int64()) })
		return graph.List(items...)
	case typePath:
		return r.path(r.value(), r.value())
	case typeTree:
		return r.tree()
	case typeVertex:
		return r.addVertex(r.messageGraph(), vertex{r.value(), r.string(), r.properties()}).Value()
	case typeEdge:
		return r.addEdge(r.messageGraph(), r.edge()).Value()
	case typeVertexProperty:
		return r.addLoneProp(r.vertexProperty(r.properties), true)
	case typeProperty:
		return r.addLoneProp(r.property(), false)
	case typeGraph:
		return r.graph()
	case typeTraverser:
		r.int64()
		return r.value()
	case typeMetrics:
		return r.metrics().value()
	case typeTraversalMetrics:
		return traversalMetrics{time.Duration(r.int64()), r.metricsList()}.value()
	case typeLambda:
		r.refuseLambda()
		return graph.Value{}
	}
	if class := enumsByCode[code]; class != "" {
		return token(class, r.value().Text())
	}
	if name, ok := refusedTypes[code]; ok {
		r.refuseType(name)
	}
	r.malformed("the type %#02x at byte %d is not known", code, r.at-2)
	return graph.Value{}
}

func (r *binaryReader) values() (items []graph.Value) {
	r.each(valueCost, func() { items = append(items, r.value()) })
	return items
}

func (r *binaryReader) bareMap() graph.Value {
	var pairs []graph.Pair
	r.each(2*valueCost, func() { pairs = append(pairs, graph.Pair{Key: r.value(), Value: r.value()}) })
	return graph.Map(pairs...)
}

func (r *binaryReader) tree() graph.Value {
	defer r.leave()
	r.enter()
	var children []graph.Pair
	r.each(2*valueCost, func() { children = append(children, graph.Pair{Key: r.value(), Value: r.tree()}) })
	return graph.Tree(children...)
}

// bigInt reads an integer in two's complement.
func (r *binaryReader) bigInt() *big.Int {
	const longest = limit.NumberLength / 2 // a byte is worth more than two digits
	content := r.bytes()
	if len(content) > longest {
		r.unsupported("a number of more than %d bytes", longest)
		return new(big.Int)
	}
	n := new(big.Int).SetBytes(content)
	if len(content) > 0 && content[0] >= 0x80 {
		n.Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(8*len(content))))
	}
	return n
}

func (r *binaryReader) char() graph.Value {
	char, size := utf8.DecodeRune(r.message[r.at:])
	if char == utf8.RuneError && size <= 1 {
		r.malformed("the character at byte %d is not UTF-8", r.at)
	}
	return graph.String(string(r.take(size)))
}

// time reads one of the types of java.time. All but an Instant are a date, then perhaps a time of day, then
// perhaps an offset.
func (r *binaryReader) time(code byte) time.Time {
	const mostOffset = 18 * 60 * 60
	if code == typeInstant {
		return time.Unix(r.int64(), int64(r.int32())).UTC()
	}
	start := r.at
	year, month, day := int(r.int32()), time.Month(r.byte()), int(r.byte())
	var sinceMidnight time.Duration
	var offset int
	if code != typeLocalDate {
		sinceMidnight = time.Duration(r.int64())
	}
	if code == typeOffsetDateTime || code == typeZonedDateTime {
		offset = int(r.int32())
	}
	midnight := time.Date(year, month, day, 0, 0, 0, 0, time.FixedZone("", offset))
	isDate := midnight.Month() == month && midnight.Day() == day
	if !isDate || sinceMidnight < 0 || sinceMidnight >= 24*time.Hour || offset < -mostOffset || offset > mostOffset {
		r.malformed("the date at byte %d does not exist", start)
		return time.Time{}
	}
	return midnight.Add(sinceMidnight)
}

func (r *binaryReader) edge() edge {
	e := edge{id: r.value(), label: r.string()}
	e.in = vertex{id: r.value(), label: r.string()}
	e.out = vertex{id: r.value(), label: r.string()}
	r.value() // the parent, which is always null
	e.props = r.properties()
	return e
}

func (r *binaryReader) vertexProperty(readMeta func() []property) property {
	p := property{id: r.value(), key: r.string(), value: r.value()}
	r.value() // the parent
	p.meta = readMeta()
	return p
}

func (r *binaryReader) property() property {
	p := property{key: r.string(), value: r.value()}
	r.value() // the parent
	return p
}

// properties reads a list of an element's properties, or null.
func (r *binaryReader) properties() []property {
	if !r.expect(typeList, "a list of properties") {
		return nil
	}
	return r.bareProperties()
}

func (r *binaryReader) bareProperties() (props []property) {
	defer r.leave()
	r.enter()
	r.each(4*valueCost, func() {
		if r.peek() == typeVertexProperty {
			if r.expect(typeVertexProperty, "a property") {
				props = append(props, r.vertexProperty(r.properties))
			}
		} else if r.expect(typeProperty, "a property") {
			props = append(props, r.property())
		}
	})
	return props
}

// graph reads a subgraph. Its elements are laid out like the others, but bare, and its edges lack their ends' labels.
func (r *binaryReader) graph() graph.Value {
	g := r.newGraph()
	r.each(valueCost, func() {
		v := vertex{id: r.value(), label: r.string()}
		r.each(4*valueCost, func() { v.props = append(v.props, r.vertexProperty(r.bareProperties)) })
		r.addVertex(g, v)
	})
	r.each(valueCost, func() {
		e := edge{id: r.value(), label: r.string()}
		e.in = vertex{id: r.value(), label: r.value().Text()}
		e.out = vertex{id: r.value(), label: r.value().Text()}
		r.value() // the parent
		e.props = r.bareProperties()
		r.addEdge(g, e)
	})
	return g.Value()
}

func (r *binaryReader) metrics() metrics {
	return metrics{r.string(), r.string(), time.Duration(r.int64()), r.bareMap(), r.bareMap(), r.metricsList()}
}

func (r *binaryReader) metricsList() (steps []metrics) {
	defer r.leave()
	r.enter()
	r.each(elementCost, func() {
		if r.expect(typeMetrics, "the metrics of a step") {
			steps = append(steps, r.metrics())
		}
	})
	return steps
}
