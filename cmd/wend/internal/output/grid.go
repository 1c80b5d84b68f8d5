package output

import (
	"iter"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/values/jsontext"
)

// maxColumns keeps many rows, each with keys of its own, from making a grid that is nearly all blank.
const maxColumns = 1000

// A grid is a result laid out in columns, for tables and CSV. Cells are made as rows are read, and not kept.
type grid struct {
	header []string
	bare   bool // the only column has whole rows
	rows   []graph.Value
	fill   func(row graph.Value, cells []cell)
}

// A cell has no value if its row lacks the key, and several if the row is an element that repeats it.
type cell []graph.Value

func (c cell) value() graph.Value {
	if len(c) == 1 {
		return c[0]
	}
	return graph.List(c...)
}

func newGrid(result Result) grid {
	if result.Columns != nil {
		return grid{header: result.Columns, rows: result.Rows, fill: func(row graph.Value, cells []cell) {
			for i := range cells {
				cells[i] = append(cells[i], row.At(i))
			}
		}}
	}
	var columns keySet
	for _, row := range result.Rows {
		eachField(row, &columns, func(int, graph.Value) {})
		if columns.Len() > maxColumns && len(result.Rows) > 1 {
			return bareGrid(result.Rows)
		}
	}
	if columns.Len() == 0 || columns.Len() == 1 && columns.Keys()[0].Equal(wholeRow) {
		return bareGrid(result.Rows)
	}
	return grid{header: jsontext.KeyNames(columns.Keys(), graph.KindToken, graph.KindString), rows: result.Rows, fill: func(row graph.Value, cells []cell) {
		eachField(row, &columns, func(column int, value graph.Value) { cells[column] = append(cells[column], value) })
	}}
}

func bareGrid(rows []graph.Value) grid {
	return grid{header: []string{wholeRow.String()}, bare: true, rows: rows, fill: func(row graph.Value, cells []cell) {
		cells[0] = append(cells[0], row)
	}}
}

// wholeRow is the column of the rows that have no keys.
var wholeRow = graph.Token("row.value")

// The columns that identify an element are tokens, so that they are shared with T.id and not with a prop named "id".
var (
	idColumn, labelColumn        = graph.Token("T.id"), graph.Token("T.label")
	keyColumn, valueColumn       = graph.Token("T.key"), graph.Token("T.value")
	fromColumn, toColumn         = graph.Token("from"), graph.Token("to")
	sourcesColumn, targetsColumn = graph.Token("sources"), graph.Token("targets")
)

// identify gives field the cells that stand for an element or an entry, apart from its props.
func identify(v graph.Value, field func(column, value graph.Value)) {
	switch v.Kind() {
	case graph.KindNode:
		field(idColumn, v.Node().ID())
		field(labelColumn, graph.String(v.Node().Label()))
	case graph.KindEdge:
		e := v.Edge()
		field(idColumn, e.ID())
		field(labelColumn, graph.String(e.Label()))
		field(fromColumn, e.From().ID())
		field(toColumn, e.To().ID())
		if e.Len() > 2 {
			field(sourcesColumn, ids(e.Sources()))
			field(targetsColumn, ids(e.Targets()))
		}
	case graph.KindProp:
		field(keyColumn, v.Prop().Key())
		field(valueColumn, v.Data())
	case graph.KindEntry:
		field(keyColumn, v.PairAt(0).Key)
		field(valueColumn, v.PairAt(0).Value)
	default:
		field(labelColumn, v.Label().Data())
	}
}

func ids(nodes iter.Seq[graph.Node]) graph.Value {
	var all []graph.Value
	for node := range nodes {
		all = append(all, node.ID())
	}
	return graph.List(all...)
}

// eachField calls use with each cell of a row and the number of its column, which it adds to columns if it is new.
func eachField(row graph.Value, columns *keySet, use func(column int, value graph.Value)) {
	column := -1
	field := func(key, value graph.Value) {
		column = columns.number(key, column+1)
		use(column, value)
	}
	switch kind := row.Kind(); {
	case kind == graph.KindMap:
		for key, value := range row.Pairs() {
			field(key, value)
		}
	case kind.IsElement(), kind == graph.KindEntry:
		identify(row, field)
		for key, value := range row.Element().Pairs() {
			if key.IsNull() {
				key = graph.Token("(no key)")
			}
			field(key, value)
		}
	default:
		field(wholeRow, row)
	}
}

// cells yields the cells of each row, which are good until the next.
func (g grid) cells() iter.Seq[[]cell] {
	return func(yield func([]cell) bool) {
		cells := make([]cell, len(g.header))
		for _, row := range g.rows {
			for i := range cells {
				cells[i] = cells[i][:0]
			}
			g.fill(row, cells)
			if !yield(cells) {
				return
			}
		}
	}
}
