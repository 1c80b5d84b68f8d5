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

	db, err := remote.Dial(ctx, url)
	if err != nil {
		log.Fatal(err)
	}
	defer db.Close()

	type Person struct {
		ID   int64
		Name string `wend:"name"`
	}
	err = db.Update(ctx, func(tx *remote.Tx) error {
		return wend.Save(ctx, tx, &Person{Name: "Ada"})
	})
	if err != nil {
		log.Fatal(err)
	}
	people, err := wend.Collect[Person](ctx, db.G().V().Has("name", "Ada"))
	fmt.Println(people[0].Name, err)
	// Output: Ada <nil>
}
