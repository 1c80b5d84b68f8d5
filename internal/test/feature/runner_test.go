package feature_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/internal/test/feature"
)

// run tries a query on the modern graph. In the lines that follow it, a semicolon stands for a line break.
func run(t *testing.T, runner *feature.Runner, query, lines string) error {
	t.Helper()
	text := "Feature: f\nScenario: s\nGiven the modern graph\nAnd the traversal of\n\"\"\"\n" + query + "\n\"\"\"\n"
	scenarios, err := feature.Parse("f", strings.NewReader(text+strings.ReplaceAll(lines, ";", "\n")+"\n"))
	require.NoError(t, err)
	require.Len(t, scenarios, 1)
	return runner.Run(t.Context(), scenarios[0])
}

func TestRowsMustHaveTheRightTypeAndValue(t *testing.T) {
	runner := newRunner(t)
	for query, rows := range map[string][]string{ // the first row is right
		"g.inject(1)":                  {"d[1].i", "d[1].l", "d[1].s", "d[1].b", "d[1].d", "d[1].n", "d[2].i", "1", "d[1]", "d[1].x"},
		"g.inject(0.5d)":               {"d[0.5000000000000001].d", "d[0.50000000001].d", "d[0.5].f", "d[0.5].m", "d[NaN]"},
		"g.inject(NaN)":                {"d[NaN]", "d[Infinity]", "d[0].d"},
		"g.inject(null)":               {"null", "str[null]", "false"},
		"g.inject(' a')":               {"str[ a]", "a"},
		"g.inject([1,2])":              {"l[d[1].i,d[2].i]", "l[d[2].i,d[1].i]", "s[d[1].i,d[2].i]", "p[d[1].i,d[2].i]", "l[d[1].i]", "l[d[1].i,d[2].l]"},
		"g.inject({1,2})":              {"s[d[2].i,d[1].i]", "l[d[1].i,d[2].i]", "s[d[1].i]"},
		"g.inject([a:1,b:[2.5d]])":     {`m[{"b":[2.5],"a":1}]`, `m[{"a":1}]`, `m[{"a":"d[1].l","b":[2.5]}]`, `m[{"a":1,"b":[2.5]]`},
		"g.inject([(T.id):1])":         {`m[{"t[id]":1}]`, `m[{"id":1}]`},
		"g.V().has('name','lop')":      {"v[lop]", "v[josh]", "v[nobody]", "v[lop].id", "v[lop].other", "lop"},
		"g.V(1).outE('created')":       {"e[marko-created->lop]", "e[josh-created->lop]", "e[marko-knows->lop]"},
		"g.V(1).out('created').path()": {"p[v[marko],v[lop]]", "p[v[lop],v[marko]]", "l[v[marko],v[lop]]"},
	} {
		for i, row := range rows {
			err := run(t, runner, query, "When iterated to list;Then the result should be unordered;|result|;|"+row+"|")
			assert.Equal(t, i == 0, err == nil, "%s as %s: %v", query, row, err)
		}
	}
}

func TestChecksRejectWrongAnswers(t *testing.T) {
	const (
		letters  = "g.inject('a','b','a')"
		broken   = "g.inject(1).out()"
		tree     = "g.V(1).out('knows').tree().by('name')"
		subgraph = "g.V(1).outE('created').subgraph('s').cap('s')"
		next     = "When iterated next;Then the result should "
		be       = "When iterated to list;Then the result should "
		raise    = "When iterated to list;Then the traversal will raise an error"
	)
	runner := newRunner(t)
	for _, c := range []struct {
		query, right string
		wrong        []string
	}{
		{letters, be + "be ordered;|r|;|a|;|b|;|a|", []string{be + "be ordered;|r|;|a|;|a|;|b|", be + "be ordered;|r|;|a|;|b|", be + "be ordered"}},
		{letters, be + "be unordered;|r|;|a|;|a|;|b|", []string{be + "be unordered;|r|;|a|;|b|;|b|", be + "be unordered;|r|;|a|;|b|", be + "be unordered;|r|;|a|;|b|;|a|;|a|"}},
		{letters, be + "be of;|r|;|a|;|b|;|c|", []string{be + "be of;|r|;|a|;|c|"}},
		{letters, be + "have a count of 3", []string{be + "have a count of 2", be + "be empty", raise, be + "be splendid", "When iterated to list", "Then the result should be empty"}},
		{"g.inject([b:1,a:2]).order(local).by(keys)", be + `be unordered;|r|;|m[{"a":2,"b":1}]|`, []string{be + `be unordered;|r|;|m[{"b":1,"a":2}]|`}},
		{letters + ".fold()", "When iterated next;Then the result should have a count of 3", []string{be + "have a count of 3"}},
		{letters, `When iterated next;Then the graph should return 6 for count of "g.V()"`, []string{`When iterated next;Then the graph should return 1 for count of "g.V()"`}},
		{tree, next + `be a tree with a structure of;""";|--marko;   |--josh;   |--vadas;"""`, []string{
			next + `be a tree with a structure of;""";|--marko;   |--josh;"""`,
			next + `be a tree with a structure of;""";|--marko;   |--josh;      |--vadas;"""`,
			next + `be a tree with a structure of;""";|--marko;   |--josh;   |--vadas;?;"""`,
		}},
		{subgraph, next + "be a subgraph with the following;|vertices|;|v[marko]|;|v[lop]|", []string{
			next + "be a subgraph with the following;|vertices|;|v[marko]|",
			next + "be a subgraph with the following;|edges|;|e[josh-created->lop]|",
			next + "be a subgraph with the following;|edges|",
			next + "be a subgraph with the following;|things|",
		}},
		{broken, raise + ` with message containing text of "A VERTEX"`, []string{raise + ` with message containing text of "an edge"`, be + "be empty", `When iterated next;Then the graph should return 6 for count of "g.V()"`}},
	} {
		assert.NoError(t, run(t, runner, c.query, c.right), c.right)
		for _, wrong := range c.wrong {
			assert.Error(t, run(t, runner, c.query, wrong), wrong)
		}
	}
	assert.Error(t, run(t, runner, "g.V().noSuchThing()", raise))
	assert.ErrorContains(t, run(t, runner, "g.addV()", be+"have a count of 1"), "changed a graph that others share")
}
