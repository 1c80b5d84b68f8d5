package replica_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/internal/test/cluster"
	"github.com/wendgraph/wend/replica"
)

// startServer stands in for a cluster of your own.
func startServer() (host string, stop func()) {
	dir, err := os.MkdirTemp("", "nats")
	check(err)
	c, err := cluster.Start(cluster.Options{Dir: dir, Servers: 1})
	check(err)
	return c.Address(0), func() {
		c.Close()
		check(os.RemoveAll(dir))
	}
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func Example() {
	ctx := context.Background()
	host, stop := startServer()
	defer stop()

	db, err := replica.Open(ctx, "nats://"+host+"/shop")
	if err != nil {
		log.Fatal(err)
	}
	defer db.Close()

	other, err := replica.Open(ctx, "nats://"+host+"/shop") // as another process would
	check(err)
	defer other.Close()

	check(db.G().AddV("person").Property("name", "Ada").Iterate(ctx))
	check(replica.Wait(ctx, other, db.Info().Transaction))
	fmt.Println(wend.Collect[string](ctx, other.G().V().Values("name")))
	// Output: [Ada] <nil>
}
