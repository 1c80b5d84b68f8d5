package graphson

import (
	"slices"
	"strings"
	"time"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/persist/internal/jsontree"
	"github.com/wendgraph/wend/persist/internal/load"
)

// typeNames are the types that values are written with.
var typeNames = map[graph.Kind]string{
	graph.KindInt8: "gx:Byte", graph.KindInt16: "gx:Int16", graph.KindInt32: "g:Int32", graph.KindInt64: "g:Int64",
	graph.KindBigInt: "gx:BigInteger", graph.KindFloat32: "g:Float", graph.KindFloat64: "g:Double", graph.KindDecimal: "gx:BigDecimal",
	graph.KindBytes: "gx:ByteBuffer", graph.KindTime: "gx:OffsetDateTime", graph.KindUUID: "g:UUID",
	graph.KindList: "g:List", graph.KindSet: "g:Set", graph.KindMap: "g:Map",
}

// kinds are the types that are read. Those that wend has no kind for keep their text.
var kinds = func() map[string]graph.Kind {
	kinds := map[string]graph.Kind{"g:Class": graph.KindString}
	for kind, name := range typeNames {
		kinds[name] = kind
	}
	for name := range strings.FieldsSeq("Instant ZonedDateTime LocalDateTime LocalDate") {
		kinds["gx:"+name] = graph.KindTime
	}
	for name := range strings.FieldsSeq("Char Duration Period LocalTime OffsetTime MonthDay Year YearMonth ZoneOffset InetAddress") {
		kinds["gx:"+name] = graph.KindString
	}
	// GraphSON 4 has moved these from gx to g.
	for name := range strings.FieldsSeq("Byte Int16 BigInteger BigDecimal Char Duration") {
		kinds["g:"+name] = kinds["gx:"+name]
	}
	kinds["g:DateTime"], kinds["g:Binary"] = graph.KindTime, graph.KindBytes
	return kinds
}()

// unwrap returns the type of a value, or "", and the value itself.
func unwrap(n jsontree.Node) (string, jsontree.Node) {
	if name := n.Get("@type"); name.Kind == jsontree.String {
		return name.Text, n.Get("@value")
	}
	return "", n
}

func readValue(n jsontree.Node) (graph.Value, error) {
	name, inner := unwrap(n)
	kind, known := kinds[name]
	switch {
	case name == "":
		return n.Value(readValue)
	case name == "g:Date" || name == "g:Timestamp":
		milliseconds, err := readScalar(graph.KindInt64, inner)
		return graph.Time(time.UnixMilli(milliseconds.Int()).UTC()), err
	case name == "g:Property":
		return readValue(inner.Get("value"))
	case name == "janusgraph:RelationIdentifier":
		return readRelationID(inner)
	case name == "janusgraph:Geoshape": // GeoJSON, or its coordinates alone
		return readValue(inner)
	case !known:
		return graph.Value{}, n.Errorf("a value of the type %s cannot be stored", load.Quote(name))
	case kind == graph.KindList || kind == graph.KindSet || kind == graph.KindMap:
		return readCollection(kind, inner)
	}
	return readScalar(kind, inner)
}

// readRelationID reads the ID of an edge or a prop of JanusGraph, whose versions give the member different names.
func readRelationID(n jsontree.Node) (graph.Value, error) {
	if n.Kind == jsontree.Object && len(n.Items) == 1 {
		n = n.Items[0]
	}
	return readScalar(graph.KindString, n)
}

func readScalar(kind graph.Kind, n jsontree.Node) (graph.Value, error) {
	if n.Kind != jsontree.Number && n.Kind != jsontree.String {
		return graph.Value{}, n.Errorf("%s is not of the type %s", n.Kind, kind)
	}
	v, err := load.Scalar(kind, n.Text)
	if err != nil {
		return v, n.Errorf("%w", err)
	}
	return v, nil
}

func readCollection(kind graph.Kind, n jsontree.Node) (graph.Value, error) {
	if err := n.Expect(jsontree.Array, "a "+kind.String()); err != nil {
		return graph.Value{}, err
	}
	items, err := n.Values(readValue)
	switch {
	case err != nil || kind == graph.KindList:
		return graph.List(items...), err
	case kind == graph.KindSet:
		return graph.Set(items...), nil
	case len(items)%2 != 0:
		return graph.Value{}, n.Errorf("the last key of the map has no value")
	}
	var pairs []graph.Pair
	for pair := range slices.Chunk(items, 2) {
		pairs = append(pairs, graph.Pair{Key: pair[0], Value: pair[1]})
	}
	return graph.Map(pairs...), nil
}
