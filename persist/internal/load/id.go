package load

import (
	"strconv"
	"unicode/utf8"

	"github.com/wendgraph/wend/graph"
)

// Quote quotes the start of a text from a file, for a message.
func Quote[T string | []byte](s T) string {
	const most = 60
	if len(s) <= most {
		return strconv.Quote(string(s))
	}
	end := most
	for end > 0 && !utf8.RuneStart(s[end]) {
		end--
	}
	return strconv.Quote(string(s[:end])) + "..."
}

// Integer reads a decimal integer, but only in its plain spelling: 7 and -7, not 007 or +7.
func Integer[T string | []byte](s T) (n int64, ok bool) {
	const safeDigits = 18
	if len(s) == 0 || len(s) > safeDigits+2 {
		return 0, false
	}
	if len(s) > safeDigits || s[0] == '-' {
		n, err := strconv.ParseInt(string(s), 10, 64)
		return n, err == nil && strconv.FormatInt(n, 10) == string(s)
	}
	for i := range len(s) {
		digit := s[i] - '0'
		if digit > 9 {
			return 0, false
		}
		n = n*10 + int64(digit)
	}
	return n, s[0] != '0' || len(s) == 1
}

// ID returns the ID that a text stands for in a format whose IDs have no type.
func ID(s string) graph.Value {
	if n, ok := Integer(s); ok {
		return graph.Int64(n)
	}
	return graph.String(s)
}
