package funcs_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
)

func TestElements(t *testing.T) {
	g := graph.New()
	weight := func(x any) []graph.Pair { return []graph.Pair{{Key: val("weight"), Value: val(x)}} }
	ten, err := g.AddNode(graph.NodeSpec{ID: val(10), Labels: []string{"god"}, Data: val(7), Props: weight(1)})
	require.NoError(t, err)
	two, err := g.AddNode(graph.NodeSpec{ID: val(2), Props: weight(1)})
	require.NoError(t, err)
	edge := func(id int, x any) graph.Edge {
		e, err := g.AddEdge(graph.EdgeSpec{ID: val(id), Type: "knows", Nodes: []graph.Node{ten, two}, Props: weight(x)})
		require.NoError(t, err)
		return e
	}
	light, alike, heavy := edge(2, 1), edge(3, 1.0), edge(1, 5)
	prop := func(e graph.Element) graph.Value { return slices.Collect(e.Props())[0].Value() }

	ascending := []graph.Value{two.Value(), ten.Value(), heavy.Value(), light.Value(), prop(two.Element), prop(light.Element), prop(heavy.Element)}
	for i := 1; i < len(ascending); i++ {
		assert.Equal(t, -1, funcs.Order(ascending[i-1], ascending[i]), i)
	}
	assert.False(t, funcs.Equal(two.Value(), light.Value()), "a node and an edge with one ID")
	assert.False(t, funcs.Equal(prop(two.Element), prop(ten.Element)), "nodes' props have IDs")
	assert.True(t, funcs.Equal(prop(light.Element), prop(alike.Element)), "edges' props are a key and a value")

	inputs := []graph.Value{ten.Value(), two.Value(), light.Value(), prop(ten.Element), graph.Map(weight(1)...), val(7)}
	for i, c := range []struct {
		p      funcs.Predicate
		passes string
	}{
		{funcs.HasData(7.0), "x....."}, {funcs.HasProp("weight"), "xxx.x."}, {funcs.TypeOf("VertexProperty"), "...x.."},
		{funcs.On(funcs.ID, funcs.Eq(2)), ".xx..."}, {funcs.On(funcs.Data, funcs.Const(true)), "x..x.."},
		{funcs.On(funcs.Label, funcs.Within("god", "knows", "weight")), "x.xx.."},
		{funcs.On(funcs.Prop("weight"), funcs.Neq(2)), "xxx.x."},
	} {
		for j, input := range inputs {
			assert.Equal(t, c.passes[j] == 'x', c.p.Test(input), "case %d, %s", i, input)
		}
	}
}
