package wire

import (
	"math"
	"strconv"
	"strings"

	"github.com/cockroachdb/apd/v3"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/values/cast"
	"github.com/wendgraph/wend/internal/values/jsontext"
	"github.com/wendgraph/wend/internal/values/kinds"
)

// A jsonWriter appends one version of GraphSON to an output.
type jsonWriter struct {
	*output
	format Format
}

func (w *jsonWriter) raw(text string) { w.buf = append(w.buf, text...) }

// separate writes the comma that goes before every item but the first.
func (w *jsonWriter) separate(i int) {
	if i > 0 {
		w.raw(",")
	}
}

// open starts a value of a type, in a format that has types. Its content and close must follow.
func (w *jsonWriter) open(typeName string) {
	if w.format.hasTypes() {
		w.raw(`{"@type":`)
		w.string(typeName)
		w.raw(`,"@value":`)
	}
}

func (w *jsonWriter) close() {
	if w.format.hasTypes() {
		w.raw("}")
	}
}

// openArray starts a list or a set, which has a type only in GraphSON 3.
func (w *jsonWriter) openArray(typeName string) {
	if w.format == GraphSON3 {
		w.open(typeName)
	}
	w.raw("[")
}

func (w *jsonWriter) closeArray() {
	w.raw("]")
	if w.format == GraphSON3 {
		w.close()
	}
}

func (w *jsonWriter) string(s string) { w.buf = jsontext.AppendMinimal(w.buf, s) }

func (w *jsonWriter) typedString(typeName, s string) {
	w.open(typeName)
	w.string(s)
	w.close()
}

func (w *jsonWriter) integer(typeName string, n int64) {
	w.open(typeName)
	w.buf = strconv.AppendInt(w.buf, n, 10)
	w.close()
}

// number writes a number as it prints. JSON has no NaN or Infinity, so those go in quotes.
func (w *jsonWriter) number(typeName string, v graph.Value) {
	w.open(typeName)
	if v.Kind().IsFloat() && (math.IsNaN(v.Float()) || math.IsInf(v.Float(), 0)) {
		w.string(v.String())
	} else {
		w.raw(v.String())
	}
	w.close()
}

func (w *jsonWriter) value(v graph.Value) {
	if !w.fits(0) {
		return
	}
	switch v.Kind() {
	case graph.KindNull, graph.KindBool:
		w.raw(v.String())
	case graph.KindInt8:
		w.integer("gx:Byte", v.Int())
	case graph.KindInt16:
		w.integer("gx:Int16", v.Int())
	case graph.KindInt32:
		w.integer("g:Int32", v.Int())
	case graph.KindInt64:
		w.integer("g:Int64", v.Int())
	case graph.KindUint64:
		w.value(signed(v))
	case graph.KindBigInt:
		w.number("gx:BigInteger", v)
	case graph.KindFloat32:
		w.number("g:Float", v)
	case graph.KindFloat64:
		w.number("g:Double", v)
	case graph.KindDecimal:
		if v.Decimal().Form == apd.Finite {
			w.number("gx:BigDecimal", v)
		} else {
			w.value(graph.Float64(v.Float()))
		}
	case graph.KindString:
		w.string(v.Text())
	case graph.KindBytes:
		w.typedString("gx:ByteBuffer", v.String())
	case graph.KindUUID:
		w.typedString("g:UUID", v.String())
	case graph.KindTime:
		if w.style.Dates {
			w.integer("g:Date", v.Time().UnixMilli())
		} else {
			w.typedString("gx:OffsetDateTime", isoTime(v))
		}
	case graph.KindToken:
		if class, name, _ := strings.Cut(v.Text(), "."); enums[class] != 0 {
			w.typedString("g:"+class, name)
		} else {
			w.string(v.Text())
		}
	default:
		w.composite(v)
	}
}

// isoTime writes a time as Java reads it, which wants a sign before a year of more than four digits.
func isoTime(v graph.Value) string {
	if v.Time().Year() > 9999 {
		return "+" + v.String()
	}
	return v.String()
}

func (w *jsonWriter) composite(v graph.Value) {
	switch v.Kind() {
	case graph.KindList:
		w.collection("g:List", v)
	case graph.KindSet:
		w.collection("g:Set", v)
	case graph.KindMap, graph.KindEntry:
		if source, ok := cardinalityProgram(v); ok {
			w.bytecode(source, nil)
			return
		}
		w.entries(v.Len(), func(i int) graph.Value { return v.PairAt(i).Key }, func(i int) { w.value(v.PairAt(i).Value) })
	case graph.KindPath:
		w.open("g:Path")
		w.raw(`{"labels":`)
		w.value(kinds.MarksOf(v))
		w.raw(`,"objects":`)
		w.collection("g:List", v)
		w.raw("}")
		w.close()
	case graph.KindTree:
		w.tree(v)
	case graph.KindNode:
		w.vertex(v.Node(), !w.style.TokensOnly)
	case graph.KindEdge:
		w.edge(v.Edge(), !w.style.TokensOnly)
	case graph.KindProp:
		if p := v.Prop(); ofVertex(p) {
			w.vertexProperty(p, true, !w.style.TokensOnly)
		} else {
			w.property(p)
		}
	case graph.KindLabel:
		w.string(v.Element().Data().String())
	case graph.KindGraph:
		w.graph(v.Graph())
	default:
		w.unsupported("a %s in GraphSON", v.Kind())
	}
}

func (w *jsonWriter) collection(typeName string, v graph.Value) {
	w.openArray(typeName)
	for i := 0; i < v.Len() && w.err == nil; i++ {
		w.separate(i)
		w.value(v.At(i))
	}
	w.closeArray()
}

func (w *jsonWriter) bulkSet(v graph.Value) {
	w.openArray("g:BulkSet")
	i := 0
	for item, bulk := range runs(v) {
		w.separate(i)
		w.value(item)
		w.raw(",")
		w.integer("g:Int64", bulk)
		i++
	}
	w.closeArray()
}

// entries writes a map. Only GraphSON 3 with types keeps keys that are not strings.
func (w *jsonWriter) entries(n int, key func(int) graph.Value, writeValue func(int)) {
	if w.format == GraphSON3 {
		w.openArray("g:Map")
		for i := 0; i < n && w.err == nil; i++ {
			w.separate(i)
			w.value(key(i))
			w.raw(",")
			writeValue(i)
		}
		w.closeArray()
		return
	}
	w.raw("{")
	for i := 0; i < n && w.fits(key(i).Footprint().Bytes); i++ {
		w.separate(i)
		w.string(cast.Text(key(i)))
		w.raw(":")
		writeValue(i)
	}
	w.raw("}")
}

func (w *jsonWriter) tree(v graph.Value) {
	w.open("g:Tree")
	w.raw("[")
	for i := 0; i < v.Len() && w.err == nil; i++ {
		child := v.PairAt(i)
		w.separate(i)
		w.raw(`{"key":`)
		w.value(child.Key)
		w.raw(`,"value":`)
		w.tree(child.Value)
		w.raw("}")
	}
	w.raw("]")
	w.close()
}

// openElement starts a vertex or an edge, up to the fields that they differ in.
func (w *jsonWriter) openElement(typeName, kind string, e graph.Element, label string) {
	w.open(typeName)
	w.raw(`{"id":`)
	w.value(e.ID())
	w.raw(`,"label":`)
	w.string(label)
	if w.format == GraphSON1Untyped {
		w.raw(`,"type":`)
		w.string(kind)
	}
}

func (w *jsonWriter) closeElement() {
	w.raw("}")
	w.close()
}

func (w *jsonWriter) vertex(n graph.Node, withProps bool) {
	w.openElement("g:Vertex", "vertex", n.Element, n.Label())
	if withProps {
		w.properties(n.Element, func(props []graph.Prop) {
			w.raw("[")
			for i, p := range props {
				w.separate(i)
				w.vertexProperty(p, w.format != GraphSON1Untyped, true)
			}
			w.raw("]")
		})
	}
	w.closeElement()
}

func (w *jsonWriter) edge(e graph.Edge, withProps bool) {
	w.openElement("g:Edge", "edge", e.Element, e.Label())
	w.raw(`,"inVLabel":`)
	w.string(e.To().Label())
	w.raw(`,"outVLabel":`)
	w.string(e.From().Label())
	w.raw(`,"inV":`)
	w.value(e.To().ID())
	w.raw(`,"outV":`)
	w.value(e.From().ID())
	if withProps {
		// GraphSON has room for one value of each key on an edge, so several go as a list.
		w.properties(e.Element, func(props []graph.Prop) {
			if w.format == GraphSON1Untyped {
				w.value(allValues(props))
			} else {
				w.keyed(props[0].Key(), allValues(props))
			}
		})
	}
	w.closeElement()
}

func allValues(props []graph.Prop) graph.Value {
	if len(props) == 1 {
		return props[0].Data()
	}
	return graph.List(slice.Map(props, graph.Prop.Data)...)
}

// properties writes the field "properties", if the element has any. It calls write for the props of each key.
func (w *jsonWriter) properties(e graph.Element, write func([]graph.Prop)) {
	var keys []string
	byKey := map[string][]graph.Prop{}
	for p := range e.Props() {
		key := keyText(p.Key())
		if byKey[key] == nil {
			keys = append(keys, key)
		}
		byKey[key] = append(byKey[key], p)
	}
	if len(keys) == 0 {
		return
	}
	w.raw(`,"properties":{`)
	for i, key := range keys {
		w.separate(i)
		w.string(key)
		w.raw(":")
		write(byKey[key])
	}
	w.raw("}")
}

func (w *jsonWriter) vertexProperty(p graph.Prop, withLabel, withMeta bool) {
	w.open("g:VertexProperty")
	w.raw(`{"id":`)
	w.value(p.ID())
	w.raw(`,"value":`)
	w.value(p.Data())
	if withLabel {
		w.raw(`,"label":`)
		w.string(keyText(p.Key()))
	}
	if withMeta {
		w.properties(p.Element, func(meta []graph.Prop) { w.value(allValues(meta)) })
	}
	w.closeElement()
}

func (w *jsonWriter) property(p graph.Prop) { w.keyed(p.Key(), p.Data()) }

func (w *jsonWriter) keyed(key, v graph.Value) {
	w.open("g:Property")
	w.raw(`{"key":`)
	w.string(keyText(key))
	w.raw(`,"value":`)
	w.value(v)
	w.closeElement()
}

// graph writes a subgraph, which has its properties in any style.
func (w *jsonWriter) graph(g *graph.Graph) {
	w.open("tinker:graph")
	w.raw(`{"vertices":[`)
	i := 0
	for node := range g.Nodes() {
		if w.err != nil {
			return
		}
		w.separate(i)
		w.vertex(node, true)
		i++
	}
	w.raw(`],"edges":[`)
	i = 0
	for e := range g.Edges() {
		if w.err != nil {
			return
		}
		w.separate(i)
		w.edge(e, true)
		i++
	}
	w.raw("]}")
	w.close()
}

func (w *jsonWriter) traversalMetrics(all traversalMetrics) {
	v := all.value()
	w.open("g:TraversalMetrics")
	w.entries(v.Len(), func(i int) graph.Value { return v.PairAt(i).Key }, func(i int) {
		field := v.PairAt(i).Value
		if field.Kind() != graph.KindList {
			w.value(field)
			return
		}
		w.openArray("g:List")
		for j := range field.Len() {
			w.separate(j)
			w.open("g:Metrics")
			w.value(field.At(j))
			w.close()
		}
		w.closeArray()
	})
	w.close()
}
