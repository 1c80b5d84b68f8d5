package statement_test

import (
	"errors"
	"io"
	"iter"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/internal/base/limit"
	"github.com/wendgraph/wend/internal/syntax/statement"
)

func splitEQL(r io.Reader, maxLength int) (all []statement.Statement, err error) {
	for s, err := range statement.SplitEQL(r, maxLength) {
		if err != nil {
			return all, err
		}
		all = append(all, s)
	}
	return all, nil
}

// A trickle is text in memory that is read a byte at a time.
type trickle struct{ *strings.Reader }

func (r trickle) Read(p []byte) (int, error) { return r.Reader.Read(p[:1]) }

var eqlStreams = map[string][]string{
	"get a\r\n\r\n# note\r\n  LOOKUP group\r\n'k'": {"get a", "LOOKUP group\r\n'k'"},
	"get a\n\n# why\n where x\n + 1\nshow y\n":     {"get a\n\n# why\n where x\n + 1\nshow y"},
	"get a where x in [\nb\nc]\nget\ngroup\n":      {"get a where x in [\nb\nc]", "get\ngroup"},
	"get a show b,\nc\nnonsense\nget a":            {"get a show b,\nc", "nonsense", "get a"},
	"get a where (\nget b where x = 'y\nget c":     {"get a where (", "get b where x = 'y", "get c"},
	"get a where x = r'\nget b\n\n#' or y\nget c":  {"get a where x = r'\nget b\n\n#' or y", "get c"},
	"\uFEFFget a where x = @from\nnonsense # (\nb": {"get a where x = @from", "nonsense # (", "b"},
	" \n# nothing\n": nil,
}

func TestSplitEQL(t *testing.T) {
	for input, want := range eqlStreams {
		all, err := splitEQL(strings.NewReader(input), 0)
		require.NoError(t, err)
		var texts []string
		for _, s := range all {
			texts = append(texts, s.Text)
		}
		assert.Equal(t, want, texts)
	}
	all, err := splitEQL(strings.NewReader("\n\t get a\nshow b\nget c"), 0)
	require.NoError(t, err)
	assert.Equal(t, []statement.Statement{{Text: "get a\nshow b", Line: 2, Column: 3}, {Text: "get c", Line: 4, Column: 1}}, all)
}

func TestSplitEQLDoesNotWaitForAWriterThatWaits(t *testing.T) {
	r, w := io.Pipe()
	next, stop := iter.Pull2(statement.SplitEQL(r, 0))
	defer stop()
	defer w.Close()
	go func() {
		_, _ = io.WriteString(w, "get a where\n")
		_, _ = io.WriteString(w, "x\n")
	}()
	s, err, _ := next()
	require.NoError(t, err)
	assert.Equal(t, "get a where\nx", s.Text)
}

func TestSplitEQLStopsAtAnError(t *testing.T) {
	for _, long := range []string{"get b\nshow c, d", "get " + strings.Repeat("b", 1<<20)} {
		all, err := splitEQL(strings.NewReader("get a\n"+long+"\nget c"), 10)
		require.ErrorIs(t, err, limit.ErrExceeded)
		assert.ErrorContains(t, err, "line 2")
		assert.Len(t, all, 1)
	}
	broken := errors.New("broken")
	all, err := splitEQL(io.MultiReader(strings.NewReader("get a where x = 1"), iotest.ErrReader(broken)), 0)
	require.ErrorIs(t, err, broken)
	assert.Empty(t, all)
}

func TestCompleteEQL(t *testing.T) {
	for text, want := range map[string]bool{
		"": true, "get group": true, "get a traverse :::": true, "get a where x = null": true, "get a where x = 'y": true,
		"get a where\n\nx": true, "get a where (\nget b": true,
		"get": false, "lookup a": false, "get a where": false, "get a where x +": false, "get a show x, # y": false,
		"get a where (x": false, "get a where x = r'y": false,
	} {
		assert.Equal(t, want, statement.CompleteEQL(text), text)
	}
}

func FuzzSplitEQL(f *testing.F) {
	for input := range eqlStreams {
		f.Add(input)
	}
	f.Fuzz(func(t *testing.T, input string) {
		whole, err := splitEQL(strings.NewReader(input), 0)
		require.NoError(t, err)
		byBytes, err := splitEQL(trickle{strings.NewReader(input)}, 0)
		require.NoError(t, err)
		require.Equal(t, whole, byBytes)
		for _, s := range whole {
			var found bool
			_, input, found = strings.Cut(input, s.Text)
			require.True(t, found, "%q is not next in the input", s.Text)
		}
	})
}
