// Package measure times tasks side by side, and checks their answers as it goes.
package measure

import (
	"context"
	"fmt"
	"runtime/pprof"
	"slices"
	"time"
)

const (
	shortestGroup = time.Millisecond      // shorter runs are timed in groups, so that the clock does not count
	turn          = 20 * time.Millisecond // how long a task runs before the next has its turn
	enoughSamples = 5
	patience      = 10 // a slow task may take this many times its budget to get enough samples
)

// A Clock says how long tasks may take.
type Clock struct {
	Budget time.Duration // to spend on each task
	Limit  time.Duration // of one run
}

// A Result holds the medians for one run of a task.
type Result struct {
	Nanoseconds, Allocs, Bytes float64
	Runs                       int
}

// Compare times the tasks in turns, so that a drift in the machine's speed meets them all alike.
// The answer is checked after every timed group of runs. In a CPU profile, the runs have the task's name as the tag "task".
func (c Clock) Compare(ctx context.Context, tasks ...Task) ([]Result, error) {
	trials := make([]*trial, len(tasks))
	for i, task := range tasks {
		trials[i] = &trial{Clock: c, task: task, group: 1}
	}
	for slices.ContainsFunc(trials, (*trial).unfinished) {
		for _, t := range trials {
			for end := t.spent + turn; t.unfinished() && t.spent < end; {
				if err := t.step(ctx); err != nil {
					return nil, fmt.Errorf("%s: %w", t.task.Name, err)
				}
			}
		}
	}
	results := make([]Result, len(tasks))
	for i, t := range trials {
		results[i] = Result{Quantile(t.times, 0.5), Quantile(t.allocs, 0.5), Quantile(t.bytes, 0.5), t.runs}
	}
	return results, nil
}

// A trial is the progress of timing one task.
type trial struct {
	Clock
	task                 Task
	group, runs          int
	warm                 bool
	spent                time.Duration
	times, allocs, bytes []float64
}

func (t *trial) unfinished() bool {
	switch {
	case t.runs == 0:
		return true
	case t.task.MaxRuns > 0 && t.runs >= t.task.MaxRuns:
		return false
	case len(t.times) < enoughSamples:
		return t.spent < patience*t.Budget
	}
	return t.spent < t.Budget
}

func (t *trial) step(ctx context.Context) (err error) {
	start := time.Now()
	if err := ctx.Err(); err != nil {
		return err
	}
	if t.task.Before != nil {
		if err := t.task.Before(ctx); err != nil {
			return err
		}
	}
	var s sample
	pprof.Do(ctx, pprof.Labels("task", t.task.Name), func(ctx context.Context) { s, err = t.task.sample(ctx, t.group, t.Limit) })
	if err == nil {
		err = t.task.Check()
	}
	t.spent += time.Since(start)
	t.record(s)
	return err
}

func (t *trial) record(s sample) {
	groupable := t.task.Before == nil && t.task.MaxRuns == 0
	switch {
	case !t.warm && s.elapsed < patience*t.Budget: // the first run only warms up, unless there is no time for another
	case groupable && s.elapsed < shortestGroup:
		t.group *= 2
	default:
		units := float64(t.group * max(t.task.Units, 1))
		t.times = append(t.times, float64(s.elapsed)/units)
		t.allocs = append(t.allocs, float64(s.allocs)/units)
		t.bytes = append(t.bytes, float64(s.bytes)/units)
		t.runs += t.group
	}
	t.warm = true
}

// Quantile returns the value at a fraction of the sorted values, between the two nearest if need be.
func Quantile(values []float64, fraction float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	at := fraction * float64(len(sorted)-1)
	low := int(at)
	high := min(low+1, len(sorted)-1)
	return sorted[low] + (sorted[high]-sorted[low])*(at-float64(low))
}
