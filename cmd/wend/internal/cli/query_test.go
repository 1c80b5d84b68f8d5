package cli_test

import (
	"context"
	"encoding/json"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"github.com/wendgraph/wend/internal/test/corpus"
)

func TestAirRoutes(t *testing.T) {
	assert.Equal(t, "2781\n", ok(t, "query", "--load", corpus.Path(t, "data/air-routes/edges.csv"), "--load", corpus.Path(t, "data/air-routes/nodes.csv"),
		"--index", "code", "g.V().has('code','AUS').out('route').out('route').out('route').dedup().count()"))
}

func TestEachLanguageInEachFormat(t *testing.T) {
	inFolder(t, "n.csv", nodesCSV, "e.csv", edgesCSV)
	const keys = `{"SelectValues":{"keys":[{"String":"name"}],"ids":{"Ids":[{"Id":1}]}}}`
	for _, c := range []struct{ lang, format, query, want string }{
		{"gremlin", "json", "g.E()", `[{"id":3,"label":"knows","from":1,"to":2}]` + "\n"},
		{"gremlin", "table", "g.V(1)", "id  label   name  age\n--  ------  ----  ---\n 1  person  Ada    36\n"},
		{"gremlin", "csv", "g.V()", "id,label,name,age\n1,person,Ada,36\n2,person,Bo,41\n"},
		{"eql", "json", "get person where age > 40 show name as Who", `{"labels":["Who"],"rows":[["Bo"]]}` + "\n"},
		{"eql", "json", "get person where age > 50 show name as Who", `{"labels":["Who"],"rows":[]}` + "\n"},
		{"eql", "table", "get person show name as Who", "Who\n---\nAda\nBo\n"},
		{"eql", "csv", "get person show name as Who, age as Age", "Who,Age\nAda,36\nBo,41\n"},
		{"agdb", "json", keys, `{"result":1,"elements":[{"id":1,"from":null,"to":null,"values":[{"key":{"String":"name"},"value":{"String":"Ada"}}]}]}` + "\n"},
		{"agdb", "csv", "[" + keys + `,{"Remove":{"Ids":[{"Id":2}]}}]`, "id,name\n1,Ada\n\nresult\n-1\n"},
	} {
		assert.Equal(t, c.want, ok(t, "query", "--load", "e.csv", "--load", "n.csv", "--lang", c.lang, "--format", c.format, c.query), c)
	}
	assert.Regexp(t, `(?s)^digraph.*Ada.*Bo.*->.*knows`, ok(t, "query", "--load", ".", "--format", "dot", "g.E()"))
	assert.Regexp(t, `(?s)^digraph.*Ada`, ok(t, "query", "--load", ".", "--format", "dot", "--lang", "agdb", keys))
	assert.Contains(t, fails(t, "query", "--load", ".", "--format", "dot", "--lang", "eql", "get person"), "no nodes or edges to draw")
}

func TestErrorsNameTheirPlaceInTheFile(t *testing.T) {
	inFolder(t, "q.gremlin", "g.inject(1)\n\n// why\ng.V()\n  .otu()\ng.inject(2); g.V().otu()\ng.V().next()\ng.inject(3)\n",
		"q.json", insertNode+"\n\n{\"Remove\":\n 3}\n"+`{"SelectKeys":`+"\n"+`{"Ids":[{"Id":9}]}}`, "q.eql", "get god\n  show name\nget god\n where > 1\n")

	assert.Equal(t, outcome{1, "1\n", "wend: q.gremlin: line 5, column 4: unknown step otu(); did you mean out()?\n  .otu()\n   ^\n"},
		wend(t, "query", "--file", "q.gremlin"))

	o := wend(t, "query", "--file", "q.gremlin", "--keep-going", "--format", "json", "--timing")
	assert.Equal(t, 1, o.status)
	assert.Regexp(t, `^\[1\]\n{"error":"q.gremlin: line 5, column 4: .*"}\n\[2\]\n{"error":"q.gremlin: line 6, column 20: .*"}\n{"error":"q.gremlin: line 7\b.*"}\n\[3\]\n$`, o.stdout)
	assert.Regexp(t, `^(?:(?s:.*?)time: \d+\.\d{3} ms\n){6}$`, o.stderr)

	assert.Regexp(t, `^wend: q.json: line 4, column 2: .*\nwend: q.json: line 5: .*9.*\n$`, fails(t, "query", "--lang", "agdb", "--file", "q.json", "--keep-going"))
	assert.Contains(t, fails(t, "query", "--lang", "eql", "--sample", "norse", "--file", "q.eql"), "q.eql: line 4, column 8: ")
}

func TestAFailureInJSONIsOneLineAndNoRows(t *testing.T) {
	inFolder(t)
	for _, args := range [][]string{
		{"--sample", "norse", "--max-memory", "64k", "g.V().repeat(both()).times(9).path()"},
		{"--load", "absent.csv", "g.V()"}, {"--file", "absent"}, {"--db", "absent", "g.V()"},
		{""}, {"// nothing"}, {"--lang", "eql", ""}, {"--lang", "agdb", "{"},
	} {
		o := wend(t, append([]string{"query", "--format", "json"}, args...)...)
		var line map[string]string
		require.NoError(t, json.Unmarshal([]byte(o.stdout), &line), args)
		assert.NotEmpty(t, line["error"], args)
		assert.Equal(t, 1, o.status, args)
	}
}

func TestControlCharactersInErrorsAreVisible(t *testing.T) {
	inFolder(t)
	for _, args := range [][]string{
		{"query", "--load", "\x1b[2J", "g.V()"}, {"query", "g.V('\x1b[2J').otu()"}, {"query", "--\x1b[2J"}, {"\x1b[2J"},
		{"query", "--lang", "agdb", `{"SelectKeys":{"Ids":[{"Alias":"\u001b[2J"}]}}`},
	} {
		complaint := wend(t, args...).stderr
		assert.NotContains(t, complaint, "\x1b")
		assert.Contains(t, complaint, `\x1b[2J`)
	}
}

func TestQueryFilesAsPeopleSaveThem(t *testing.T) {
	const script = "g.inject('é')\n  .count()\ng.inject('é')\n"
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(script)
	require.NoError(t, err)
	for _, saved := range []string{
		"\uFEFF" + script, utf16, strings.ReplaceAll(script, "\n", "\r\n"), strings.ReplaceAll(script, "\n", "\r"), strings.ReplaceAll(script, "é", "\xe9"),
	} {
		inFolder(t, "q", saved)
		assert.Equal(t, "1\né\n", ok(t, "query", "--file", "q"), "%q", saved)
		assert.Equal(t, outcome{stdout: "1\né\n"}, feed(t, saved, "query", "--file", "-"), "%q", saved)
	}
}

func TestALeadingDotContinuesAStatementWhereverReadsEnd(t *testing.T) {
	const statements = 5000
	script := strings.Repeat("g.inject(7)\r\n  .count()\r\n", statements)
	inFolder(t, "q", script)
	want := strings.Repeat("1\n", statements)
	assert.Equal(t, want, ok(t, "query", "--file", "q"))
	assert.Equal(t, outcome{stdout: want}, feed(t, script, "query", "--file", "-"))
}

func TestParams(t *testing.T) {
	assert.Equal(t, `["x') y=",[1,2.5]]`+"\n", ok(t, "query", "--format", "json", "--param", `a="x') y="`, "--param", "b=[1,2.5]", "g.inject(a, b)"))
	assert.Equal(t, "N\nThor\n", ok(t, "query", "--sample", "norse", "--lang", "eql", "--format", "csv", "--param", "who='Thor'", "get god where name = @who show name as N"))
}

func TestLimits(t *testing.T) {
	for complaint, args := range map[string][]string{
		"--timeout 20ms":   {"--timeout", "20ms", endless},
		"budget of 1 MiB":  {"--max-memory", "1MiB", "g.V().repeat(both()).times(12).path().fold()"},
		"more than 3 deep": {"--max-nesting", "3", "g.V().not(not(not(not(out()))))"},
		"longer than 4":    {"--max-query", "4", "g.V().count()"},
		"--max-created":    {"--max-created", "2", "--lang", "agdb", strings.Replace(insertNode, `"count":1`, `"count":3`, 1)},
	} {
		assert.Contains(t, fails(t, append([]string{"query", "--sample", "norse"}, args...)...), complaint)
	}
	o := wend(t, "query", "--sample", "norse", "--timeout", "300ms", "--keep-going", endless+"; g.inject(1)")
	assert.Equal(t, "1\n", o.stdout, "each statement has its own time")
}

func TestAWriteWhoseResultCannotBePrintedIsNotCommitted(t *testing.T) {
	o := wend(t, "query", "--keep-going", "g.addV().repeat(fold()).times(10001); g.V().count()")
	assert.Contains(t, o.stderr, "nested more than 10000 deep")
	assert.Equal(t, "0\n", o.stdout)
}

func TestTheEndOfTheContextEndsAWaitForInput(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	c := converse(ctx, t, "query", "--file", "-", "--keep-going")
	assert.Equal(t, "1", c.ask("g.inject(1)"))
	cancel()
	rest, err := io.ReadAll(c.output)
	require.NoError(t, err)
	assert.Empty(t, rest)
	assert.Equal(t, 1, <-c.status)
}

func TestWrongUsage(t *testing.T) {
	inFolder(t)
	for _, line := range []string{
		"qeury", "query", "query a b", "query --file f g", "query --nope g", "query --lang sql g", "query --format xml g", "query --sample greek g",
		"query --timeout 5 g", "query --timeout -1s g", "query --db= g", "query --db a --db b g", "query --param x g", "query --param x=Bo g",
		"query --param x=1).inject(2 g", "query --max-memory lots g", "query --max-memory 0 g", "query --max-nesting 99999 g",
		"import f", "import --db d", "import --db d --encoding klingon f", "import --db d --delimiter ab f", "import --db d --decimal ; f",
		"import --db d --dates myd f", "import --db d --type zip f", "export --db d out", "export --format dot out", "export --db d --format dot",
		"export --db d --sample norse --format dot out", "export --db d --format csv -", "info", "check --db d extra", "backup --db d",
		"shell extra", "version extra", "completion", "completion csh",
	} {
		o := wend(t, strings.Fields(line)...)
		assert.Equal(t, 2, o.status, line)
		assert.Empty(t, o.stdout, line)
		assert.Regexp(t, `^wend: .+\nSee 'wend.* --help'.\n$`, o.stderr, line)
	}
	assert.Empty(t, contents(t))
}

func TestEveryHelpHasAnExample(t *testing.T) {
	for _, command := range []string{"", "query", "import", "export", "shell", "info", "check", "backup", "version", "completion", "completion zsh"} {
		assert.Regexp(t, `Examples:\n.*wend `+command, ok(t, append(strings.Fields(command), "--help")...))
	}
	assert.Regexp(t, `^wend \S+\n$`, ok(t, "version"))
	assert.Contains(t, ok(t, "completion", "bash"), "__start_wend")
}
