package csv

import (
	stdcsv "encoding/csv"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/require"
)

func allRows(s *splitter) (rows [][]string, lines []int, err error) {
	for err = s.next(); err == nil && s.fault == nil; err = s.next() {
		var row []string
		for _, f := range s.fields {
			row = append(row, string(f.text))
		}
		rows, lines = append(rows, row), append(lines, s.line)
	}
	return rows, lines, err
}

// The rows do not depend on how the text arrives, and are those of encoding/csv where the two have one rule.
func FuzzSplitter(f *testing.F) {
	for _, seed := range []string{"a,b\n\"c\"\"\n\",\n\nd", "a \"b c\" # d\r\n1 2 {'a': 1}\r", `"a"b,"`} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, input string) {
		var rows [][]string
		for _, delimiter := range []byte{blanks, '\t', ','} {
			var lines []int
			var err error
			rows, lines, err = allRows(splitText([]byte(input), delimiter))
			slowRows, slowLines, slowErr := allRows(newSplitter(iotest.OneByteReader(strings.NewReader(input)), delimiter, 1<<26))
			require.Equal(t, []any{rows, lines, errors.Is(err, io.EOF)}, []any{slowRows, slowLines, errors.Is(slowErr, io.EOF)})
		}
		standard := stdcsv.NewReader(strings.NewReader(input))
		standard.FieldsPerRecord = -1
		if want, err := standard.ReadAll(); err == nil && !strings.ContainsAny(input, " \t\r\x1a\u00a0") {
			want = slices.DeleteFunc(want, func(row []string) bool { return strings.Join(row, "") == "" })
			require.True(t, slices.EqualFunc(want, rows, slices.Equal), "%q and %q", want, rows)
		}
	})
}
