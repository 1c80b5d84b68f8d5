package plan_test

import (
	"errors"
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/guide/sample"
	"github.com/wendgraph/wend/internal/plan/pattern"
)

var update = flag.Bool("update", false, "write the plans that the queries get now into testdata")

// Each file in testdata has paragraphs of a query and, indented under it, its plan or its error. A line that
// starts with # is a comment. The graph is the Norse sample, with an index on name.
func TestPlans(t *testing.T) {
	usual := pattern.Thresholds
	t.Cleanup(func() { pattern.Thresholds = usual })
	pattern.Thresholds.Reorder = 0 // the sample is too small for any order to be worth a search
	db := wend.OpenMemory()
	require.NoError(t, db.Update(t.Context(), func(tx *wend.Tx) error {
		return errors.Join(sample.Norse(tx.Graph()), tx.Graph().CreateIndex(graph.String("name")))
	}))
	paths, err := filepath.Glob("testdata/*.txt")
	require.NoError(t, err)
	require.NotEmpty(t, paths)
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			content, err := os.ReadFile(path)
			require.NoError(t, err)
			want := strings.ReplaceAll(string(content), "\r\n", "\n")
			got := withPlans(db, want)
			if *update {
				require.NoError(t, os.WriteFile(path, []byte(got), 0o644))
				return
			}
			assert.Equal(t, want, got, "if the new plans are right, run go test ./internal/plan -update")
		})
	}
}

// withPlans returns a file with the plan of each query made anew.
func withPlans(db *wend.DB, file string) string {
	const indent = "    "
	var text strings.Builder
	for line := range strings.Lines(file) {
		if !strings.HasPrefix(line, indent) {
			text.WriteString(line)
		}
		if strings.HasPrefix(line, "g.") {
			plan, err := db.G().Parse(line).Explain()
			if err != nil {
				plan = "error: " + err.Error()
			}
			text.WriteString(indent + strings.ReplaceAll(plan, "\n", "\n"+indent) + "\n")
		}
	}
	return text.String()
}
