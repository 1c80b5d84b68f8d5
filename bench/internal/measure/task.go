package measure

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"time"
)

// ErrWrong means that a task gave another answer than the one it must.
var ErrWrong = errors.New("wrong answer")

// A Task is something to time.
type Task struct {
	Name string
	// Run is what is timed.
	Run func(context.Context) error
	// Remote takes the place of Run for work in another process, which does a number of runs and times them itself.
	Remote func(ctx context.Context, runs int) (time.Duration, error)
	// Before, if set, comes before each run and is not timed.
	Before func(context.Context) error
	// Answer describes the result of the latest run. It is not timed.
	Answer func() (Answer, error)
	// Want is what Answer must give.
	Want Answer
	// Units, if set, is the number of operations in a run, and the figures are then for one.
	Units int
	// MaxRuns, if set, bounds the runs of a task that changes its own data.
	MaxRuns int
}

// Of returns the task that calls run, and whose answer describes what run returned.
func Of[T any](run func(context.Context) (T, error), describe func(T) Answer) Task {
	var latest struct {
		result T
		_      [128]byte // so that tasks on two cores do not write to one cache line
	}
	return Task{
		Run: func(ctx context.Context) (err error) {
			latest.result, err = run(ctx)
			return err
		},
		Answer: func() (Answer, error) { return describe(latest.result), nil },
	}
}

// Expect returns the task with a name and the answer that it must give.
func (t Task) Expect(name string, want Answer) Task {
	t.Name, t.Want = name, want
	return t
}

// Check fails with [ErrWrong] unless the latest run gave the wanted answer.
func (t Task) Check() error {
	got, err := t.Answer()
	if err == nil && got != t.Want {
		return fmt.Errorf("%w: got %v, want %v (every row is compared)", ErrWrong, got, t.Want)
	}
	return err
}

// A sample is the cost of a group of runs.
type sample struct {
	elapsed       time.Duration
	allocs, bytes uint64
}

func (t Task) sample(ctx context.Context, runs int, limit time.Duration) (s sample, err error) {
	if t.Remote != nil {
		s.elapsed, err = t.Remote(ctx, runs)
		return s, err
	}
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	_ = ctx.Done() // its first call allocates
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	start := time.Now()
	for i := 0; i < runs && err == nil; i++ {
		err = t.Run(ctx)
	}
	s.elapsed = time.Since(start)
	runtime.ReadMemStats(&after)
	s.allocs, s.bytes = after.Mallocs-before.Mallocs, after.TotalAlloc-before.TotalAlloc
	return s, err
}

// LiveHeap returns the bytes of heap that are in use after collecting the garbage.
func LiveHeap() int64 {
	runtime.GC()
	runtime.GC() // pools keep their contents through one collection
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}
