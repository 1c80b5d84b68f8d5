package cli_test

import (
	"context"
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAMistypedPathCreatesNothing(t *testing.T) {
	inFolder(t, "reads", "g.V()\ng.E()\n")
	before := contents(t)
	for _, args := range [][]string{
		{"query", "g.V().count()"}, {"query", "--index", "name", "g.V()"}, {"query", "--file", "reads"}, {"query", "--lang", "eql", "get a"},
		{"query", "--lang", "agdb", selectNode}, {"info"}, {"check"}, {"backup", "copy"}, {"export", "--format", "dot", "out"},
	} {
		assert.Equal(t, outcome{1, "", "wend: there is no database at typo: it does not exist, and only a write creates one\n"},
			wend(t, append(args, "--db", "typo")...), args)
	}
	o := feed(t, "g.V()\n", "query", "--db", "typo", "--file", "-")
	assert.Equal(t, 1, o.status)
	assert.Contains(t, o.stderr, "there is no database at typo")
	assert.Contains(t, fails(t, "query", "--db", "typo", "g.V(); g.otu()"), "there is no database at typo")
	assert.Contains(t, fails(t, "query", "--db", "typo", "g.addV().otu()"), "unknown step")
	assert.Equal(t, before, contents(t))
}

func TestAScriptMayReadBeforeItCreatesTheDatabase(t *testing.T) {
	const script = "g.V().count()\ng.addV().property('name','Ada').count()\n"
	inFolder(t, "script", script)
	assert.Equal(t, "0\n1\n", ok(t, "query", "--db", "a", "--index", "name", "--file", "script"))
	assert.Equal(t, outcome{stdout: "0\n1\n"}, feed(t, script, "query", "--db", "b", "--file", "-"))
	assert.Regexp(t, `(?s)^nodes: +1\n.*indexes: +name\n`, ok(t, "info", "--db", "a"))
	assert.Equal(t, "Ada\n", ok(t, "query", "--db", "b", "g.V().values('name')"))
}

func TestEachResultComesAfterItsCommitAndBeforeTheNextRead(t *testing.T) {
	inFolder(t)
	writer := converse(t.Context(), t, "query", "--db", "db", "--file", "-", "--format", "json", "--lang", "agdb")
	for _, count := range []string{"1\n", "2\n"} {
		assert.Contains(t, writer.ask(insertNode), `"result":1`)
		assert.Equal(t, count, ok(t, "query", "--db", "db", "g.V().count()"))
	}
	assert.Contains(t, fails(t, "query", "--db", "db", "g.addV()"), "in use")
	assert.Equal(t, "ok: 2 nodes and 0 edges\n", ok(t, "check", "--db", "db"))
	assert.Equal(t, "copied 2 nodes and 0 edges to copy\n", ok(t, "backup", "--db", "db", "copy"))
	assert.Equal(t, 0, writer.end())
	assert.Equal(t, "5\n5\n", ok(t, "query", "--db", "copy", "g.V().values('k')"))
}

func TestAReaderBlocksNoWriterAndCatchesUpWhenItWrites(t *testing.T) {
	inFolder(t)
	ok(t, "query", "--db", "db", "g.addV()")
	c := converse(t.Context(), t, "query", "--db", "db", "--file", "-")
	assert.Equal(t, "1", c.ask("g.V().count()"))
	ok(t, "query", "--db", "db", "g.addV()")
	assert.Equal(t, "1", c.ask("g.addV().count()"))
	assert.Equal(t, "3", c.ask("g.V().count()"))
	assert.Equal(t, 0, c.end())
}

func TestLoadSampleAndIndexAreSaved(t *testing.T) {
	inFolder(t, "n.csv", nodesCSV)
	const query = "g.V().has('name', within('Ada','Buri')).values('name')"
	assert.Equal(t, "Ada\nBuri\n", ok(t, "query", "--db", "db", "--sample", "norse", "--load", "n.csv", "--index", "name", "--index", "name", query))
	before := contents(t)
	assert.Equal(t, "Ada\nBuri\n", ok(t, "query", "--db", "db", "--index", "name", query))
	assert.Contains(t, fails(t, "query", "--db", "db", "--sample", "norse", query), "only an empty database")
	assert.Equal(t, before, contents(t))
}

func TestImport(t *testing.T) {
	inFolder(t, "n.csv", nodesCSV, "e.csv", edgesCSV, "bad.csv", edgesCSV+"4,1,99,knows\n")
	before := contents(t)
	assert.Contains(t, fails(t, "import", "--db", "db", "--index", "name", "n.csv", "bad.csv"), "bad.csv: line 3, column 3")
	assert.Equal(t, before, contents(t), "a failed first import leaves no database")

	assert.Equal(t, "added 2 nodes and 0 edges\n", ok(t, "import", "--db", "db", "n.csv"))
	before = contents(t)
	fails(t, "import", "--db", "db", "bad.csv")
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	assert.Equal(t, 1, converse(ctx, t, "import", "--db", "db", "e.csv").end())
	assert.Equal(t, before, contents(t))

	o := wend(t, "import", "--db", "db", "--skip-bad", "bad.csv", "n.csv")
	assert.Equal(t, "added 0 nodes and 1 edge, updated 2 elements, skipped 1 bad row\n", o.stdout)
	assert.Regexp(t, `^wend: skipped: bad.csv: line 3.*\n$`, o.stderr)
	assert.Equal(t, 0, o.status)
}

func TestFlagsSettleWhatIsAmbiguous(t *testing.T) {
	inFolder(t, "n.txt", "~id|city|zip|size:Double|day:Date\n1|\x93\x8c\x8b\x9e|1234|1,234|01/02/2024\n")
	o := wend(t, "query", "--load", "n.txt", "--format", "json", "--input-format", "csv", "--encoding", "shift_jis", "--delimiter", "|",
		"--decimal", ",", "--dates", "dmy", "--type", "zip=string", "g.V().values()")
	assert.Equal(t, `["東京","1234",1.234,"2024-02-01T00:00:00Z"]`+"\n", o.stdout, o.stderr)
	assert.Contains(t, fails(t, "query", "--load", "n.txt", "--encoding", "shift_jis", "--max-record", "8", "g.V()"), "--max-record")
}

func TestExport(t *testing.T) {
	inFolder(t, "n.csv", nodesCSV, "e.csv", edgesCSV)
	ok(t, "import", "--db", "db", "n.csv", "e.csv")
	for _, format := range []string{"csv", "graphml", "graphson", "elias"} {
		assert.Empty(t, ok(t, "export", "--db", "db", "--format", format, format))
		assert.Equal(t, "41\n", wend(t, "query", "--load", format, "g.V().has('name','Ada').out('knows').values('age')").stdout, format)
	}
	assert.Contains(t, ok(t, "export", "--load", "graphml", "--format", "dot", "-"), "Ada")

	assert.Contains(t, fails(t, "export", "--sample", "norse", "--format", "csv", "norse"), "--lossy")
	assert.NoDirExists(t, "norse")
	ok(t, "export", "--sample", "norse", "--format", "csv", "--lossy", "norse")
	assert.FileExists(t, "norse/edges.csv")

	for _, own := range []string{"./db", "db-log"} {
		assert.Contains(t, fails(t, "export", "--db", "db", "--format", "dot", own), "wend database")
	}
	ok(t, "check", "--db", "db")
}

func TestDamageIsReportedAndLeftAlone(t *testing.T) {
	inFolder(t, "notes", "my notes, which are not a database\n")
	ok(t, "query", "--db", "db", "--sample", "norse", "g.addV()")
	ok(t, "backup", "--db", "db", "copy")
	damaged := []byte(contents(t)["copy"])
	damaged[len(damaged)/2] ^= 1
	require.NoError(t, os.WriteFile("copy", damaged, 0o600))

	before := contents(t)
	assert.Contains(t, fails(t, "check", "--db", "copy"), "damaged")
	assert.Contains(t, fails(t, "query", "--db", "notes", "g.addV()"), "not a wend database")
	assert.Contains(t, fails(t, "backup", "--db", "db", "notes"), "not an earlier backup")
	assert.Equal(t, before, contents(t))
}
