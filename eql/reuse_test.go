package eql_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/eql"
	"github.com/wendgraph/wend/graph"
)

// A text with more spaces at its end is new to the cache, and so is compiled for the values and the graph at hand.
func TestAReusedQueryAnswersAsANewOne(t *testing.T) {
	queries := []string{
		"get a where name = @x", "get a where size > @x and name != @y show key", "get a where key = @x show size", "lookup a @x",
		"get @x show name", "get a where name in @x show key", "get a where name = colour show key", "get a where @x = name or name beginswith @y",
		"get a where size = @x + 1 show key", "get a traverse ::: where weight <= @x end show 2:n:name, 2:e:weight",
		"get a where @count(:::) > @x show key", "get a where name like @x show name with ordering(descending name)", "get b show key",
	}
	values := []any{"a", "b", "n1", "n2", "n", "red", "1", "02", "[n1]", 1, 2, 2.0, true, nil, []string{"n1", "n3"}, []int{1, 2}}
	random := rand.New(rand.NewPCG(1, 2))
	pick := func() any { return values[random.IntN(len(values))] }
	db := build(t, func(g *graph.Graph) { addNode(t, g, "n1", "a", "name", "n1", "size", 1) })
	grow := func(g *graph.Graph, round int) {
		key := []string{"size", "size", "key", "colour"}[random.IntN(1+round/10)]
		node := addNode(t, g, round, []string{"a", "a", "b"}[random.IntN(3)], "name", fmt.Sprint("n", round%4), key, round%3)
		first, _ := g.Node(graph.String("n1"))
		addEdge(t, g, first, "to", node, "weight", round%3)
		switch round % 8 {
		case 2:
			require.NoError(t, g.CreateIndex(graph.String("name")))
		case 7:
			require.NoError(t, g.DropIndex(graph.String("name")))
		}
	}
	answered := 0
	for round := range 40 {
		change(t, db, func(g *graph.Graph) { grow(g, round) })
		for i := range 100 {
			query, params := queries[random.IntN(len(queries))], map[string]any{"x": pick(), "y": pick()}
			want, wantErr := eql.Run(t.Context(), db, query+strings.Repeat(" ", 1+i)+strings.Repeat("\t", round), params)
			got, err := eql.Run(t.Context(), db, query, params)
			require.Equal(t, wantErr == nil, err == nil, "%s with %v: %v, %v", query, params, wantErr, err)
			require.Equal(t, want.Labels, got.Labels, query)
			require.Equal(t, asLines(want), asLines(got), "%s with %v", query, params)
			answered += min(len(got.Rows), 1)
		}
	}
	require.Greater(t, answered, 1000)
}

func TestOpenRowsKeepTheirOwnParameters(t *testing.T) {
	db := build(t, func(g *graph.Graph) {
		addNode(t, g, 1, "a", "name", "x")
		addNode(t, g, 2, "a", "name", "y")
	})
	const query = "get a where name = @name show key"
	require.Equal(t, []string{"2"}, lines(t, db, query, map[string]any{"name": "y"}))
	rows, err := eql.Query(t.Context(), db, query, map[string]any{"name": "x"})
	require.NoError(t, err)
	require.Equal(t, []string{"2"}, lines(t, db, query, map[string]any{"name": "y"}))
	require.True(t, rows.Next())
	require.Equal(t, "1", rows.Row()[0].Text())
	require.False(t, rows.Next())
}

func TestOneTextRunsOnManyGoroutines(t *testing.T) {
	db := build(t, func(g *graph.Graph) {
		for id := range 8 {
			addNode(t, g, id, "a", "name", fmt.Sprint("n", id))
		}
	})
	indexAll(t, db)
	var all sync.WaitGroup
	for id := range 8 {
		all.Go(func() {
			for range 50 {
				result, err := eql.Run(t.Context(), db, "get a where name = @name show key", map[string]any{"name": fmt.Sprint("n", id)})
				assert.NoError(t, err)
				assert.Equal(t, []string{fmt.Sprint(id)}, asLines(result))
			}
		})
	}
	all.Wait()
}
