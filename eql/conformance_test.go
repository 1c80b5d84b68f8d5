package eql_test

import (
	"encoding/json"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/eql"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/syntax/statement"
	"github.com/wendgraph/wend/internal/test/corpus"
)

// A recorded case is a query with EliasDB's answer.
type recorded struct {
	Graph, Query, Error string
	Labels              []string
	Rows                []any
	Ordered             bool
}

func recordedCases(t *testing.T) (cases []recorded) {
	data, err := os.ReadFile(corpus.Path(t, "conformance", "eql", "cases.jsonl"))
	require.NoError(t, err)
	for line := range strings.Lines(string(data)) {
		var c recorded
		require.NoError(t, json.Unmarshal([]byte(line), &c))
		cases = append(cases, c)
	}
	require.NotEmpty(t, cases)
	return cases
}

func TestConformance(t *testing.T) {
	for name, setting := range map[string]struct {
		batchSize int
		indexed   bool
	}{"plain": {}, "batches of one": {batchSize: 1}, "batches of three": {batchSize: 3}, "indexed": {indexed: true}} {
		t.Run(name, func(t *testing.T) {
			graphs := map[string]*wend.DB{}
			for _, c := range recordedCases(t) {
				if graphs[c.Graph] == nil {
					path := corpus.Path(t, "conformance", "eql", "graphs", c.Graph)
					if graphs[c.Graph] = load(t, path, wend.WithLimits(wend.Limits{BatchSize: setting.batchSize})); setting.indexed {
						indexAll(t, graphs[c.Graph])
					}
				}
				c.check(t, graphs[c.Graph])
			}
		})
	}
}

func (c recorded) check(t *testing.T, db *wend.DB) {
	result, err := eql.Run(t.Context(), db, c.Query)
	if c.Error != "" {
		assert.ErrorAs(t, err, new(*eql.SyntaxError), c.Query)
		return
	}
	if !assert.NoError(t, err, c.Query) {
		return
	}
	assert.Equal(t, c.Labels, result.Labels, c.Query)
	rows := []any{}
	for _, row := range result.Rows {
		rows = append(rows, asJSON(t, graph.List(row...)))
	}
	if c.Ordered {
		assert.Equal(t, c.Rows, rows, c.Query)
	} else {
		assert.ElementsMatch(t, c.Rows, rows, c.Query)
	}
}

func TestRecordedQueriesSurviveAStream(t *testing.T) {
	var queries, split []string
	for _, c := range recordedCases(t) {
		if c.Error == "" {
			queries = append(queries, strings.TrimSpace(c.Query))
			assert.True(t, statement.CompleteEQL(c.Query), c.Query)
		}
	}
	for s, err := range statement.SplitEQL(strings.NewReader(strings.Join(queries, "\n")), 0) {
		require.NoError(t, err)
		split = append(split, s.Text)
	}
	assert.Equal(t, queries, split)
}
