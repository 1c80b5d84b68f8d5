package output

import (
	"bufio"
	"bytes"
	"fmt"
	"unicode/utf8"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/values/jsontext"
)

func printJSON(w *bufio.Writer, result Result) error {
	if result.JSON != nil {
		return result.JSON(escaper{w})
	}
	ending := "\n"
	if result.Columns != nil {
		put(w, `{"labels":[`)
		for i, label := range result.Columns {
			if i > 0 {
				put(w, ",")
			}
			putBytes(w, jsontext.AppendString(w.AvailableBuffer(), label))
		}
		put(w, `],"rows":`)
		ending = "}\n"
	}
	if err := writeArray(w, result.Rows); err != nil {
		return err
	}
	put(w, ending)
	return nil
}

// An escaper passes on lines of JSON, and escapes the control characters that JSON itself allows in strings.
type escaper struct{ w *bufio.Writer }

func (e escaper) Write(text []byte) (int, error) {
	for rest := text; ; {
		i := bytes.IndexFunc(rest, func(r rune) bool { return r > '~' && jsontext.IsControl(r) })
		if i < 0 {
			_, err := e.w.Write(rest)
			return len(text), err
		}
		r, size := utf8.DecodeRune(rest[i:])
		fmt.Fprintf(e.w, `%s\u%04x`, rest[:i], r)
		rest = rest[i+size:]
	}
}

// writeArray writes row by row, so that a long result is never held as text.
func writeArray(w *bufio.Writer, rows []graph.Value) error {
	put(w, "[")
	for i, row := range rows {
		if i > 0 {
			put(w, ",")
		}
		text, err := row.MarshalJSON()
		if err != nil {
			return err
		}
		if _, err := w.Write(text); err != nil {
			return err
		}
	}
	return w.WriteByte(']')
}
