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

// A pipe that has a pipeline of its own runs it with a Child. This one gives the last result for each gremlin.
func ExampleChild() {
	last := func(pipes ...pipe.Pipe) pipe.Pipe {
		return pipe.Map(pipe.NewExpr("last", func(run *pipe.Run) pipe.Eval {
			child := run.NewChild(pipes)
			return func(g pipe.Gremlin) (v graph.Value, found bool) {
				child.Begin(g)
				for out := child.Next(pipe.All); out != nil; out = child.Next(pipe.All) {
					v, found = out.Value(out.Len()-1), true
				}
				return v, found
			}
		}))
	}
	letters := pipe.FlatMap("letters", func(*pipe.Run) pipe.Expand {
		return func(letters []graph.Value, g pipe.Gremlin) []graph.Value {
			for _, letter := range g.Value.Text() {
				letters = append(letters, graph.String(string(letter)))
			}
			return letters
		}
	})
	plan := pipe.NewPlan([]pipe.Pipe{pipe.Map(pipe.Constant(graph.String("wend"))), last(letters)}, pipe.Options{})
	cursor := plan.Open(context.Background(), graph.New(), pipe.Limits{})
	defer cursor.Close()
	fmt.Println(cursor.Next(), cursor.Value())
	// Output: true d
}
