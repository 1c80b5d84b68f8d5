package walk

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/graph"
)

func TestReadingLinksAllocatesNothing(t *testing.T) {
	g := graph.New()
	a, err := g.AddNode(graph.NodeSpec{})
	require.NoError(t, err)
	b, err := g.AddNode(graph.NodeSpec{})
	require.NoError(t, err)
	_, err = g.AddEdge(graph.EdgeSpec{Type: "knows", Nodes: []graph.Node{a, b}})
	require.NoError(t, err)

	way := NewWay(&Scope{Graph: g, Serial: 1}, Hop{Out: true, In: true, Types: []string{"knows"}})
	way.Resolve()
	ends, joins := way.AppendAllEnds(nil, a.Handle()), false
	require.Zero(t, testing.AllocsPerRun(10, func() {
		ends, joins = way.AppendAllEnds(ends[:0], a.Handle()), way.Joins(b.Handle(), a.Handle())
	}))
	require.Equal(t, []graph.Handle{b.Handle()}, ends)
	require.True(t, joins)
}
