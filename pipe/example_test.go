package pipe_test

import (
	"context"
	"errors"
	"fmt"

	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/pipe"
)

// A plan can be put together from pipes and run on any graph, without a query language.
func Example() {
	g := graph.New()
	ada, _ := g.AddNode(graph.NodeSpec{ID: graph.String("ada")})
	for _, age := range []int64{29, 41, 52} {
		friend, _ := g.AddNode(graph.NodeSpec{Props: []graph.Pair{{Key: graph.String("age"), Value: graph.Int64(age)}}})
		_, _ = g.Connect(ada, "knows", friend)
	}

	plan := pipe.NewPlan([]pipe.Pipe{
		pipe.ByID(graph.KindNode, graph.String("ada")),
		pipe.Move(pipe.Hop{Out: true, Types: []string{"knows"}}),
		pipe.Filter(pipe.Has(graph.String("age"), funcs.Gt(30))),
		pipe.Values(graph.String("age")),
	}, pipe.Options{})

	cursor := plan.Open(context.Background(), g, pipe.Limits{})
	defer cursor.Close()
	for cursor.Next() {
		fmt.Println(cursor.Value())
	}
	fmt.Println(cursor.Err())
	// Output:
	// 41
	// 52
	// <nil>
}

func ExampleRun_Fail() {
	positive := pipe.Each("positive", func(run *pipe.Run) func(pipe.Gremlin) (pipe.Gremlin, bool) {
		return func(g pipe.Gremlin) (pipe.Gremlin, bool) {
			if g.Value.Int() <= 0 {
				run.Fail(errors.New("found " + g.Value.String()))
			}
			return g, true
		}
	})
	plan := pipe.NewPlan([]pipe.Pipe{pipe.Map(pipe.Constant(graph.Int64(-1))), positive}, pipe.Options{})
	cursor := plan.Open(context.Background(), graph.New(), pipe.Limits{})
	defer cursor.Close()
	fmt.Println(cursor.Next(), cursor.Err())
	// Output: false positive: found -1
}
