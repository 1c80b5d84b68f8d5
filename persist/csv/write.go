package csv

import (
	"bufio"
	"cmp"
	"context"
	"io"
	"slices"
	"strings"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/persist/format"
	"github.com/wendgraph/wend/persist/internal/dump"
	"github.com/wendgraph/wend/persist/internal/load"
)

// Write writes a graph as the two tables of Gremlin CSV. A key has a column for each type of its values.
func Write(ctx context.Context, g *graph.Graph, nodes, edges io.Writer, options format.Options) error {
	d := dump.New(ctx, g, options, holds)
	tables := []*table{
		{d: d, kind: graph.KindNode, out: bufio.NewWriter(nodes), reserved: "~id,~label"},
		{d: d, kind: graph.KindEdge, out: bufio.NewWriter(edges), reserved: "~id,~from,~to,~label"},
	}
	for _, t := range tables {
		t.places = map[heading]int{}
		if err := d.Survey(t.kind, t.addColumns); err != nil {
			return err
		}
	}
	for _, t := range tables {
		t.writeHeader()
		if err := d.Each(t.kind, t.writeRow); err != nil {
			return err
		}
	}
	return d.Finish(nil, tables[0].out, tables[1].out)
}

var holds = dump.Holds{
	Name:    "CSV",
	Labels:  true,
	Several: formsSet,
	ID:      func(id graph.Value) graph.Value { return load.ID(cmp.Or(dump.UTF8(id.String()), "_")) },
	Value: func(v graph.Value) graph.Value {
		kind := v.Kind()
		if v.IsNull() || typeNames[kind] != "" && kind != graph.KindString && (kind != graph.KindTime || dump.InRFC3339(v)) {
			return v
		}
		return dump.Text(v)
	},
	Key: func(_ graph.Kind, key string) string {
		key = holdName(key)
		if key[0] == '~' {
			return "_" + key
		}
		return key
	},
	Label: holdName,
}

// holdName mends a name that the reader would trim, or whose end would escape the mark that follows it.
func holdName(name string) string {
	name = strings.TrimSpace(strings.ReplaceAll(dump.UTF8(name), "\ufeff", ""))
	if name == "" || strings.HasSuffix(name, `\`) {
		return name + "_"
	}
	return name
}

// formsSet reports whether values can share a cell, which is a set of one type.
func formsSet(props []dump.Prop) bool {
	values := make([]graph.Value, len(props))
	for i, prop := range props {
		values[i] = prop.Value
		if prop.Value.Kind() != values[0].Kind() || i > 0 && strings.HasSuffix(values[i-1].Text(), `\`) {
			return false
		}
	}
	return graph.Set(values...).Len() == len(values)
}

type heading struct {
	key  string
	kind graph.Kind
}

type table struct {
	d        *dump.Dumper
	kind     graph.Kind
	out      *bufio.Writer
	reserved string

	headings []heading
	arrays   []bool
	places   map[heading]int
	cells    [][]dump.Prop
	line     []byte
}

func headingOf(g dump.Group) heading { return heading{g.Key, g.Props[0].Value.Kind()} }

func (t *table) addColumns(it *dump.Item) {
	for _, group := range it.Groups {
		h := headingOf(group)
		if _, ok := t.places[h]; !ok {
			t.places[h] = len(t.headings)
			t.headings, t.arrays, t.cells = append(t.headings, h), append(t.arrays, false), append(t.cells, nil)
		}
		if len(group.Props) > 1 {
			t.arrays[t.places[h]] = true
		}
	}
}

func (t *table) writeHeader() {
	line := []byte(t.reserved)
	for i, h := range t.headings {
		title := strings.ReplaceAll(h.key, ":", `\:`) + ":" + typeNames[h.kind]
		if t.arrays[i] {
			title += "[]"
		}
		line = appendField(append(line, ','), title)
	}
	_, _ = t.out.Write(append(line, '\n')) // the writer keeps an error for the next call
}

func (t *table) writeRow(it *dump.Item) error {
	line := appendField(t.line[:0], it.ID.String())
	for _, end := range it.Ends {
		line = appendField(append(line, ','), t.d.ID(end.Element).String())
	}
	line = append(line, ',')
	if t.kind == graph.KindNode && len(it.Labels) > 0 {
		line = appendItems(line, it.Labels)
	} else {
		line = appendField(line, it.Label())
	}
	clear(t.cells)
	for _, group := range it.Groups {
		t.cells[t.places[headingOf(group)]] = group.Props
	}
	for i, props := range t.cells {
		line = appendCell(append(line, ','), props, t.arrays[i])
	}
	t.line = append(line, '\n')
	_, err := t.out.Write(t.line)
	return err
}

func appendCell(line []byte, props []dump.Prop, array bool) []byte {
	if len(props) == 0 {
		return line
	}
	if !array {
		return appendField(line, props[0].Value.String())
	}
	items := make([]string, len(props))
	for i, prop := range props {
		items[i] = prop.Value.String()
	}
	return appendItems(line, items)
}

func appendItems(line []byte, items []string) []byte {
	escaped := make([]string, len(items))
	for i, item := range items {
		escaped[i] = strings.ReplaceAll(item, ";", `\;`)
	}
	if slices.ContainsFunc(items, needsQuotes) {
		return appendQuoted(line, strings.Join(escaped, ";"))
	}
	return append(line, strings.Join(escaped, ";")...)
}

func needsQuotes(s string) bool {
	return s == "" || strings.ContainsAny(s, ",\"\r\n") || strings.TrimSpace(s) != s
}

func appendField(line []byte, s string) []byte {
	if needsQuotes(s) {
		return appendQuoted(line, s)
	}
	return append(line, s...)
}

func appendQuoted(line []byte, s string) []byte {
	return append(append(append(line, '"'), strings.ReplaceAll(s, `"`, `""`)...), '"')
}
