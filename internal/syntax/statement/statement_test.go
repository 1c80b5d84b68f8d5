package statement

import (
	"errors"
	"io"
	"iter"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/internal/base/limit"
)

func collect(r io.Reader, maxLength int) (all []Statement, _ error) {
	for statement, err := range Split(r, maxLength) {
		if err != nil {
			return all, err
		}
		all = append(all, statement)
	}
	return all, nil
}

var splits = map[string][]Statement{
	"":                             nil,
	" \n// only\n/* comments */;;": nil,
	"g.V()\n\n  g.E()":             {{"g.V()", 1, 1}, {"g.E()", 3, 3}},
	"\uFEFFg.V()\r\ng.E()\r\n":     {{"g.V()", 1, 1}, {"g.E()", 2, 1}},
	"\uFEFF// note\ng.V()":         {{"g.V()", 2, 1}},
	"g.V('é'); g.E(); // x\n":      {{"g.V('é')", 1, 1}, {"g.E()", 1, 11}},
	"g.V(). // it's\n\nout()\ng":   {{"g.V(). // it's\n\nout()", 1, 1}, {"g", 4, 1}},
	"g.V()\n// (\n\n .out()\ng":    {{"g.V()\n// (\n\n .out()", 1, 1}, {"g", 5, 1}},
	"g.V([1,\n2], {;\n})\ng":       {{"g.V([1,\n2], {;\n})", 1, 1}, {"g", 4, 1}},
	"g.V(')//\\'\n', \"'\")\ng":    {{"g.V(')//\\'\n', \"'\")", 1, 1}, {"g", 3, 1}},
	"g /*/ ( **/\n/* \n */ g":      {{"g", 1, 1}, {"g", 3, 5}},
	"g.V())\n/x\n/":                {{"g.V())", 1, 1}, {"/x", 2, 1}, {"/", 3, 1}},
	"g.V('open\ng.E()":             {{"g.V('open\ng.E()", 1, 1}},
}

func TestSplit(t *testing.T) {
	for text, want := range splits {
		got, err := collect(strings.NewReader(text), 0)
		require.NoError(t, err, text)
		assert.Equal(t, want, got, text)
	}
}

func TestLeadingDotAtTheEndOfARead(t *testing.T) {
	first := "g.V()" + strings.Repeat(" ", chunkSize-len("g.V()\n")) + "\n"
	want := []Statement{{first + ".out()", 1, 1}}

	path := filepath.Join(t.TempDir(), "queries")
	require.NoError(t, os.WriteFile(path, []byte(first+".out()\n"), 0o600))
	file, err := os.Open(path)
	require.NoError(t, err)
	defer file.Close()
	got, err := collect(file, 0)
	require.NoError(t, err)
	assert.Equal(t, want, got)

	synctest.Test(t, func(t *testing.T) {
		got, err := collect(io.MultiReader(strings.NewReader(first), strings.NewReader(".out()\n")), 0)
		require.NoError(t, err)
		assert.Equal(t, want, got)
	})
}

// If Split waited for more input here, synctest would report a deadlock.
func TestAWriterThatWaitsGetsItsStatement(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r, w := io.Pipe()
		defer w.Close()
		next, stop := iter.Pull2(Split(r, 0))
		defer stop()
		for _, text := range []string{"g.V()", "g.V()\n.out()", "g.V('" + strings.Repeat("x", bulkSize) + "')", "g.E()"} {
			go func() { _, _ = io.WriteString(w, text+"\n") }()
			statement, err, _ := next()
			require.NoError(t, err)
			assert.Equal(t, text, statement.Text)
		}
	})
}

func TestSplitErrors(t *testing.T) {
	got, err := collect(strings.NewReader("g.V() // a long comment\ng.V(12)"), 5)
	assert.Equal(t, []Statement{{"g.V()", 1, 1}}, got)
	require.ErrorIs(t, err, limit.ErrExceeded)
	assert.ErrorContains(t, err, "line 2")

	got, err = collect(strings.NewReader("g.V()\ng.E() /* .limit(1)\n"), 0)
	assert.Equal(t, []Statement{{"g.V()", 1, 1}}, got)
	assert.EqualError(t, err, "line 2: this comment is never closed")

	broken := errors.New("broken")
	got, err = collect(io.MultiReader(strings.NewReader("g.V().drop()"), iotest.ErrReader(broken)), 0)
	assert.Empty(t, got, "a statement cut short must not run")
	assert.ErrorIs(t, err, broken)
}

func TestComplete(t *testing.T) {
	for text, want := range map[string]bool{
		"": true, "// (": true, "g.V()": true, "g.V();": true, "g.V('(') // (": true, "g.V())": true,
		"g.V(": false, "g.V().": false, "g.V(). // x": false, "g.V('a)": false, "g /*": false, "g; g.V([": false, "'": false,
	} {
		assert.Equal(t, want, Complete(text), text)
	}
}

func FuzzSplit(f *testing.F) {
	for text := range splits {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		all, _ := collect(strings.NewReader(text), 0)
		lines := strings.SplitAfter(text, "\n")
		for _, statement := range all {
			require.NotEmpty(t, statement.Text)
			require.Contains(t, strings.Join(lines[statement.Line-1:], ""), statement.Text)
		}
	})
}
