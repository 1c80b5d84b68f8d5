package wend_test

import (
	"context"
	"errors"
	"fmt"
	"log"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
)

func Example_uniqueConstraint() {
	ctx, db := context.Background(), wend.OpenMemory()

	err := db.Update(ctx, func(tx *wend.Tx) error {
		return tx.Graph().Declare(graph.Declaration{Kind: graph.Unique, Label: "user", Key: "email"})
	})
	if err != nil {
		log.Fatal(err)
	}
	signUp := db.G().AddV("user").Property("email", "ada@example.com")
	for range 2 {
		if taken, ok := errors.AsType[*graph.UniqueError](signUp.Iterate(ctx)); ok {
			fmt.Println(taken.Value, "belongs to user", taken.Holder)
		}
	}
	// Output: ada@example.com belongs to user 1
}

func Example_orderedIndex() {
	ctx, db := context.Background(), wend.OpenMemory()
	for created := range 100 {
		if err := db.G().AddV("post").Property("created", created).Iterate(ctx); err != nil {
			log.Fatal(err)
		}
	}

	err := db.Update(ctx, func(tx *wend.Tx) error {
		return tx.Graph().Declare(graph.Declaration{Kind: graph.Ordered, Key: "created"})
	})
	if err != nil {
		log.Fatal(err)
	}
	page := db.G().V().HasLabel("post").Has("created", funcs.Gt(41)).Order().By("created").Limit(20)
	plan, _ := page.Explain()
	fmt.Println(plan)
	// Output:
	// ordered(nodes, created, lowest 20)
	// filter(has(created, P.gt(41L)), hasLabel(P.eq('post')))
	// top(20, created)
	// range(0, 20)
}
