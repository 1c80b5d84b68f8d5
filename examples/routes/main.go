// Routes finds the quickest and the cheapest way between two stops of an invented town.
//
//	go run ./examples/routes Castle Airport
package main

import (
	"context"
	_ "embed"
	"errors"
	"fmt"
	"log"
	"os"
	"slices"
	"strings"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/persist/exchange"
	"github.com/wendgraph/wend/persist/format"
)

// A plain table of edges creates its nodes, with the stops' names as their IDs.
//
//go:embed lines.csv
var lines string

func main() {
	from, to := "Castle", "Airport"
	if len(os.Args) == 3 {
		from, to = os.Args[1], os.Args[2]
	} else if len(os.Args) != 1 {
		log.Fatal("usage: routes FROM TO")
	}
	if err := run(context.Background(), from, to); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, from, to string) error {
	db := wend.OpenMemory()
	defer db.Close()
	err := db.Update(ctx, func(tx *wend.Tx) error {
		_, err := exchange.Read(ctx, tx.Graph(), []format.File{{Name: "lines.csv", Reader: strings.NewReader(lines)}}, exchange.Options{})
		return err
	})
	if err != nil {
		return err
	}

	for _, cost := range []string{"minutes", "fare"} {
		// Each line is stored once and runs both ways.
		search := db.G().V(from).CheapestPath(wend.Anon.HasID(to), gremlin.Both).By(cost)
		path, err := wend.First[graph.Value](ctx, search)
		if errors.Is(err, wend.ErrNoResult) {
			return fmt.Errorf("there is no route from %s to %s", from, to)
		} else if err != nil {
			return err
		}
		fmt.Printf("by %s: %s\n", cost, describe(slices.Collect(path.Items())))
	}
	return nil
}

// describe reads a path, in which stops and the edges between them take turns.
func describe(path []graph.Value) string {
	var text strings.Builder
	var minutes, fare int64
	for _, item := range path {
		if item.Kind() == graph.KindNode {
			text.WriteString(item.Node().ID().Text())
			continue
		}
		leg := item.Edge()
		fmt.Fprintf(&text, " -%s-> ", leg.Get("line"))
		minutes += leg.Get("minutes").Int()
		fare += leg.Get("fare").Int()
	}
	return fmt.Sprintf("%s (%d minutes, fare %d)", &text, minutes, fare)
}
