package wire

import (
	"strconv"

	"github.com/wendgraph/wend/graph"
)

// An element on the wire is a copy: an ID, a label and perhaps its properties. Decoding adds it to a graph that
// belongs to the message, so that it is a graph.Value like any other. An element that comes again, as the end
// of an edge does, is the same element, and gains the properties that it did not have at first.

// A vertex, an edge and a property are elements as they were read.
type (
	vertex struct {
		id    graph.Value
		label string
		props []property
	}
	edge struct {
		id      graph.Value
		label   string
		in, out vertex
		props   []property
	}
	property struct {
		id    graph.Value // null unless the property is a vertex's
		key   string
		value graph.Value
		meta  []property
	}
)

// messageGraph returns the graph of the elements that are not part of a subgraph.
func (d *decoder) messageGraph() *graph.Graph {
	if d.elements == nil {
		d.fail(errNeedsGraph)
	}
	return d.elements
}

func (d *decoder) newGraph() *graph.Graph {
	const emptyGraphCost = 64 << 10
	d.spend(emptyGraphCost)
	return graph.New()
}

// storableID returns an ID as a graph can hold it. One of another engine's own type becomes its text.
func (d *decoder) storableID(id graph.Value) graph.Value {
	switch kind := id.Kind(); {
	case kind.IsInt() || kind == graph.KindString || kind == graph.KindUUID:
		return id
	case kind == graph.KindNull:
		d.malformed("an element has no ID")
	case kind.IsNumber() && id.Float() == float64(int64(id.Float())):
		return graph.Int64(int64(id.Float()))
	}
	return graph.String(id.String())
}

func (d *decoder) check(err error) {
	if err != nil {
		d.unsupported("an element that a graph cannot hold: %v", err)
	}
}

func (d *decoder) addVertex(g *graph.Graph, v vertex) graph.Node {
	id := d.storableID(v.id)
	if !d.spend(elementCost) {
		return graph.Node{}
	}
	node, found := g.Node(id)
	if !found {
		var err error
		node, err = g.AddNode(graph.NodeSpec{ID: id})
		d.check(err)
	}
	if v.label != "" && v.label != graph.DefaultNodeLabel && node.Label() == graph.DefaultNodeLabel && d.spend(elementCost) {
		label, err := g.FindOrAddLabel(graph.String(v.label))
		d.check(err)
		d.check(label.Attach(node))
	}
	d.addProps(node.Element, v.props)
	return node
}

func (d *decoder) addEdge(g *graph.Graph, e edge) graph.Edge {
	id := d.storableID(e.id)
	ends := []graph.Node{d.addVertex(g, e.out), d.addVertex(g, e.in)}
	if !d.spend(elementCost) {
		return graph.Edge{}
	}
	added, found := g.Edge(id)
	if !found {
		var err error
		added, err = g.AddEdge(graph.EdgeSpec{ID: id, Nodes: ends, Type: e.label})
		d.check(err)
	}
	d.addProps(added.Element, e.props)
	return added
}

// addProps gives an element its properties, unless it has them from an earlier copy.
func (d *decoder) addProps(owner graph.Element, props []property) {
	if len(props) == 0 || d.err != nil {
		return
	}
	for range owner.Pairs() {
		return
	}
	for _, p := range props {
		d.addProp(owner, p)
	}
}

func (d *decoder) addProp(owner graph.Element, p property) graph.Prop {
	spec := graph.PropSpec{Key: graph.String(p.key), Value: p.value}
	if !p.id.IsNull() {
		spec.ID = d.storableID(p.id)
	}
	if !d.spend(elementCost) {
		return graph.Prop{}
	}
	prop, err := owner.AddProp(spec)
	d.check(err)
	for _, meta := range p.meta {
		if d.spend(elementCost) {
			d.check(prop.Put(graph.String(meta.key), meta.value))
		}
	}
	return prop
}

// addLoneProp adds a property that came without its element, on a node or an edge that stands for nothing.
func (d *decoder) addLoneProp(p property, ofVertex bool) graph.Value {
	g := d.messageGraph()
	if d.err != nil {
		return graph.Value{}
	}
	holder := vertex{id: graph.String("~holder " + strconv.Itoa(g.NodeCount()))}
	if ofVertex {
		return d.addProp(d.addVertex(g, holder).Element, p).Value()
	}
	return d.addProp(d.addEdge(g, edge{id: holder.id, in: holder, out: holder}).Element, p).Value()
}

// keyText returns a key as TinkerPop has it, where every property has one and it is a string.
func keyText(key graph.Value) string {
	if key.IsNull() {
		return ""
	}
	return key.String()
}

// ofVertex reports whether a prop is what TinkerPop calls a VertexProperty.
func ofVertex(p graph.Prop) bool { return p.Owner().Kind() == graph.KindNode }
