package storage_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/storage/raw"
)

func must[T any](v T, err error) T {
	check(err)
	return v
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func skipIfShort(t *testing.T) {
	if testing.Short() {
		t.Skip("measures the heap")
	}
}

func liveHeap() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

func allocated(work func()) int64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	work()
	runtime.ReadMemStats(&after)
	return int64(after.TotalAlloc - before.TotalAlloc)
}

func update(t *testing.T, store *graph.Store, write func(*graph.Graph)) {
	require.NoError(t, store.Update(t.Context(), func(g *graph.Graph) error {
		write(g)
		return nil
	}))
}

func rollBack(t *testing.T, store *graph.Store, write func(*graph.Graph)) {
	givenUp := errors.New("given up")
	require.ErrorIs(t, store.Update(t.Context(), func(g *graph.Graph) error {
		write(g)
		return givenUp
	}), givenUp)
}

func addNodes(g *graph.Graph, n int) (nodes []graph.Node) {
	for range n {
		nodes = append(nodes, must(g.AddNode(graph.NodeSpec{})))
	}
	return nodes
}

func nodeAt(g *graph.Graph, i int) graph.Node {
	n, _ := g.Node(graph.Int64(int64(i + 1)))
	return n
}

// Each spread gives the keys of one node after another. All values differ, which is the worst for strings.
var spreads = []struct {
	name                 string
	nodes, perNode, keys int
}{
	{"few keys", 8000, 5, 5},
	{"just enough for pages", 3000, 16, 70},
	{"just too few for pages", 3000, 16, 100},
	{"hundreds of keys", 8000, 5, 500},
	{"thousands of keys", 30_000, 1, 4000},
	{"more keys than columns", 10_000, 3, 8000},
	{"a key for each prop", 100_000, 1, 1 << 30},
	{"wide nodes with rare keys", 600, 65, 8000},
	{"very wide nodes", 100, 300, 3000},
}

func TestAPropTakesAtMost200BytesHoweverKeysAreSpread(t *testing.T) {
	skipIfShort(t)
	for _, spread := range spreads {
		t.Run(spread.name, func(t *testing.T) {
			random, g := rand.New(rand.NewPCG(1, 2)), graph.New()
			addNodes(g, spread.nodes)
			before, estimated := liveHeap(), raw.Of(g).BytesAdded()
			for i := range spread.nodes {
				for want := g.PropCount() + spread.perNode; g.PropCount() < want; {
					check(nodeAt(g, i).Set("k"+strconv.Itoa(random.IntN(spread.keys)), "v"+strconv.Itoa(g.PropCount())))
				}
			}
			grown := liveHeap() - before
			t.Logf("%d bytes a prop, %d estimated", grown/int64(g.PropCount()), (raw.Of(g).BytesAdded()-estimated)/int64(g.PropCount()))
			assert.LessOrEqual(t, grown, 200*int64(g.PropCount()))
			assert.InEpsilon(t, grown, raw.Of(g).BytesAdded()-estimated, 0.6, "the estimate for the memory budget")
			require.NoError(t, g.Check())
		})
	}
}

func TestDeletedPropsGiveBackTheirPages(t *testing.T) {
	skipIfShort(t)
	const nodes, keys, kept = 10_000, 20, 100
	g := graph.New()
	all := addNodes(g, nodes)
	before := liveHeap()
	for key := range keys {
		name := graph.String(strconv.Itoa(key))
		for _, n := range all {
			check(n.Put(name, name))
		}
		for i, n := range all {
			if i%(nodes/kept) != key {
				must(n.Remove(name))
			}
		}
	}
	assert.Less(t, liveHeap()-before, int64(keys*(kept*200+20_000)), "of 200 kB that each key took")
	require.NoError(t, g.Check())
	runtime.KeepAlive(all)
}

// Each churn makes one change to a node, after which the graph is no larger than before.
var churns = map[string]func(g *graph.Graph, n graph.Node, step int, random *rand.Rand){
	"label lists": func(g *graph.Graph, n graph.Node, _ int, random *rand.Rand) {
		name := strconv.Itoa(random.IntN(20))
		if label := must(g.FindOrAddLabel(graph.String(name))); n.HasLabel(name) {
			check(label.Detach(n))
		} else {
			check(label.Attach(n))
		}
	},
	"key orders": func(_ *graph.Graph, n graph.Node, _ int, random *rand.Rand) {
		if key := graph.Int64(random.Int64N(20)); !must(n.Remove(key)) {
			check(n.Put(key, key))
		}
	},
	"keys": func(_ *graph.Graph, n graph.Node, step int, _ *rand.Rand) {
		for prop := range n.Props() {
			check(prop.Delete())
		}
		check(n.Set(fmt.Sprint("key", step), step))
	},
	"types and keys of meta-properties": func(g *graph.Graph, n graph.Node, step int, _ *rand.Rand) {
		for edge := range n.OutEdges() {
			check(edge.Delete())
		}
		edge := must(g.AddEdge(graph.EdgeSpec{ID: n.ID(), Type: fmt.Sprint("edge", step), Nodes: []graph.Node{n, n}}))
		prop := must(edge.AddProp(graph.PropSpec{Type: fmt.Sprint("prop", step)}))
		check(prop.Put(graph.Int64(int64(step)), graph.Bool(true)))
	},
}

// describe prints all that the churns change.
func describe(g *graph.Graph) (lines []string) {
	for n := range g.Nodes() {
		lines = append(lines, fmt.Sprint(slices.Collect(n.Labels()), n.AppendPairs(nil)))
		for edge := range n.OutEdges() {
			for prop := range edge.Props() {
				lines = append(lines, fmt.Sprint(edge.Type(), prop.Type(), prop.AppendPairs(nil)))
			}
		}
	}
	return lines
}

func TestUnusedNamesAndListsDoNotPileUp(t *testing.T) {
	const nodes, perRound = 100, 500
	rounds := 60
	if testing.Short() {
		rounds = 8
	}
	for name, churn := range churns {
		t.Run(name, func(t *testing.T) {
			random, store := rand.New(rand.NewPCG(1, 2)), graph.NewStore(graph.StoreOptions{})
			update(t, store, func(g *graph.Graph) { addNodes(g, nodes) })
			before := liveHeap()
			var old *graph.Graph
			var oldLines, lines []string
			for round := range rounds {
				write := func(g *graph.Graph) {
					require.Equal(t, describe(store.Current()), describe(g))
					for i := range perRound {
						churn(g, nodeAt(g, random.IntN(nodes)), round*perRound+i, random)
					}
					lines = describe(g)
				}
				if round%3 == 1 {
					rollBack(t, store, write)
					continue
				}
				update(t, store, write)
				require.Equal(t, lines, describe(store.Current()))
				if old == nil {
					old, oldLines = store.Current(), lines
				}
			}
			assert.Less(t, liveHeap()-before, int64(1500<<10))
			assert.Equal(t, oldLines, describe(old), "an old version keeps its names")
			require.NoError(t, store.Current().Check())
		})
	}
}

func TestListsDoNotPileUpWithoutTransactions(t *testing.T) {
	skipIfShort(t)
	for _, name := range []string{"label lists", "key orders"} {
		random, g := rand.New(rand.NewPCG(1, 2)), graph.New()
		nodes, before := addNodes(g, 100), liveHeap()
		for step := range 30_000 {
			churns[name](g, nodes[random.IntN(len(nodes))], step, random)
		}
		assert.Less(t, liveHeap()-before, int64(1<<20), name)
		require.NoError(t, g.Check())
	}
}

// The sizes are such that a lookup is left full of stale hints, nearly full of true ones, or neither.
func TestRollbacksDoNotRebuildLookupsAgainAndAgain(t *testing.T) {
	skipIfShort(t)
	add := func(from, to int) func(*graph.Graph) {
		return func(g *graph.Graph) {
			for i := from; i < to; i++ {
				name := graph.String(strconv.Itoa(i))
				n := must(g.AddNode(graph.NodeSpec{ID: name, Labels: []string{"a"}, Data: name, Props: []graph.Pair{{Key: graph.String("name"), Value: name}}}))
				check(n.SetAlias(name.Text()))
			}
		}
	}
	for _, sizes := range [][2]int{{10_000, 10_000}, {1 << 14, 1}, {10_000, 2600}} {
		committed, dropped := sizes[0], sizes[1]
		store := graph.NewStore(graph.StoreOptions{})
		update(t, store, func(g *graph.Graph) { check(g.CreateIndex(graph.String("name"))) })
		update(t, store, add(0, committed))
		rollBack(t, store, add(committed, committed+dropped))
		rollBack(t, store, add(committed, committed+1))
		each := allocated(func() {
			for range 10 {
				rollBack(t, store, add(committed, committed+1))
			}
		}) / 10
		assert.Less(t, each, int64(150<<10), "after %d nodes and a rollback of %d", committed, dropped)
		update(t, store, add(committed, committed+1))
		require.NoError(t, store.Current().Check())
	}
}
