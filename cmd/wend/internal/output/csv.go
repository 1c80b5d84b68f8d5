package output

import (
	"bufio"
	"regexp"
	"strings"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/values/kinds"
)

func printCSV(w *bufio.Writer, result Result) error {
	if len(result.Rows) == 0 && result.Columns == nil {
		return nil
	}
	g := newGrid(result)
	_ = writeRecord(w, g.header)
	texts := make([]string, len(g.header))
	for cells := range g.cells() {
		for i, c := range cells {
			switch v := c.value(); {
			case len(c) == 0, v.IsNull():
				texts[i] = ""
			case kinds.IsSequence(v), kinds.IsMap(v), v.Kind() == graph.KindEntry:
				nested, err := v.MarshalJSON()
				if err != nil {
					return err
				}
				texts[i] = string(nested)
			default:
				texts[i] = v.String()
			}
		}
		if err := writeRecord(w, texts); err != nil {
			return err
		}
	}
	return nil
}

func writeRecord(w *bufio.Writer, fields []string) error {
	for i, field := range fields {
		if i > 0 {
			put(w, ",")
		}
		field = harmless(field)
		// Some spreadsheets split at semicolons and tabs, and readers skip an empty line.
		if strings.ContainsAny(field, ",;\"\t\n") || field == "" && len(fields) == 1 {
			field = `"` + strings.ReplaceAll(field, `"`, `""`) + `"`
		}
		put(w, field)
	}
	return w.WriteByte('\n')
}

var negativeNumber = regexp.MustCompile(`^-\d+(\.\d+)?([eE][-+]?\d+)?$`)

// harmless keeps a field from driving a terminal, or from being a formula in a spreadsheet.
func harmless(field string) string {
	if startsFormula(field) && !negativeNumber.MatchString(field) {
		field = "'" + field
	}
	if isPlain(field) {
		return field
	}
	return visibleBetween(field, "\r\n", func(lines string) string {
		return visibleBetween(lines, "\n", func(line string) string { return visibleBetween(line, "\t", Visible) })
	})
}

func startsFormula(field string) bool {
	for _, r := range field {
		if r != ' ' {
			return strings.ContainsRune("=+-@\t\r\n＝＋－＠", r)
		}
	}
	return false
}
