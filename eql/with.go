package eql

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/syntax/eqlsyntax"
	"github.com/wendgraph/wend/pipe"
)

// with returns the pipes that filter and order rows. Only uniquecount and ordering wait for them all.
func (c *compiler) with() []pipe.Pipe {
	var present []pipe.Test
	var unique []pipe.Pipe
	for _, d := range c.query.Filters {
		switch i := c.columnNamed(d.Column); d.Name {
		case eqlsyntax.IsNotNull:
			present = append(present, pipe.Is(cell(i, identity), "not null", func(v graph.Value) bool { return !v.IsNull() }))
		case eqlsyntax.Unique:
			unique = append(unique, pipe.Dedup(cell(i, identity)))
		default:
			unique = append(unique, uniqueCount(i))
		}
	}
	pipes := append(filtered(nil, present...), unique...)
	var keys []pipe.SortKey
	for _, d := range slices.Backward(c.query.Orderings) { // the last of a row of stable sorts decides first
		by := cell(c.columnNamed(d.Column), sortKey)
		keys = append(keys, pipe.SortKey{By: by, Descending: d.Name == eqlsyntax.Descending, Compare: compareSortKeys})
	}
	if keys != nil {
		pipes = append(pipes, pipe.Sort(keys...))
	}
	return pipes
}

// columnNamed returns the position of the last column that a word of a with clause matches.
func (c *compiler) columnNamed(w eqlsyntax.Word) int {
	wanted, _ := c.place(w)
	anyStep := !strings.Contains(w.Text, ":")
	for i, column := range slices.Backward(c.columns) {
		if column.place == wanted || anyStep && column.attribute == w.Text {
			return i
		}
	}
	c.fail(w.At, "the result has no column %.40q: name it as in show, and not by its label", w.Text)
	return 0
}

func cell(i int, convert func(graph.Value) graph.Value) pipe.Expr {
	return pipe.NewExpr(columnName(i), func(*pipe.Run) pipe.Eval {
		return func(g pipe.Gremlin) (graph.Value, bool) { return convert(g.Value.At(i)), true }
	})
}

func columnName(i int) string { return "column " + strconv.Itoa(i+1) }

// identity is what tells cells apart: their text, with null distinct from any.
func identity(v graph.Value) graph.Value {
	if v.IsNull() {
		return v
	}
	return graph.String(text(v))
}

func uniqueCount(i int) pipe.Pipe {
	return pipe.Gather(call("uniqueCount", columnName(i)), func(run *pipe.Run) pipe.Gatherer {
		return &tally{run: run, column: i, firsts: run.NewBuffer(), counts: map[tallyKey]int64{}}
	})
}

// A tally keeps the first row for each text of a column, and writes in that cell how many rows had it.
type tally struct {
	run    *pipe.Run
	column int
	firsts *pipe.Buffer
	counts map[tallyKey]int64
	memory pipe.Memory
}

type tallyKey struct {
	text string
	null bool
}

func (t *tally) keyOf(row graph.Value) tallyKey {
	v := row.At(t.column)
	return tallyKey{text(v), v.IsNull()}
}

func (t *tally) Add(in *pipe.Batch) {
	const entrySize = 64
	for i := 0; i < in.Len() && !t.run.Stopped(); i++ {
		key := t.keyOf(in.Value(i))
		if t.counts[key] == 0 && t.memory.Hold(t.run, entrySize+int64(len(key.text))) {
			t.firsts.Add(in.At(i))
		}
		t.counts[key] += in.Bulk(i)
	}
}

func (t *tally) Finish(out *pipe.Buffer) {
	for i := 0; i < t.firsts.Len() && !t.run.Stopped(); i++ {
		row := t.firsts.At(i).Value
		key, cells := t.keyOf(row), slices.Collect(row.Items())
		cells[t.column] = graph.String(fmt.Sprintf("%s (%d)", key.text, t.counts[key]))
		out.Add(t.run.Spawn(graph.List(cells...)))
	}
}

func (t *tally) Reset() {
	t.firsts.Reset()
	clear(t.counts)
	t.memory.Release()
}
