package wire

import (
	"bytes"
	"encoding/base64"
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/cockroachdb/apd/v3"
	"github.com/google/uuid"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/limit"
	"github.com/wendgraph/wend/internal/values/cast"
)

// A jsonReader reads every version of GraphSON, since drivers mix them: a value may have a type or not, and a
// map may be a g:Map or an object.
type jsonReader struct {
	decoder
	jsonIndex
	at node // where the reader is placed as an argReader
}

// typed returns the type of a node and its content. A node without a type is its own content.
func (r *jsonReader) typed(n node) (typeName string, content node) {
	name := r.field(n, "@type")
	if r.first(name) != '"' {
		return "", n
	}
	content = r.field(n, "@value")
	if content == absent {
		return "", n
	}
	return string(r.unquoted(name)), content
}

// content returns a node without its type.
func (r *jsonReader) content(n node) node {
	_, content := r.typed(n)
	return content
}

// string returns the text of a node that must be a string or null.
func (r *jsonReader) string(n node) string {
	switch r.first(n) {
	case 'n':
		return ""
	case '"':
		r.spend(int64(len(r.raw(n))))
		return string(r.unquoted(n))
	}
	r.expected("a string", n)
	return ""
}

func (r *jsonReader) expected(what string, n node) {
	r.malformed("expected %s, found %.60s", what, r.raw(n))
}

func (r *jsonReader) value(n node) graph.Value {
	if !r.spend(valueCost) {
		return graph.Value{}
	}
	switch r.first(n) {
	case 'n':
		return graph.Value{}
	case 't', 'f':
		return graph.Bool(r.first(n) == 't')
	case '"':
		return graph.String(r.string(n))
	case '[', '{':
	default:
		return r.plainNumber(n)
	}
	typeName, content := r.typed(n)
	if typeName != "" && r.first(content) == 'n' {
		return graph.Value{}
	}
	if v, ok := r.scalar(typeName, content); ok {
		return v
	}
	if isArgType(typeName) {
		return r.literal(r.argAt(n))
	}
	defer r.leave()
	if !r.enter() {
		return graph.Value{}
	}
	return r.composite(typeName, content)
}

// plainNumber reads a number without a type as the narrowest of an Int, a Long and a BigInteger, or as a Double.
func (r *jsonReader) plainNumber(n node) graph.Value {
	if bytes.ContainsAny(r.raw(n), ".eE") {
		return graph.Float64(r.float(n, 64))
	}
	whole, err := strconv.ParseInt(string(r.raw(n)), 10, 64)
	switch {
	case err != nil:
		return r.bigInt(n)
	case whole < math.MinInt32 || whole > math.MaxInt32:
		return graph.Int64(whole)
	}
	return graph.Int32(int32(whole))
}

// scalar reads the content of a type that has no parts, and reports false for any other type.
func (r *jsonReader) scalar(typeName string, n node) (graph.Value, bool) {
	switch typeName {
	case "g:Int32":
		return graph.Int32(int32(r.integer(n, 32))), true
	case "g:Int64":
		return graph.Int64(r.integer(n, 64)), true
	case "gx:Int16":
		return graph.Int16(int16(r.integer(n, 16))), true
	case "gx:Byte":
		return graph.Int8(int8(r.integer(n, 8))), true
	case "g:Double":
		return graph.Float64(r.float(n, 64)), true
	case "g:Float":
		return graph.Float32(float32(r.float(n, 32))), true
	case "gx:BigInteger":
		return r.bigInt(n), true
	case "gx:BigDecimal":
		d, _, err := apd.NewFromString(r.digits(n))
		if err != nil || d.Form != apd.Finite {
			r.expected("a decimal", n)
			return graph.Value{}, true
		}
		return graph.Decimal(d), true
	case "g:Class", "gx:Char":
		return graph.String(r.string(n)), true
	case "g:UUID":
		return graph.UUID(r.uuid(n)), true
	case "gx:ByteBuffer":
		content, err := base64.StdEncoding.DecodeString(r.string(n))
		if err != nil {
			r.expected("base64", n)
		}
		return graph.Bytes(content), true
	case "g:Date", "g:Timestamp":
		return date(r.integer(n, 64)), true
	case "gx:OffsetDateTime", "gx:ZonedDateTime", "gx:Instant", "gx:LocalDateTime", "gx:LocalDate":
		text, _, _ := strings.Cut(r.string(n), "[") // the name of a zone follows its offset
		v, err := cast.ParseTime(text)
		if err != nil {
			r.expected("a date in ISO 8601", n)
		}
		return v, true
	case "janusgraph:RelationIdentifier":
		return graph.String(r.string(r.field(n, "relationId"))), true
	}
	if class, ok := strings.CutPrefix(typeName, "g:"); ok && enums[class] != 0 {
		return token(class, r.string(n)), true
	}
	return graph.Value{}, false
}

// digits returns the text of a number, which some drivers put in quotes.
func (r *jsonReader) digits(n node) string {
	text := r.unquoted(n)
	if len(text) > limit.NumberLength {
		r.unsupported("a number of more than %d digits", limit.NumberLength)
		return ""
	}
	return string(text)
}

func (r *jsonReader) integer(n node, bits int) int64 {
	whole, err := strconv.ParseInt(r.digits(n), 10, bits)
	if err != nil {
		r.expected("an integer of "+strconv.Itoa(bits)+" bits", n)
	}
	return whole
}

func (r *jsonReader) float(n node, bits int) float64 {
	f, err := strconv.ParseFloat(r.digits(n), bits)
	if err != nil {
		r.expected("a float of "+strconv.Itoa(bits)+" bits", n)
	}
	return f
}

func (r *jsonReader) bigInt(n node) graph.Value {
	whole, ok := new(big.Int).SetString(r.digits(n), 10)
	if !ok {
		r.expected("an integer", n)
	}
	return graph.BigInt(whole)
}

func (r *jsonReader) uuid(n node) uuid.UUID {
	id, err := uuid.Parse(r.string(n))
	if err != nil {
		r.expected("a UUID", n)
		return uuid.Nil
	}
	return id
}

func (r *jsonReader) composite(typeName string, n node) graph.Value {
	switch typeName {
	case "":
		if r.first(n) == '[' {
			return graph.List(r.values(n)...)
		}
		return r.mapValue(n)
	case "g:List":
		return graph.List(r.values(n)...)
	case "g:Set":
		return graph.Set(r.values(n)...)
	case "g:Map":
		return r.mapValue(n)
	case "g:BulkSet":
		var items []graph.Value
		for item, bulk := range r.pairs(r.array(n)) {
			items = r.repeat(items, r.value(item), r.integer(r.content(bulk), 64))
		}
		return graph.List(items...)
	case "g:Path":
		return r.path(r.value(r.field(n, "labels")), r.value(r.field(n, "objects")))
	case "g:Tree":
		var children []graph.Pair
		for child := range r.children(r.array(n)) {
			children = append(children, graph.Pair{Key: r.value(r.field(child, "key")), Value: r.value(r.field(child, "value"))})
		}
		return graph.Tree(children...)
	case "g:Vertex":
		return r.addVertex(r.messageGraph(), r.vertex(n)).Value()
	case "g:Edge":
		return r.addEdge(r.messageGraph(), r.edge(n)).Value()
	case "g:VertexProperty":
		return r.addLoneProp(r.vertexProperty(n, r.string(r.field(n, "label"))), true)
	case "g:Property":
		return r.addLoneProp(property{key: r.string(r.field(n, "key")), value: r.value(r.field(n, "value"))}, false)
	case "tinker:graph":
		return r.graph(n)
	case "g:Traverser":
		return r.value(r.field(n, "value"))
	case "g:Metrics", "g:TraversalMetrics", "g:TraversalExplanation":
		return r.value(n)
	case "g:Lambda":
		r.refuseLambda()
	default:
		r.refuseType(typeName[strings.IndexByte(typeName, ':')+1:])
	}
	return graph.Value{}
}

// array returns a node that must be an array.
func (r *jsonReader) array(n node) node {
	if r.first(n) != '[' {
		r.expected("an array", n)
		return absent
	}
	return n
}

func (r *jsonReader) values(n node) (items []graph.Value) {
	for item := range r.children(r.array(n)) {
		if r.err != nil {
			break
		}
		items = append(items, r.value(item))
	}
	return items
}

// entries calls read for the entries of an object, or of an array of keys and values in turn.
func (r *jsonReader) entries(n node, read func(key, value node)) {
	if first := r.first(n); first != '{' && first != '[' && first != 'n' {
		r.expected("a map", n)
	}
	for key, value := range r.pairs(n) {
		if value == absent {
			r.malformed("the key %.60s has no value", r.raw(key))
		}
		if r.err != nil {
			return
		}
		read(key, value)
	}
}

func (r *jsonReader) mapValue(n node) graph.Value {
	var pairs []graph.Pair
	r.entries(n, func(key, value node) { pairs = append(pairs, graph.Pair{Key: r.value(key), Value: r.value(value)}) })
	return graph.Map(pairs...)
}

func (r *jsonReader) identity(n node, id, label string) vertex {
	return vertex{id: r.value(r.field(n, id)), label: r.string(r.field(n, label))}
}

func (r *jsonReader) vertex(n node) vertex {
	v := r.identity(n, "id", "label")
	r.entries(r.content(r.field(n, "properties")), func(key, list node) {
		for p := range r.children(r.array(r.content(list))) {
			if r.spend(4 * valueCost) {
				v.props = append(v.props, r.vertexProperty(r.content(p), r.string(key)))
			}
		}
	})
	return v
}

func (r *jsonReader) vertexProperty(n node, key string) property {
	return property{r.value(r.field(n, "id")), key, r.value(r.field(n, "value")), r.properties(n)}
}

// properties reads those of an edge or of a vertex's property. Each is a g:Property or a bare value.
func (r *jsonReader) properties(owner node) (props []property) {
	r.entries(r.content(r.field(owner, "properties")), func(key, value node) {
		if typeName, content := r.typed(value); typeName == "g:Property" {
			value = r.field(content, "value")
		}
		r.spend(3 * valueCost)
		props = append(props, property{key: r.string(key), value: r.value(value)})
	})
	return props
}

func (r *jsonReader) edge(n node) edge {
	own := r.identity(n, "id", "label")
	return edge{own.id, own.label, r.identity(n, "inV", "inVLabel"), r.identity(n, "outV", "outVLabel"), r.properties(n)}
}

func (r *jsonReader) graph(n node) graph.Value {
	g := r.newGraph()
	for v := range r.children(r.array(r.content(r.field(n, "vertices")))) {
		r.addVertex(g, r.vertex(r.content(v)))
	}
	for e := range r.children(r.array(r.content(r.field(n, "edges")))) {
		r.addEdge(g, r.edge(r.content(e)))
	}
	return g.Value()
}
