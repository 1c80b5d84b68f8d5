package jsontree

import (
	"encoding/json"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/internal/base/text"
	"github.com/wendgraph/wend/internal/values/jsontext"
	"github.com/wendgraph/wend/persist/internal/load"
)

func (n Node) plain() any {
	switch n.Kind {
	case Array:
		items := []any{}
		for _, item := range n.Items {
			items = append(items, item.plain())
		}
		return items
	case Object:
		members := map[string]any{}
		for _, item := range n.Items {
			members[item.Name] = n.Get(item.Name).plain()
		}
		return members
	}
	return [...]any{Null: nil, Bool: n.Text == "true", Number: json.Number(n.Text), String: n.Text}[n.Kind]
}

// What encoding/json accepts must mean the same here.
func FuzzAgreesWithTheStandardLibrary(f *testing.F) {
	for _, seed := range []string{`{"a":[1,-2.5e3,true,null],"a":{}}`, `"\ud83d\ude00\u00e9\n\/"`, `9007199254740993`, `[1,]`, `"\ud83d"`, "\r\n[\t]"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, input string) {
		source := &load.Source{Reader: text.NewReader(strings.NewReader(input), "utf-8")}
		got, err := NewParser(source, 1<<20).Value()
		if !json.Valid([]byte(input)) || !utf8.ValidString(input) || len(input) > maxDepth {
			return
		}
		if err != nil { // encoding/json puts U+FFFD in its place
			require.ErrorContains(t, err, "half of a character")
			return
		}
		var want any
		decoder := json.NewDecoder(strings.NewReader(input))
		decoder.UseNumber()
		require.NoError(t, decoder.Decode(&want))
		require.Equal(t, want, got.plain())

		var back string
		require.NoError(t, json.Unmarshal(jsontext.AppendMinimal(nil, got.Text), &back))
		require.Equal(t, got.Text, back)
	})
}
