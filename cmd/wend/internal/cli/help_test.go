package cli_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestShellHelp(t *testing.T) {
	for _, language := range []string{"gremlin", "eql", "agdb"} {
		o := feed(t, "help\nexit\nnot run", "shell", "--lang", language)
		assert.Contains(t, o.stdout, ":schema")
		assert.Equal(t, outcome{stdout: o.stdout}, o)
	}
	for entry, want := range map[string]string{
		":help repeat": "repeat([name], traversal)\n  Runs the traversal again", "help OUTE()": "outE([label...])",
		":help :load": "import files", ":help steps": "addE addV", "g.inject(7)\nquit;\ng.inject(8)": "7\n",
	} {
		o := feed(t, entry, "shell")
		assert.Contains(t, o.stdout, want)
		assert.Empty(t, o.stderr)
	}
	assert.Contains(t, feed(t, ":help nothing", "shell").stderr, "no step or command nothing")
}
