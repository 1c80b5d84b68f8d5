package gremlinsyntax_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/internal/test/corpus"
)

func assertRoundTrips(t *testing.T, text string) {
	t.Helper()
	program, err := gremlin.Parse(text)
	if !assert.NoError(t, err, text) {
		return
	}
	printed := program.String()
	again, err := gremlin.Parse(printed)
	if assert.NoError(t, err, printed) {
		assert.True(t, program.Equal(again), "%s\nprints as\n%s", text, printed)
	}
}

func TestFeatureQueriesRoundTrip(t *testing.T) {
	files, err := filepath.Glob(filepath.Join(corpus.Path(t, "conformance", "gremlin", "features"), "*", "*.feature"))
	require.NoError(t, err)
	blocks := regexp.MustCompile(`(?s)\n\s*\w+ the (?:traversal|graph initializer) of\s*"""(.*?)"""`)
	counts := regexp.MustCompile(`(?m)^\s*\w+ the graph should return \d+ for count of "(.*)"`)
	queries := 0
	for _, file := range files {
		content, err := os.ReadFile(file)
		require.NoError(t, err)
		for _, match := range blocks.FindAllStringSubmatch(string(content), -1) {
			assertRoundTrips(t, match[1])
			queries++
		}
		for _, match := range counts.FindAllStringSubmatch(string(content), -1) {
			assertRoundTrips(t, strings.ReplaceAll(match[1], `\"`, `"`))
			queries++
		}
	}
	t.Log(queries, "queries")
	assert.Greater(t, queries, 2050)
}

func TestAirRoutesQueriesRoundTrip(t *testing.T) {
	content, err := os.ReadFile(corpus.Path(t, "conformance", "gremlin", "air-routes.jsonl"))
	require.NoError(t, err)
	queries := 0
	for line := range strings.Lines(string(content)) {
		var row struct{ Query string }
		require.NoError(t, json.Unmarshal([]byte(line), &row))
		assertRoundTrips(t, row.Query)
		queries++
	}
	assert.Equal(t, 172, queries)
}
