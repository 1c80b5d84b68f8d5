package algo_test

import (
	"context"
	"fmt"
	"log"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/algo"
	"github.com/wendgraph/wend/graph"
)

// links returns a database of three pages, of which two link to the third, and that one back to the first.
func links(ctx context.Context) *wend.DB {
	db := wend.OpenMemory()
	err := db.G().Parse(`g.addV('page').property(id,'a').as('a').addV('page').property(id,'b').as('b').addV('page').property(id,'c').as('c').
		addE('links').from('a').to('c').addE('links').from('b').to('c').addE('links').from('c').to('a')`).Iterate(ctx)
	if err != nil {
		log.Fatal(err)
	}
	return db
}

func Example() {
	ctx := context.Background()
	db := links(ctx)
	defer db.Close()

	err := db.View(func(tx *wend.Tx) error {
		view, err := algo.NewView(ctx, tx.Graph(), algo.Options{Labels: []string{"page"}, EdgeTypes: []string{"links"}})
		if err != nil {
			return err
		}
		ranks, err := algo.PageRank(ctx, view, algo.PageRankOptions{})
		for i, rank := range ranks {
			fmt.Printf("%s %.2f\n", view.Node(i).ID(), rank)
		}
		return err
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// a 0.46
	// b 0.05
	// c 0.49
}

func ExampleAlgorithm() {
	ctx := context.Background()
	db := links(ctx)
	defer db.Close()

	err := db.Compiler().DefineAlgorithm(algo.Algorithm{
		Name:        "degree",
		Description: "the number of the node's edges",
		Run: func(ctx context.Context, view *algo.View, _ map[string]graph.Value) ([]graph.Value, error) {
			successors, err := view.Successors(ctx)
			degrees := make([]graph.Value, view.Len())
			for node := range degrees {
				degrees[node] = graph.Int64(int64(successors.Degree(node)))
			}
			return degrees, err
		},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(wend.Collect[int](ctx, db.G().Parse("g.call('degree', [direction: IN]).select('value')")))
	// Output: [1 0 2] <nil>
}
