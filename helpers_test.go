package wend_test

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/graph"
)

var __ = wend.Anon

// build returns a database in memory that fill has written.
func build(t testing.TB, fill func(*graph.Graph), options ...wend.Option) *wend.DB {
	db := wend.OpenMemory(options...)
	require.NoError(t, db.Update(t.Context(), func(tx *wend.Tx) error {
		fill(tx.Graph())
		return nil
	}))
	return db
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

// crowd fills a graph with people numbered n from 0, who each know five others at random.
func crowd(people int) func(*graph.Graph) {
	return func(g *graph.Graph) {
		random := rand.New(rand.NewPCG(1, 2))
		nodes := make([]graph.Node, people)
		for i := range nodes {
			nodes[i] = must(g.AddNode(graph.NodeSpec{Labels: []string{"person"}}))
			check(nodes[i].Set("n", i))
			check(nodes[i].Set("age", 18+random.IntN(60)))
		}
		for _, node := range nodes {
			for range 5 {
				must(g.Connect(node, "knows", nodes[random.IntN(people)]))
			}
		}
	}
}

// rows runs a query, and returns its results as text.
func rows(t testing.TB, traversal wend.Traversal) []string {
	t.Helper()
	values, err := wend.Collect[graph.Value](t.Context(), traversal)
	require.NoError(t, err, "%s", traversal)
	texts := make([]string, len(values))
	for i, v := range values {
		texts[i] = v.String()
	}
	return texts
}
