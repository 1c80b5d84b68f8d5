package shell

import (
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/cmd/wend/internal/database"
	"github.com/wendgraph/wend/cmd/wend/internal/lang"
	"github.com/wendgraph/wend/cmd/wend/internal/output"
	"github.com/wendgraph/wend/cmd/wend/internal/runner"
)

func testShell(t testing.TB, language string) *shell {
	db := database.New("")
	require.NoError(t, db.Write(func(db *wend.DB) error {
		return db.G().Parse(`g.addV('city').property('name',1).property("né'e",2).property('n\u001b',3).as('a').addE('near').to('a')`).Iterate(t.Context())
	}))
	return &shell{Config{Runner: &runner.Runner{DB: db, Stderr: io.Discard}}, lang.New(language, lang.Settings{})}
}

func TestCompletion(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.WriteFile("nodes.csv", nil, 0o600))
	for _, c := range []struct{ language, line, want string }{ // a bar is the cursor
		{"gremlin", "g.V().hasLa|", "g.V().hasLabel("},
		{"gremlin", "g.V('é').out('n|", `g.V('é').out('name' g.V('é').out('near' g.V('é').out('né\'e'`},
		{"gremlin", `hasLabel("c|").x`, `hasLabel("city").x`},
		{"gremlin", ":sch|", ":schema"},
		{"gremlin", ":lang e|", ":lang eql"},
		{"gremlin", ":index na|", ":index name"},
		{"gremlin", ":load no|", ":load nodes.csv"},
		{"gremlin", ":explain g.V().dedu|", ":explain g.V().dedup("},
		{"eql", "get ci|", "get city"},
		{"eql", "get city wh|", "get city where"},
		{"agdb", `{"SelectNo|`, `{"SelectNodeCount"`},
	} {
		before, after, _ := strings.Cut(c.line, "|")
		head, lines, tail := testShell(t, c.language).complete(before+after, utf8.RuneCountInString(before))
		for i := range lines {
			lines[i] = head + lines[i] + tail
		}
		assert.Equal(t, c.want, strings.Join(lines, " "))
	}
}

func TestHistoryIsPrivateAndBounded(t *testing.T) {
	h := history(filepath.Join(t.TempDir(), "history"))
	for i := range 5 {
		require.NoError(t, h.add(strconv.Itoa(i)+"\x1b"))
	}
	lines, err := h.load(2)
	require.NoError(t, err)
	assert.Equal(t, []string{`3\x1b`, `4\x1b`}, lines)
	info, err := os.Stat(string(h))
	require.NoError(t, err)
	assert.EqualValues(t, 12, info.Size())
	if runtime.GOOS != "windows" {
		assert.EqualValues(t, 0o600, info.Mode().Perm())
	}
	assert.Equal(t, []string{"g.V(). out()"}, historyLines("g.V().\n  out()"))
	assert.Equal(t, []string{"g.V(). // all", "out()"}, historyLines("g.V(). // all\n  out()"))
}

func FuzzTyping(f *testing.F) {
	for _, seed := range []string{"g.V().has('n", `:index "a b" 'c`, ":explain get ci", `{"a":[`, " :", ":\tx", `'\`} {
		f.Add(seed)
	}
	shells := []*shell{testShell(f, "gremlin"), testShell(f, "agdb"), testShell(f, "eql")}
	f.Fuzz(func(t *testing.T, line string) {
		line = string([]rune(line))
		words, _ := splitWords(line)
		for _, word := range words {
			assert.Contains(t, line, word)
		}
		for _, s := range shells {
			assert.True(t, s.isComplete(line) || !s.endsBefore(line, nil))
			if strings.Contains(strings.ToLower(line), ":load") {
				continue // it would list folders
			}
			head, candidates, _ := s.complete(line, utf8.RuneCountInString(line))
			for _, candidate := range candidates {
				assert.True(t, strings.HasPrefix(head+candidate, line), "completion only adds")
				assert.Equal(t, output.Visible(candidate), candidate)
			}
		}
	})
}
