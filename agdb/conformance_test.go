package agdb_test

import (
	"bytes"
	"cmp"
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/agdb"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/test/corpus"
)

type conformanceCase struct {
	Name  string
	Steps []conformanceStep
}

type conformanceStep struct {
	Query, Result json.RawMessage
	Error         string
	Unordered     bool

	release agdb.Release
}

func conformanceCases(t *testing.T) (cases []conformanceCase) {
	for _, name := range []string{"directed.jsonl", "random.jsonl", "later.jsonl"} {
		text, err := os.ReadFile(corpus.Path(t, "conformance", "agdb", name))
		require.NoError(t, err)
		for i, line := range slices.Collect(bytes.Lines(text)) {
			if testing.Short() && i%8 != 0 {
				continue
			}
			var c conformanceCase
			require.NoError(t, json.Unmarshal(line, &c))
			cases = append(cases, c)
		}
	}
	require.NotEmpty(t, cases)
	return cases
}

// generic reads JSON without this package. A number that is no integer becomes the text of its float.
func generic(t *testing.T, text []byte) any {
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	var tree any
	require.NoError(t, decoder.Decode(&tree))
	var normalize func(any) any
	normalize = func(x any) any {
		switch x := x.(type) {
		case json.Number:
			if f, err := x.Float64(); err == nil && bytes.ContainsAny([]byte(x), ".eE") {
				return json.Number(graph.Float64(f).String())
			}
		case []any:
			for i := range x {
				x[i] = normalize(x[i])
			}
		case map[string]any:
			for key := range x {
				x[key] = normalize(x[key])
			}
		}
		return x
	}
	return normalize(tree)
}

func sortElements(tree any) {
	results, isArray := tree.([]any)
	if !isArray {
		results = []any{tree}
	}
	for _, result := range results {
		slices.SortFunc(result.(map[string]any)["elements"].([]any), func(a, b any) int {
			return cmp.Compare(a.(map[string]any)["id"].(json.Number), b.(map[string]any)["id"].(json.Number))
		})
	}
}

// particulars are the ids, aliases, keys and counts in one of agdb's messages.
var particulars = regexp.MustCompile(`'[^']*'|\(\d+\)`)

func (step conformanceStep) run(t *testing.T, db *wend.DB) {
	statement, err := agdb.NewDecoder(bytes.NewReader(step.Query), db.Limits()).Next()
	require.NoError(t, err, "%s", step.Query)
	runner := agdb.New(db).WithRelease(step.release)
	results, err := runner.Run(t.Context(), statement)
	if step.Error != "" {
		require.Error(t, err, "%s\nwant %s", step.Query, step.Error)
		if step.release == agdb.Release013 { // whose texts name other things
			return
		}
		for _, particular := range particulars.FindAllString(step.Error, -1) {
			require.ErrorContains(t, err, particular, "%s\nwant %s", step.Query, step.Error)
		}
		return
	}
	require.NoError(t, err, "%s", step.Query)
	var out bytes.Buffer
	require.NoError(t, runner.WriteResults(&out, statement, results))
	if bytes.Equal(bytes.TrimSpace(out.Bytes()), step.Result) {
		return
	}
	want, got := generic(t, step.Result), generic(t, out.Bytes())
	if step.Unordered {
		sortElements(want)
		sortElements(got)
	}
	require.Equal(t, want, got, "%s", step.Query)
}

func TestConformanceWithRelease013(t *testing.T) {
	text, err := os.ReadFile(corpus.Path(t, "conformance", "agdb-0.13", "random.jsonl"))
	require.NoError(t, err)
	require.NotEmpty(t, text)
	for line := range bytes.Lines(text) {
		var c conformanceCase
		require.NoError(t, json.Unmarshal(line, &c))
		t.Run(c.Name, func(t *testing.T) {
			db := wend.OpenMemory()
			for _, step := range c.Steps {
				step.release = agdb.Release013
				step.run(t, db)
			}
		})
	}
}

func TestConformance(t *testing.T) {
	cases := conformanceCases(t)
	for name, limits := range map[string]wend.Limits{"default": {}, "batches of one": {BatchSize: 1}} {
		t.Run(name, func(t *testing.T) {
			for _, c := range cases {
				t.Run(c.Name, func(t *testing.T) {
					db := wend.OpenMemory(wend.WithLimits(limits))
					for _, step := range c.Steps {
						step.run(t, db)
					}
					require.NoError(t, db.View(func(tx *wend.Tx) error { return tx.Graph().Check() }))
				})
			}
		})
	}
}

func TestConformanceWithReopening(t *testing.T) {
	for _, c := range conformanceCases(t) {
		t.Run(c.Name, func(t *testing.T) {
			path := filepath.Join(t.TempDir(), "case.wend")
			for steps := range slices.Chunk(c.Steps, len(c.Steps)/4+1) {
				db, err := wend.Open(path, wend.NoSync())
				require.NoError(t, err)
				for _, step := range steps {
					step.run(t, db)
				}
				require.NoError(t, db.Close())
			}
		})
	}
}

func TestConformanceJSONRoundTrips(t *testing.T) {
	for _, c := range conformanceCases(t) {
		for _, step := range c.Steps {
			var statement agdb.Statement
			roundTrip(t, step.Query, &statement)
			if step.Error == "" && statement.Array {
				roundTrip(t, step.Result, new([]agdb.Result))
			} else if step.Error == "" {
				roundTrip(t, step.Result, new(agdb.Result))
			}
		}
	}
}

func roundTrip(t *testing.T, text []byte, target any) {
	require.NoError(t, json.Unmarshal(text, target))
	again, err := json.Marshal(target)
	require.NoError(t, err)
	if !bytes.Equal(text, again) {
		require.Equal(t, generic(t, text), generic(t, again))
	}
}
