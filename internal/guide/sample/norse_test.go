package sample_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/guide/sample"
)

func TestNorse(t *testing.T) {
	g := graph.New()
	require.NoError(t, sample.Norse(g))
	require.NoError(t, g.Check())
	require.Equal(t, 24, g.NodeCount())
	require.Equal(t, 22, g.EdgeCount())
	for e := range g.WithType(graph.KindEdge, "parents") {
		var genders []string
		for parent := range (graph.Edge{Element: e}).Targets() {
			genders = append(genders, parent.Get("gender").Text())
		}
		require.Equal(t, []string{"male", "female"}[:len(genders)], genders, e)
	}
	require.ErrorIs(t, sample.Norse(g.Snapshot()), graph.ErrReadOnly)
}

func ExampleNorse() {
	g := graph.New()
	if err := sample.Norse(g); err != nil {
		panic(err)
	}
	for edge := range g.Edges() {
		if edge.Inverted() {
			fmt.Println(edge.To().Get("name"), "has", edge.Len()-1, "makers")
		}
	}
	// Output:
	// Mjolnir has 2 makers
	// Midgard has 3 makers
}
