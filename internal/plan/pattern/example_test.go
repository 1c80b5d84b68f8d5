package pattern_test

import (
	"context"
	"fmt"
	"log"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/internal/guide/sample"
)

// Those with a parent and a weapon, once for each pair of the two. Neither branch is listed.
func Example() {
	db := wend.OpenMemory()
	if err := db.Update(context.Background(), func(tx *wend.Tx) error { return sample.Norse(tx.Graph()) }); err != nil {
		log.Fatal(err)
	}
	fmt.Println(db.G().Parse("g.V().as('a').out('parents').select('a').out('wields').count()").Explain())
	// Output:
	// pattern, counted
	//   count a: scan(nodes)  [~24 rows]
	//     degree of a.out(parents)
	//     degree of a.out(wields)
	// count <nil>
}
