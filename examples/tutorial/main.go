// Tutorial is the program of docs/tutorial.md. It expects team.wend, imported from the CSV files beside it.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/gremlin"
)

func main() {
	if err := run(context.Background(), "team.wend"); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, path string) error {
	db, err := wend.Open(path, wend.MustExist())
	if err != nil {
		return err
	}
	defer db.Close()

	if err := introduce(ctx, db, "cy", "di", "Di", 52); err != nil {
		return err
	}
	return printCircle(ctx, db, "ada")
}

// introduce makes sure that a person exists and that the host knows them. It does both or neither.
func introduce(ctx context.Context, db *wend.DB, host, id, name string, age int) error {
	return db.Update(ctx, func(tx *wend.Tx) error {
		g := tx.G()
		err := g.MergeV(map[any]any{gremlin.ID: id}).Property("name", name).Property("age", age).Iterate(ctx)
		if err != nil {
			return err
		}
		return g.MergeE(map[any]any{gremlin.Label: "knows", gremlin.Out: host, gremlin.In: id}).Iterate(ctx)
	})
}

// printCircle lists everyone whom a person knows at any remove, oldest first.
func printCircle(ctx context.Context, db *wend.DB, id string) error {
	type person struct {
		Name string `wend:"name"`
		Age  int    `wend:"age"`
	}
	circle := db.G().V(id).BreadthFirst("knows").Skip(1) // the search gives its start first
	people, err := wend.Collect[person](ctx, circle.Order().By("age", gremlin.Desc))
	for _, p := range people {
		fmt.Println(p.Name, p.Age)
	}
	return err
}
