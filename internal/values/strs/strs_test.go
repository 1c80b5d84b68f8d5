package strs_test

import (
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/internal/values/strs"
)

func FuzzTemplate(f *testing.F) {
	for _, seed := range []string{"", "a %{b} %{_}", "%%{a}%{b}", "%{", "%{}", "%{%{a}}"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, template string) {
		texts, names := strs.Template(template)
		require.Len(t, texts, len(names)+1)
		joined := texts[0]
		for i, name := range names {
			assert.NotContains(t, name, "}")
			joined += "%{" + name + "}" + texts[i+1]
		}
		assert.Equal(t, template, joined)
	})
}

func FuzzSubstring(f *testing.F) {
	for at := range int64(12) {
		f.Add("a😀é", at-6)
	}
	f.Fuzz(func(t *testing.T, s string, at int64) {
		head, tail := strs.Substring(s, 0, at), strs.Substring(s, at, int64(len(s)))
		assert.Equal(t, s, head+tail)
		assert.Equal(t, utf8.ValidString(s), utf8.ValidString(head) && utf8.ValidString(tail))
	})
}
