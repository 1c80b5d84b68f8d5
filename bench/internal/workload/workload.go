// Package workload defines what the benchmark measures, and runs it.
package workload

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/wendgraph/wend/bench/internal/measure"
	"github.com/wendgraph/wend/bench/internal/report"
)

// MinPeople is the size of the smallest graph S that has everyone whom a workload names.
const MinPeople = 5000

// A Workload is one thing to measure.
type Workload struct {
	Name    string
	Section report.Section
	// AirRoutes tells that it needs graph A.
	AirRoutes bool
	// LDBC tells that it needs those graphs, and Standard that it needs S at its standard size.
	LDBC, Standard bool
	// Tasks returns wend's task and then the floor's, if there is one. It is nil unless the workload is a query or a load.
	Tasks func(context.Context, *Bench) ([]measure.Task, error)

	what string
	// measure fills in the row, which is kept even after an error.
	measure func(context.Context, *Bench, *report.Row) error
}

// All returns every workload, in the order to run them.
func All() []Workload {
	queries := func(section report.Section, list []query) (workloads []Workload) {
		for _, q := range list {
			workloads = append(workloads, q.workload(section))
		}
		return workloads
	}
	return slices.Concat(
		loadWorkloads(),
		queries(report.Gremlin, gremlinQueries), pointWorkloads(), spellingWorkloads(), coreWorkloads(), ldbcWorkloads(),
		queries(report.Agdb, agdbQueries), queries(report.EQL, eqlQueries),
		algorithmWorkloads(), storageWorkloads(), churnWorkloads(), hubWorkloads(), readerWorkloads(), scaleWorkloads(), algorithmGrowthWorkloads(),
	)
}

// Run measures workloads, and names each in the log as it starts. It goes on after one that fails, whose row has the error.
func (b *Bench) Run(ctx context.Context, workloads []Workload, log io.Writer) (rows []report.Row, err error) {
	for _, w := range workloads {
		if ctx.Err() != nil {
			return rows, errors.Join(err, context.Cause(ctx))
		}
		fmt.Fprintln(log, w.Name)
		row := report.Row{Section: w.Section, Name: w.Name, What: w.what}
		if failure := errors.Join(w.measure(ctx, b, &row), b.Release()); failure != nil {
			row.Error = failure.Error()
			err = errors.Join(err, fmt.Errorf("%s: %w", w.Name, failure))
		}
		rows = append(rows, row)
	}
	return rows, err
}

// A rival is a task to compare wend's with.
type rival struct {
	name     string
	task     measure.Task
	maxRatio float64 // the target, if not 0
}

// race times a task in turns with its rivals, and puts the figures into the row.
func (b *Bench) race(ctx context.Context, row *report.Row, task measure.Task, rivals ...rival) error {
	tasks := []measure.Task{task}
	for _, r := range rivals {
		tasks = append(tasks, r.task.Expect(r.name, r.task.Want))
	}
	results, err := b.Clock.Compare(ctx, tasks...)
	if err != nil {
		return err
	}
	fill(row, task, results[0])
	for i, r := range rivals {
		row.Compare(comparison(r.name, results[i+1], r.maxRatio))
	}
	return nil
}

func fill(row *report.Row, task measure.Task, result measure.Result) {
	row.Unit, row.Value, row.Runs = report.Nanoseconds, result.Nanoseconds, result.Runs
	row.Memory, row.Answer = &report.Memory{Allocs: result.Allocs, Bytes: result.Bytes}, task.Want.String()
}

func comparison(name string, result measure.Result, maxRatio float64) report.Comparison {
	return report.Comparison{Name: name, Value: result.Nanoseconds, Runs: result.Runs, MaxRatio: maxRatio}
}

// sizes puts an amount of memory or disk into the row, beside the one that it is compared with.
func sizes(row *report.Row, bytes int64, name string, other int64, maxRatio float64) {
	row.Unit, row.Value = report.Bytes, float64(bytes)
	row.Compare(report.Comparison{Name: name, Value: float64(other), MaxRatio: maxRatio})
}
