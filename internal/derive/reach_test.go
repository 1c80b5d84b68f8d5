package derive_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/derive"
)

// ring returns people who each know the next.
func ring(t testing.TB, g *graph.Graph, size int) []graph.Node {
	people := make([]graph.Node, size)
	for i := range people {
		var err error
		people[i], err = g.AddNode(graph.NodeSpec{Labels: []string{"person"}, Props: []graph.Pair{{Key: graph.String("age"), Value: graph.Int64(30)}}})
		require.NoError(t, err)
	}
	for i, person := range people {
		_, err := g.Connect(person, "knows", people[(i+1)%size])
		require.NoError(t, err)
	}
	return people
}

func TestOnlyWhatAChangeCanReachIsComputed(t *testing.T) {
	type write func(g *graph.Graph, people []graph.Node) error
	set := func(key string) write {
		return func(_ *graph.Graph, people []graph.Node) error { return people[50].Set(key, 31) }
	}
	connect := func(edgeType string) write {
		return func(g *graph.Graph, people []graph.Node) error {
			_, err := g.Connect(people[10], edgeType, people[50])
			return err
		}
	}
	remove := func(_ *graph.Graph, people []graph.Node) error { return people[50].Delete() }
	for _, c := range []struct {
		text     string
		write    write
		computed int64
	}{
		{"both('knows').count()", connect("knows"), 2},
		{"out('knows').count()", connect("knows"), 1},
		{"both('knows').count()", connect("likes"), 0},
		{"both('knows').count()", set("age"), 0},
		{"both('knows').count()", remove, 2},
		{"both('knows').values('age').mean()", set("age"), 2},
		{"both('knows').values('age').mean()", set("height"), 0},
		{"out().out().out().values('age').max()", set("age"), 1},
		{"repeat(out()).emit().times(3).values('age').max()", set("age"), 3},
		{"out().out().count()", connect("likes"), 2},
		{"where(out().has('age', 31)).values('height')", set("height"), 1},
	} {
		g, engine := graph.New(), new(derive.Engine)
		people := ring(t, g, 100)
		require.NoError(t, g.Declare(onNodes("person", "p", c.text).declaration()))
		require.NoError(t, engine.Settle(t.Context(), g))
		require.EqualValues(t, 100, engine.Computed())

		require.NoError(t, c.write(g, people))
		require.NoError(t, engine.Settle(t.Context(), g))
		assert.Equal(t, c.computed, engine.Computed()-100, c.text)
		assert.NoError(t, engine.Check(t.Context(), g))
	}
}

func TestCheckFindsAWrongValue(t *testing.T) {
	g, engine := graph.New(), new(derive.Engine)
	people := ring(t, g, 3)
	require.NoError(t, g.Declare(onNodes("person", "friends", "both().count()").declaration()))
	require.NoError(t, engine.Settle(t.Context(), g))

	unkept := g.Clone()
	person, _ := unkept.Resolve(people[1].Element)
	require.NoError(t, person.Set("friends", 7))
	err := engine.Check(t.Context(), unkept)
	assert.ErrorIs(t, err, graph.ErrCorrupt)
	assert.ErrorContains(t, err, "person.friends of v[2] is 7, but its traversal gives 2")
}

func TestRefusals(t *testing.T) {
	db := wend.OpenMemory()
	require.NoError(t, wend.Derive(t.Context(), db, "a", "one", wend.Anon.Out().Values("two").Sum()))
	require.NoError(t, wend.Derive(t.Context(), db, "b", "two", wend.Anon.Values("p")))
	for text, reason := range map[string]string{
		"V().count()":                           "V(): its reach cannot be bounded",
		"where(E().has('x')).id()":              "E(): its reach cannot be bounded",
		"repeat(out()).emit().count()":          "give it times(n)",
		"repeat(out()).until(has('x')).count()": "give it times(n)",
		"repeat(both()).times(5000).count()":    "too long to follow backwards",
		"repeat(identity()).times(99999).id()":  "too many",
		"breadthFirst().count()":                "its reach cannot be bounded",
		"pageRank().id()":                       "its reach cannot be bounded",
		"union(identity(), select('s').unfold()).out().store('s').count()": "an earlier step goes on from",
		"sideEffect(out().drop()).id()":                                    "cannot write",
		"property('x', 1).id()":                                            "cannot write",
		"out().sample(1).id()":                                             "depends on chance",
		"out().order().by(shuffle).id()":                                   "depends on chance",
		"out().count().next()":                                             "has no place",
		"out()":                                                            "gives nodes or edges",
		"values('x').out().count()":                                        "cannot follow the steps before it",
		"out().frobnicate()":                                               "frobnicate",
		"out().values('p').sum()":                                          "cycle: c.p reads p",
		"valueMap()":                                                       "names no key",
		"in().has('one').count()":                                          "a.one reads two, and b.two reads p, and c.p reads one",
	} {
		require.NoError(t, db.Update(t.Context(), func(tx *wend.Tx) error {
			err := wend.Derive(t.Context(), tx, "c", "p", wend.Anon.Parse("__."+text))
			assert.ErrorIs(t, err, graph.ErrInvalid, text)
			assert.ErrorContains(t, err, reason)
			return nil // the transaction is none the worse
		}))
		err := db.Update(t.Context(), func(tx *wend.Tx) error { return tx.Graph().Declare(onNodes("c", "p", text).declaration()) })
		assert.ErrorContains(t, err, reason)
	}
	err := wend.Derive(t.Context(), db, "c", "p", wend.Anon.Filter(func(graph.Node) bool { return true }).ID())
	assert.ErrorContains(t, err, "a Go function cannot be saved")
	assert.ErrorContains(t, wend.Derive(t.Context(), db, "c", "p", wend.Anon), "no steps")
	assert.ErrorContains(t, wend.Derive(t.Context(), db, "c", "p", wend.Anon.Has("x", make(chan int)).ID()), "has()")
}

// BenchmarkCommit times transactions that add an edge and delete it again, by turns.
func BenchmarkCommit(b *testing.B) {
	for _, c := range []struct {
		name, text string
		size       int
	}{
		{"none/1000", "", 1000},
		{"count/1000", "both('knows').count()", 1000},
		{"count/100000", "both('knows').count()", 100_000},
		{"twoHops/1000", "both('knows').both('knows').dedup().count()", 1000},
		{"twoHops/100000", "both('knows').both('knows').dedup().count()", 100_000},
	} {
		b.Run(c.name, func(b *testing.B) {
			db, ctx := wend.OpenMemory(), b.Context()
			var people []graph.Node
			require.NoError(b, db.Update(ctx, func(tx *wend.Tx) error {
				people = ring(b, tx.Graph(), c.size)
				if c.text == "" {
					return nil
				}
				return tx.Graph().Declare(onNodes("person", "p", c.text).declaration())
			}))
			var edge graph.Edge
			for i := 0; b.Loop(); i++ {
				require.NoError(b, db.Update(ctx, func(tx *wend.Tx) (err error) {
					if i%2 == 1 {
						added, _ := tx.Graph().Resolve(edge.Element)
						return added.Delete()
					}
					edge, err = tx.Graph().Connect(people[i*7%c.size], "knows", people[i*13%c.size])
					return err
				}))
			}
		})
	}
}
