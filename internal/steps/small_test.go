package steps_test

import (
	"bytes"
	"encoding/json"
	"os"
	"regexp"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/test/corpus"
	"github.com/wendgraph/wend/persist/exchange"
)

// A smallCase is a query on a small graph, with the rows that TinkerGraph gave.
type smallCase struct {
	Graph, Query string
	Ordered      bool
	Rows         []any
}

func smallCases(t *testing.T, file string) (cases []smallCase) {
	lines, err := os.ReadFile(corpus.Path(t, "conformance", "gremlin-small", file))
	require.NoError(t, err)
	for line := range bytes.Lines(lines) {
		var c smallCase
		require.NoError(t, json.Unmarshal(line, &c))
		cases = append(cases, c)
	}
	require.NotEmpty(t, cases)
	return cases
}

func smallGraph(t *testing.T, name string) *graph.Graph {
	g := graph.New()
	_, err := exchange.Import(t.Context(), g, []string{
		corpus.Path(t, "conformance", "gremlin-small", "graphs", name, "nodes.csv"),
		corpus.Path(t, "conformance", "gremlin-small", "graphs", name, "edges.csv"),
	}, exchange.Options{})
	require.NoError(t, err)
	return g
}

func checkSmallCases(t *testing.T, cases []smallCase) {
	graphs := map[string]*graph.Graph{}
	for _, c := range cases {
		if graphs[c.Graph] == nil {
			graphs[c.Graph] = smallGraph(t, c.Graph)
		}
		for _, s := range setups {
			rows, err := s.query(t, graphs[c.Graph].Clone(), c.Query)
			if !assert.NoError(t, err, "%s: %s", s.name, c.Query) {
				continue
			}
			text, err := json.Marshal(graph.List(rows...))
			require.NoError(t, err)
			var got []any
			require.NoError(t, json.Unmarshal(text, &got))
			want := routeQuery{Ordered: c.Ordered, Result: c.Rows}
			assert.True(t, want.answeredBy(got), "%s: %s\nwant %.500v\n got %.500s", s.name, c.Query, c.Rows, text)
		}
	}
}

func TestRandomTraversals(t *testing.T) { checkSmallCases(t, smallCases(t, "random.jsonl")) }
func TestCorrections(t *testing.T)      { checkSmallCases(t, smallCases(t, "corrections.jsonl")) }

// TestUnspecified runs the cases in which TinkerGraph accepts something with one plain meaning. For the others,
// docs/gremlin.md lists how wend differs.
func TestUnspecified(t *testing.T) {
	accepted := regexp.MustCompile(`\(-1|p\{Alpha\}|elementMap`)
	cases := slices.DeleteFunc(smallCases(t, "unspecified.jsonl"), func(c smallCase) bool { return !accepted.MatchString(c.Query) })
	require.Len(t, cases, 4)
	checkSmallCases(t, cases)
}

func TestJavasCharacterClasses(t *testing.T) {
	play(t, graph.New(), `
		g.inject('a', '1', 'é', '_').is(regex('^\\p{Alpha}$')) => a
		g.inject('a', '1', 'é', '_').is(regex('^[_\\p{Lower}]$')) => a, _
		g.inject('a', '1', 'é', '_').is(regex('^[]x]?\\P{Alnum}$')) => é, _
		g.inject('a', '1', 'é', '_').is(regex('^\\p{L}$')) => a, é`)
}
