package graph_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/graph"
)

// A workload takes n steps, and passes each to do, which decides what a transaction is.
type workload func(n int, do func(steps int, step func(g *graph.Graph, i int) error))

// benchmarkGrowth runs a workload at two sizes. Linear work shows the same ns/step at both.
func benchmarkGrowth(b *testing.B, size int, work workload) {
	for _, mode := range []string{"one-transaction", "transaction-each"} {
		for _, n := range []int{size / 10, size} {
			b.Run(fmt.Sprintf("%s/%d", mode, n), func(b *testing.B) {
				for b.Loop() {
					store := graph.NewStore(graph.StoreOptions{})
					work(n, func(steps int, step func(*graph.Graph, int) error) {
						batch := steps
						if mode == "transaction-each" {
							batch = 1
						}
						require.NoError(b, inBatches(b.Context(), store, steps, batch, step))
					})
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*n), "ns/step")
			})
		}
	}
}

func inBatches(ctx context.Context, store *graph.Store, steps, batch int, step func(*graph.Graph, int) error) (err error) {
	for start := 0; start < steps && err == nil; start += batch {
		err = store.Update(ctx, func(g *graph.Graph) (err error) {
			for i := start; i < min(start+batch, steps) && err == nil; i++ {
				err = step(g, i)
			}
			return err
		})
	}
	return err
}

func nodeAt(g *graph.Graph, id int) graph.Node {
	n, _ := g.Node(graph.Int64(int64(id)))
	return n
}

func edgeAt(g *graph.Graph, id int) graph.Edge {
	e, _ := g.Edge(graph.Int64(int64(id)))
	return e
}

// addNodes adds those with the IDs 0 to n-1.
func addNodes(n int) func(*graph.Graph, int) error {
	return func(g *graph.Graph, _ int) error {
		for id := range n {
			must(g.AddNode(graph.NodeSpec{ID: val(id)}))
		}
		return nil
	}
}

func forOrders(b *testing.B, run func(b *testing.B, order func(n int) []int)) {
	shuffled := func(n int) []int { return rand.New(rand.NewPCG(1, 2)).Perm(n) }
	ascending := func(n int) []int { return slices.Sorted(slices.Values(shuffled(n))) }
	b.Run("oldest-first", func(b *testing.B) { run(b, ascending) })
	b.Run("newest-first", func(b *testing.B) {
		run(b, func(n int) []int { order := ascending(n); slices.Reverse(order); return order })
	})
	b.Run("random", func(b *testing.B) { run(b, shuffled) })
}

func BenchmarkGrowthHub(b *testing.B) {
	forOrders(b, func(b *testing.B, order func(int) []int) {
		benchmarkGrowth(b, 1_000_000, func(n int, do func(int, func(*graph.Graph, int) error)) {
			do(1, addNodes(1000))
			do(n, func(g *graph.Graph, i int) error {
				_, err := g.AddEdge(graph.EdgeSpec{ID: val(i), Nodes: []graph.Node{nodeAt(g, 0), nodeAt(g, i%1000)}})
				return err
			})
			ids := order(n)
			do(n, func(g *graph.Graph, i int) error { return edgeAt(g, ids[i]).Delete() })
		})
	})
}

// Each edge is in two hubs of different sizes, and goes as the first that a new loop yields.
func BenchmarkGrowthWideEdgesInHubs(b *testing.B) {
	benchmarkGrowth(b, 200_000, func(n int, do func(int, func(*graph.Graph, int) error)) {
		do(1, addNodes(5))
		do(n, func(g *graph.Graph, i int) error {
			_, err := g.AddEdge(graph.EdgeSpec{Nodes: []graph.Node{nodeAt(g, 0), nodeAt(g, 1), nodeAt(g, 2+i%3)}})
			return err
		})
		do(n, func(g *graph.Graph, _ int) error {
			for edge := range nodeAt(g, 0).OutEdges() {
				return edge.Delete()
			}
			return graph.ErrNotFound
		})
	})
}

func BenchmarkGrowthDistinctKeys(b *testing.B) {
	forOrders(b, func(b *testing.B, order func(int) []int) {
		benchmarkGrowth(b, 100_000, func(n int, do func(int, func(*graph.Graph, int) error)) {
			do(1, addNodes(1))
			keys := order(n)
			do(2*n, func(g *graph.Graph, i int) error { return nodeAt(g, 0).Set(fmt.Sprint(i%n), i) })
			do(n, func(g *graph.Graph, i int) error {
				_, err := nodeAt(g, 0).Remove(val(fmt.Sprint(keys[i])))
				return err
			})
		})
	})
}

func BenchmarkGrowthRepeatedIndexedKey(b *testing.B) {
	benchmarkGrowth(b, 100_000, func(n int, do func(int, func(*graph.Graph, int) error)) {
		do(1, addNodes(1))
		do(1, func(g *graph.Graph, _ int) error { return g.CreateIndex(val("k")) })
		do(n, func(g *graph.Graph, i int) error {
			_, err := nodeAt(g, 0).AddProp(graph.PropSpec{Key: val("k"), Value: val(i)})
			return err
		})
		do(1, func(g *graph.Graph, _ int) error {
			for prop := range nodeAt(g, 0).Props() {
				require.NoError(b, prop.Delete())
			}
			return nil
		})
	})
}

// Among n indexed values, two are flipped n times, on one node after another, and looked up each time.
func BenchmarkGrowthFlippedValue(b *testing.B) {
	benchmarkGrowth(b, 1_000_000, func(n int, do func(int, func(*graph.Graph, int) error)) {
		do(1, addNodes(n))
		do(1, func(g *graph.Graph, _ int) error {
			for node := range g.Nodes() {
				require.NoError(b, node.Put(val("state"), node.ID()))
			}
			return g.CreateIndex(val("state"))
		})
		do(n, func(g *graph.Graph, i int) error {
			for pending := range g.WithProp(graph.KindNode, val("state"), val("pending")) {
				if err := pending.Set("state", "done"); err != nil {
					return err
				}
			}
			return nodeAt(g, i/10).Set("state", "pending")
		})
	})
}

func BenchmarkGrowthWritingInLoops(b *testing.B) {
	benchmarkGrowth(b, 100_000, func(n int, do func(int, func(*graph.Graph, int) error)) {
		do(1, addNodes(n))
		do(n, func(g *graph.Graph, i int) error {
			for first := range g.Nodes() {
				must(g.Connect(first, "", nodeAt(g, i)))
				break
			}
			for edge := range nodeAt(g, i).InEdges() {
				return edge.Set("seen", true)
			}
			return graph.ErrNotFound
		})
	})
}

func liveHeap() uint64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return stats.HeapAlloc
}

// IDs are supplied, since those from the counter outgrow the direct table in time, which costs memory once.
func TestMemoryDoesNotGrowWithChurn(t *testing.T) {
	skipIfShort(t)
	const nodes, degree, rounds = 3000, 5, 30
	random, store := rand.New(rand.NewPCG(1, 2)), graph.NewStore(graph.StoreOptions{})
	require.NoError(t, store.Update(t.Context(), func(g *graph.Graph) error { return g.CreateIndex(val("name")) }))
	empty := liveHeap()
	var settled uint64
	for round := range rounds {
		ids := random.Perm(nodes)
		require.NoError(t, inBatches(t.Context(), store, nodes, 500, func(g *graph.Graph, i int) error {
			if old := nodeAt(g, ids[i]); old.Exists() && i%2 == 0 {
				return old.Delete()
			}
			return nil
		}))
		require.NoError(t, inBatches(t.Context(), store, nodes, nodes, func(g *graph.Graph, id int) error {
			if nodeAt(g, id).Exists() {
				return nil
			}
			name := fmt.Sprint(round, "-", id)
			node := must(g.AddNode(graph.NodeSpec{ID: val(id), Labels: []string{"a"}, Props: []graph.Pair{{Key: val("name"), Value: val(name)}}}))
			for i := range degree {
				if other := nodeAt(g, random.IntN(nodes)); other.Exists() {
					must(g.AddEdge(graph.EdgeSpec{ID: val(id*degree + i), Nodes: []graph.Node{node, other}}))
				}
			}
			return node.SetAlias(name)
		}))
		if round == 4 {
			settled = liveHeap() - empty
		}
	}
	require.Less(t, liveHeap()-empty, settled+settled/2)
	require.NoError(t, store.Current().Check())
}
