package measure

import (
	"context"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var quick = Clock{Budget: time.Millisecond, Limit: time.Minute}

func TestAnswersCompareEveryRow(t *testing.T) {
	assert.NotEqual(t, Ordered([]int64{1, 2, 3, 4}), Ordered([]int64{1, 2, 4, 3}))
	assert.NotEqual(t, Ordered([]string{"a", "b", "cd", "e"}), Ordered([]string{"a", "b", "c", "de"}))
	assert.Equal(t, Unordered([]string{"b=2", "a=1"}), Counts(map[string]int64{"a": 1, "b": 2}))
	assert.Equal(t, Ordered([]string{"7"}), Number(7))

	three := Ordered([]string{"a", "b", "c"})
	assert.True(t, three.Fits("3 rows") && three.Fits("3 rows: a, b"))
	assert.False(t, three.Fits("3") || three.Fits("3 rows: b, a") || Number(34).Fits("3"))
}

func TestAnAnswerThatGoesWrongLaterFails(t *testing.T) {
	runs := int64(0)
	task := Of(func(context.Context) (int64, error) { runs++; return runs, nil }, Number)
	_, err := Clock{Budget: time.Minute, Limit: time.Minute}.Compare(t.Context(), task.Expect("counter", Number(1)))
	require.ErrorIs(t, err, ErrWrong)
	assert.ErrorContains(t, err, "counter: wrong answer: got 2, want 1")
}

func TestShortRunsAreGrouped(t *testing.T) {
	const overhead, each = 10 * time.Microsecond, 400 * time.Nanosecond
	results, err := quick.Compare(t.Context(), Task{
		Remote: func(_ context.Context, runs int) (time.Duration, error) {
			return overhead + time.Duration(runs)*each, nil
		},
		Answer: func() (Answer, error) { return Answer{}, nil },
		Units:  4,
	})
	require.NoError(t, err)
	assert.InEpsilon(t, 100, results[0].Nanoseconds, 0.01)
}

func TestRunsHaveALimit(t *testing.T) {
	endless := Of(func(ctx context.Context) (int64, error) { <-ctx.Done(); return 0, ctx.Err() }, Number)
	_, err := Clock{Budget: time.Millisecond, Limit: time.Millisecond}.Compare(t.Context(), endless)
	assert.ErrorIs(t, err, context.DeadlineExceeded)
}

func TestQuantile(t *testing.T) {
	values := []float64{9, 1, 5, 3}
	assert.Equal(t, []float64{1, 4, 9}, []float64{Quantile(values, 0), Quantile(values, 0.5), Quantile(values, 1)})
}
