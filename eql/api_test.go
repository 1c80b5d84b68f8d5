package eql_test

import (
	"context"
	"fmt"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/eql"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/pipe"
)

func TestParametersStayValues(t *testing.T) {
	db := studio(t)
	with := func(query string, x any) []string { return lines(t, db, query, map[string]any{"x": x}) }
	assert.Equal(t, []string{"bob"}, with("get Person where nick = @x show key", "name"))
	assert.Empty(t, with("get Person where name = @x show key", "val:Ada"))
	assert.Empty(t, with("get Person where name = @x show key", `x" or true or "`))
	assert.Equal(t, []string{"ada", "cy"}, with("get Person where age in @x show key", []int{36, 41}))
	assert.Equal(t, []string{"cy"}, with(`lookup Person "ada", cy where nick = @x show key`, nil))
	assert.Equal(t, []string{"cy", "7"}, with("lookup Person @x show key", []any{"cy", 7}))
	assert.Empty(t, with("lookup Person @x show key", []string{}))
	assert.Len(t, with("get @x", "City"), 3)
	assert.Len(t, with("get Person from group @x", "night shift"), 3)
	assert.Equal(t, []string{"1"}, with(`lookup Person "ada" show @count(1, :Knows::, "name = @x")`, "Bob"))

	for query, x := range map[string]any{"get @x": 5, "lookup Person @x": nil, "get Person where @x": func() {}} {
		_, err := eql.Run(t.Context(), db, query, map[string]any{"x": x})
		assert.ErrorAs(t, err, new(*eql.SyntaxError), query)
	}
}

// endless has far more rows than could ever be read.
var endless = "get Person " + strings.Repeat("traverse ::: ", 40) + strings.Repeat("end ", 40) + "show key, 41:n:key"

func TestRowsStream(t *testing.T) {
	db := studio(t, wend.WithLimits(wend.Limits{Memory: 1 << 20}))
	rows, err := eql.Query(t.Context(), db, endless+" with filtering(isnotnull key)")
	require.NoError(t, err)
	var first, last string
	require.ErrorContains(t, rows.Scan(&first, &last), "call Next")
	for range 20_000 {
		require.True(t, rows.Next())
	}
	require.NoError(t, rows.Scan(&first, &last))
	assert.Equal(t, "ada", first)
	assert.Equal(t, last, rows.Row()[1].Text())
	require.ErrorContains(t, rows.Scan(&first), "1 targets for 2 columns")
	require.ErrorContains(t, rows.Scan(new(int), &last), "column 1 (Person Key)")
	rows.Close()
	assert.False(t, rows.Next())
	assert.NoError(t, rows.Err())
}

func TestTheMemoryBudgetEndsAQuery(t *testing.T) {
	db := studio(t, wend.WithLimits(wend.Limits{Memory: 1 << 20}))
	_, err := eql.Run(t.Context(), db, endless)
	require.ErrorIs(t, err, pipe.ErrLimit)
	rows, err := eql.Query(t.Context(), db, endless+" with ordering(ascending key)")
	require.NoError(t, err)
	assert.False(t, rows.Next())
	require.ErrorIs(t, rows.Err(), pipe.ErrLimit)
	_, err = eql.Run(t.Context(), db, "get Person where age in ["+strings.Repeat("1,", 10_000)+"1]")
	require.ErrorIs(t, err, pipe.ErrLimit)
}

// nestedCounts returns a condition of @count within @count, quoted so that the text grows slowly.
func nestedCounts(depth int) string {
	condition, quote := "true", strings.NewReplacer(`\`, `\x5c`, `"`, `\x22`)
	for range depth {
		condition = `@count(:::, "` + quote.Replace(condition) + `") >= 0`
	}
	return condition
}

func TestTheContextEndsAQuery(t *testing.T) {
	db := studio(t)
	for _, query := range []string{
		endless + " with filtering(unique key)",
		endless + " with filtering(uniquecount key)",
		strings.Replace(endless, "end", "where false end", 1),
		"get Person where " + nestedCounts(30),
	} {
		ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
		_, err := eql.Run(ctx, db, query)
		cancel()
		assert.ErrorIs(t, err, context.DeadlineExceeded)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, query := range []string{"get Person", "get Person where " + strings.Repeat("age or ", 10_000) + ")"} {
		_, err := eql.Run(ctx, db, query)
		assert.ErrorIs(t, err, context.Canceled)
	}
}

func deepQueries(depth int) map[string]string {
	repeat := func(s string) string { return strings.Repeat(s, depth) }
	return map[string]string{
		"brackets":    "where " + repeat("(") + "1" + repeat(")"),
		"lists":       "where " + repeat("[") + repeat("]"),
		"nots":        "where " + repeat("not ") + "age",
		"signs":       "where " + repeat("-") + "age",
		"sums":        "where " + repeat("age+") + "1",
		"comparisons": "where " + repeat("age=") + "1",
		"conditions":  "where " + repeat("age and (") + "1" + repeat(")"),
		"quoted":      `where @count(:::, "` + repeat("not ") + `age")`,
		"nested":      repeat("traverse :none:: "),
		"siblings":    repeat("traverse :none:: end "),
		"filters":     "with " + repeat("filtering(unique key) "),
	}
}

func TestNestingIsLimited(t *testing.T) {
	db := studio(t)
	for name, clauses := range deepQueries(200_000) {
		_, err := eql.Run(t.Context(), db, "get Person "+clauses)
		assert.ErrorIs(t, err, pipe.ErrLimit, name)
	}
	shallow := studio(t, wend.WithLimits(wend.Limits{Nesting: 10}))
	_, err := eql.Run(t.Context(), shallow, "get Person where "+nestedCounts(11))
	assert.ErrorIs(t, err, pipe.ErrLimit)
}

func TestTheDeepestNestingFitsTheStack(t *testing.T) {
	db := studio(t, wend.WithLimits(wend.Limits{Nesting: 1 << 30}))
	depth := db.Limits().Nesting/2 - 2 // a bracket after an operator is two levels
	if testing.Short() {
		depth /= 10
	}
	for name, clauses := range deepQueries(depth) {
		_, err := eql.Run(t.Context(), db, `lookup Person "ada" `+clauses)
		assert.NoError(t, err, name)
	}
}

func TestLongRunsOfAndAndOrAreNotNesting(t *testing.T) {
	var ages []string
	for age := range 5000 {
		ages = append(ages, strconv.Itoa(age+100))
	}
	expect(t, studio(t), map[string]string{
		"get Person where age = " + strings.Join(ages, " or age = ") + " show key":                 "fay",
		"get Person where age <= " + strings.Join(ages, " and age <= ") + " and age > 99 show key": "fay",
	})
}

func TestLengthIsLimited(t *testing.T) {
	db := studio(t, wend.WithLimits(wend.Limits{QueryLength: 100}))
	padded := func(length int) string { return fmt.Sprintf("%-*s", length, "get City") }
	assert.Len(t, lines(t, db, padded(100)), 3)
	for _, query := range []string{padded(101), `get City where @count(:::, "true` + strings.Repeat(" ", 50) + `")`} {
		_, err := eql.Run(t.Context(), db, query)
		assert.ErrorIs(t, err, pipe.ErrLimit)
	}
}

func TestRowsDoNotSeeWritesMadeWhileTheyAreRead(t *testing.T) {
	db := studio(t)
	var over *wend.Tx
	require.NoError(t, db.Update(t.Context(), func(tx *wend.Tx) error {
		rows, err := eql.Query(t.Context(), tx, "get City")
		require.NoError(t, err)
		for rows.Next() {
			addNode(t, tx.Graph(), nil, "City")
		}
		assert.Len(t, lines(t, tx, "get City"), 6)
		assert.Len(t, lines(t, db, "get City"), 3)
		over = tx
		return rows.Err()
	}))
	_, err := eql.Run(t.Context(), over, "get City")
	require.ErrorIs(t, err, wend.ErrTxDone)
	require.NoError(t, db.Close())
	_, err = eql.Run(t.Context(), db, "get City")
	require.ErrorIs(t, err, wend.ErrClosed)
	_, err = eql.Run(t.Context(), (*wend.DB)(nil), "get City")
	require.ErrorContains(t, err, "nil")
}

func TestQueriesRunBesideWrites(t *testing.T) {
	db := studio(t)
	var readers sync.WaitGroup
	for range 3 {
		readers.Go(func() {
			for range 50 {
				result, err := eql.Run(t.Context(), db, "get Person traverse :WorksAt::Company")
				assert.NoError(t, err)
				assert.Len(t, result.Rows, 6)
			}
		})
	}
	for i := range 50 {
		change(t, db, func(g *graph.Graph) { addNode(t, g, nil, "Person", fmt.Sprint("p", i), i) })
	}
	readers.Wait()
}
