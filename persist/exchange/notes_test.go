package exchange_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/persist/exchange"
)

// notesOf imports texts that are parted by bars.
func notesOf(t *testing.T, g *graph.Graph, texts string) []string {
	report, err := exchange.Read(t.Context(), g, files(strings.Split(texts, "|")...), exchange.Options{})
	require.NoError(t, err)
	return report.Notes
}

func TestAssumptionsAreNoted(t *testing.T) {
	for texts, want := range map[string]string{
		"id\ncaf\xe9\n":                    "read as Windows-1252",
		"Title\nid\n1\n":                   "the header is on line 2",
		"id\n1.0\n":                        `the ID "1.0"`,
		"id\n1\nNA\n":                      "--missing NA",
		"id,a\n1,2\n2,none\n":              `the column "a" is text, as "none" is not a number`,
		"id,a\n1,x\n2,y\n|id,a\n2,z\n":     `b: rows that wrote over a node of another file with the same ID: 1 (the first is "2" on line 2, which a has too)`,
		`{"id":1,"a":1}|id,a` + "\n1,2":    "b: rows that wrote over a node of another file",
		"id,a\n1,x\n1,y\n":                 `repeated ID dropped an earlier value: 1 (the first is "a" of the ID "1" on line 3)`,
		"id,from,to,a\n1,1,1,x\n1,1,1,y\n": "repeated ID dropped an earlier value",
		"id\n1\n|from,to\n1,2\n":           `created because an edge names them: 1 (the first is "2")`,
		"from,to,Label\n1,2,k\n":           "stays a prop; --table a --label-column Label",
		`{"from":1,"to":2,"label":"k"}`:    "stays a prop; --table a --label-column label",
		"id,origin,destination\n1,a,b\n":   "--source origin --target destination",
		"left right\na b\nc d\n":           "if it is a header, use --table a --source left --target right",
		"% sym unweighted\n1 2\n":          "undirected",
		`{"nodes":[{"id":1}],"ties":[{}]}`: `the list "ties" was passed over`,
		"<graphml><graph edgedefault='undirected'><node id='1'/><edge source='1' target='1'/></graph></graphml>": "undirected",
	} {
		notes := notesOf(t, graph.New(), texts)
		require.Len(t, notes, 1, texts)
		assert.Contains(t, notes[0], want)
	}
}

func TestWhatLosesNothingIsNotNoted(t *testing.T) {
	for _, texts := range []string{
		"id,a\n1,x\n1,x\n", "id,a\n1,x\n|id,a\n1,x\n", "id,a,b\n1,x,\n1,,y\n", "from,to,label\n1,2,\n", `{"from":1,"to":2}|id` + "\n1\n2\n",
	} {
		assert.Empty(t, notesOf(t, graph.New(), texts), texts)
	}
}

func TestASecondImportOfEdgesWithoutIDsIsNoted(t *testing.T) {
	g := graph.New()
	assert.Empty(t, notesOf(t, g, "1 2\n1 2\n"))
	assert.Empty(t, notesOf(t, g, "2 1\n"))
	assert.Equal(t, list("a: the graph already had an edge like that of line 2; edges without IDs are always added, so a second import doubles them"),
		notesOf(t, g, "2 2\n1 2\n"))
}
