package report

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestMarkdown(t *testing.T) {
	row := Row{Section: Gremlin, Name: "Q1", What: "g.inject('a|b')", Unit: Nanoseconds, Value: 4e6, Runs: 9, Memory: &Memory{3, 2048}}
	row.Compare(Comparison{Name: "floor", Value: 1e6, Runs: 9, MaxRatio: 3})
	row.Compare(Comparison{Name: "Kuzu", Value: 2.5e10, Runs: 1, MaxRatio: 0.5})
	row.Compare(Comparison{Name: "Cayley", Missing: "too slow", MaxRatio: 1})
	var out strings.Builder
	require.NoError(t, (&Report{Rows: []Row{row}}).Markdown(&out))
	assert.Contains(t, out.String(), `
| Workload | wend | Allocs | Allocated | floor | Kuzu | Cayley | Targets | What |
| --- | --- | --- | --- | --- | --- | --- | --- | --- |
| Q1 | 4 ms | 3 | 2 KiB | 1 ms (×4) | 25 s† (×0.00016) | too slow | floor ×3 MISSED, Kuzu ×0.5 met, Cayley ×1 not judged | `+
		"`g.inject('a\\|b')` |\n\nTargets met: 1 of the 2 ")
}
