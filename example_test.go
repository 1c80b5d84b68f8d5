package wend_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/funcs"
)

func Example() {
	ctx := context.Background()
	dir, err := os.MkdirTemp("", "wend")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)

	db, err := wend.Open(filepath.Join(dir, "app.wend")) // or: db := wend.OpenMemory()
	if err != nil {
		log.Fatal(err)
	}
	defer db.Close()

	err = db.Update(ctx, func(tx *wend.Tx) error { // commits on nil; rolls back on an error or a panic
		return tx.G().
			AddV("person").Property("name", "Ada").Property("age", 36).As("a").
			AddV("person").Property("name", "Bo").Property("age", 41).
			AddE("knows").From("a").Iterate(ctx)
	})
	if err != nil {
		log.Fatal(err)
	}

	g := db.G()     // each traversal sees one version; one that writes is a transaction of its own
	__ := wend.Anon // the empty traversal, for children
	friends := g.V().Has("name", "Ada").Out("knows").Has("age", funcs.Gt(30)).Limit(10)

	fmt.Println(wend.Collect[string](ctx, friends.Values("name")))
	fmt.Println(wend.First[int64](ctx, friends.Where(__.In("knows")).Count()))
	for v, err := range friends.All(ctx) { // lazy; break is safe, and so is writing here
		fmt.Println(v, err)
	}
	fmt.Println(wend.Collect[any](ctx, g.Parse("g.V().has('name', who).values('age')", map[string]any{"who": "Bo"})))
	// Output:
	// [Bo] <nil>
	// 1 <nil>
	// v[2] <nil>
	// [41] <nil>
}

func ExampleCursor() {
	ctx := context.Background()
	cursor := wend.OpenMemory().G().Inject(1, 2, 3, 4, 5).Cursor(ctx)
	defer cursor.Close()
	fmt.Println(cursor.Take(3))
	fmt.Println(cursor.Take(3))
	// Output:
	// [1 2 3] <nil>
	// [4 5] <nil>
}

func ExampleTraversal_Explain() {
	g := openNorse().G()
	plan, err := g.V().Out("parents").HasLabel("aesir").Out("wields").Count().Explain()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(plan)
	// Output:
	// pattern, counted
	//   count n1: scan(nodes)  [~24 rows]
	//     count n2: n1.out(parents), hasLabel(P.eq('aesir'))  [~5 rows]
	//       degree of n2.out(wields)
	// count
}
