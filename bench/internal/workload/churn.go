package workload

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/bench/internal/flat"
	"github.com/wendgraph/wend/bench/internal/measure"
	"github.com/wendgraph/wend/bench/internal/report"
	"github.com/wendgraph/wend/graph"
)

const (
	churnRounds     = 4
	churnSlowdown   = 2   // the most that a traversal may take over the bulk-loaded graph's
	churnHeapGrowth = 1.1 // from the first round to the last, which leaves room for another half being chosen
	perTransaction  = 10  // elements
)

// churnState keeps graph S as small transactions have made it.
type churnState struct {
	built, churned *wend.DB
	heaps          []int64 // of churned: once it is built, and after each round
}

func churnWorkloads() (workloads []Workload) {
	for _, stage := range []struct {
		name, what string
		db         func(*churnState, context.Context, *dataset) (*wend.DB, error)
	}{
		{"built", "on S built by small transactions", (*churnState).builtDB},
		{"churned", fmt.Sprintf("on that graph, half deleted and refilled %d times", churnRounds), (*churnState).churnedDB},
	} {
		for _, name := range []string{"S2", "S3", "S4", "S5", "S8"} {
			workloads = append(workloads, onS(report.Growth, "growth/"+stage.name+"/"+name, name+" "+stage.what,
				func(ctx context.Context, b *Bench, d *dataset, row *report.Row) error {
					db, err := stage.db(&b.churn, ctx, d)
					if err != nil {
						return err
					}
					task, err := named(name).on(ctx, d, db)
					if err != nil {
						return err
					}
					return b.race(ctx, row, task, rival{"bulk-loaded", named(name).wend(d.db, d.flat).Expect("", task.Want), churnSlowdown})
				}))
		}
	}
	return append(workloads, onS(report.Growth, "growth/churned/heap", "live heap after the last round", measureChurnHeap))
}

func measureChurnHeap(ctx context.Context, b *Bench, d *dataset, row *report.Row) error {
	if _, err := b.churn.churnedDB(ctx, d); err != nil {
		return err
	}
	heaps := b.churn.heaps
	sizes(row, heaps[churnRounds], "built", heaps[0], 0)
	sizes(row, heaps[churnRounds], "round 1", heaps[1], churnHeapGrowth)
	for round := 2; round < churnRounds; round++ {
		sizes(row, heaps[churnRounds], fmt.Sprint("round ", round), heaps[round], 0)
	}
	return nil
}

func (c *churnState) builtDB(ctx context.Context, d *dataset) (_ *wend.DB, err error) {
	if c.built == nil {
		c.built, _, err = churn(ctx, d, 0)
	}
	return c.built, err
}

func (c *churnState) churnedDB(ctx context.Context, d *dataset) (_ *wend.DB, err error) {
	if c.churned == nil {
		c.churned, c.heaps, err = churn(ctx, d, churnRounds)
	}
	return c.churned, err
}

// churn builds the graph in small transactions. In each round it then deletes a random half of the people,
// with their edges, and puts them back. It returns the database and its heap at each stage.
func churn(ctx context.Context, d *dataset, rounds int) (db *wend.DB, heaps []int64, err error) {
	before, random := measure.LiveHeap(), rand.New(rand.NewPCG(1, 2))
	db = wend.OpenMemory()
	err = db.Update(ctx, func(tx *wend.Tx) error { return tx.Graph().CreateIndex(graph.String(d.key)) })
	for round := 0; round <= rounds && err == nil; round++ {
		if round == 0 {
			err = addPeople(ctx, db, d.flat, everyone(d.flat))
		} else {
			err = replaceHalf(ctx, db, d.flat, random)
		}
		heaps = append(heaps, measure.LiveHeap()-before)
	}
	if err != nil {
		return nil, nil, err
	}
	if info := db.Info(); info.Nodes != d.flat.Nodes.Len() || info.Edges != d.flat.Edges.Len() {
		return nil, nil, fmt.Errorf("%w: the graph has %d nodes and %d edges", measure.ErrWrong, info.Nodes, info.Edges)
	}
	return db, heaps, d.verify(db)
}

func everyone(g *flat.Graph) []flat.Node {
	people := make([]flat.Node, g.Nodes.Len())
	for i := range people {
		people[i] = flat.Node(i)
	}
	return people
}

func replaceHalf(ctx context.Context, db *wend.DB, source *flat.Graph, random *rand.Rand) error {
	people := everyone(source)
	random.Shuffle(len(people), func(i, j int) { people[i], people[j] = people[j], people[i] })
	half := people[:len(people)/2]
	err := inTransactions(ctx, db, half, perTransaction, func(g *graph.Graph, n flat.Node) error {
		node, _ := g.Node(graph.Int64(source.Nodes.ID[n]))
		return node.Delete()
	})
	if err != nil {
		return err
	}
	return addPeople(ctx, db, source, half)
}

// addPeople adds people in the order given, each followed by the edges that lacked only that person.
func addPeople(ctx context.Context, db *wend.DB, source *flat.Graph, people []flat.Node) error {
	arrival := make([]int, source.Nodes.Len()) // 0 for those who are there already
	for i, n := range people {
		arrival[n] = i + 1
	}
	waiting := make([][]int32, len(people)+1)
	for e, from := range source.From {
		if last := max(arrival[from], arrival[source.To[e]]); last > 0 {
			waiting[last] = append(waiting[last], int32(e))
		}
	}
	type addition struct {
		row    int32
		isEdge bool
	}
	var additions []addition
	for i, n := range people {
		additions = append(additions, addition{n, false})
		for _, e := range waiting[i+1] {
			additions = append(additions, addition{e, true})
		}
	}
	return inTransactions(ctx, db, additions, perTransaction, func(g *graph.Graph, a addition) error {
		if a.isEdge {
			return addEdge(g, source, a.row)
		}
		return addNode(g, &source.Nodes, a.row)
	})
}

func inTransactions[T any](ctx context.Context, db *wend.DB, items []T, size int, write func(*graph.Graph, T) error) error {
	for some := range slices.Chunk(items, size) {
		err := db.Update(ctx, func(tx *wend.Tx) (err error) {
			for i := 0; i < len(some) && err == nil; i++ {
				err = write(tx.Graph(), some[i])
			}
			return err
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func addNode(g *graph.Graph, nodes *flat.Table, n flat.Node) error {
	_, err := g.AddNode(graph.NodeSpec{ID: graph.Int64(nodes.ID[n]), Labels: []string{nodes.Labels[nodes.Label[n]]}, Props: []graph.Pair{
		{Key: graph.String("name"), Value: graph.String(nodes.Text["name"][n])},
		{Key: graph.String("age"), Value: graph.Int64(nodes.Int["age"][n])},
		{Key: graph.String("city"), Value: graph.String(nodes.Text["city"][n])},
	}})
	return err
}

func addEdge(g *graph.Graph, source *flat.Graph, e int32) error {
	edges := &source.Edges
	from, _ := g.Node(graph.Int64(source.Nodes.ID[source.From[e]]))
	to, _ := g.Node(graph.Int64(source.Nodes.ID[source.To[e]]))
	_, err := g.AddEdge(graph.EdgeSpec{
		ID: graph.Int64(edges.ID[e]), Type: edges.Labels[edges.Label[e]], Nodes: []graph.Node{from, to},
		Props: []graph.Pair{{Key: graph.String("since"), Value: graph.Int64(edges.Int["since"][e])}},
	})
	return err
}
