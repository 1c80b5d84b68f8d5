package storage_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/storage"
)

func versionOf(g *graph.Graph) *storage.Version { return storage.Cast[*storage.Version](g) }

// soundGraph has the handles that damage_test.go names.
func soundGraph(t *testing.T) *graph.Graph {
	g, key := graph.New(), graph.String("k")
	ok := func(_ any, err error) { require.NoError(t, err) }
	var nodes []graph.Node
	for _, id := range []graph.Value{{}, graph.String("b"), {}, {}, {}} {
		n, err := g.AddNode(graph.NodeSpec{ID: id, Labels: []string{"x", "y"}, Data: graph.Int64(1), Props: []graph.Pair{{Key: key, Value: graph.String("v")}}})
		ok(n, err)
		nodes = append(nodes, n)
	}
	ok(g.Connect(nodes[0], "t", nodes[1]))
	ok(g.AddEdge(graph.EdgeSpec{Nodes: nodes[:3]}))
	ok(g.Connect(nodes[4], "t", nodes[4]))
	for range storage.PartSize + 1 {
		ok(g.Connect(nodes[3], "t", nodes[3]))
	}
	ok(nodes[1].AddProp(graph.PropSpec{Key: key}))
	for i := range storage.MaxShortList {
		ok(nodes[2].AddProp(graph.PropSpec{Key: key, Value: graph.Int64(int64(i))}))
	}
	ok(nil, nodes[0].SetAlias("first"))
	ok(nil, g.CreateIndex(key))
	ok(nil, nodes[4].Delete())
	ok(nil, g.Check())
	return g
}

func TestCheckReportsEachDamage(t *testing.T) {
	for i, damage := range storage.Damages {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			g := soundGraph(t)
			damage.Do(versionOf(g))
			err := g.Check()
			require.ErrorIs(t, err, graph.ErrCorrupt)
			require.NotErrorIs(t, err, graph.ErrInvalid)
			require.ErrorContains(t, err, damage.Report)
		})
	}
}
