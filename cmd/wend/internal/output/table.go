package output

import (
	"bufio"
	"bytes"
	"strings"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/values/kinds"
)

const (
	// maxPadding bounds a column's width. A longer cell is printed whole, and pushes only its own row aside.
	maxPadding = 200
	// maxAcross is the number of keys above which a lone map, such as that of groupCount, is printed downwards.
	maxAcross = 24
)

type column struct {
	width int
	text  bool // it has more than numbers, so it is aligned left
}

func printTable(w *bufio.Writer, result Result) error {
	if result.Text != "" {
		_, err := w.WriteString(VisibleLines(strings.TrimSuffix(result.Text, "\n")) + "\n")
		return err
	}
	if rows := result.Rows; len(rows) == 1 && rows[0].Kind() == graph.KindMap && rows[0].Len() > maxAcross {
		result.Rows = kinds.AppendUnfolded(nil, rows[0])
	}
	g := newGrid(result)
	columns, texts := []column{{text: true}}, make([]string, len(g.header))
	if !g.bare {
		columns = measure(g)
		for i, name := range g.header {
			texts[i] = Visible(name)
		}
		_ = writeLine(w, columns, texts)
		for i, c := range columns {
			texts[i] = strings.Repeat("-", c.width)
		}
		_ = writeLine(w, columns, texts)
	}
	for cells := range g.cells() {
		for i, c := range cells {
			texts[i] = c.visible()
		}
		if err := writeLine(w, columns, texts); err != nil {
			return err
		}
	}
	return nil
}

func (c cell) visible() string {
	if len(c) == 0 {
		return ""
	}
	return Visible(c.value().String())
}

// measure reads all rows for the width and the alignment of each column.
func measure(g grid) []column {
	columns := make([]column, len(g.header))
	widen := func(i int, text string) { columns[i].width = min(max(columns[i].width, width(text), 1), maxPadding) }
	for i, name := range g.header {
		widen(i, Visible(name))
	}
	for cells := range g.cells() {
		for i, c := range cells {
			widen(i, c.visible())
			if len(c) > 1 || len(c) == 1 && !c[0].IsNull() && !c[0].Kind().IsNumber() {
				columns[i].text = true
			}
		}
	}
	return columns
}

var blanks = bytes.Repeat([]byte(" "), maxPadding)

func writeLine(w *bufio.Writer, columns []column, texts []string) error {
	owed := 0 // blanks that are due; they are written only once text follows, so that no line ends in them
	for i, text := range texts {
		padding := max(columns[i].width-width(text), 0)
		if !columns[i].text {
			owed, padding = owed+padding, 0
		}
		for text != "" && owed > 0 {
			n := min(owed, len(blanks))
			putBytes(w, blanks[:n])
			owed -= n
		}
		put(w, text)
		owed += padding + 2
	}
	return w.WriteByte('\n')
}
