package exchange_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/persist/exchange"
	"github.com/wendgraph/wend/persist/format"
)

func Example() {
	ctx := context.Background()
	store := graph.NewStore(graph.StoreOptions{})
	err := store.Update(ctx, func(g *graph.Graph) error {
		report, err := exchange.Import(ctx, g, []string{"testdata/knows.csv", "testdata/people.csv"}, exchange.Options{
			SkipBad: func(row *format.Error) { fmt.Println("skipped", row) },
		})
		fmt.Println(report.Nodes, "nodes,", report.Edges, "edge")
		return err
	})
	if err == nil {
		err = exchange.Write(ctx, store.Current(), format.DOT, os.Stdout, exchange.Options{})
	}
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// skipped testdata/knows.csv: line 3, column 3: the edge's node "9" was not found
	// 2 nodes, 1 edge
	// digraph {
	//   node [shape=box, style=rounded];
	//   "1" [label="Ada\n(person)", tooltip="name: Ada\nage: 36"];
	//   "2" [label="Bo\n(person)", tooltip="name: Bo\nage: 41"];
	//   "1" -> "2" [label="knows"];
	// }
}

func Example_tables() {
	options := exchange.Options{
		Tables: []format.Table{
			{File: "testdata/staff.csv", ID: "badge", Label: "person"},
			{File: "testdata/staff.csv", Source: "badge", Target: "boss", Label: "reportsTo"},
		},
		Describe: func(d format.Description) { fmt.Println(d.Role, d.Report.Nodes, d.Report.Edges) },
	}
	if _, err := exchange.Import(context.Background(), graph.New(), nil, options); err != nil {
		log.Fatal(err)
	}
	// Output:
	// nodes 3 0
	// edges 0 2
}
