package workload

import (
	"context"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/bench/internal/measure"
	"github.com/wendgraph/wend/bench/internal/report"
	"github.com/wendgraph/wend/graph"
)

const (
	hubEdgesPerPerson = 5 // a million at the standard size
	// hubGrowth is the most that the time per edge may grow with ten times the edges. Quadratic work would give 10.
	hubGrowth = 2
)

// hubWorkloads time the changes to one node's edges, a transaction for each edge.
func hubWorkloads() []Workload {
	shuffle := func(ids []int64) {
		rand.New(rand.NewPCG(1, 2)).Shuffle(len(ids), func(i, j int) { ids[i], ids[j] = ids[j], ids[i] })
	}
	return []Workload{
		hubWorkload("add", "adding", addingToHub),
		hubWorkload("remove-oldest", "removing, oldest first,", removingFromHub(slices.Sort[[]int64])),
		hubWorkload("remove-newest", "removing, newest first,", removingFromHub(slices.Reverse[[]int64])),
		hubWorkload("remove-random", "removing, in random order,", removingFromHub(shuffle)),
	}
}

func hubWorkload(name, doing string, task func(edges int) measure.Task) Workload {
	return Workload{Name: "growth/hub/" + name, Section: report.Growth, measure: func(ctx context.Context, b *Bench, row *report.Row) error {
		edges := hubEdgesPerPerson * b.People
		row.What = fmt.Sprintf("time per edge of %s %d edges on one node, a transaction each", doing, edges)
		return b.race(ctx, row, task(edges),
			rival{fmt.Sprint(edges/10, " edges"), task(edges / 10), hubGrowth},
			rival{fmt.Sprint(edges/100, " edges"), task(edges / 100), 0})
	}}
}

// A hub is node 0 of a graph whose other nodes are its spokes. The edge to spoke n has the ID len(spokes) + n.
type hub struct {
	db     *wend.DB
	spokes []int64
}

// reset makes a new graph of the nodes alone.
func (h *hub) reset(ctx context.Context, spokes int) error {
	ids := make([]int64, 1+spokes)
	for i := range ids {
		ids[i] = int64(i)
	}
	h.db, h.spokes = wend.OpenMemory(), ids[1:]
	defer runtime.GC()
	return inTransactions(ctx, h.db, ids, len(ids), func(g *graph.Graph, id int64) error {
		_, err := g.AddNode(graph.NodeSpec{ID: graph.Int64(id)})
		return err
	})
}

func (h *hub) edgeID(spoke int64) graph.Value { return graph.Int64(int64(len(h.spokes)) + spoke) }

func (h *hub) connect(g *graph.Graph, spoke int64) error {
	centre, _ := g.Node(graph.Int64(0))
	end, _ := g.Node(graph.Int64(spoke))
	_, err := g.AddEdge(graph.EdgeSpec{ID: h.edgeID(spoke), Type: "knows", Nodes: []graph.Node{centre, end}})
	return err
}

func (h *hub) disconnect(g *graph.Graph, spoke int64) error {
	edge, _ := g.Edge(h.edgeID(spoke))
	return edge.Delete()
}

func (h *hub) neighbours() (measure.Answer, error) {
	count, err := wend.First[int64](context.Background(), h.db.G().V(0).Out().Dedup().Count())
	return measure.Number(count), err
}

func addingToHub(edges int) measure.Task {
	h := new(hub)
	return measure.Task{
		Name: "wend", Units: edges, Answer: h.neighbours, Want: measure.Number(int64(edges)),
		Before: func(ctx context.Context) error { return h.reset(ctx, edges) },
		Run:    func(ctx context.Context) error { return inTransactions(ctx, h.db, h.spokes, 1, h.connect) },
	}
}

func removingFromHub(arrange func([]int64)) func(int) measure.Task {
	return func(edges int) measure.Task {
		h := new(hub)
		return measure.Task{
			Name: "wend", Units: edges, Answer: h.neighbours, Want: measure.Number(0),
			Before: func(ctx context.Context) error {
				if err := h.reset(ctx, edges); err != nil {
					return err
				}
				defer arrange(h.spokes)
				return inTransactions(ctx, h.db, h.spokes, edges, h.connect)
			},
			Run: func(ctx context.Context) error { return inTransactions(ctx, h.db, h.spokes, 1, h.disconnect) },
		}
	}
}
