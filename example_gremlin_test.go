package wend_test

import (
	"context"
	"fmt"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/gremlin"
)

func ExampleTraversal_Parse_withGoCalls() {
	ctx, g := context.Background(), wend.OpenMemory().G()
	err := g.Parse(`g.addV().property('name', 'Ada').property('age', 36).addV().property('name', 'Bo').property('age', 41)`).Iterate(ctx)
	fmt.Println(err)

	text := g.Parse("g.V().has('age', gt(least)).order().by('age', desc).values('name')", map[string]any{"least": 30})
	calls := g.V().Has("age", funcs.Gt(30)).Order().By("age", gremlin.Desc).Values("name")
	fmt.Println(text.String() == calls.String())
	fmt.Println(wend.Collect[string](ctx, calls))
	// Output:
	// <nil>
	// true
	// [Bo Ada] <nil>
}
