package graph

// Kind is the type of a [Value].
type Kind uint8

// The kinds up to KindMap can be stored in a graph. The rest occur in queries and their results.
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
	KindProp
	KindEntry // one key and value of a map
	KindPath
	KindTree  // a map whose values are trees
	KindToken // a name from a query language, such as T.id
	KindGraph
)

var kindNames = [...]string{
	"null", "bool", "int8", "int16", "int32", "int64", "uint64", "bigint", "float32", "float64", "decimal",
	"string", "bytes", "time", "uuid", "list", "set", "map",
	"node", "edge", "label", "prop", "entry", "path", "tree", "token", "graph",
}

// String returns the kind's name in lower case.
func (k Kind) String() string {
	if int(k) < len(kindNames) {
		return kindNames[k]
	}
	return "invalid"
}

// IsInt reports whether k is a signed integer of 8 to 64 bits.
func (k Kind) IsInt() bool { return k >= KindInt8 && k <= KindInt64 }

// IsFloat reports whether k is one of the two binary floats.
func (k Kind) IsFloat() bool { return k == KindFloat32 || k == KindFloat64 }

// IsNumber reports whether k is any kind of number.
func (k Kind) IsNumber() bool { return k >= KindInt8 && k <= KindDecimal }

// IsElement reports whether k is a node, an edge, a label or a prop.
func (k Kind) IsElement() bool { return k >= KindNode && k <= KindProp }
