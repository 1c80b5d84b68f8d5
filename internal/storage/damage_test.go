package storage

import (
	"unsafe"

	"github.com/wendgraph/wend/internal/storage/stored"
	"github.com/wendgraph/wend/internal/storage/table"
)

const PartSize, MaxShortList = partSize, maxShortList

// The handles of soundGraph.
const (
	ordinaryNode, listedNode, longNode, hubNode, deletedNode = 1, 2, 3, 4, 5
	plainEdge, threeWayEdge, deletedEdge                     = 1, 2, 3
)

// token is a value that cannot be stored.
var token = scalar(KindLabel+5, 0)

func (g *Version) editRow(kind Kind, h uint32) *row { return g.edit(kind).rows.Edit(g.stamp, h) }

func (g *Version) firstColumn() *column { return g.nodes.props.edit(g.stamp, 1) }

func (g *Version) outLinks(node Handle) []Link { return g.adjacency[Out].appendLinks(nil, node) }

func (g *Version) orderedNodes() *OrderedIndex {
	g.Declare(stored.Declaration{Kind: stored.Ordered, Key: "k"})
	return g.editOrdered(KindNode, 1)
}

// Damages are ways to break soundGraph, each with what Check must say.
var Damages = []struct {
	Report string
	Do     func(g *Version)
}{
	{"node at handle 0: the handle is reserved", func(g *Version) { g.editRow(KindNode, 0).slot = 1 }},
	{"the node count is 5, but there are 4", func(g *Version) { g.nodes.count++ }},
	{"the label count is 3", func(g *Version) { g.labels.count++ }},
	{"edge at handle 1: it is listed as free", func(g *Version) { g.edges.free.Push(g.stamp, plainEdge) }},
	{"node at handle 5: it is listed as free", func(g *Version) { g.nodes.free.Push(g.stamp, deletedNode) }},
	{"node at handle 99: it is listed as free", func(g *Version) { g.nodes.retired.Push(g.stamp, 99) }},
	{"node at handle 5: it is neither in use nor free", func(g *Version) { g.nodes.retired.Pop() }},
	{"node at handle 1: its slot 2 is not its own", func(g *Version) { g.editRow(KindNode, ordinaryNode).slot = 2 }},
	{"slot 1 is listed as free", func(g *Version) { g.freeSlots.Push(g.stamp, 1) }},
	{"slot 5 is neither in use nor free", func(g *Version) { g.freeSlots.Pop() }},
	{"the ID counter is negative", func(g *Version) { g.lastID = -1 }},
	{"is ahead of the ID counter", func(g *Version) { g.lastID-- }},
	{"its ID is the bool true", func(g *Version) { g.nodes.ids.column.set(ordinaryNode, scalar(KindBool, 1), 0) }},
	{"node at handle 3: its ID 1 leads to handle 1", func(g *Version) { g.nodes.ids.column.set(longNode, intValue(1), 0) }},
	{"its ID b leads to handle 0", func(g *Version) { g.nodes.ids.hashed = table.Hints{} }},
	{"1 node IDs are hashed, but 2 are counted", func(g *Version) { g.nodes.ids.hashed.Add(1, 1, g.nodes.verifyID) }},
	{"edge IDs: the column counts", func(g *Version) { g.edges.ids.column.count++ }},

	{"edge at handle 3: it does not exist, but has a wide form", func(g *Version) { g.wide.Set(g.stamp, deletedEdge, new(Form)) }},
	{"it is stored as wide, but has 0 nodes", func(g *Version) { g.wide.Set(g.stamp, threeWayEdge, new(Form)) }},
	{"its ends are not its first source and target", func(g *Version) { g.ends.Edit(g.stamp, threeWayEdge).to = hubNode }},
	{"the count of wide edges is 0", func(g *Version) { g.wideCount = 0 }},
	{"its type 99 is unknown", func(g *Version) { g.editRow(KindEdge, plainEdge).class = 99 }},
	{"its node at handle 5 does not exist", func(g *Version) { g.ends.Edit(g.stamp, plainEdge).to = deletedNode }},
	{"waits to be linked", func(g *Version) { g.unlinked = append(g.unlinked, deletedEdge) }},
	{"do not match the edge at handle 1", func(g *Version) { g.unlinked = append(g.unlinked, plainEdge) }},
	{"do not match the edge at handle 1", func(g *Version) { g.editRow(KindEdge, plainEdge).class = 0 }},
	{"do not match the edge at handle 2", func(g *Version) { g.adjacency[Out].store(g.stamp, ordinaryNode, g.outLinks(ordinaryNode)[:2]) }},
	{"outgoing links: edge at handle 1: one of its nodes has no link", func(g *Version) { g.adjacency[Out].replace(g.stamp, ordinaryNode, plainEdge, nil) }},
	{"incoming links: edge at handle 2: one of its nodes has no link", func(g *Version) { g.adjacency[In].replace(g.stamp, longNode, threeWayEdge, nil) }},
	{"links to the edge at handle 3, which does not exist", func(g *Version) { g.adjacency[In].add(g.stamp, hubNode, Link{edge: deletedEdge}) }},
	{"its degree is 514, but it has 513 links", func(g *Version) { g.adjacency[Out].editHub(g.stamp, hubNode, nil, nil).degree++ }},
	{"its degree for a type is", func(g *Version) { g.adjacency[Out].editHub(g.stamp, hubNode, nil, nil).ofMain++ }},
	{"count of links by type lacks", func(g *Version) { g.adjacency[Out].lists.Edit(g.stamp, ordinaryNode).typeCounts = typeCounts{} }},
	{"has no room for them", func(g *Version) { g.adjacency[Out].lists.Edit(g.stamp, hubNode).ptr = nil }},

	{`the type "t" counts 515 edges`, func(g *Version) { g.changeType(1, 1) }},
	{"its label list 99 is unknown", func(g *Version) { g.editRow(KindNode, ordinaryNode).class = 99 }},
	{"its label at handle 9 does not exist", func(g *Version) { g.editRow(KindNode, ordinaryNode).class = g.symbols.labelLists.Append(0, 9) }},
	{"has the label at handle 1 twice", func(g *Version) { g.editRow(KindNode, ordinaryNode).class = g.symbols.labelLists.Append(1, 1) }},
	{"does not list it", func(g *Version) { g.labels.members = table.Hints{} }},
	{"label members counts 9 entries", func(g *Version) { g.labels.members.Add(1, 1, g.verifyMember) }},
	{"label at handle 2: its size is 7, but it holds 4", func(g *Version) { *g.labels.sizes.Edit(g.stamp, 2) = 7 }},
	{"it has no name", func(g *Version) { g.SetFacet(KindLabel, 1, FacetData, Value{}) }},
	{`another label has the name "x"`, func(g *Version) { g.SetFacet(KindLabel, 2, FacetData, textValue("x")) }},
	{`another node has the name "first"`, func(g *Version) { g.SetFacet(KindNode, hubNode, FacetAlias, textValue("first")) }},
	{`it cannot have the int64 "1"`, func(g *Version) { g.SetFacet(KindNode, hubNode, FacetType, intValue(1)) }},
	{"edge layer ~alias", func(g *Version) { g.SetFacet(KindEdge, plainEdge, FacetAlias, textValue("e")) }},
	{"node at handle 5: it does not exist, but has a value", func(g *Version) { g.SetFacet(KindNode, deletedNode, FacetData, intValue(1)) }},
	{"the node layer 9 is unknown", func(g *Version) { g.SetFacet(KindNode, hubNode, 9, intValue(1)) }},
	{`~data: node at handle 4: it cannot be found by "2"`, func(g *Version) { g.nodes.facets().get(FacetData).set(hubNode, intValue(2), 0) }},
	{"the lookup counts 2", func(g *Version) { g.nodes.lookup(FacetAlias).Add(1, 1, g.nodes.facets().get(FacetAlias).verify) }},

	{"the prop count is 0", func(g *Version) { g.propCount = 0 }},
	{"key 9 cannot have a column", func(g *Version) { g.nodes.props.edit(g.stamp, 9) }},
	{"prop k: the cell at handle 1 cannot be read", func(g *Version) { g.firstColumn().pointers.Set(g.stamp, ordinaryNode, nil) }},
	{"prop k: the cell at handle 1 cannot be read", func(g *Version) { g.firstColumn().cells.Edit(g.stamp, ordinaryNode).tag = cellPointer }},
	{"a token cannot be stored", func(g *Version) { g.firstColumn().set(ordinaryNode, pointing(KindList, unsafe.Pointer(&token), 1), 0) }},
	{"the column has 5 values, but 4 elements have the key", func(g *Version) { g.firstColumn().set(deletedNode, Value{}, 0) }},
	{"handle 9 is outside its page", func(g *Version) { c := g.firstColumn(); c.scattered.Edit(g.stamp, 9).tag = 1; c.count++ }},
	{"its key order has the key k", func(g *Version) { g.firstColumn().clear(ordinaryNode) }},
	{"its key order 999 is unknown", func(g *Version) { g.editRow(KindNode, ordinaryNode).keyOrder = 999 }},
	{"key 1 in its key order", func(g *Version) { g.editRow(KindNode, ordinaryNode).keyOrder = g.symbols.keyOrders.Append(1, 1) }},
	{"node at handle 5: it cannot have props", func(g *Version) { g.editRow(KindNode, deletedNode).keyOrder = 1 }},
	{"its key order and its prop list disagree", func(g *Version) { g.editRow(KindNode, listedNode).keyOrder = 1 }},
	{"does not mirror its prop list", func(g *Version) { g.nodes.list(listedNode).short[0].Value = intValue(1) }},
	{"does not mirror its prop list", func(g *Version) { g.firstColumn().set(listedNode, textValue("v"), 0) }},
	{"are out of order", func(g *Version) { g.nodes.list(listedNode).short[1].Serial = 0 }},
	{"unknown key 1 or type 99", func(g *Version) { g.nodes.list(listedNode).short[1].extras = &extras{propType: 99} }},
	{"prop k: invalid value", func(g *Version) { g.nodes.list(listedNode).short[1].Value = token }},
	{"key 0 in its meta-properties", func(g *Version) { g.nodes.list(listedNode).short[1].extras = &extras{metas: make([]Meta, 1)} }},
	{"both short and long", func(g *Version) { g.nodes.list(longNode).short = make([]Record, 1) }},
	{"cannot find the props of key k", func(g *Version) { g.nodes.list(longNode).long.repeats = table.Hints{} }},
	{"cannot find the props of key k", func(g *Version) { g.nodes.list(longNode).long.entries.Edit(g.stamp, 2).next = 1 }},

	{"index 1 has a null, unknown or repeated key", func(g *Version) { g.indexes = append(g.indexes, g.indexes[0]) }},
	{`index k: node at handle 1: it cannot be found by "w"`, func(g *Version) { g.firstColumn().set(ordinaryNode, textValue("w"), 0) }},
	{"index k: the edge table counts 1", func(g *Version) { g.indexOf(KindEdge, 1).Add(1, 1, g.edges.propVerifier(1)) }},
	{"the unique key k has no index", func(g *Version) {
		g.Declare(stored.Declaration{Kind: stored.Unique, Label: "l", Key: "k"})
		g.indexes = nil
	}},
	{"an index has outlived its declaration", func(g *Version) { g.indexes[0].implied = true }},
	{"ordered index k: node at handle 1: it is missing", func(g *Version) {
		v, _ := g.nodes.FirstValue(ordinaryNode, 1)
		g.orderedNodes().remove(ordinaryNode, v)
	}},
	{"it lists a value that no node has", func(g *Version) { g.orderedNodes().add(deletedNode, scalar(KindList, 0)) }},
	{"it miscounts the values of nodes", func(g *Version) { g.orderedNodes().several.Edit(g.stamp, deletedNode) }},
	{"its tables cannot be read", func(g *Version) { g.labels = nil }},
}
