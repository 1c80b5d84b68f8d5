package eql_test

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/eql"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/persist/exchange"
)

func build(t testing.TB, write func(*graph.Graph), options ...wend.Option) *wend.DB {
	t.Helper()
	db := wend.OpenMemory(options...)
	change(t, db, write)
	return db
}

func change(t testing.TB, db *wend.DB, write func(*graph.Graph)) {
	t.Helper()
	require.NoError(t, db.Update(t.Context(), func(tx *wend.Tx) error {
		write(tx.Graph())
		return nil
	}))
}

func load(t testing.TB, path string, options ...wend.Option) *wend.DB {
	t.Helper()
	return build(t, func(g *graph.Graph) {
		_, err := exchange.Import(t.Context(), g, []string{path}, exchange.Options{})
		require.NoError(t, err)
	}, options...)
}

func studio(t testing.TB, options ...wend.Option) *wend.DB {
	t.Helper()
	return load(t, "testdata/studio.json", options...)
}

func indexAll(t testing.TB, db *wend.DB) {
	t.Helper()
	change(t, db, func(g *graph.Graph) {
		for key := range g.Keys(graph.KindNode) {
			require.NoError(t, g.CreateIndex(key))
		}
	})
}

func props(t testing.TB, namesAndValues ...any) (pairs []graph.Pair) {
	t.Helper()
	for i := 0; i < len(namesAndValues); i += 2 {
		v, err := graph.ValueOf(namesAndValues[i+1])
		require.NoError(t, err)
		pairs = append(pairs, graph.Pair{Key: graph.String(namesAndValues[i].(string)), Value: v})
	}
	return pairs
}

func addNode(t testing.TB, g *graph.Graph, id any, labels string, namesAndValues ...any) graph.Node {
	t.Helper()
	n, err := g.AddNode(graph.NodeSpec{ID: props(t, "", id)[0].Value, Labels: strings.Fields(labels), Props: props(t, namesAndValues...)})
	require.NoError(t, err)
	return n
}

func addEdge(t testing.TB, g *graph.Graph, from graph.Node, kind string, to graph.Node, namesAndValues ...any) {
	t.Helper()
	_, err := g.AddEdge(graph.EdgeSpec{Nodes: []graph.Node{from, to}, Type: kind, Props: props(t, namesAndValues...)})
	require.NoError(t, err)
}

// lines runs a query, and returns each row as its cells with a space between them.
func lines[S eql.Source](t testing.TB, source S, query string, params ...map[string]any) []string {
	t.Helper()
	result, err := eql.Run(t.Context(), source, query, params...)
	require.NoError(t, err, query)
	return asLines(result)
}

func asLines(result eql.Result) []string {
	rows := []string{}
	for _, row := range result.Rows {
		cells := make([]string, len(row))
		for i, cell := range row {
			cells[i] = cell.String()
		}
		rows = append(rows, strings.Join(cells, " "))
	}
	return rows
}

// expect checks the rows of each query, in any order. They are written with a comma between them.
func expect(t *testing.T, db *wend.DB, cases map[string]string) {
	t.Helper()
	for query, rows := range cases {
		require.ElementsMatch(t, strings.FieldsFunc(rows, func(r rune) bool { return r == ',' }), lines(t, db, query), query)
	}
}

func explain(t testing.TB, db *wend.DB, query string) string {
	t.Helper()
	plan, err := eql.Explain(t.Context(), db, query)
	require.NoError(t, err)
	return plan
}

// asJSON returns a value as encoding/json would read it back.
func asJSON(t testing.TB, v graph.Value) (plain any) {
	t.Helper()
	data, err := json.Marshal(v.Any())
	require.NoError(t, err)
	require.NoError(t, json.Unmarshal(data, &plain))
	return plain
}
