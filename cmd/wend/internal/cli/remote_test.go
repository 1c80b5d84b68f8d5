package cli_test

import (
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	library "github.com/wendgraph/wend"
	"github.com/wendgraph/wend/server"
)

// emptyServer returns the URL of a server whose login is in the environment.
func emptyServer(t *testing.T) string {
	t.Setenv("WEND_USER", "ada")
	t.Setenv("WEND_PASSWORD", "secret")
	web := httptest.NewServer(server.New(library.OpenMemory(), server.Options{
		Authenticate: func(user, password string) bool { return user == "ada" && password == "secret" },
	}))
	t.Cleanup(web.Close)
	return "ws" + strings.TrimPrefix(web.URL, "http") + "/gremlin"
}

func TestAServerGivesTheSameOutput(t *testing.T) {
	inFolder(t, "nodes.csv", nodesCSV, "edges.csv", edgesCSV)
	url := emptyServer(t)
	ok(t, "import", "--db", "a.wend", "nodes.csv", "edges.csv")
	assert.Equal(t, "copied 2 nodes and 1 edge\n", ok(t, "copy", "--db", "a.wend", url))
	assert.Contains(t, fails(t, "copy", "--db", "a.wend", url), "not empty")

	for _, query := range []string{
		"g.V()", "g.E()", "g.V().elementMap()", "g.E().elementMap()", "g.V().valueMap(true)", "g.V().outE().inV().path()",
		"g.V().properties()", "g.V().groupCount().by('name').unfold()", "g.V().out().tree().by('name')", "g.V().values('age').mean()",
		"g.V().aggregate('x').by('age').cap('x')", "g.V().has('age', gt(least)).count()", "g.V().hasLabel('none')",
		"v = g.V().has('name', 'Ada').next(); v.out().values('name')", "g.E().subgraph('s').cap('s')", "g.V().breadthFirst().id()",
	} {
		for _, format := range []string{"table", "json", "csv"} {
			flags := []string{"query", "--format", format, "--param", "least=40", query, "--db"}
			assert.Equal(t, ok(t, append(flags, "a.wend")...), ok(t, append(flags, url)...), "%s as %s", query, format)
		}
	}
	const session = "g.addV('c').property(id, 9)\n:format json\ng.V().count()\n:explain g.V()\n"
	assert.Equal(t, feed(t, session, "shell", "--db", "a.wend"), feed(t, session, "shell", "--db", url))

	assert.Contains(t, fails(t, "query", "--db", url, "g.V().limit('a')"), "line 1, column 7")
	assert.Contains(t, fails(t, "query", "--db", url, "--lang", "eql", "get person"), "only Gremlin")
	assert.Contains(t, fails(t, "query", "--db", url, "--sample", "norse", "g.V()"), "wend copy")
	for _, command := range []string{":schema", ":load nodes.csv", ":index name", ":declare unique a.b", ":undeclare index name"} {
		assert.Contains(t, feed(t, command+"\n", "shell", "--db", url).stderr, "on a server", command)
	}
	complaint := fails(t, "query", "--db", strings.Replace(url, "://", "://ada:secrets@", 1), "g.V()")
	assert.Contains(t, complaint, "401")
	assert.NotContains(t, complaint, "secret")
}

func TestCopySaysBeforehandWhatIsLost(t *testing.T) {
	inFolder(t)
	url := emptyServer(t)
	ok(t, "query", "--db", "n.wend", "--sample", "norse", "--index", "name", "g.V().count()")
	report := ok(t, "copy", "--db", "n.wend", "--dry-run")
	assert.Contains(t, report, "loss: a wide edge")
	assert.Contains(t, report, "the index on name")

	assert.Contains(t, fails(t, "copy", "--db", "n.wend", url), "--lossy")
	assert.Equal(t, "[0]\n", ok(t, "query", "--db", url, "--format", "json", "g.V().count()"))
	assert.Zero(t, wend(t, "copy", "--db", "n.wend", "--lossy", url).status)
	const parents = "g.V().out('parents').values('name').order()"
	assert.Equal(t, ok(t, "query", "--db", "n.wend", parents), ok(t, "query", "--db", url, parents))
}
