package output

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/jedib0t/go-pretty/v6/text"

	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/values/jsontext"
)

// Visible escapes what a terminal would obey, and bytes that are not UTF-8. The result is one line.
func Visible(s string) string {
	if isPlain(s) {
		return s
	}
	var b strings.Builder
	for s != "" {
		r, size := utf8.DecodeRuneInString(s)
		switch {
		case r == utf8.RuneError && size == 1:
			fmt.Fprintf(&b, `\x%02x`, s[0])
		case jsontext.IsControl(r):
			b.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		default:
			b.WriteString(s[:size])
		}
		s = s[size:]
	}
	return b.String()
}

// VisibleLines is [Visible] for each line of s.
func VisibleLines(s string) string { return visibleBetween(s, "\n", Visible) }

func visibleBetween(s, separator string, visible func(string) string) string {
	return strings.Join(slice.Map(strings.Split(s, separator), visible), separator)
}

// isPlain reports whether s is all printable ASCII.
func isPlain(s string) bool {
	for i := range len(s) {
		if s[i] < ' ' || s[i] > '~' {
			return false
		}
	}
	return true
}

// width returns the number of cells that visible text takes on a terminal.
func width(s string) int {
	if isPlain(s) {
		return len(s)
	}
	return text.StringWidth(s)
}

// Count returns a number with its noun: "1 node", "2 nodes".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}
