package graph

import (
	"encoding/base64"
	"math"
	"strconv"
	"strings"
	"time"
)

// String describes the value for a person, much as Gremlin's console does. A string is itself, unquoted,
// and a token is its short name.
func (v Value) String() string {
	switch v.kind {
	case KindNull:
		return "null"
	case KindBool:
		return strconv.FormatBool(v.Bool())
	case KindUint64, KindBigInt:
		return v.BigInt().String()
	case KindFloat32:
		return formatFloat(v.Float(), 32)
	case KindFloat64:
		return formatFloat(v.Float(), 64)
	case KindDecimal:
		return v.Decimal().String()
	case KindString:
		return v.raw()
	case KindToken:
		return v.raw()[strings.LastIndexByte(v.raw(), '.')+1:]
	case KindBytes:
		return base64.StdEncoding.EncodeToString(v.Bytes())
	case KindTime:
		return v.Time().Format(time.RFC3339Nano)
	case KindUUID:
		return v.UUID().String()
	case KindList, KindSet, KindPath, KindMap, KindTree, KindEntry:
		return string(v.appendText(nil))
	case KindNode, KindEdge, KindLabel, KindProp, KindGraph:
		return v.describeElement()
	}
	return strconv.FormatInt(v.Int(), 10)
}

var brackets = [KindGraph + 1]struct{ opening, closing string }{
	KindList: {"[", "]"}, KindSet: {"[", "]"}, KindPath: {"path[", "]"}, KindMap: {"{", "}"}, KindTree: {"{", "}"},
}

// appendText writes all levels to one buffer, since joining each would take quadratic time in a deep value.
func (v Value) appendText(text []byte) []byte {
	if v.Footprint().Depth == 0 {
		return append(text, v.String()...)
	}
	text = append(text, brackets[v.kind].opening...)
	separator := ""
	for _, item := range v.items() {
		text, separator = item.appendText(append(text, separator...)), ", "
	}
	for _, pair := range v.pairs() {
		text = append(pair.Key.appendText(append(text, separator...)), '=')
		text, separator = pair.Value.appendText(text), ", "
	}
	return append(text, brackets[v.kind].closing...)
}

// formatFloat writes a float so that it never reads as an integer, in the notation of Gremlin's asString.
func formatFloat(f float64, bits int) string {
	switch {
	case math.IsNaN(f):
		return "NaN"
	case math.IsInf(f, 1):
		return "Infinity"
	case math.IsInf(f, -1):
		return "-Infinity"
	}
	format := byte('f')
	if size := math.Abs(f); size != 0 && (size < 1e-3 || size >= 1e7) {
		format = 'e'
	}
	digits, exponent, scientific := strings.Cut(strconv.FormatFloat(f, format, -1, bits), "e")
	if !strings.Contains(digits, ".") {
		digits += ".0"
	}
	if !scientific {
		return digits
	}
	power, _ := strconv.Atoi(exponent)
	return digits + "E" + strconv.Itoa(power)
}
