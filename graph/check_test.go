package graph

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/internal/storage/table"
)

// The handles of soundGraph.
const (
	ordinaryNode, listedNode, longNode, hubNode, deletedNode = 1, 2, 3, 4, 5
	plainEdge, threeWayEdge, deletedEdge                     = 1, 2, 3
)

func soundGraph(t *testing.T) *Graph {
	g := New()
	ok := func(_ any, err error) { require.NoError(t, err) }
	var nodes []Node
	for _, id := range []Value{{}, String("b"), {}, {}, {}} {
		n, err := g.AddNode(NodeSpec{ID: id, Labels: []string{"x", "y"}, Data: Int64(1), Props: []Pair{{String("k"), String("v")}}})
		ok(n, err)
		nodes = append(nodes, n)
	}
	ok(g.Connect(nodes[0], "t", nodes[1]))
	ok(g.AddEdge(EdgeSpec{Nodes: nodes[:3]}))
	ok(g.Connect(nodes[4], "t", nodes[4]))
	for range partSize + 1 {
		ok(g.Connect(nodes[3], "t", nodes[3]))
	}
	ok(nodes[1].AddProp(PropSpec{Key: String("k")}))
	for i := range maxShortList {
		ok(nodes[2].AddProp(PropSpec{Key: String("k"), Value: Int64(int64(i))}))
	}
	ok(nil, nodes[0].SetAlias("first"))
	ok(nil, g.CreateIndex(String("k")))
	ok(nil, nodes[4].Delete())
	ok(nil, g.Check())
	return g
}

func (g *Graph) editRow(kind Kind, h uint32) *row { return g.edit(kind).rows.Edit(g.stamp, h) }

func (g *Graph) firstColumn() *column { return g.nodes.props.edit(g.stamp, 1) }

func (g *Graph) outLinks(node Handle) []Link { return g.adjacency[Out].appendLinks(nil, node) }

var damages = []struct {
	report string
	do     func(g *Graph)
}{
	{"node at handle 0: the handle is reserved", func(g *Graph) { g.editRow(KindNode, 0).slot = 1 }},
	{"the node count is 5, but there are 4", func(g *Graph) { g.nodes.count++ }},
	{"the label count is 3", func(g *Graph) { g.labels.count++ }},
	{"edge at handle 1: it is listed as free", func(g *Graph) { g.edges.free.Push(g.stamp, plainEdge) }},
	{"node at handle 5: it is listed as free", func(g *Graph) { g.nodes.free.Push(g.stamp, deletedNode) }},
	{"node at handle 99: it is listed as free", func(g *Graph) { g.nodes.retired.Push(g.stamp, 99) }},
	{"node at handle 5: it is neither in use nor free", func(g *Graph) { g.nodes.retired.Pop() }},
	{"node at handle 1: its slot 2 is not its own", func(g *Graph) { g.editRow(KindNode, ordinaryNode).slot = 2 }},
	{"slot 1 is listed as free", func(g *Graph) { g.freeSlots.Push(g.stamp, 1) }},
	{"slot 5 is neither in use nor free", func(g *Graph) { g.freeSlots.Pop() }},
	{"the ID counter is negative", func(g *Graph) { g.lastID = -1 }},
	{"is ahead of the ID counter", func(g *Graph) { g.lastID-- }},
	{"its ID is the bool true", func(g *Graph) { g.nodes.ids.column.set(ordinaryNode, Bool(true), 0) }},
	{"node at handle 3: its ID 1 leads to handle 1", func(g *Graph) { g.nodes.ids.column.set(longNode, Int64(1), 0) }},
	{"its ID b leads to handle 0", func(g *Graph) { g.nodes.ids.hashed = table.Hints{} }},
	{"1 node IDs are hashed, but 2 are counted", func(g *Graph) { g.nodes.ids.hashed.Add(1, 1, g.nodes.verifyID) }},
	{"edge IDs: the column counts", func(g *Graph) { g.edges.ids.column.count++ }},

	{"edge at handle 3: it does not exist, but has a wide form", func(g *Graph) { g.wide.Set(g.stamp, deletedEdge, new(wideEdge)) }},
	{"it is stored as wide, but has 0 nodes", func(g *Graph) { g.wide.Set(g.stamp, threeWayEdge, new(wideEdge)) }},
	{"its ends are not its first source and target", func(g *Graph) { g.ends.Edit(g.stamp, threeWayEdge).to = hubNode }},
	{"the count of wide edges is 0", func(g *Graph) { g.wideCount = 0 }},
	{"its type 99 is unknown", func(g *Graph) { g.editRow(KindEdge, plainEdge).class = 99 }},
	{"its node at handle 5 does not exist", func(g *Graph) { g.ends.Edit(g.stamp, plainEdge).to = deletedNode }},
	{"waits to be linked", func(g *Graph) { g.unlinked = append(g.unlinked, deletedEdge) }},
	{"do not match the edge at handle 1", func(g *Graph) { g.unlinked = append(g.unlinked, plainEdge) }},
	{"do not match the edge at handle 1", func(g *Graph) { g.editRow(KindEdge, plainEdge).class = 0 }},
	{"do not match the edge at handle 2", func(g *Graph) { g.adjacency[Out].store(g.stamp, ordinaryNode, g.outLinks(ordinaryNode)[:2]) }},
	{"outgoing links: edge at handle 1: one of its nodes has no link", func(g *Graph) { g.adjacency[Out].replace(g.stamp, ordinaryNode, plainEdge, nil) }},
	{"incoming links: edge at handle 2: one of its nodes has no link", func(g *Graph) { g.adjacency[In].replace(g.stamp, longNode, threeWayEdge, nil) }},
	{"links to the edge at handle 3, which does not exist", func(g *Graph) { g.adjacency[In].add(g.stamp, hubNode, Link{edge: deletedEdge}) }},
	{"its degree is 514, but it has 513 links", func(g *Graph) { g.adjacency[Out].editHub(g.stamp, hubNode, nil, nil).degree++ }},
	{"its degree for a type is", func(g *Graph) { g.adjacency[Out].editHub(g.stamp, hubNode, nil, nil).ofMain++ }},
	{"count of links by type lacks", func(g *Graph) { g.adjacency[Out].lists.Edit(g.stamp, ordinaryNode).census = census{} }},
	{"has no room for them", func(g *Graph) { g.adjacency[Out].lists.Edit(g.stamp, hubNode).ptr = nil }},

	{"its label list 99 is unknown", func(g *Graph) { g.editRow(KindNode, ordinaryNode).class = 99 }},
	{"its label at handle 9 does not exist", func(g *Graph) { g.editRow(KindNode, ordinaryNode).class = g.symbols.labelLists.Append(0, 9) }},
	{"has the label at handle 1 twice", func(g *Graph) { g.editRow(KindNode, ordinaryNode).class = g.symbols.labelLists.Append(1, 1) }},
	{"does not list it", func(g *Graph) { g.labels.members = table.Hints{} }},
	{"label members counts 9 entries", func(g *Graph) { g.labels.members.Add(1, 1, g.verifyMember) }},
	{"label at handle 2: its size is 7, but it holds 4", func(g *Graph) { g.labels.sizes.Set(g.stamp, 2, 7) }},
	{"it has no name", func(g *Graph) { g.setFacet(KindLabel, 1, facetData, Value{}) }},
	{`another label has the name "x"`, func(g *Graph) { g.setFacet(KindLabel, 2, facetData, String("x")) }},
	{`another node has the name "first"`, func(g *Graph) { g.setFacet(KindNode, hubNode, facetAlias, String("first")) }},
	{`it cannot have the int64 "1"`, func(g *Graph) { g.setFacet(KindNode, hubNode, facetType, Int64(1)) }},
	{"edge layer ~alias", func(g *Graph) { g.setFacet(KindEdge, plainEdge, facetAlias, String("e")) }},
	{"node at handle 5: it does not exist, but has a value", func(g *Graph) { g.setFacet(KindNode, deletedNode, facetData, Int64(1)) }},
	{"the node layer 9 is unknown", func(g *Graph) { g.setFacet(KindNode, hubNode, 9, Int64(1)) }},
	{`~data: node at handle 4: it cannot be found by "2"`, func(g *Graph) { g.nodes.facets.get(facetData).set(hubNode, Int64(2), 0) }},
	{"the lookup counts 2", func(g *Graph) { c := g.nodes.facets.get(facetAlias); c.byValue.Add(1, 1, c.verify) }},

	{"the prop count is 0", func(g *Graph) { g.propCount = 0 }},
	{"key 9 cannot have a column", func(g *Graph) { g.nodes.props.edit(g.stamp, 9) }},
	{"prop k: the cell at handle 1 cannot be read", func(g *Graph) { g.firstColumn().pointers.Set(g.stamp, ordinaryNode, nil) }},
	{"prop k: the cell at handle 1 cannot be read", func(g *Graph) { g.firstColumn().cells.Edit(g.stamp, ordinaryNode).tag = cellPointer }},
	{"a token cannot be stored", func(g *Graph) { g.firstColumn().set(ordinaryNode, List(Token("T.id")), 0) }},
	{"the column has 5 values, but 4 elements have the key", func(g *Graph) { g.firstColumn().set(deletedNode, Value{}, 0) }},
	{"its shape has the key k", func(g *Graph) { g.firstColumn().clear(ordinaryNode) }},
	{"its shape 999 is unknown", func(g *Graph) { g.editRow(KindNode, ordinaryNode).shape = 999 }},
	{"key 1 in its shape", func(g *Graph) { g.editRow(KindNode, ordinaryNode).shape = g.symbols.shapes.Append(1, 1) }},
	{"node at handle 5: it cannot have props", func(g *Graph) { g.editRow(KindNode, deletedNode).shape = 1 }},
	{"its shape and its prop list disagree", func(g *Graph) { g.editRow(KindNode, listedNode).shape = 1 }},
	{"does not mirror its prop list", func(g *Graph) { g.nodes.list(listedNode).short[0].value = Int64(1) }},
	{"does not mirror its prop list", func(g *Graph) { g.firstColumn().set(listedNode, String("v"), 0) }},
	{"are out of order", func(g *Graph) { g.nodes.list(listedNode).short[1].serial = 0 }},
	{"unknown key 1 or type 99", func(g *Graph) { g.nodes.list(listedNode).short[1].class = 99 }},
	{"prop k: invalid value", func(g *Graph) { g.nodes.list(listedNode).short[1].value = Token("T.id") }},
	{"key 0 in its meta-properties", func(g *Graph) { g.nodes.list(listedNode).short[1].meta = make([]metaRecord, 1) }},
	{"its prop list counts 66", func(g *Graph) { g.nodes.list(longNode).long.count++ }},
	{"cannot find the props of key k", func(g *Graph) { g.nodes.list(longNode).long.repeats = table.Hints{} }},
	{"cannot find the props of key k", func(g *Graph) { g.nodes.list(longNode).long.entries.Edit(g.stamp, 2).next = 1 }},

	{"index 1 has a null, unknown or repeated key", func(g *Graph) { g.indexes = append(g.indexes, g.indexes[0]) }},
	{`index k: node at handle 1: it cannot be found by "w"`, func(g *Graph) { g.firstColumn().set(ordinaryNode, String("w"), 0) }},
	{"index k: the edge table counts 1", func(g *Graph) { g.indexOf(KindEdge, 1).Add(1, 1, g.edges.propVerifier(1)) }},
	{"its tables cannot be read", func(g *Graph) { g.labels = nil }},
}

func TestCheckReportsEachDamage(t *testing.T) {
	for i, damage := range damages {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			g := soundGraph(t)
			damage.do(g)
			err := g.Check()
			require.ErrorIs(t, err, ErrCorrupt)
			require.NotErrorIs(t, err, ErrInvalid)
			require.ErrorContains(t, err, damage.report)
		})
	}
}
