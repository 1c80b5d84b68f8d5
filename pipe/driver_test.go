package pipe_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/pipe"
)

// A counting stage gives 1, 2, 3 and so on without end, and records how many it was asked for each time.
type counting struct {
	pipe.Input
	run   *pipe.Run
	out   *pipe.Batch
	last  int64
	wants *[]int
}

func naturals(wants *[]int) pipe.Pipe {
	return pipe.New("naturals", func(run *pipe.Run) pipe.Stage { return &counting{run: run, out: run.NewBatch(), wants: wants} })
}

func (c *counting) Next(want int) (*pipe.Batch, pipe.Demand) {
	*c.wants = append(*c.wants, want)
	c.out.Reset()
	for range c.run.Room(want) {
		c.last++
		c.out.Add(c.run.Spawn(graph.Int64(c.last)))
	}
	return c.out, pipe.More
}

func (c *counting) Reset() { c.last = 0 }

func above(n int64) pipe.Test {
	return pipe.Is(pipe.Expr{}, fmt.Sprint("above ", n), func(v graph.Value) bool { return v.Int() > n })
}

// results runs a plan to its end, and returns its results with spaces between.
func results(t *testing.T, plan *pipe.Plan, g *graph.Graph, limits pipe.Limits) (string, error) {
	var rows []string
	cursor := plan.Open(t.Context(), g, limits)
	for cursor.Next() {
		rows = append(rows, cursor.Value().String())
	}
	return strings.Join(rows, " "), cursor.Err()
}

func mustRun(t *testing.T, limits pipe.Limits, pipes ...pipe.Pipe) string {
	t.Helper()
	rows, err := results(t, pipe.NewPlan(pipes, pipe.Options{}), graph.New(), limits)
	require.NoError(t, err)
	return rows
}

func TestPullsDoubleUpToTheBatchSize(t *testing.T) {
	var wants []int
	assert.Equal(t, "21", mustRun(t, pipe.Limits{BatchSize: 8}, naturals(&wants), pipe.Filter(above(20)), pipe.Range(0, 1)))
	assert.Equal(t, []int{1, 2, 4, 8, 8}, wants)
}

func TestDoublingDoesNotCompound(t *testing.T) {
	var wants []int
	all := pipe.Filter(above(0))
	assert.Equal(t, "1", mustRun(t, pipe.Limits{}, naturals(&wants), all, all, all, pipe.Range(0, 1)))
	assert.Equal(t, []int{1}, wants)
}

func TestABarrierAsksForAllThatALimitLetsThrough(t *testing.T) {
	var wants []int
	assert.Equal(t, "5", mustRun(t, pipe.Limits{}, naturals(&wants), pipe.Range(2, 7), pipe.Reduce(pipe.Count())))
	assert.Equal(t, []int{7}, wants)
}

func TestAStageWithOutputDoesNotSayDone(t *testing.T) {
	var demands []pipe.Demand
	for _, p := range []pipe.Pipe{pipe.Identity(), pipe.Barrier(), pipe.Range(0, 5), pipe.Unbulk(), &pipe.Repeat{Times: 1}} {
		watched := pipe.New("watched", func(run *pipe.Run) pipe.Stage { return watcher{run.Start([]pipe.Pipe{p}), &demands} })
		assert.Equal(t, "null", mustRun(t, pipe.Limits{}, watched))
	}
	assert.Equal(t, []pipe.Demand{pipe.More, pipe.More, pipe.More, pipe.More, pipe.More}, demands)
}

// A watcher records the demands that come with batches, and says Done in their place, as older stages do.
type watcher struct {
	pipe.Stage
	demands *[]pipe.Demand
}

func (w watcher) Next(want int) (*pipe.Batch, pipe.Demand) {
	out, demand := w.Stage.Next(want)
	if out == nil {
		return nil, demand
	}
	*w.demands = append(*w.demands, demand)
	return out, pipe.Done
}

func TestAnErrorNamesTheInnermostPipeAndEndsTheResults(t *testing.T) {
	tooLarge := errors.New("too large")
	fussy := pipe.Each("fussy", func(run *pipe.Run) func(pipe.Gremlin) (pipe.Gremlin, bool) {
		return func(g pipe.Gremlin) (pipe.Gremlin, bool) {
			if g.Value.Int() > 2 {
				run.Fail(tooLarge)
			}
			return g, true
		}
	})
	plan := pipe.NewPlan([]pipe.Pipe{naturals(new([]int)), pipe.Local([]pipe.Pipe{fussy})}, pipe.Options{Stepwise: true})
	rows, err := results(t, plan, graph.New(), pipe.Limits{})
	assert.Equal(t, "1 2", rows)
	assert.ErrorIs(t, err, tooLarge)
	assert.EqualError(t, err, "fussy: too large")
}

func TestAnEndlessRunCanBeStopped(t *testing.T) {
	endless := pipe.NewPlan([]pipe.Pipe{naturals(new([]int)), pipe.Barrier()}, pipe.Options{})
	_, err := results(t, endless, graph.New(), pipe.Limits{Memory: 1 << 20})
	assert.ErrorIs(t, err, pipe.ErrLimit)

	ctx, cancel := context.WithCancel(t.Context())
	cancelling := pipe.Transform("cancel", func(*pipe.Run) func(*pipe.Batch) { return func(*pipe.Batch) { cancel() } })
	cursor := pipe.NewPlan([]pipe.Pipe{naturals(new([]int)), cancelling, pipe.Reduce(pipe.Count())}, pipe.Options{}).Open(ctx, graph.New(), pipe.Limits{})
	assert.False(t, cursor.Next())
	assert.ErrorIs(t, cursor.Err(), context.Canceled)
}

func TestAPlanStartsAfreshAfterARunThatWasCutShort(t *testing.T) {
	plan := pipe.NewPlan([]pipe.Pipe{naturals(new([]int)), pipe.Dedup(pipe.Expr{}), pipe.Range(0, 3)}, pipe.Options{})
	for range 3 {
		cursor := plan.Open(t.Context(), graph.New(), pipe.Limits{})
		require.True(t, cursor.Next())
		assert.Equal(t, int64(1), cursor.Value().Int())
		cursor.Close()
	}
}
