package workload

import (
	"context"
	"runtime/debug"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/bench/internal/measure"
	"github.com/wendgraph/wend/bench/internal/report"
)

// The most that a cost may grow on a graph ten times the size.
const (
	scanGrowth  = 15
	pointGrowth = 2
)

// A taskOn makes a task for one graph.
type taskOn func(context.Context, *Bench, *dataset) (measure.Task, error)

func scaleWorkloads() []Workload {
	workloads := []Workload{
		scaled("load", "load", scanGrowth, func(_ context.Context, _ *Bench, d *dataset) (measure.Task, error) {
			return onFreshMemory(d.opening(d.load)), nil
		}),
		onS(report.Growth, "growth/scale/heap", "live heap at ten times S", measureScaledHeap),
	}
	for _, name := range []string{"S3", "S4", "S5", "S6", "S8"} {
		workloads = append(workloads, scaled(name, "a scan", scanGrowth, queryOn(name)))
	}
	// These touch as many elements at any size, which S2 does not.
	for _, name := range []string{"S1", "S7", "G4", "G8", "G9"} {
		workloads = append(workloads, scaled(name, "point queries", pointGrowth, queryOn(name)))
	}
	return append(workloads,
		scaled("commit", "a one-node commit in memory", pointGrowth, commitsOn(inMemory)),
		scaled("file-commit", "a one-node commit to a file, without fsync,", pointGrowth, commitsOn(onFile(wend.NoSync()))),
	)
}

// onFreshMemory makes each run get its pages from the system, as a new process does. Otherwise a small load
// would reuse those that a large one has paid for.
func onFreshMemory(task measure.Task) measure.Task {
	before := task.Before
	task.Before = func(ctx context.Context) error {
		defer debug.FreeOSMemory()
		return before(ctx)
	}
	return task
}

func queryOn(name string) taskOn {
	return func(ctx context.Context, _ *Bench, d *dataset) (measure.Task, error) {
		return named(name).on(ctx, d, d.db)
	}
}

func commitsOn(makeCopy copier) taskOn {
	return func(ctx context.Context, b *Bench, d *dataset) (measure.Task, error) {
		db, err := b.copyOf(ctx, d, makeCopy)
		return commits(db, 200), err
	}
}

func scaled(name, what string, maxRatio float64, task taskOn) Workload {
	return onS(report.Growth, "growth/scale/"+name, what+" at ten times S", func(ctx context.Context, b *Bench, d *dataset, row *report.Row) error {
		ten, err := b.dataset(ctx, graphTenS)
		if err != nil {
			return err
		}
		large, err := task(ctx, b, ten)
		if err != nil {
			return err
		}
		small, err := task(ctx, b, d)
		if err != nil {
			return err
		}
		return b.race(ctx, row, large, rival{"S", small, maxRatio})
	})
}

func measureScaledHeap(ctx context.Context, b *Bench, d *dataset, row *report.Row) error {
	ten, err := b.dataset(ctx, graphTenS)
	if err != nil {
		return err
	}
	small, err := d.heap(ctx)
	if err != nil {
		return err
	}
	large, err := ten.heap(ctx)
	if err == nil {
		sizes(row, large, "S", small, scanGrowth)
	}
	return err
}
