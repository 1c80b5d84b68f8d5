package wend_test

import (
	"context"
	"fmt"
	"log"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/funcs"
)

func ExamplePrepared() {
	ctx, db := context.Background(), openNorse()

	hall, err := db.Prepare("g.V().has('name', who).values('hall')", "who")
	if err != nil {
		log.Fatal(err)
	}
	elders, err := db.G().V().Has("generation", funcs.Lt(wend.Param("n"))).Values("name").Prepare("n")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(wend.First[string](ctx, hall.With("Thor")))
	fmt.Println(wend.Collect[string](ctx, elders.With(2)))
	// Output:
	// Bilskirnir <nil>
	// [Buri Bor Bestla] <nil>
}
