package program

import (
	"strings"

	"github.com/wendgraph/wend/graph"
)

// A Token is a constant of one of Gremlin's enums, by its full name.
type Token string

// Value returns the token as a value.
func (t Token) Value() graph.Value { return graph.Token(string(t)) }

// Of returns a value with a cardinality of its own, for a map given to mergeV or property:
// List.Of(v) is Cardinality.list(v).
func (t Token) Of(v graph.Value) graph.Value { return graph.Entry(t.Value(), v) }

// The parts of an element, from Gremlin's T.
const (
	ID    Token = "T.id"
	Label Token = "T.label"
	Key   Token = "T.key"
	Value Token = "T.value"
)

// Directions. In text, from is Out and to is In.
const (
	Out  Token = "Direction.OUT"
	In   Token = "Direction.IN"
	Both Token = "Direction.BOTH"
)

// Orders, for by after order.
const (
	Asc     Token = "Order.asc"
	Desc    Token = "Order.desc"
	Shuffle Token = "Order.shuffle"
)

// Scopes: within each object, or across all of them.
const (
	Local  Token = "Scope.local"
	Global Token = "Scope.global"
)

// Which of a mark's objects select takes.
const (
	PopFirst Token = "Pop.first"
	PopLast  Token = "Pop.last"
	PopAll   Token = "Pop.all"
	PopMixed Token = "Pop.mixed"
)

// The columns of a map or path.
const (
	Keys   Token = "Column.keys"
	Values Token = "Column.values"
)

// Operators, for sack, fold and withSideEffect.
const (
	OpSum     Token = "Operator.sum"
	OpMinus   Token = "Operator.minus"
	OpMult    Token = "Operator.mult"
	OpDiv     Token = "Operator.div"
	OpMin     Token = "Operator.min"
	OpMax     Token = "Operator.max"
	OpAssign  Token = "Operator.assign"
	OpAnd     Token = "Operator.and"
	OpOr      Token = "Operator.or"
	OpAddAll  Token = "Operator.addAll"
	OpSumLong Token = "Operator.sumLong"
)

// The special options of branch and choose.
const (
	PickAny          Token = "Pick.any"
	PickNone         Token = "Pick.none"
	PickUnproductive Token = "Pick.unproductive"
)

// The options of mergeV and mergeE.
const (
	OnCreate  Token = "Merge.onCreate"
	OnMatch   Token = "Merge.onMatch"
	MergeOutV Token = "Merge.outV"
	MergeInV  Token = "Merge.inV"
)

// Cardinalities: what property does when a node already has the key.
const (
	Single Token = "Cardinality.single"
	List   Token = "Cardinality.list"
	Set    Token = "Cardinality.set"
)

// Units of time, for dateAdd.
const (
	Second Token = "DT.second"
	Minute Token = "DT.minute"
	Hour   Token = "DT.hour"
	Day    Token = "DT.day"
)

// NormSack makes barrier scale the sacks so that they sum to one.
const NormSack Token = "Barrier.normSack"

// Types, for asNumber and funcs.TypeOf.
const (
	TypeBigDecimal Token = "GType.BIGDECIMAL"
	TypeBigInt     Token = "GType.BIGINT"
	TypeBinary     Token = "GType.BINARY"
	TypeBoolean    Token = "GType.BOOLEAN"
	TypeByte       Token = "GType.BYTE"
	TypeChar       Token = "GType.CHAR"
	TypeDateTime   Token = "GType.DATETIME"
	TypeDouble     Token = "GType.DOUBLE"
	TypeDuration   Token = "GType.DURATION"
	TypeEdge       Token = "GType.EDGE"
	TypeFloat      Token = "GType.FLOAT"
	TypeGraph      Token = "GType.GRAPH"
	TypeInt        Token = "GType.INT"
	TypeList       Token = "GType.LIST"
	TypeLong       Token = "GType.LONG"
	TypeMap        Token = "GType.MAP"
	TypeNull       Token = "GType.NULL"
	TypeNumber     Token = "GType.NUMBER"
	TypePath       Token = "GType.PATH"
	TypeProperty   Token = "GType.PROPERTY"
	TypeSet        Token = "GType.SET"
	TypeShort      Token = "GType.SHORT"
	TypeString     Token = "GType.STRING"
	TypeTree       Token = "GType.TREE"
	TypeUUID       Token = "GType.UUID"
	TypeVertex     Token = "GType.VERTEX"
	TypeVProperty  Token = "GType.VPROPERTY"
)

// The keys and values of with, from Gremlin's WithOptions and IO.
const (
	WithTokens       = "~tinkerpop.valueMap.tokens" // which tokens valueMap includes
	WithNone   int32 = 0
	WithIDs    int32 = 1
	WithLabels int32 = 2
	WithKeys   int32 = 4
	WithValues int32 = 8
	WithAll    int32 = 15

	WithIndexer       = "~tinkerpop.index.indexer" // what index returns
	WithList    int32 = 0
	WithMap     int32 = 1

	IOReader   = "~tinkerpop.io.reader" // the format that io reads
	IOWriter   = "~tinkerpop.io.writer" // the format that io writes
	IOGraphML  = "graphml"
	IOGraphSON = "graphson"
)

// ComponentKey is the key of the prop that connectedComponent gives, unless it is told another.
const ComponentKey = "gremlin.connectedComponentVertexProgram.component"

// allTokens is in order of precedence: a short form that two tokens share means the first.
var allTokens = []Token{
	ID, Label, Key, Value,
	Out, In, Both,
	Asc, Desc, Shuffle,
	Local, Global,
	PopFirst, PopLast, PopAll, PopMixed,
	Keys, Values,
	OpSum, OpMinus, OpMult, OpDiv, OpMin, OpMax, OpAssign, OpAnd, OpOr, OpAddAll,
	OpSumLong,
	PickAny, PickNone, PickUnproductive,
	OnCreate, OnMatch, MergeOutV, MergeInV,
	Single, List, Set,
	Second, Minute, Hour, Day,
	NormSack,
	TypeBigDecimal, TypeBigInt, TypeBinary, TypeBoolean, TypeByte, TypeChar, TypeDateTime, TypeDouble, TypeDuration, TypeEdge,
	TypeFloat, TypeGraph, TypeInt, TypeList, TypeLong, TypeMap, TypeNull, TypeNumber, TypePath, TypeProperty,
	TypeSet, TypeShort, TypeString, TypeTree, TypeUUID, TypeVertex, TypeVProperty,
}

var shortSpellings, longSpellings = spellings()

// ShortTokens has what a name means alone, such as desc.
var ShortTokens = shortSpellings

// Constants has what a name means with its class, such as Order.desc.
var Constants = longSpellings

func spellings() (short map[string]Token, long map[string]graph.Value) {
	short, long = map[string]Token{}, optionConstants()
	synonyms := map[Token]string{Out: "from", Asc: "incr", Desc: "decr", In: "to", TypeBigDecimal: "bigDecimal", TypeBigInt: "bigInt"}
	for _, token := range allTokens {
		class, name, _ := strings.Cut(string(token), ".")
		synonym := synonyms[token]
		if synonym == "" && class == "GType" {
			synonym = strings.ToLower(name)
		}
		for _, spelling := range []string{name, synonym} {
			if spelling == "" {
				continue
			}
			long[class+"."+spelling] = token.Value()
			if short[spelling] == "" {
				short[spelling] = token
			}
		}
	}
	// Queries written for a JVM often qualify Cardinality.
	for _, token := range []Token{Single, List, Set} {
		long["VertexProperty."+string(token)] = token.Value()
	}
	return short, long
}

func optionConstants() map[string]graph.Value {
	options := map[string]graph.Value{
		"WithOptions.tokens": graph.String(WithTokens), "WithOptions.indexer": graph.String(WithIndexer),
		"WithOptions.none": graph.Int32(WithNone), "WithOptions.all": graph.Int32(WithAll),
		"WithOptions.ids": graph.Int32(WithIDs), "WithOptions.labels": graph.Int32(WithLabels),
		"WithOptions.keys": graph.Int32(WithKeys), "WithOptions.values": graph.Int32(WithValues),
		"WithOptions.list": graph.Int32(WithList), "WithOptions.map": graph.Int32(WithMap),
		"IO.reader": graph.String(IOReader), "IO.writer": graph.String(IOWriter),
		"IO.graphml": graph.String(IOGraphML), "IO.graphson": graph.String(IOGraphSON), "IO.gryo": graph.String("gryo"),
		"ConnectedComponent.component": graph.String(ComponentKey),
	}
	// These are the options of the graph computer steps.
	for class, keys := range map[string]string{
		"PageRank": "edges times propertyName", "PeerPressure": "edges times propertyName",
		"ConnectedComponent": "edges propertyName", "ShortestPath": "target edges distance maxDistance includeEdges",
	} {
		for key := range strings.FieldsSeq(keys) {
			options[class+"."+key] = graph.String("~tinkerpop." + strings.ToLower(class[:1]) + class[1:] + "." + key)
		}
	}
	return options
}
