package eql_test

import (
	"encoding/json"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/eql"
	"github.com/wendgraph/wend/internal/test/corpus"
)

func TestLenientSpellings(t *testing.T) {
	db := load(t, corpus.Path(t, "conformance", "eql", "graphs", "studio.json"))
	data, err := os.ReadFile(corpus.Path(t, "conformance", "eql-lenient.jsonl"))
	require.NoError(t, err)
	for line := range strings.Lines(string(data)) {
		var c recorded
		require.NoError(t, json.Unmarshal([]byte(line), &c))
		c.check(t, db)
	}
	for lenient, strict := range map[string]string{
		"get Person where age > 30 from group core show key":                "get Person from group core where age > 30 show key",
		"get Person traverse ::: end primary Person from group core":        "get Person from group core traverse ::: end",
		"get Person show key from group core with ordering(descending key)": "get Person from group core show key with ordering(descending key)",
		`lookup Person "ada" bob, "cy" "dee"`:                               `lookup Person "ada", "bob", "cy", "dee"`,
		"get Person show nick with filtering(isnotnull nick unique nick,)":  "get Person show nick with filtering(isnotnull nick, unique nick)",
		"get Person show key with ordering()":                               "get Person show key",
	} {
		want, err := eql.Run(t.Context(), db, strict)
		require.NoError(t, err, strict)
		require.NotEmpty(t, want.Rows, strict)
		got, err := eql.Run(t.Context(), db, lenient)
		require.NoError(t, err, lenient)
		assert.Equal(t, fmt.Sprint(want), fmt.Sprint(got), lenient)
	}
	for _, query := range []string{"get Person where age in [1,,2]", "get Person from group core from group core", "get Person where age in [,]"} {
		_, err := eql.Run(t.Context(), db, query)
		assert.ErrorAs(t, err, new(*eql.SyntaxError), query)
	}
}
