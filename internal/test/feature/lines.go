package feature

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/graph"
)

var unquote = strings.NewReplacer(`\"`, `"`).Replace

func (w *world) pickGraph(groups []string, _ Line) (err error) {
	w.db, err = w.DB(w.ctx, groups[0])
	if err != nil {
		return err
	}
	w.source = w.db.G()
	if groups[0] != "empty" {
		w.shared = w.graph()
	}
	return nil
}

func (w *world) initialize(_ []string, line Line) error {
	if err := w.db.G().Parse(line.Block, w.params).Iterate(w.ctx); err != nil {
		return fmt.Errorf("the initializer: %w", err)
	}
	return nil
}

func (w *world) define(groups []string, _ Line) error {
	n := notation{graph: w.graph()}
	if name, v := groups[1], n.value(unquote(groups[2])); groups[0] == "parameter" {
		w.params[name] = v
	} else {
		w.source = w.source.WithSideEffect(name, v)
	}
	return n.err
}

func (w *world) setQuery(_ []string, line Line) error {
	w.query = strings.ReplaceAll(line.Block, `io("data/`, `io("`+filepath.ToSlash(w.graphs)+"/")
	return nil
}

func (w *world) iterate(groups []string, _ Line) error {
	if w.query == "" {
		return errors.New("there is no traversal to iterate")
	}
	w.ran = true
	traversal := w.source.Parse(w.query, w.params)
	program, err := traversal.Program()
	w.keysOrdered = ordersKeys(program)
	if err == nil && w.Built != nil {
		w.Built(program)
	}
	if groups[0] == "to list" {
		w.rows, w.failure = w.collect(traversal)
		w.count = len(w.rows)
		return nil
	}
	var first graph.Value
	first, w.failure = w.first(traversal)
	switch first.Kind() {
	case graph.KindList, graph.KindSet, graph.KindPath:
		w.rows, w.count = slices.Collect(first.Items()), first.Len()
	case graph.KindMap:
		w.rows, w.count = []graph.Value{first}, first.Len()
	default:
		w.rows, w.count = []graph.Value{first}, 1
	}
	return nil
}

func (w *world) collect(traversal wend.Traversal) ([]graph.Value, error) {
	program, err := traversal.Program()
	if w.Remote == nil || err != nil {
		return wend.Collect[graph.Value](w.ctx, traversal)
	}
	return w.Remote(w.ctx, w.db, program)
}

func (w *world) first(traversal wend.Traversal) (graph.Value, error) {
	if w.Remote == nil {
		return wend.First[graph.Value](w.ctx, traversal)
	}
	rows, err := w.collect(traversal)
	if err != nil || len(rows) == 0 {
		return graph.Value{}, cmp.Or(err, wend.ErrNoResult)
	}
	return rows[0], nil
}

// table reads the rows below a header.
func (w *world) table(line Line) (header string, rows []graph.Value, err error) {
	if len(line.Table) == 0 || len(line.Table[0]) != 1 {
		return "", nil, fmt.Errorf("the line %q needs a table of one column", line.Text)
	}
	n := notation{graph: w.graph()}
	for _, row := range line.Table[1:] {
		rows = append(rows, n.value(row[0]))
	}
	return line.Table[0][0], rows, n.err
}

var rowChecks = map[string]func(got, want []graph.Value) bool{"ordered": sameSequence, "unordered": sameMultiset, "of": allAmong}

func (w *world) checkRows(groups []string, line Line) error {
	_, want, err := w.table(line)
	if err == nil && (!rowChecks[groups[0]](w.rows, want) || w.keysOrdered && !keysInOrder(w.rows, want)) {
		return mismatch(w.rows, want)
	}
	return err
}

func (w *world) checkCount(groups []string, _ Line) error {
	if want := cmp.Or(groups[0], "0"); strconv.Itoa(w.count) != want {
		return fmt.Errorf("the count is %d, not %s; got %s", w.count, want, show(w.rows))
	}
	return nil
}

func (w *world) checkGraph(groups []string, _ Line) error {
	query := unquote(groups[1])
	rows, err := wend.Collect[graph.Value](w.ctx, w.db.G().Parse(query, w.params))
	if err == nil && strconv.Itoa(len(rows)) != groups[0] {
		err = fmt.Errorf("it has %d rows, not %s", len(rows), groups[0])
	}
	if err != nil {
		return errors.Join(w.failure, fmt.Errorf("afterwards, %s: %w", query, err))
	}
	return nil
}

func (w *world) checkTree(_ []string, line Line) error {
	n := notation{graph: w.graph()}
	want, rest := n.tree(strings.FieldsFunc(line.Block, func(r rune) bool { return r == '\n' }), 0)
	switch {
	case len(rest) > 0:
		return fmt.Errorf("the line %q of the tree is not understood", rest[0])
	case n.err == nil && !sameSequence(w.rows, []graph.Value{want}):
		return mismatch(w.rows, []graph.Value{want})
	}
	return n.err
}

func (w *world) checkSubgraph(_ []string, line Line) error {
	header, want, err := w.table(line)
	if err != nil {
		return err
	}
	if len(w.rows) != 1 || w.rows[0].Kind() != graph.KindGraph {
		return fmt.Errorf("the result is not one graph, but %s", show(w.rows))
	}
	var got []graph.Value
	switch subgraph := w.rows[0].Graph(); header {
	case "vertices":
		for node := range subgraph.Nodes() {
			got = append(got, node.Value())
		}
	case "edges":
		for edge := range subgraph.Edges() {
			got = append(got, edge.Value())
		}
	default:
		return fmt.Errorf("the header %q is not understood", header)
	}
	if !sameMultiset(got, want) {
		return mismatch(got, want)
	}
	for _, e := range got {
		if original := want[slices.IndexFunc(want, e.Equal)]; !sameContents(e, original) {
			return mismatch([]graph.Value{contents(e)}, []graph.Value{contents(original)})
		}
	}
	return nil
}

func (w *world) checkError(groups []string, _ Line) error {
	w.failureExpected = true
	if w.failure == nil {
		return fmt.Errorf("there was no error, but %s", show(w.rows))
	}
	// A step that is missing or a run that is cut off fails too, but not for the scenario's reason.
	message, want := strings.ToLower(w.failure.Error()), unquote(groups[0])
	if !strings.Contains(message, strings.ToLower(want)) || strings.Contains(message, "unknown step") || w.ctx.Err() != nil {
		return fmt.Errorf("expected an error with %q, not: %w", want, w.failure)
	}
	return nil
}
