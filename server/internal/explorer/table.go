package explorer

import (
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/wendgraph/wend/graph"
)

// A Table is the first rows of a result. A node, an edge or a map has a column for each of its keys.
type Table struct {
	Columns []string `json:"columns"`
	Rows    []Row    `json:"rows"`
	Notes   []string `json:"notes"`

	columns map[column]int
	bytes   int64
	isFull  bool
	drawn   []graph.Value // what the picture is made from
}

// A Row has its cells in the order of the columns, with nil where it has no value.
type Row struct {
	Cells []*Cell `json:"cells"`
	JSON  string  `json:"json"`
}

// A Cell is a value as text.
type Cell struct {
	Text     string `json:"text"`
	IsNumber bool   `json:"isNumber,omitempty"`
	Ref      Ref    `json:"ref,omitempty"` // of a node or an edge
}

// A field is a cell with the name of its column.
type field struct {
	name string
	cell *Cell
}

// A column is known by its name and, since a row can repeat a name, by how often that has come before.
type column struct {
	name   string
	repeat int
}

func newTable() *Table {
	return &Table{Columns: []string{}, Rows: []Row{}, Notes: []string{}, columns: map[column]int{}}
}

// addValue adds a row, and reports false if the table is full.
func (t *Table) addValue(v graph.Value) bool {
	if len(t.Rows) < mostRows {
		t.drawn = append(t.drawn, v) // even one that is too large for the table
	}
	return t.hasRoom(v) && t.add(v, fieldsOf(v))
}

// addCells is addValue for a row that has its columns already.
func (t *Table) addCells(names []string, cells []graph.Value) bool {
	row := graph.List(cells...)
	if !t.hasRoom(row) {
		return false
	}
	fields := make([]field, len(cells))
	for i, cell := range cells {
		fields[i] = field{names[i], cellOf(cell)}
	}
	return t.add(row, fields)
}

func (t *Table) hasRoom(row graph.Value) bool {
	if len(t.Rows) == mostRows {
		return t.end("The query has more rows than these first %s.", grouped(mostRows))
	}
	return t.fits(row.Footprint().Bytes)
}

func (t *Table) fits(bytes int64) bool {
	if t.bytes+bytes > mostRowBytes {
		return t.end("Rows from number %s on are left out, because they would take more than %d MiB.", grouped(len(t.Rows)+1), mostRowBytes>>20)
	}
	return true
}

// end notes why the table takes no more rows, and returns false.
func (t *Table) end(format string, args ...any) bool {
	t.isFull = true
	t.note(fmt.Sprintf(format, args...))
	return false
}

func (t *Table) note(text string) {
	if !slices.Contains(t.Notes, text) {
		t.Notes = append(t.Notes, text)
	}
}

func (t *Table) add(v graph.Value, fields []field) bool {
	text, err := v.MarshalJSON()
	if err != nil {
		return t.end("Rows from number %s on are left out: %v.", grouped(len(t.Rows)+1), err)
	}
	row, size := Row{Cells: []*Cell{}, JSON: string(text)}, int64(len(text))
	repeats := map[string]int{}
	for _, f := range fields {
		at, ok := t.place(column{f.name, repeats[f.name]})
		repeats[f.name]++
		if !ok {
			continue
		}
		for len(row.Cells) <= at {
			row.Cells = append(row.Cells, nil)
		}
		row.Cells[at] = f.cell
		size += int64(len(f.cell.Text))
	}
	if !t.fits(size) {
		return false
	}
	t.bytes += size
	t.Rows = append(t.Rows, row)
	return true
}

// place returns the position of a column, which it adds if it is new and there is room.
func (t *Table) place(c column) (at int, ok bool) {
	if at, known := t.columns[c]; known {
		return at, true
	}
	if len(t.Columns) == mostColumns {
		t.note(fmt.Sprintf("The table has only the first %d columns.", mostColumns))
		return 0, false
	}
	t.columns[c] = len(t.Columns)
	t.Columns = append(t.Columns, c.name)
	return t.columns[c], true
}

func fieldsOf(v graph.Value) (fields []field) {
	add := func(key, value graph.Value) { fields = append(fields, field{textOf(key, longestName), cellOf(value)}) }
	switch {
	case isDrawable(v):
		fields = headOf(v)
		for key, value := range v.Element().Pairs() {
			if len(fields) > mostColumns {
				break
			}
			add(key, value)
		}
	case v.Kind() == graph.KindMap && v.Len() > 0 && v.Len() <= mostColumns:
		for key, value := range v.Pairs() {
			add(key, value)
		}
	default:
		add(graph.String("value"), v)
	}
	return fields
}

// headOf returns the fields of a node or an edge that come before its props.
func headOf(v graph.Value) []field {
	id := field{"id", &Cell{Text: textOf(v.Element().ID(), longestName), Ref: refOf(v.Element())}}
	if v.Kind() == graph.KindNode {
		return []field{id, {"label", &Cell{Text: joined(labelsOf(v.Node()))}}}
	}
	edge := v.Edge()
	return []field{id, {"label", cellOf(graph.String(edge.Label()))}, {"from", endsCell(edge.Sources())}, {"to", endsCell(edge.Targets())}}
}

func cellOf(v graph.Value) *Cell {
	cell := &Cell{Text: textOf(v, longestText), IsNumber: v.Kind().IsNumber()}
	if isDrawable(v) {
		cell.Ref = refOf(v.Element())
	}
	return cell
}

// endsCell names the nodes at one end of an edge, of which a wide edge has several.
func endsCell(nodes iter.Seq[graph.Node]) *Cell {
	const mostNamed = 10
	var captions []string
	for node := range nodes {
		if len(captions) == mostNamed {
			captions = append(captions, "…")
			break
		}
		captions = append(captions, captionOf(node))
	}
	return &Cell{Text: joined(captions)}
}

func joined(names []string) string { return clip(strings.Join(names, ", "), longestText) }
