package steps_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"os"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/test/corpus"
	"github.com/wendgraph/wend/persist/exchange"
)

// A routeQuery is a query with the answer that TinkerGraph gave.
type routeQuery struct {
	Query   string
	Ordered bool
	Result  []any
}

func airRoutes(tb testing.TB) (g *graph.Graph, queries []routeQuery) {
	tb.Helper()
	g = graph.New()
	_, err := exchange.Import(tb.Context(), g, []string{
		corpus.Path(tb, "data", "air-routes", "nodes.csv"), corpus.Path(tb, "data", "air-routes", "edges.csv"),
	}, exchange.Options{})
	require.NoError(tb, err)
	lines, err := os.ReadFile(corpus.Path(tb, "conformance", "gremlin", "air-routes.jsonl"))
	require.NoError(tb, err)
	for line := range bytes.Lines(lines) {
		var q routeQuery
		require.NoError(tb, json.Unmarshal(line, &q))
		queries = append(queries, q)
	}
	require.Len(tb, queries, 172)
	return g.Snapshot(), queries
}

func TestAirRoutes(t *testing.T) {
	g, queries := airRoutes(t)
	for i, s := range setups {
		if i > 0 && testing.Short() {
			break
		}
		t.Run(s.name, func(t *testing.T) {
			for _, q := range queries {
				rows, err := s.query(t, g, q.Query)
				if got := asJSON(graph.List(rows...)).([]any); assert.NoError(t, err, q.Query) && !q.answeredBy(got) {
					t.Errorf("%s\nwant %.500s\n got %.500s", q.Query, fmt.Sprint(q.Result), fmt.Sprint(got))
				}
			}
		})
	}
}

func TestAirRoutesRejectsWrongAnswers(t *testing.T) {
	q := routeQuery{Result: []any{1.5, []any{"a", "b"}, map[string]any{"k": nil}}}
	assert.True(t, q.answeredBy([]any{q.Result[2], q.Result[1], 1.5 + 1e-12}))
	for i, wrong := range []any{1.5001, []any{"b", "a"}, map[string]any{"j": nil}} {
		assert.False(t, q.answeredBy(slices.Replace(slices.Clone(q.Result), i, i+1, wrong)), wrong)
	}
	assert.False(t, q.answeredBy([]any{1.5, 1.5, q.Result[1]}))
	assert.False(t, q.answeredBy(q.Result[:2]))
	q.Ordered = true
	assert.False(t, q.answeredBy([]any{q.Result[2], q.Result[1], 1.5}))
}

// BenchmarkAirRoutes parses, compiles and runs each query, named by its line.
func BenchmarkAirRoutes(b *testing.B) {
	g, queries := airRoutes(b)
	for i, q := range queries {
		b.Run(fmt.Sprint(i+1), func(b *testing.B) {
			for b.Loop() {
				_, err := setups[0].query(b, g, q.Query)
				require.NoError(b, err)
			}
		})
	}
}

func (q routeQuery) answeredBy(rows []any) bool {
	if q.Ordered {
		return sameJSON(q.Result, rows)
	}
	rows = slices.Clone(rows)
	for _, want := range q.Result {
		i := slices.IndexFunc(rows, func(got any) bool { return sameJSON(want, got) })
		if i < 0 {
			return false
		}
		rows = slices.Delete(rows, i, i+1)
	}
	return len(rows) == 0
}

// asJSON returns what decoding a value's JSON would.
func asJSON(v graph.Value) any {
	switch kind := v.Kind(); {
	case kind.IsNumber():
		return v.Float()
	case kind == graph.KindList || kind == graph.KindSet || kind == graph.KindPath:
		items := []any{}
		for item := range v.Items() {
			items = append(items, asJSON(item))
		}
		return items
	case kind == graph.KindMap || kind == graph.KindEntry || kind == graph.KindTree:
		object := map[string]any{}
		for key, value := range v.Pairs() {
			object[key.String()] = asJSON(value)
		}
		return object
	}
	return v.Any()
}

func sameJSON(want, got any) bool {
	switch want := want.(type) {
	case float64:
		n, ok := got.(float64)
		bothWhole := n == math.Trunc(n) && want == math.Trunc(want)
		return ok && (n == want || !bothWhole && math.Abs(n-want) <= 1e-9*math.Abs(want))
	case []any:
		items, ok := got.([]any)
		return ok && slices.EqualFunc(want, items, sameJSON)
	case map[string]any:
		object, ok := got.(map[string]any)
		return ok && maps.EqualFunc(want, object, sameJSON)
	}
	return want == got
}
