package wend_test

import (
	"context"
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
)

// roadMap has a dear direct road from a to d, a cheap one by way of b and c, and a ferry without a length.
func roadMap(ctx context.Context) (*wend.DB, error) {
	db := wend.OpenMemory()
	return db, db.Update(ctx, func(tx *wend.Tx) error {
		g := tx.Graph()
		named := map[byte]graph.Node{}
		for _, name := range "abcde" {
			named[byte(name)], _ = g.AddNode(graph.NodeSpec{ID: graph.String(string(name))})
		}
		for _, road := range []struct {
			ends string
			km   int
		}{{"ab", 1}, {"ad", 10}, {"bc", 2}, {"cd", 3}, {"da", 1}} {
			edge, _ := g.Connect(named[road.ends[0]], "road", named[road.ends[1]])
			if err := edge.Set("km", road.km); err != nil {
				return err
			}
		}
		_, err := g.Connect(named['c'], "ferry", named['e'])
		return err
	})
}

// townsOf returns the IDs of the nodes among some results, and of those in paths.
func townsOf(results ...graph.Value) (ids []string) {
	for _, result := range results {
		if result.Kind() == graph.KindNode {
			ids = append(ids, result.Element().ID().Text())
		}
		ids = append(ids, townsOf(slices.Collect(result.Items())...)...)
	}
	return ids
}

func ExampleTraversal_CheapestPath() {
	ctx := context.Background()
	db, _ := roadMap(ctx)
	route := db.G().V("a").CheapestPath(wend.Anon.HasID("d"), "road").By("km")
	path, err := wend.First[graph.Value](ctx, route)
	fmt.Println(townsOf(path), err)
	// Output: [a b c d] <nil>
}

func ExampleTraversal_BreadthFirst() {
	ctx := context.Background()
	db, _ := roadMap(ctx)
	fmt.Println(wend.Collect[graph.Node](ctx, db.G().V("d").BreadthFirst(gremlin.In, "road").Times(1)))
	// Output: [v[d] v[a] v[c]] <nil>
}

func TestSearchSteps(t *testing.T) {
	db, err := roadMap(t.Context())
	require.NoError(t, err)
	for query, want := range map[string]string{
		"V('a').breadthFirst()":                          "[a b d c e]",
		"V('a').depthFirst()":                            "[a b c d e]",
		"V('a').breadthFirst('road')":                    "[a b d c]",
		"V('e').breadthFirst()":                          "[e]",
		"V('e').breadthFirst(BOTH)":                      "[e c d b a]",
		"V('e').depthFirst(IN)":                          "[e c b a d]",
		"V('a').breadthFirst(outE('ferry'))":             "[c]",
		"V('a').breadthFirst().times(0)":                 "[a]",
		"V('a').breadthFirst().until(hasId('b'))":        "[a b d]",
		"V('c','e').depthFirst('ferry')":                 "[c e e]",
		"V('a').breadthFirst(out().hasId('a'))":          "[d]",
		"V('a').cheapestPath(hasId('d'))":                "[a d]",
		"V('a').cheapestPath(hasId('d')).by('km')":       "[a b c d]",
		"V('a').cheapestPath(hasId('e'))":                "[a b c e]",
		"V('a').cheapestPath(hasId('e')).by('km')":       "[]",
		"V('a').cheapestPath(hasId('a'))":                "[a]",
		"V('a').cheapestPath(hasId('c'), BOTH).by('km')": "[a b c]",
		"V('b','c').cheapestPath(hasId('a','e'), IN)":    "[b a c b a]",
		"V('a').cheapestPath(hasId('e')).by(count())":    "[a b c e]",
	} {
		results, err := wend.Collect[graph.Value](t.Context(), db.G().Parse("g."+query, nil))
		require.NoError(t, err, query)
		assert.Equal(t, want, fmt.Sprint(townsOf(results...)), query)
	}
	for query, want := range map[string]string{
		"E().breadthFirst()":                             "needs a vertex",
		"E().cheapestPath(hasId('a'))":                   "needs a vertex",
		"V().depthFirst(3)":                              "depthFirst()",
		"V().depthFirst().times(1).times(2)":             "one times()",
		"V().cheapestPath('a')":                          "expected a traversal",
		"V('a').cheapestPath(hasId('e')).by(inject(-1))": "not negative",
		"V('a').cheapestPath(hasId('e')).by(label)":      "not the string road",
		"V().pipe(1)":                                    "only Go can give",
	} {
		assert.ErrorContains(t, db.G().Parse("g."+query, nil).Iterate(t.Context()), want, query)
	}
}

func TestSearchVisitsOnlyWhatALimitNeeds(t *testing.T) {
	db := wend.OpenMemory()
	require.NoError(t, db.Update(t.Context(), func(tx *wend.Tx) (err error) {
		hub, _ := tx.Graph().AddNode(graph.NodeSpec{ID: graph.String("hub")})
		for i := 0; i < 5000 && err == nil; i++ {
			spoke, _ := tx.Graph().AddNode(graph.NodeSpec{})
			_, err = tx.Graph().Connect(hub, "", spoke)
		}
		return err
	}))
	visits := 0
	count := func(graph.Value) bool { visits++; return true }
	for _, search := range []wend.Traversal{db.G().V("hub").BreadthFirst(count), db.G().V("hub").DepthFirst(count)} {
		visits = 0
		require.NoError(t, search.Limit(3).Iterate(t.Context()))
		assert.Equal(t, 3, visits)
	}
}
