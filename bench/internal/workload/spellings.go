package workload

import (
	"context"
	_ "embed"
	"encoding/json"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/bench/internal/measure"
	"github.com/wendgraph/wend/bench/internal/report"
	"github.com/wendgraph/wend/graph"
)

// Each line of spellings.jsonl asks one question of S in several ways.
//
//go:embed spellings.jsonl
var spellingLines string

// The slowest spelling of a question may take so many times as long as the fastest, plus a little.
const (
	spellingRatio = 5
	spellingSlack = 200 * time.Microsecond
)

func spellingWorkloads() (workloads []Workload) {
	for line := range strings.Lines(spellingLines) {
		var group struct {
			Name    string
			Queries []string
		}
		if err := json.Unmarshal([]byte(line), &group); err != nil {
			panic(err)
		}
		name := "spelling/" + strings.Join(strings.FieldsFunc(group.Name, func(r rune) bool { return r == ' ' || r == ',' }), "-")
		workloads = append(workloads, Workload{Name: name, Section: report.Spellings, Standard: true, measure: func(ctx context.Context, b *Bench, row *report.Row) error {
			return b.measureSpellings(ctx, group.Queries, row)
		}})
	}
	return workloads
}

// anyRows returns the task that runs a text, whose rows may come in any order.
func anyRows(db *wend.DB, text string) measure.Task {
	t := db.G().Parse(text)
	return measure.Of(func(ctx context.Context) ([]graph.Value, error) { return wend.Collect[graph.Value](ctx, t) },
		func(values []graph.Value) measure.Answer { return measure.Unordered(rowsOf(values)) })
}

// agreeing makes tasks expect what the first of them gives.
func agreeing(ctx context.Context, tasks []measure.Task) ([]measure.Task, error) {
	if err := tasks[0].Run(ctx); err != nil {
		return nil, err
	}
	want, err := tasks[0].Answer()
	for i := range tasks {
		tasks[i] = tasks[i].Expect(fmt.Sprint("wend, way ", i+1), want)
	}
	return tasks, err
}

// measureSpellings puts the slowest spelling into the row. All must give the same rows.
func (b *Bench) measureSpellings(ctx context.Context, texts []string, row *report.Row) error {
	d, err := b.dataset(ctx, graphS)
	if err != nil {
		return err
	}
	var tasks []measure.Task
	for _, text := range texts {
		tasks = append(tasks, anyRows(d.db, text))
	}
	if tasks, err = agreeing(ctx, tasks); err != nil {
		return err
	}
	results, err := b.Clock.Compare(ctx, tasks...)
	if err != nil {
		return err
	}
	faster := func(a, b measure.Result) int { return int(a.Nanoseconds - b.Nanoseconds) }
	fastest, slowest := slices.MinFunc(results, faster), slices.MaxFunc(results, faster)
	at := slices.Index(results, slowest)
	fill(row, tasks[at], slowest)
	row.What = texts[at]
	row.Compare(comparison("fastest", fastest, spellingRatio+float64(spellingSlack)/fastest.Nanoseconds))
	return nil
}

// largeTotals are questions about all of S that take one core more than 10 ms.
var largeTotals = [][2]string{
	{"triangles", "g.V().as('a').out('follows').out('follows').out('follows').where(eq('a')).count()"},
	{"walks", "g.V().out().out().out().out().out().count()"},
	{"groups", "g.V().as('a').out('knows').where(gt('a')).by('age').groupCount().by('city').select(values).unfold().max()"},
	{"top", "g.V().order().by(out('knows').values('age').sum(),desc).by('name').limit(5).values('name')"},
	{"sum", "g.E().values('since').math('_ * _').mean()"},
	{"merging", "g.V().both().both().values('age').sum()"},
	{"effect", "g.V().out().has('age',gt(70)).aggregate('x').cap('x').count(local)"},
	// docs/performance.md says what bounds these.
	{"distinct", "g.V().both().both().dedup().count()"},
	{"keys", "g.V().groupCount().by('name').count(local)"},
	{"sort", "g.V().order().by('city').by('name').values('name').fold().tail(local,3)"},
	{"loop", "g.V().repeat(out()).times(2).emit().values('age').sum()"},
}

func coreWorkloads() (workloads []Workload) {
	for _, total := range largeTotals {
		workloads = append(workloads, Workload{Name: "cores/" + total[0], Section: report.Cores, Standard: true, what: total[1], measure: func(ctx context.Context, b *Bench, row *report.Row) error {
			return b.measureCores(ctx, total[1], row)
		}})
	}
	return workloads
}

func (b *Bench) measureCores(ctx context.Context, text string, row *report.Row) error {
	const speedUp = 1.6
	d, err := b.dataset(ctx, graphS)
	if err != nil {
		return err
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	on := func(cores int) measure.Task {
		task := anyRows(d.db, text)
		task.Before = func(context.Context) error {
			runtime.GOMAXPROCS(cores)
			return nil
		}
		return task
	}
	tasks, err := agreeing(ctx, []measure.Task{on(2), on(1)})
	if err != nil {
		return err
	}
	return b.race(ctx, row, tasks[0], rival{"one core", tasks[1], 1 / speedUp})
}
