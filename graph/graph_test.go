package graph_test

import (
	"fmt"
	"iter"
	"math"
	"slices"
	"testing"
	"unsafe"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/graph"
)

// withNodes returns a graph whose nodes have the IDs 0 to n-1.
func withNodes(n int) (*graph.Graph, []graph.Node) {
	g := graph.New()
	must(0, addNodes(n)(g, 0))
	return g, slices.Collect(g.Nodes())
}

func listed[T any](items iter.Seq[T]) string { return fmt.Sprint(slices.Collect(items)) }

func TestWideEdges(t *testing.T) {
	g, n := withNodes(4)
	edge := must(g.Connect(n[0], "t", n[1]))
	require.NoError(t, edge.Attach(n[2]))
	require.NoError(t, edge.AttachAt(n[3], 0))
	assert.Equal(t, "[v[3] v[0] v[1] v[2]]", listed(edge.Nodes()))
	assert.Equal(t, []graph.Node{{}, n[0], {}}, []graph.Node{edge.NodeAt(-1), edge.NodeAt(1), edge.NodeAt(4)})
	assert.Equal(t, "[v[1]]", listed(edge.NodesWhere(func(node graph.Node) bool { return node == n[1] })))
	assert.Equal(t, []bool{true, false, false, true}, []bool{edge.Leaves(n[3]), edge.Enters(n[3]), edge.Leaves(n[0]), edge.Enters(n[0])})
	assert.ErrorContains(t, edge.AttachAt(n[0], 5), "has 4 nodes, so none can be attached at slot 5")

	require.NoError(t, edge.SetInverted(true))
	assert.Equal(t, "e[4][0-t->3]", edge.String())
	assert.Equal(t, "[e[4][0-t->3]]", listed(n[3].EdgesWhere(graph.Edge.Inverted)))

	require.NoError(t, n[0].Withdraw())
	require.NoError(t, n[1].Withdraw())
	assert.Equal(t, 2, edge.Len())
	require.NoError(t, n[2].Withdraw())
	assert.False(t, edge.Exists())
	assert.Equal(t, "e[4][2-t->3]", edge.String(), "a deleted edge can still be named")
	assert.Equal(t, "[]", listed(edge.Nodes()))
	assert.False(t, g.Tables().HasWideEdges())
}

func TestANodeInTwoSlotsMeetsTheEdgeFromEach(t *testing.T) {
	g, n := withNodes(2)
	must(g.AddEdge(graph.EdgeSpec{Nodes: []graph.Node{n[0], n[1], n[1]}}))
	links, _ := g.Tables().Adjacency(graph.In).Links(n[1].Handle(), 0)
	assert.Equal(t, []bool{false, false}, []bool{links[0].Repeats(), links[1].Repeats()})
	assert.Len(t, slices.Collect(n[1].Edges()), 1)
}

func TestIDs(t *testing.T) {
	g := graph.New()
	add := func(id any) graph.Node { return must(g.AddNode(graph.NodeSpec{ID: val(id)})) }
	for _, id := range []any{int8(5), "5", uuid.UUID{5}, -5, math.MaxInt64} {
		node := add(id)
		found, _ := g.Node(val(id))
		assert.Equal(t, node, found)
	}
	_, err := g.AddNode(graph.NodeSpec{ID: val(uint(5))})
	assert.ErrorIs(t, err, graph.ErrExists)

	require.NoError(t, add(nil).Delete())
	assert.EqualValues(t, 7, add(nil).ID().Int(), "the counter never repeats")

	add(1<<62 + 1)
	add(1<<62 - 1)
	assert.EqualValues(t, 1<<62, add(nil).ID().Int())
	require.NoError(t, add(nil).Delete())
	assert.EqualValues(t, 1<<62+3, add(nil).ID().Int(), "nor does it where it has to skip")
	require.NoError(t, g.Check())
}

func TestRefusedWritesChangeNothing(t *testing.T) {
	g, n := withNodes(3)
	label, edge := must(g.AddLabel(val("a"))), must(g.Connect(n[0], "", n[1]))
	must(g.AddLabel(val("b")))
	require.NoError(t, n[2].Delete())
	require.NoError(t, g.CreateIndex(val("k")))
	deep := graph.List()
	for range graph.MaxDepth + 1 {
		deep = graph.Map(graph.Pair{Value: deep})
	}
	failure := func(_ any, err error) error { return err }
	for want, errs := range map[error][]error{
		graph.ErrInvalid: {
			failure(g.AddNode(graph.NodeSpec{ID: val(uint64(math.MaxUint64))})),
			failure(g.AddNode(graph.NodeSpec{Labels: []string{"new"}, Props: []graph.Pair{pair("k", 1), pair("node", n[0])}})),
			failure(g.AddNode(graph.NodeSpec{Data: deep})), failure(g.AddEdge(graph.EdgeSpec{Nodes: n[:1]})),
			failure(g.AddLabel(graph.Value{})), failure(g.FindOrAddNode(graph.Value{})), failure(label.AddProp(graph.PropSpec{})),
			n[0].Put(graph.Value{}, val(1)), n[0].Set("k", func() {}), g.CreateIndex(graph.Value{}),
			graph.NewLayer[int]("").Set(n[0].Element, 1),
			graph.Node(edge).Withdraw(), label.Attach(graph.Node(edge)),
		},
		graph.ErrExists:   {failure(g.AddLabel(val("a"))), label.SetData(val("b")), g.CreateIndex(val("k"))},
		graph.ErrNotFound: {failure(g.Connect(n[0], "", n[2])), edge.Attach(n[2]), n[2].Delete(), graph.Node{}.Set("k", 1), g.DropIndex(val("x"))},
		graph.ErrReadOnly: {failure(g.Snapshot().AddNode(graph.NodeSpec{})), nodeAt(g.Snapshot(), 0).Delete()},
	} {
		for i, err := range errs {
			assert.ErrorIs(t, err, want, i)
		}
	}
	assert.Equal(t, []int{2, 1, 2, 0}, []int{g.NodeCount(), g.EdgeCount(), g.LabelCount(), g.PropCount()})
	assert.EqualValues(t, 4, must(g.AddNode(graph.NodeSpec{})).ID().Int())
	require.NoError(t, g.Check())
}

func TestFindingByDataAndMarker(t *testing.T) {
	g := graph.New()
	_, found := g.FindNode(val("thor"))
	assert.False(t, found)
	thor := must(g.FindOrAddNode(val("thor")))
	assert.Equal(t, thor, must(g.FindOrAddNode(val("thor"))))

	marker := must(thor.AddProp(graph.PropSpec{Value: val("strong"), Type: "trait"}))
	assert.True(t, thor.HasProp(val("strong")))
	assert.False(t, thor.HasProp(val("weak")))
	assert.Equal(t, []graph.Element{marker.Element}, slices.Collect(g.WithType(graph.KindProp, "trait")))
	assert.Equal(t, []graph.Element{marker.Element}, slices.Collect(g.WithData(graph.KindProp, val("strong"))))
}

func TestElementsAcrossVersions(t *testing.T) {
	g, n := withNodes(2)
	prop := must(n[0].AddProp(graph.PropSpec{Key: val("k"), Value: val(1)}))
	require.NoError(t, prop.Set("m", 2))
	meta := slices.Collect(prop.Props())[0]
	elements := []graph.Element{n[0].Element, must(g.Connect(n[0], "", n[1])).Element, must(g.AddLabel(val("a"))).Element, prop.Element, meta.Element}
	assert.Equal(t, "[v[0] e[2][0-edge->1] label[a] vp[k->1] p[m->2]]", fmt.Sprint(elements))
	assert.Equal(t, prop.Element, meta.Owner())

	clone := g.Clone()
	for _, e := range slices.Backward(elements) {
		twin, ok := clone.Resolve(e)
		require.True(t, ok, e)
		assert.Same(t, clone, twin.Graph())
		assert.True(t, twin.Value().Equal(e.Value()), e)
		assert.Equal(t, twin.Value().Hash(), e.Value().Hash(), e)
		require.NoError(t, twin.Delete())
		_, ok = clone.Resolve(e)
		assert.False(t, ok, e)
		assert.True(t, e.Exists(), e)
	}
}

func TestLayers(t *testing.T) {
	type point struct{ X, Y int }
	g, n := withNodes(1)
	place := graph.NewLayer[*point]("place")
	require.NoError(t, place.Set(n[0].Element, &point{1, 2}))
	got, ok, err := place.Get(n[0].Element)
	assert.Equal(t, []any{&point{1, 2}, true, nil}, []any{got, ok, err})
	assert.Zero(t, g.PropCount())

	_, _, err = graph.NewLayer[int]("place").Get(n[0].Element)
	assert.ErrorContains(t, err, `layer "place" of v[0]`)

	require.NoError(t, place.Set(n[0].Element, nil))
	_, ok, _ = place.Get(n[0].Element)
	assert.False(t, ok)
}

func TestEqualStringsOfALargeColumnShareMemory(t *testing.T) {
	g, nodes := withNodes(9000)
	for i, n := range nodes {
		require.NoError(t, n.Set("city", fmt.Sprint("city ", i%3)))
		require.NoError(t, n.Set("name", fmt.Sprint("name ", i)))
	}
	assert.Same(t, unsafe.StringData(nodes[8000].Get("city").Text()), unsafe.StringData(nodes[8003].Get("city").Text()))
	for i, n := range nodes {
		require.Equal(t, fmt.Sprint("city ", i%3, ", name ", i), n.Get("city").Text()+", "+n.Get("name").Text())
	}
	require.NoError(t, g.Check())
}

func TestScanIntsAlsoServesAKeyWithoutAColumn(t *testing.T) {
	g, nodes := withNodes(4)
	for i := range 5000 {
		require.NoError(t, nodes[0].Set(fmt.Sprint("filler", i), 0))
	}
	isOdd := func(v graph.Value) bool { return v.Int()%2 == 1 }
	for _, name := range []string{"filler0", "late"} {
		for i, n := range nodes {
			require.NoError(t, n.Set(name, min(i, 2)))
		}
		key := graph.NewKey(graph.String(name))
		column := g.Tables().Column(graph.KindNode, &key)
		assert.Equal(t, []graph.Handle{2}, column.ScanInts(nil, 0, 99, 1, 1, isOdd), name)
		assert.Empty(t, column.ScanInts(nil, 3, 99, 1, 1, isOdd), name)
	}
}
