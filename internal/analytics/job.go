package analytics

import (
	"context"
	"fmt"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/wendgraph/wend/internal/base/limit"
)

// NodeBlock is how many nodes a core takes at a time, and how many are visited between two looks at the context.
const NodeBlock = 2048

// A Reporter is told that so many units of a task are done. The total is 0 if it is not known.
type Reporter func(task string, done, total int64)

type reporterKey struct{}

// WithReporter returns a context whose jobs report their progress.
func WithReporter(ctx context.Context, report Reporter) context.Context {
	return context.WithValue(ctx, reporterKey{}, report)
}

type coresKey struct{}

// WithCores returns a context whose jobs use at most so many cores.
func WithCores(ctx context.Context, cores int) context.Context {
	return context.WithValue(ctx, coresKey{}, cores)
}

// A Job is one run of an algorithm. Its methods are for the goroutine that made it, except for Err.
type Job struct {
	ctx    context.Context
	cores  int
	budget int64
	held   int64

	report Reporter
	task   string
	total  int64
	done   atomic.Int64
	ticks  uint
}

// NewJob returns a job with a memory budget, of which some bytes are held already.
func NewJob(ctx context.Context, budget, held int64) *Job {
	report, _ := ctx.Value(reporterKey{}).(Reporter)
	cores := runtime.GOMAXPROCS(0)
	if most, ok := ctx.Value(coresKey{}).(int); ok && most > 0 {
		cores = min(cores, most)
	}
	return &Job{ctx: ctx, cores: cores, budget: budget, held: held, report: report}
}

// Err returns why the context has ended, if it has.
func (j *Job) Err() error {
	if j.ctx.Err() == nil {
		return nil
	}
	return context.Cause(j.ctx)
}

// Hold counts bytes that are about to be allocated, or fails if they would pass the budget.
func (j *Job) Hold(bytes int64) error {
	if bytes > j.budget-j.held {
		return &BudgetError{Budget: j.budget}
	}
	j.held += bytes
	return nil
}

// Held returns the bytes that count against the budget.
func (j *Job) Held() int64 { return j.held }

// Release gives back bytes that were held.
func (j *Job) Release(bytes int64) { j.held -= bytes }

// holdForWorkers holds scratch memory for as many cores as the budget allows, and returns their number.
// Whether a job fits its budget thus does not depend on the machine.
func (j *Job) holdForWorkers(bytesEach int64) (int, error) {
	affordable := (j.budget - j.held) / max(bytesEach, 1)
	workers := max(min(int64(j.cores), affordable), 1)
	return int(workers), j.Hold(workers * bytesEach)
}

// A BudgetError reports that a job needs more memory than it may have.
type BudgetError struct{ Budget int64 }

func (e *BudgetError) Error() string {
	return fmt.Sprintf("%v: the algorithm needs more than its memory budget of %d bytes", e.Unwrap(), e.Budget)
}

func (e *BudgetError) Unwrap() error { return limit.ErrExceeded }

// Begin starts a task of so many units, or of an unknown number if total is 0, and holds its memory.
func (j *Job) Begin(task string, total int, bytes int64) error {
	j.task, j.total, j.ticks = task, int64(total), 0
	j.done.Store(0)
	if err := j.Hold(bytes); err != nil {
		return err
	}
	return j.advance(0)
}

// advance reports that more units are done, and looks at the context.
func (j *Job) advance(units int) error {
	done := j.done.Add(int64(units))
	if j.report != nil {
		j.report(j.task, done, j.total)
	}
	return j.Err()
}

// Tick counts one unit. It is cheap enough to call for each node.
func (j *Job) Tick() error {
	j.ticks++
	if j.ticks%NodeBlock != 0 {
		return nil
	}
	return j.advance(NodeBlock)
}

// Each calls work, on all cores, for each block of the numbers below n. Each number is a unit of the task.
func (j *Job) Each(n int, work func(from, to int)) error {
	return j.share(n, NodeBlock, j.cores, func(_, from, to int) { work(from, to) })
}

// share is Each with a size for the blocks, and with workers that are numbered so that each can have its own scratch.
// The caller's goroutine is worker 0, and the only one that reports progress.
func (j *Job) share(n, block, workers int, work func(worker, from, to int)) error {
	var taken atomic.Int64
	takeBlocks := func(worker int) {
		for j.Err() == nil {
			from := int(taken.Add(int64(block))) - block
			if from >= n {
				return
			}
			to := min(from+block, n)
			work(worker, from, to)
			done := j.done.Add(int64(to - from))
			if worker == 0 && j.report != nil {
				j.report(j.task, done, j.total)
			}
		}
	}
	var helpers sync.WaitGroup
	for worker := 1; worker < min(workers, blocks(n, block)); worker++ {
		helpers.Go(func() { takeBlocks(worker) })
	}
	takeBlocks(0)
	helpers.Wait()
	return j.Err()
}

func blocks(n, block int) int { return (n + block - 1) / block }

// perWorker makes each worker's scratch when it is first asked for, so that a small input pays for one.
func perWorker[T any](workers int, create func() *T) func(worker int) *T {
	made := make([]*T, workers)
	return func(worker int) *T {
		if made[worker] == nil {
			made[worker] = create()
		}
		return made[worker]
	}
}
