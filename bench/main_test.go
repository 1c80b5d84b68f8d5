package main

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/bench/internal/peer"
	"github.com/wendgraph/wend/bench/internal/report"
	"github.com/wendgraph/wend/bench/internal/social"
	"github.com/wendgraph/wend/bench/internal/workload"
	"github.com/wendgraph/wend/internal/test/corpus"
)

// tiny runs the command on the smallest graph, without peers and with as few runs as it can.
func tiny(t *testing.T, args ...string) (status int, r report.Report, log string) {
	var out, errs strings.Builder
	base := []string{"-size", fmt.Sprint(workload.MinPeople), "-time", "1ns", "-peers", "none", "-temp", t.TempDir(), "-json", "-"}
	status = run(t.Context(), append(base, args...), &out, &errs)
	if out.Len() > 0 {
		require.NoError(t, json.Unmarshal([]byte(out.String()), &r))
	}
	return status, r, errs.String()
}

func requireMeasured(t *testing.T, rows int, args ...string) {
	status, r, log := tiny(t, args...)
	require.Zero(t, status, log)
	require.Len(t, r.Rows, rows)
	for _, row := range r.Rows {
		assert.Positive(t, row.Value, row.Name)
	}
}

func write(t *testing.T, path, content string) string {
	require.NoError(t, os.WriteFile(path, []byte(content), 0o644))
	return path
}

func TestEveryWorkloadOnS(t *testing.T) {
	onS := slices.DeleteFunc(workload.All(), func(w workload.Workload) bool { return w.AirRoutes || w.LDBC || w.Standard })
	requireMeasured(t, len(onS), "-growth")
}

func TestEveryWorkloadOnA(t *testing.T) {
	requireMeasured(t, 11, "-air-routes", corpus.Path(t, "data", "air-routes"), "-run", `[AE]\d(/same)?`)
}

func TestIGraphAgreesOnTheAlgorithms(t *testing.T) {
	if _, err := peer.Prepare(t.Context(), peer.IGraph, "", io.Discard); err != nil {
		t.Skip(err)
	}
	status, r, log := tiny(t, "-peers", "igraph", "-run", `algo/\w+`)
	require.Zero(t, status, log)
	require.Len(t, r.Rows, 7)
	for _, row := range r.Rows {
		assert.Positive(t, row.Against[0].Value, row.Name)
	}
}

func TestAnAnswerOtherThanThePublishedOneFails(t *testing.T) {
	folder := t.TempDir()
	write(t, filepath.Join(folder, "nodes.csv"), "~id,~label,code:string\n1,airport,AUS\n2,airport,WLG\n")
	write(t, filepath.Join(folder, "edges.csv"), "~id,~from,~to,~label\n3,1,2,route\n")
	status, _, log := tiny(t, "-air-routes", folder, "-run", "A5")
	assert.Equal(t, 1, status)
	assert.Contains(t, log, "A5: floor: wrong answer: got 2, but the published answer is 4")
}

func TestQueriesOfAFile(t *testing.T) {
	path := write(t, filepath.Join(t.TempDir(), "queries.jsonl"), `{"query":"g.V(2,1).values('name')","result":["p1","p2"]}
{"query":"g.V(2,1).values('name')","ordered":true,"result":["p1","p2"]}
{"query":"g.V(1).project('n','f').by(values('name').fold()).by(constant(0.5))","result":[{"f":0.5,"n":["p1"]}]}
{"query":"g.V().count()","result":[4999]}

{"query":"g.V().drop()"}
{"query":"g.V().count()"}
`)
	status, r, _ := tiny(t, "-queries", path)
	assert.Equal(t, 1, status)
	failed := map[string]bool{}
	for _, row := range r.Rows {
		failed[row.Name] = row.Error != ""
	}
	assert.Equal(t, map[string]bool{"1": false, "2": true, "3": false, "4": true, "6": true, "7 (not checked)": false}, failed)
}

func TestWrongUsage(t *testing.T) {
	for args, message := range map[string]string{
		"-run S9":         "nothing to run",
		"-run (":          "-run: error parsing regexp",
		"-run A1":         "-air-routes must give",
		"-size 10":        "-size must be at least 5000",
		"-peers neo":      `"neo" is none of`,
		"-markdown -":     "the same place",
		"S1":              "choose workloads with -run",
		"-queries go.mod": "go.mod:1: ",
	} {
		status, _, log := tiny(t, strings.Fields(args)...)
		assert.Equal(t, 2, status, args)
		assert.Contains(t, log, message)
	}
}

// BenchmarkWorkloads runs the load and the queries on the standard graphs, each on wend and on the floor.
func BenchmarkWorkloads(b *testing.B) {
	bench := &workload.Bench{People: social.Standard, Scratch: b.TempDir()}
	defer func() { require.NoError(b, bench.Close()) }()
	for _, w := range workload.All() {
		if w.Tasks == nil {
			continue
		}
		b.Run(w.Name, func(b *testing.B) {
			if w.AirRoutes {
				bench.AirRoutes = corpus.Path(b, "data", "air-routes")
			}
			tasks, err := w.Tasks(b.Context(), bench)
			require.NoError(b, err)
			for _, task := range tasks {
				b.Run(task.Name, func(b *testing.B) {
					b.ReportAllocs()
					for ctx := b.Context(); b.Loop(); {
						if task.Before != nil {
							b.StopTimer()
							require.NoError(b, task.Before(ctx))
							b.StartTimer()
						}
						if err := task.Run(ctx); err != nil {
							b.Fatal(err)
						}
					}
					require.NoError(b, task.Check())
				})
			}
		})
	}
}
