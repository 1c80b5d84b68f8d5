package workload

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/bench/internal/measure"
	"github.com/wendgraph/wend/bench/internal/report"
	"github.com/wendgraph/wend/graph"
)

const (
	twoReaders     = 1.7 // the least throughput of two readers, over that of one
	writerSlowdown = 2   // the most that a reader's median latency may grow beside a writer
)

func readerWorkloads() []Workload {
	return []Workload{
		throughput("S2", "S2", 2000, 1/twoReaders, queryOn("S2")),
		throughput("S7", "S7", 100_000, 1/twoReaders, queryOn("S7")),
		throughput("floor", "the floor of S6, which shows what the machine allows", 100, 0, floorOn("S6")),
		latency("median", "median", 0.5, writerSlowdown),
		latency("p99", "99th percentile", 0.99, 0),
		latency("worst", "longest", 1, 0),
	}
}

// throughput compares two readers with one. perRun queries must take long enough to hide the start of a goroutine.
func throughput(name, what string, perRun int, maxRatio float64, task taskOn) Workload {
	return onS(report.Growth, "growth/readers/"+name, "time per query of two readers that run "+what,
		func(ctx context.Context, b *Bench, d *dataset, row *report.Row) error {
			var readers [2]measure.Task
			for i := range readers {
				var err error
				if readers[i], err = task(ctx, b, d); err != nil {
					return err
				}
			}
			return b.race(ctx, row, together(perRun, readers[:]), rival{"one reader", together(perRun, readers[:1]), maxRatio})
		})
}

func floorOn(name string) taskOn {
	return func(ctx context.Context, _ *Bench, d *dataset) (measure.Task, error) {
		task, err := named(name).on(ctx, d, d.db)
		return named(name).floor(d.flat).Expect("floor", task.Want), err
	}
}

// together returns the task in which readers, each on a goroutine of its own, share some runs. They take them
// a lot at a time, so that none waits idle for another whose core is slower.
func together(runs int, readers []measure.Task) measure.Task {
	const lots = 100
	task := readers[0]
	task.Units = runs
	task.Run = func(ctx context.Context) error {
		var group sync.WaitGroup
		var taken atomic.Int32
		failures := make([]error, len(readers))
		for i, reader := range readers {
			group.Go(func() {
				ctx, cancel := context.WithCancel(ctx) // as each request of a server has its own
				defer cancel()
				var err error
				for lot := i; err == nil && lot < lots; lot = len(readers) + int(taken.Add(1)) - 1 {
					for n := 0; n < runs/lots && err == nil; n++ {
						err = reader.Run(ctx)
					}
				}
				failures[i] = err
			})
		}
		group.Wait()
		return errors.Join(failures...)
	}
	task.Answer = func() (measure.Answer, error) {
		for _, reader := range readers[1:] {
			if err := reader.Check(); err != nil {
				return measure.Answer{}, err
			}
		}
		return readers[0].Answer()
	}
	return task
}

// latency compares a quantile of the times of single runs of S2 beside a writer and without one, in turns.
func latency(name, what string, quantile, maxRatio float64) Workload {
	const turns = 10
	return onS(report.Growth, "growth/writer/"+name, what+" time of S2 beside a busy writer",
		func(ctx context.Context, b *Bench, d *dataset, row *report.Row) error {
			db, err := b.copyOf(ctx, d, inMemory)
			if err != nil {
				return err
			}
			reader, err := named("S2").on(ctx, d, db)
			var alone, beside []float64
			commits, turn := 0, b.Clock.Budget/turns
			for i := 0; i < turns && err == nil; i++ {
				if err = timeEach(ctx, reader, turn, &alone); err == nil {
					stop := keepWriting(ctx, db, &commits)
					err = errors.Join(timeEach(ctx, reader, turn, &beside), stop())
				}
			}
			if err != nil {
				return err
			}
			row.What += fmt.Sprintf(", which made %d commits", commits)
			row.Unit, row.Value, row.Runs, row.Answer = report.Nanoseconds, measure.Quantile(beside, quantile), len(beside), reader.Want.String()
			row.Compare(report.Comparison{Name: "no writer", Value: measure.Quantile(alone, quantile), Runs: len(alone), MaxRatio: maxRatio})
			return nil
		})
}

// timeEach runs and checks a task for a while, and appends the time of each run.
func timeEach(ctx context.Context, task measure.Task, while time.Duration, times *[]float64) error {
	for end := time.Now().Add(while); ; {
		start := time.Now()
		if err := task.Run(ctx); err != nil {
			return err
		}
		*times = append(*times, float64(time.Since(start)))
		if err := task.Check(); err != nil || start.After(end) {
			return err
		}
	}
}

// keepWriting returns once a writer is at work, which goes on until it is stopped.
func keepWriting(ctx context.Context, db *wend.DB, commits *int) (stop func() error) {
	working, quit, done := make(chan struct{}), make(chan struct{}), make(chan error, 1)
	go func() {
		err := visit(ctx, db, commits)
		for close(working); err == nil; err = visit(ctx, db, commits) {
			select {
			case <-quit:
				done <- nil
				return
			default:
			}
		}
		done <- err
	}()
	<-working
	return func() error {
		close(quit)
		return <-done
	}
}

// visit adds a person whom person 1000 follows, and deletes that person in a second commit.
// This changes the edges that S2 starts from, but not its answer.
func visit(ctx context.Context, db *wend.DB, commits *int) error {
	var id graph.Value
	err := db.Update(ctx, func(tx *wend.Tx) error {
		visitor, err := tx.Graph().AddNode(graph.NodeSpec{Props: []graph.Pair{{Key: graph.String("name"), Value: graph.String("visitor")}}})
		if err != nil {
			return err
		}
		host, _ := tx.Graph().Node(graph.Int64(1000))
		id = visitor.ID()
		_, err = tx.Graph().Connect(host, "follows", visitor)
		return err
	})
	if err != nil {
		return err
	}
	*commits += 2
	return db.Update(ctx, func(tx *wend.Tx) error {
		visitor, _ := tx.Graph().Node(id)
		return visitor.Delete()
	})
}
