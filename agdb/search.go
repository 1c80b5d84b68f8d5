package agdb

// A SearchQuery finds elements. It answers with their ids, and can stand wherever a query takes ids.
//
// With only an origin it follows outgoing edges, with only a destination incoming ones,
// and with both it finds the cheapest path.
type SearchQuery struct {
	Algorithm           Algorithm
	Origin, Destination QueryID
	Limit, Offset       uint64 // a limit of 0 is none
	OrderBy             []KeyOrder
	Conditions          []Condition
}

// An Algorithm is the order in which a search visits elements.
type Algorithm uint8

// The algorithms.
const (
	AlgorithmBreadthFirst Algorithm = iota
	AlgorithmDepthFirst
	AlgorithmIndex    // looks up the key and value of the first condition, and ignores the rest of the query
	AlgorithmElements // visits every element, by ascending absolute id
)

var algorithmNames = []string{"BreadthFirst", "DepthFirst", "Index", "Elements"}

// A KeyOrder sorts by the values of a key. Elements without it come last in either direction.
type KeyOrder struct {
	Key        Value
	Descending bool
}

// Asc sorts by a key, smallest first.
func Asc(key any) KeyOrder { return KeyOrder{Key: toValue(key)} }

// Desc sorts by a key, largest first.
func Desc(key any) KeyOrder { return KeyOrder{Key: toValue(key), Descending: true} }

// A Condition decides whether an element matches, and whether the search goes past it.
// A list of them is folded from left to right, with no precedence.
type Condition struct {
	Logic      Logic // joins it to those before
	Modifier   Modifier
	Kind       ConditionKind // says which of the fields below count
	Key        Value
	Comparison Comparison
	Keys       []Value
	IDs        []QueryID
	Where      []Condition
}

// Logic joins a condition to those before it.
type Logic uint8

// The two ways to join.
const (
	LogicAnd Logic = iota // both must match, and either can stop
	LogicOr               // either may match, and both must stop
)

var logicNames = []string{"And", "Or"}

// A Modifier changes what a condition means.
type Modifier uint8

// The modifiers.
const (
	ModifierNone      Modifier = iota
	ModifierNot                // matches what the condition does not
	ModifierBeyond             // matches everything, and goes past only what the condition matches
	ModifierNotBeyond          // matches everything, and stops at what the condition matches
)

var modifierNames = []string{"None", "Not", "Beyond", "NotBeyond"}

// A ConditionKind is what a condition looks at.
type ConditionKind uint8

// The kinds of condition, each with the fields of a [Condition] that it uses.
const (
	ConditionNode ConditionKind = iota
	ConditionEdge
	ConditionDistance      // Comparison, with a count
	ConditionEdgeCount     // Comparison, with a count
	ConditionEdgeCountFrom // Comparison, with a count
	ConditionEdgeCountTo   // Comparison, with a count
	ConditionIDs           // IDs
	ConditionKeys          // Keys
	ConditionKeyValue      // Key and Comparison
	ConditionWhere         // Where
)

var conditionNames = []string{
	"Node", "Edge", "Distance", "EdgeCount", "EdgeCountFrom", "EdgeCountTo", "Ids", "Keys", "KeyValue", "Where",
}

func (k ConditionKind) counts() bool { return k >= ConditionDistance && k <= ConditionEdgeCountTo }

// A Comparison tests a value, or a count. A count is compared by one of the first six operators,
// with an integer that is not negative.
type Comparison struct {
	Op    Op
	Value Value
}

// An Op is the operator of a comparison.
type Op uint8

// The operators.
const (
	OpEqual Op = iota
	OpNotEqual
	OpGreaterThan
	OpGreaterThanOrEqual
	OpLessThan
	OpLessThanOrEqual
	OpContains
	OpStartsWith
	OpEndsWith
)

var opNames = []string{
	"Equal", "NotEqual", "GreaterThan", "GreaterThanOrEqual", "LessThan", "LessThanOrEqual", "Contains", "StartsWith", "EndsWith",
}

// Equal matches a value of the same type and content: the I64 1 is not the U64 1.
func Equal(value any) Comparison { return Comparison{OpEqual, toValue(value)} }

// NotEqual matches any other value.
func NotEqual(value any) Comparison { return Comparison{OpNotEqual, toValue(value)} }

// GreaterThan matches by the order of [Value.Compare].
func GreaterThan(value any) Comparison { return Comparison{OpGreaterThan, toValue(value)} }

// GreaterThanOrEqual matches by the order of [Value.Compare].
func GreaterThanOrEqual(value any) Comparison {
	return Comparison{OpGreaterThanOrEqual, toValue(value)}
}

// LessThan matches by the order of [Value.Compare].
func LessThan(value any) Comparison { return Comparison{OpLessThan, toValue(value)} }

// LessThanOrEqual matches by the order of [Value.Compare].
func LessThanOrEqual(value any) Comparison { return Comparison{OpLessThanOrEqual, toValue(value)} }

// Contains matches a string that has a substring, and a vector that has an item. Given a vector, it needs every item.
func Contains(value any) Comparison { return Comparison{OpContains, toValue(value)} }

// StartsWith matches a string by its prefix, and a vector by its first item or items.
func StartsWith(value any) Comparison { return Comparison{OpStartsWith, toValue(value)} }

// EndsWith matches a string by its suffix, and a vector by its last item or items.
func EndsWith(value any) Comparison { return Comparison{OpEndsWith, toValue(value)} }
