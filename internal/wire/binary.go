package wire

// binaryVersion is the first byte of a message in GraphBinary 1.
const binaryVersion = 0x81

// In GraphBinary a value is its type's code, a flag that says whether it is null, and its content. Where the
// type is known, as for the name of a step, only the content is written, which the code here calls "bare".
// The codes of the enums are in the table enums.
const (
	typeCustom           = 0x00
	typeInt              = 0x01
	typeLong             = 0x02
	typeString           = 0x03
	typeDate             = 0x04
	typeTimestamp        = 0x05
	typeClass            = 0x06
	typeDouble           = 0x07
	typeFloat            = 0x08
	typeList             = 0x09
	typeMap              = 0x0a
	typeSet              = 0x0b
	typeUUID             = 0x0c
	typeEdge             = 0x0d
	typePath             = 0x0e
	typeProperty         = 0x0f
	typeGraph            = 0x10
	typeVertex           = 0x11
	typeVertexProperty   = 0x12
	typeBinding          = 0x14
	typeBytecode         = 0x15
	typeLambda           = 0x1d
	typeP                = 0x1e
	typeTraverser        = 0x21
	typeBigDecimal       = 0x22
	typeBigInteger       = 0x23
	typeByte             = 0x24
	typeByteBuffer       = 0x25
	typeShort            = 0x26
	typeBoolean          = 0x27
	typeTextP            = 0x28
	typeStrategy         = 0x29
	typeBulkSet          = 0x2a
	typeTree             = 0x2b
	typeMetrics          = 0x2c
	typeTraversalMetrics = 0x2d
	typeChar             = 0x80
	typeInstant          = 0x83
	typeLocalDate        = 0x84
	typeLocalDateTime    = 0x85
	typeOffsetDateTime   = 0x88
	typeZonedDateTime    = 0x8d
	typeNull             = 0xfe
)

const (
	flagValue = 0
	flagNull  = 1
)

// refusedTypes names the types that no graph.Value stands for.
var refusedTypes = map[byte]string{
	0x81: "Duration", 0x82: "InetAddress", 0x86: "LocalTime", 0x87: "MonthDay", 0x89: "OffsetTime", 0x8a: "Period",
	0x8b: "Year", 0x8c: "YearMonth", 0x8e: "ZoneOffset",
}
