// Hello writes a tiny graph and reads it back.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/funcs"
)

func main() {
	ctx := context.Background()
	db := wend.OpenMemory() // or wend.Open("app.wend"), to keep it
	defer db.Close()
	g := db.G()

	err := g.AddV("person").Property("name", "Ada").Property("age", 36).As("ada").
		AddV("person").Property("name", "Bo").Property("age", 41).
		AddE("knows").From("ada").Iterate(ctx)
	if err != nil {
		log.Fatal(err)
	}

	friends := g.V().Has("name", "Ada").Out("knows").Has("age", funcs.Gt(30))
	names, err := wend.Collect[string](ctx, friends.Values("name"))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(names) // [Bo]
}
