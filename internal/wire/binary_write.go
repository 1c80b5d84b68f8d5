package wire

import (
	"encoding/binary"
	"math"
	"math/big"
	"strings"
	"time"

	"github.com/cockroachdb/apd/v3"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/values/kinds"
)

// A binaryWriter appends GraphBinary to an output.
type binaryWriter struct{ *output }

func (w binaryWriter) bytes(b ...byte) { w.buf = append(w.buf, b...) }
func (w binaryWriter) head(code byte)  { w.bytes(code, flagValue) }
func (w binaryWriter) null()           { w.bytes(typeNull, flagNull) }
func (w binaryWriter) int32(n int32)   { w.buf = binary.BigEndian.AppendUint32(w.buf, uint32(n)) }
func (w binaryWriter) int64(n int64)   { w.buf = binary.BigEndian.AppendUint64(w.buf, uint64(n)) }
func (w binaryWriter) length(n int)    { w.int32(int32(n)) }

// string writes text. A Go string may hold bytes that are not UTF-8, which would make a driver fail.
func (w binaryWriter) string(s string) {
	s = strings.ToValidUTF8(s, "\uFFFD")
	w.length(len(s))
	w.buf = append(w.buf, s...)
}

// counted writes the items that write gives, after their number, which it returns.
func (w binaryWriter) counted(write func() int) {
	at := len(w.buf)
	w.length(0)
	n := write()
	binary.BigEndian.PutUint32(w.buf[at:], uint32(n))
}

func (w binaryWriter) value(v graph.Value) {
	if !w.fits(0) {
		return
	}
	switch v.Kind() {
	case graph.KindNull:
		w.null()
	case graph.KindBool:
		w.head(typeBoolean)
		if v.Bool() {
			w.bytes(1)
		} else {
			w.bytes(0)
		}
	case graph.KindInt8:
		w.head(typeByte)
		w.bytes(byte(v.Int()))
	case graph.KindInt16:
		w.head(typeShort)
		w.buf = binary.BigEndian.AppendUint16(w.buf, uint16(v.Int()))
	case graph.KindInt32:
		w.head(typeInt)
		w.int32(int32(v.Int()))
	case graph.KindInt64:
		w.head(typeLong)
		w.int64(v.Int())
	case graph.KindUint64:
		w.value(signed(v))
	case graph.KindBigInt:
		w.head(typeBigInteger)
		w.bigInt(v.BigInt())
	case graph.KindFloat32:
		w.head(typeFloat)
		w.int32(int32(math.Float32bits(float32(v.Float()))))
	case graph.KindFloat64:
		w.head(typeDouble)
		w.int64(int64(math.Float64bits(v.Float())))
	case graph.KindDecimal:
		w.decimal(v)
	case graph.KindString:
		w.head(typeString)
		w.string(v.Text())
	case graph.KindBytes:
		content := v.Bytes()
		w.head(typeByteBuffer)
		w.length(len(content))
		w.bytes(content...)
	case graph.KindTime:
		w.time(v.Time())
	case graph.KindUUID:
		id := v.UUID()
		w.head(typeUUID)
		w.bytes(id[:]...)
	case graph.KindToken:
		class, name, _ := strings.Cut(v.Text(), ".")
		if code, ok := enums[class]; ok {
			w.head(code)
		} else {
			name = v.Text()
		}
		w.value(graph.String(name))
	default:
		w.composite(v)
	}
}

func (w binaryWriter) composite(v graph.Value) {
	switch v.Kind() {
	case graph.KindList:
		w.collection(typeList, v)
	case graph.KindSet:
		w.collection(typeSet, v)
	case graph.KindMap, graph.KindEntry:
		if source, ok := cardinalityProgram(v); ok {
			w.bytecode(source, nil)
			return
		}
		w.head(typeMap)
		w.bareMap(v)
	case graph.KindPath:
		w.head(typePath)
		w.value(kinds.MarksOf(v))
		w.collection(typeList, v)
	case graph.KindTree:
		w.head(typeTree)
		w.tree(v)
	case graph.KindNode:
		w.vertex(v.Node())
	case graph.KindEdge:
		w.edge(v.Edge())
	case graph.KindProp:
		w.prop(v.Prop())
	case graph.KindLabel:
		w.value(graph.String(v.Element().Data().String()))
	case graph.KindGraph:
		w.graph(v.Graph())
	default:
		w.unsupported("a %s in GraphBinary", v.Kind())
	}
}

// signed returns an unsigned integer as the nearest kind that TinkerPop has.
func signed(v graph.Value) graph.Value {
	if v.Uint() > math.MaxInt64 {
		return graph.BigInt(v.BigInt())
	}
	return graph.Int64(int64(v.Uint()))
}

// bigInt writes an integer in two's complement, in as few bytes as hold it with its sign.
func (w binaryWriter) bigInt(n *big.Int) {
	negative := n.Sign() < 0
	if negative {
		n = new(big.Int).Not(n)
	}
	content := n.FillBytes(make([]byte, n.BitLen()/8+1))
	for i := 0; negative && i < len(content); i++ {
		content[i] = ^content[i]
	}
	w.length(len(content))
	w.bytes(content...)
}

func (w binaryWriter) decimal(v graph.Value) {
	d := v.Decimal()
	if d.Form != apd.Finite {
		w.value(graph.Float64(v.Float()))
		return
	}
	unscaled := d.Coeff.MathBigInt()
	if d.Negative {
		unscaled.Neg(unscaled)
	}
	w.head(typeBigDecimal)
	w.int32(-d.Exponent)
	w.bigInt(unscaled)
}

func (w binaryWriter) time(t time.Time) {
	if w.style.Dates {
		w.head(typeDate)
		w.int64(t.UnixMilli())
		return
	}
	year, month, day := t.Date()
	hour, minute, second := t.Clock()
	_, offset := t.Zone()
	w.head(typeOffsetDateTime)
	w.int32(int32(year))
	w.bytes(byte(month), byte(day))
	w.int64(int64((hour*60+minute)*60+second)*int64(time.Second) + int64(t.Nanosecond()))
	w.int32(int32(offset))
}

func (w binaryWriter) collection(code byte, v graph.Value) {
	w.head(code)
	w.length(v.Len())
	for i := 0; i < v.Len() && w.err == nil; i++ {
		w.value(v.At(i))
	}
}

func (w binaryWriter) bulkSet(v graph.Value) {
	w.head(typeBulkSet)
	w.counted(func() (n int) {
		for item, bulk := range runs(v) {
			w.value(item)
			w.int64(bulk)
			n++
		}
		return n
	})
}

func (w binaryWriter) bareMap(v graph.Value) {
	w.length(v.Len())
	for i := 0; i < v.Len() && w.err == nil; i++ {
		pair := v.PairAt(i)
		w.value(pair.Key)
		w.value(pair.Value)
	}
}

func (w binaryWriter) tree(v graph.Value) {
	w.length(v.Len())
	for i := 0; i < v.Len() && w.err == nil; i++ {
		child := v.PairAt(i)
		w.value(child.Key)
		w.tree(child.Value)
	}
}

func (w binaryWriter) identity(e graph.Element, label string) {
	w.value(e.ID())
	w.string(label)
}

func (w binaryWriter) vertex(n graph.Node) {
	w.head(typeVertex)
	w.identity(n.Element, n.Label())
	w.properties(n.Element)
}

func (w binaryWriter) edge(e graph.Edge) {
	w.head(typeEdge)
	w.identity(e.Element, e.Label())
	w.identity(e.To().Element, e.To().Label())
	w.identity(e.From().Element, e.From().Label())
	w.null() // the parent
	w.properties(e.Element)
}

func (w binaryWriter) prop(p graph.Prop) {
	if !ofVertex(p) {
		w.property(p.Key(), p.Data())
		return
	}
	w.head(typeVertexProperty)
	w.vertexPropertyHead(p)
	w.properties(p.Element)
}

func (w binaryWriter) vertexPropertyHead(p graph.Prop) {
	w.identity(p.Element, keyText(p.Key()))
	w.value(p.Data())
	w.null() // the parent
}

func (w binaryWriter) property(key, v graph.Value) {
	w.head(typeProperty)
	w.string(keyText(key))
	w.value(v)
	w.null() // the parent
}

func (w binaryWriter) properties(e graph.Element) {
	if w.style.TokensOnly {
		w.null()
		return
	}
	w.head(typeList)
	w.bareProperties(e)
}

func (w binaryWriter) bareProperties(e graph.Element) {
	w.counted(func() (n int) {
		for p := range e.Props() {
			w.prop(p)
			n++
		}
		return n
	})
}

// graph writes a subgraph, which has its properties in any style.
func (w binaryWriter) graph(g *graph.Graph) {
	w.head(typeGraph)
	w.length(g.NodeCount())
	for node := range g.Nodes() {
		if w.err != nil {
			return
		}
		w.identity(node.Element, node.Label())
		w.counted(func() (n int) {
			for p := range node.Props() {
				w.vertexPropertyHead(p)
				w.bareProperties(p.Element)
				n++
			}
			return n
		})
	}
	w.length(g.EdgeCount())
	for e := range g.Edges() {
		if w.err != nil {
			return
		}
		w.identity(e.Element, e.Label())
		w.value(e.To().ID())
		w.null() // its label
		w.value(e.From().ID())
		w.null()
		w.null() // the parent
		w.bareProperties(e.Element)
	}
}

func (w binaryWriter) traversalMetrics(all traversalMetrics) {
	w.head(typeTraversalMetrics)
	w.int64(int64(all.duration))
	w.metricsList(all.steps)
}

func (w binaryWriter) metricsList(steps []metrics) {
	w.length(len(steps))
	for _, m := range steps {
		w.head(typeMetrics)
		w.string(m.id)
		w.string(m.name)
		w.int64(int64(m.duration))
		w.bareMap(m.counts)
		w.bareMap(m.annotations)
		w.metricsList(m.nested)
	}
}
