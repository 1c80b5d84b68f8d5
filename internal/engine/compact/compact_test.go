package compact_test

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/engine/compact"
	"github.com/wendgraph/wend/internal/engine/walk"
)

func TestListsAreEarnedAndEqualTheLinks(t *testing.T) {
	random, g := rand.New(rand.NewPCG(1, 2)), graph.New()
	nodes := make([]graph.Node, 2000)
	for i := range nodes {
		nodes[i], _ = g.AddNode(graph.NodeSpec{})
	}
	for range 6000 {
		spec := graph.EdgeSpec{Type: []string{"x", "y", "z"}[random.IntN(3)]}
		for range 2 + random.IntN(8)/7 {
			spec.Nodes = append(spec.Nodes, nodes[50+random.IntN(1+random.IntN(1900))])
		}
		_, err := g.AddEdge(spec)
		require.NoError(t, err)
	}
	for _, hop := range []walk.Hop{{Out: true}, {In: true, Types: []string{"x"}}, {Out: true, In: true, Types: []string{"z", "y"}, ToEdges: true}, {Out: true, Types: []string{"none"}}} {
		writable := compact.NewWay(&walk.Scope{Graph: g, Serial: 1}, hop)
		writable.Resolve()
		assert.Nil(t, writable.Spend(1<<20), "a graph that can change has none")

		way := compact.NewWay(&walk.Scope{Graph: g.Snapshot(), Serial: 1}, hop)
		way.Resolve()
		assert.Nil(t, way.Spend(600), "they are not paid for yet")
		lists := way.Spend(1 << 20)
		require.NotNil(t, lists)
		for node := range graph.Handle(len(nodes) + 10) {
			require.Equal(t, way.AppendAllEnds([]graph.Handle{}, node), lists.Of(node), "%+v from %d", hop, node)
		}
	}
}
