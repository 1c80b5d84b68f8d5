package steps_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/pipe"
)

// A setup is a way to run a query, none of which may change its rows.
type setup struct {
	name    string
	options gremlin.CompilerOptions
	limits  pipe.Limits
}

var setups = []setup{
	{name: "default"},
	{name: "no rewrites", options: gremlin.CompilerOptions{NoRewrites: true}},
	{name: "batches of one", limits: pipe.Limits{BatchSize: 1}},
}

func (s setup) query(tb testing.TB, g *graph.Graph, text string) (rows []graph.Value, err error) {
	tb.Helper()
	program, err := gremlin.Parse(text)
	if err == nil {
		program, err = program.Bind(nil)
	}
	if err != nil {
		return nil, err
	}
	plan, err := gremlin.NewCompiler(s.options).Compile(program)
	if err != nil {
		return nil, err
	}
	cursor := plan.Open(tb.Context(), g, s.limits)
	for cursor.Next() {
		rows = append(rows, cursor.Value())
	}
	return rows, cursor.Err()
}

// play runs the lines of a script in order on a copy of a graph, under each setup. A line is a query, and after
// " => " its rows as text, or after " !! " a part of its error. A query that fails leaves no trace.
func play(t *testing.T, start *graph.Graph, script string) {
	t.Helper()
	for _, s := range setups {
		g := start.Clone()
		for line := range strings.Lines(strings.TrimSpace(script)) {
			line = strings.TrimSpace(line)
			if query, message, fails := strings.Cut(line, " !! "); fails {
				_, err := s.query(t, g.Clone(), query)
				assert.ErrorContains(t, err, message, "%s: %s", s.name, query)
				continue
			}
			query, want, checked := strings.Cut(line, " =>")
			rows, err := s.query(t, g, query)
			if assert.NoError(t, err, "%s: %s", s.name, query) && checked {
				assert.Equal(t, "["+strings.TrimSpace(want)+"]", graph.List(rows...).String(), "%s: %s", s.name, query)
			}
		}
		require.NoError(t, g.Check())
	}
}
