package cli_test

import (
	"io"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/cmd/wend/internal/cli"
)

// onRead is an empty input that calls a function when it is reached.
type onRead func()

func (f onRead) Read([]byte) (int, error) {
	f()
	return 0, io.EOF
}

func TestAFailedCheckpointIsAWarning(t *testing.T) {
	inFolder(t)
	large := "g.addV().property('text','" + strings.Repeat("x", 300_000) + "').count()\n"
	blockCheckpoints := onRead(func() { assert.NoError(t, os.MkdirAll("db-tmp~/full", 0o700)) })
	stdin := io.MultiReader(strings.NewReader(large+large), blockCheckpoints, strings.NewReader(large+large))
	var stderr strings.Builder
	require.Equal(t, 0, cli.Run(t.Context(), []string{"query", "--db", "db", "--file", "-"}, stdin, io.Discard, &stderr), stderr.String())
	assert.Regexp(t, "^wend: warning: close db: every commit is saved, but the checkpoint failed: .*\n$", stderr.String())
	assert.Equal(t, "4\n", ok(t, "query", "--db", "db", "g.V().count()"))
}

func TestNoCommandWritesOverTheDatabase(t *testing.T) {
	inFolder(t)
	ok(t, "query", "--db", "real", "g.addV()")
	if err := os.Symlink("real", "link"); err != nil {
		t.Skip(err)
	}
	before := contents(t)
	for _, own := range []string{"real", "link", "real-log", "real-lock", "real-tmp~"} {
		assert.Contains(t, fails(t, "export", "--db", "link", "--format", "dot", own), "database")
		assert.Contains(t, fails(t, "backup", "--db", "link", own), "database")
		assert.Contains(t, fails(t, "query", "--db", "link", "g.io('"+own+"').with(IO.writer, IO.graphml).write()"), "belongs to a wend database")
	}
	assert.Equal(t, before, contents(t))
}
