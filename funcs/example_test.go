package funcs_test

import (
	"fmt"

	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
)

func ExampleEqual() {
	whole, float := graph.Int64(1), graph.Float64(1)
	fmt.Println(funcs.Equal(whole, float), whole.Equal(float))
	// Output: true false
}

func ExampleOn() {
	ada, _ := graph.New().AddNode(graph.NodeSpec{Props: []graph.Pair{{Key: graph.String("age"), Value: graph.Int64(36)}}})
	adult := funcs.On(funcs.Prop("age"), funcs.Gte(18))
	fmt.Println(adult.Test(ada.Value()))
	// Output: true
}
