package remote_test

import (
	"context"
	"fmt"
	"log"
	"net/http/httptest"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/remote"
	"github.com/wendgraph/wend/server"
)

func Example() {
	ctx := context.Background()
	web := httptest.NewServer(server.New(wend.OpenMemory(), server.Options{})) // stands in for your engine
	defer web.Close()
	url := "ws://" + web.Listener.Addr().String() + "/gremlin"

	db, err := remote.Dial(ctx, url) // such as ws://localhost:8182/gremlin, in place of wend.Open
	if err != nil {
		log.Fatal(err)
	}
	defer db.Close()

	type Person struct {
		ID   int64
		Name string `wend:"name"`
	}
	ada := Person{Name: "Ada"}
	err = db.Update(ctx, func(tx *remote.Tx) error {
		if err := wend.Save(ctx, tx, &ada); err != nil {
			return err
		}
		return tx.G().AddV().Property("name", "Bo").AddE("knows").From(wend.Anon.V(ada.ID)).Iterate(ctx)
	})
	if err != nil {
		log.Fatal(err)
	}

	friends, err := wend.Collect[Person](ctx, db.G().V().Has("name", "Ada").Out("knows"))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(friends[0].Name)
	// Output: Bo
}
