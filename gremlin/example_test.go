package gremlin_test

import (
	"context"
	"fmt"
	"log"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/pipe"
)

// Text becomes a program, the program a plan, and the plan runs on a graph. Package wend does all this for you.
func Example() {
	program, err := gremlin.Parse("g.inject(1, 2, 3).is(gt(least)).sum()")
	if err != nil {
		log.Fatal(err)
	}
	if program, err = program.Bind(map[string]any{"least": 1}); err != nil {
		log.Fatal(err)
	}
	plan, err := gremlin.NewCompiler(gremlin.CompilerOptions{}).Compile(program)
	if err != nil {
		log.Fatal(err)
	}

	cursor := plan.Open(context.Background(), graph.New(), pipe.Limits{})
	defer cursor.Close()
	for cursor.Next() {
		fmt.Println(program, "gives", cursor.Value())
	}
	// Output: g.inject(1, 2, 3).is(P.gt(1L)).sum() gives 5
}
