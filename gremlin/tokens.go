package gremlin

import "github.com/wendgraph/wend/internal/program"

// A Token is a constant of one of Gremlin's enums. It is a string, the constant's full name, such as "T.id".
//
//	func (t Token) Value() graph.Value            // the token as a value
//	func (t Token) Of(v graph.Value) graph.Value  // List.Of(v) is Cardinality.list(v), for a map given to mergeV or property
type Token = program.Token

// The parts of an element, from Gremlin's T.
const (
	ID    Token = program.ID
	Label Token = program.Label
	Key   Token = program.Key
	Value Token = program.Value
)

// Directions. In text, from is Out and to is In.
const (
	Out  Token = program.Out
	In   Token = program.In
	Both Token = program.Both
)

// Orders, for by after order.
const (
	Asc     Token = program.Asc
	Desc    Token = program.Desc
	Shuffle Token = program.Shuffle
)

// Scopes: within each object, or across all of them.
const (
	Local  Token = program.Local
	Global Token = program.Global
)

// Which of a mark's objects select takes.
const (
	PopFirst Token = program.PopFirst
	PopLast  Token = program.PopLast
	PopAll   Token = program.PopAll
	PopMixed Token = program.PopMixed
)

// The columns of a map or path.
const (
	Keys   Token = program.Keys
	Values Token = program.Values
)

// Operators, for sack, fold and withSideEffect.
const (
	OpSum     Token = program.OpSum
	OpMinus   Token = program.OpMinus
	OpMult    Token = program.OpMult
	OpDiv     Token = program.OpDiv
	OpMin     Token = program.OpMin
	OpMax     Token = program.OpMax
	OpAssign  Token = program.OpAssign
	OpAnd     Token = program.OpAnd
	OpOr      Token = program.OpOr
	OpAddAll  Token = program.OpAddAll
	OpSumLong Token = program.OpSumLong
)

// The special options of branch and choose.
const (
	PickAny          Token = program.PickAny
	PickNone         Token = program.PickNone
	PickUnproductive Token = program.PickUnproductive
)

// The options of mergeV and mergeE.
const (
	OnCreate  Token = program.OnCreate
	OnMatch   Token = program.OnMatch
	MergeOutV Token = program.MergeOutV
	MergeInV  Token = program.MergeInV
)

// Cardinalities: what property does when a node already has the key.
const (
	Single Token = program.Single
	List   Token = program.List
	Set    Token = program.Set
)

// Units of time, for dateAdd.
const (
	Second Token = program.Second
	Minute Token = program.Minute
	Hour   Token = program.Hour
	Day    Token = program.Day
)

// NormSack makes barrier scale the sacks so that they sum to one.
const NormSack Token = program.NormSack

// Types, for asNumber and funcs.TypeOf.
const (
	TypeBigDecimal Token = program.TypeBigDecimal
	TypeBigInt     Token = program.TypeBigInt
	TypeBinary     Token = program.TypeBinary
	TypeBoolean    Token = program.TypeBoolean
	TypeByte       Token = program.TypeByte
	TypeChar       Token = program.TypeChar
	TypeDateTime   Token = program.TypeDateTime
	TypeDouble     Token = program.TypeDouble
	TypeDuration   Token = program.TypeDuration
	TypeEdge       Token = program.TypeEdge
	TypeFloat      Token = program.TypeFloat
	TypeGraph      Token = program.TypeGraph
	TypeInt        Token = program.TypeInt
	TypeList       Token = program.TypeList
	TypeLong       Token = program.TypeLong
	TypeMap        Token = program.TypeMap
	TypeNull       Token = program.TypeNull
	TypeNumber     Token = program.TypeNumber
	TypePath       Token = program.TypePath
	TypeProperty   Token = program.TypeProperty
	TypeSet        Token = program.TypeSet
	TypeShort      Token = program.TypeShort
	TypeString     Token = program.TypeString
	TypeTree       Token = program.TypeTree
	TypeUUID       Token = program.TypeUUID
	TypeVertex     Token = program.TypeVertex
	TypeVProperty  Token = program.TypeVProperty
)

// The keys and values of with, from Gremlin's WithOptions and IO.
const (
	WithTokens       = program.WithTokens // which tokens valueMap includes
	WithNone   int32 = program.WithNone
	WithIDs    int32 = program.WithIDs
	WithLabels int32 = program.WithLabels
	WithKeys   int32 = program.WithKeys
	WithValues int32 = program.WithValues
	WithAll    int32 = program.WithAll

	WithIndexer       = program.WithIndexer // what index returns
	WithList    int32 = program.WithList
	WithMap     int32 = program.WithMap

	IOReader   = program.IOReader // the format that io reads
	IOWriter   = program.IOWriter // the format that io writes
	IOGraphML  = program.IOGraphML
	IOGraphSON = program.IOGraphSON
)
