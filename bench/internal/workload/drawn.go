package workload

import (
	"context"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/agdb"
	"github.com/wendgraph/wend/bench/internal/flat"
	"github.com/wendgraph/wend/bench/internal/measure"
	"github.com/wendgraph/wend/internal/base/slice"
)

// A point query of the published tables asks about another element each time, as an application does. It has a twin
// with this ending, which always asks about the same one and so finds all in the processor's cache. The recorded
// times of other systems compare with the twin's.
const twinEnding = "/same"

// drawCount is how many elements a point query is asked about, one after another.
const drawCount = 2048

var (
	drawnA1 = prepared(query{name: "A1", graph: graphA, text: "g.V().has('code',x).out('route').values('code')", unordered: true},
		drawAirports, wend.Collect[string], (*flat.Graph).A1,
		func(codes [][]string) measure.Answer { return measure.Unordered(slices.Concat(codes...)) })

	drawnS7 = prepared(query{name: "S7", text: "g.V().has('name',x).values('age')"},
		drawNames, wend.First[int64], (*flat.Graph).AgeOf,
		func(ages []int64) measure.Answer { return measure.Ordered(slice.Map(ages, decimal)) })

	drawnG4 = query{name: "G4", text: "from x, limit 10", wend: nearestSearches, floor: nearestFloor}
)

func decimal(n int64) string { return strconv.FormatInt(n, 10) }

// draw returns something of each of some nodes that have a prop, in no order that a cache would like.
func draw[T any](g *flat.Graph, key string, of []T) (values []T) {
	for _, n := range rand.New(rand.NewPCG(1, 2)).Perm(g.Nodes.Len()) {
		if len(values) < drawCount && g.Nodes.Text[key][n] != "" {
			values = append(values, of[n])
		}
	}
	return values
}

func drawAirports(g *flat.Graph) []string { return draw(g, "country", g.Nodes.Text["code"]) }
func drawNames(g *flat.Graph) []string    { return draw(g, "city", g.Nodes.Text["name"]) }
func drawIDs(g *flat.Graph) []int64       { return draw(g, "city", g.Nodes.ID) }

// forEach returns the task that asks about one value after another. Its figures are for one of them.
func forEach[V, R any](values []V, ask func(context.Context, V) (R, error), describe func([]R) measure.Answer) measure.Task {
	results := make([]R, len(values))
	task := measure.Of(func(ctx context.Context) (_ []R, err error) {
		for i := 0; i < len(values) && err == nil; i++ {
			results[i], err = ask(ctx, values[i])
		}
		return results, err
	}, describe)
	task.Units = len(values)
	return task
}

// prepared completes a Gremlin query whose parameter is x. It is prepared, as the peers' statements are.
func prepared[R any](q query, values func(*flat.Graph) []string, fetch func(context.Context, wend.Traversal) (R, error),
	floor func(*flat.Graph, string) R, describe func([]R) measure.Answer,
) query {
	q.values = values
	q.floor = func(g *flat.Graph) measure.Task {
		return forEach(values(g), func(_ context.Context, x string) (R, error) { return floor(g, x), nil }, describe)
	}
	q.wend = func(db *wend.DB, g *flat.Graph) measure.Task {
		statement, err := db.Prepare(q.text, "x")
		return forEach(values(g), func(ctx context.Context, x string) (none R, _ error) {
			if err != nil {
				return none, err
			}
			return fetch(ctx, statement.With(x))
		}, describe)
	}
	return q
}

// always returns the values of a twin.
func always(value string) func(*flat.Graph) []string {
	return func(*flat.Graph) []string { return []string{value} }
}

func nearestSearches(db *wend.DB, g *flat.Graph) measure.Task {
	queries := agdb.New(db)
	return forEach(drawIDs(g), func(ctx context.Context, id int64) (agdb.Result, error) {
		return queries.Exec(ctx, agdb.Search().From(id).Limit(10).Query())
	}, func(results []agdb.Result) measure.Answer {
		var ids []int64
		for _, result := range results {
			ids = appendIDs(ids, result)
		}
		return measure.Ordered(ids)
	})
}

func nearestFloor(g *flat.Graph) measure.Task {
	return forEach(drawIDs(g), func(_ context.Context, id int64) ([]int64, error) { return g.G4(id), nil },
		func(ids [][]int64) measure.Answer { return measure.Ordered(slices.Concat(ids...)) })
}
