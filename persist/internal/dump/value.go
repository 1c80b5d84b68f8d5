package dump

import (
	"strings"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/values/kinds"
)

// UTF8 returns s with a mark for each byte that is not UTF-8.
func UTF8(s string) string { return strings.ToValidUTF8(s, "\ufffd") }

// Text returns a value as a string that any format holds.
func Text(v graph.Value) graph.Value { return graph.String(UTF8(v.String())) }

// InRFC3339 reports whether a time can be written as RFC 3339 has it.
func InRFC3339(v graph.Value) bool {
	const day = 24 * 60 * 60
	_, offset := v.Time().Zone()
	year := v.Time().Year()
	return year >= 0 && year <= 9999 && offset%60 == 0 && offset > -day && offset < day
}

// Inside returns a list, set or map with fit applied to its keys and values.
func Inside(v graph.Value, key, fit func(graph.Value) graph.Value) graph.Value {
	if v.Len() == 0 {
		return v
	}
	return kinds.MapParts(v, key, fit)
}
