package graph

import (
	"cmp"
	"fmt"
	"iter"

	"github.com/wendgraph/wend/internal/storage"
	"github.com/wendgraph/wend/internal/storage/stored"
)

// A Node is the element that edges join and labels hold.
type Node struct{ Element }

// NodeSpec describes a new node. Every field is optional.
type NodeSpec struct {
	ID     Value    // by default the next number of a counter that never repeats
	Labels []string // found by name, or created
	Type   string
	Data   Value
	Props  []Pair // a repeated key keeps its last value
}

// AddNode adds a node. If it fails, it has changed nothing.
func (g *Graph) AddNode(spec NodeSpec) (Node, error) {
	if err := g.checkNewUnderived(KindNode, spec.Props, spec.Labels...); err != nil {
		return Node{}, err
	}
	id, err := g.checkNew(KindNode, spec.ID, spec.Data, spec.Props)
	if err != nil {
		return Node{}, err
	}
	n := Node{g.element(KindNode, g.version.AddNode(id.stored()))}
	n.note(change{Op: stored.OpAdd, Value: id})
	for _, name := range spec.Labels {
		label, ok := g.Label(String(name))
		if !ok {
			label = g.addLabel(String(name))
		}
		g.attachLabel(n, label.handle)
	}
	if spec.Type != "" {
		n.setFacet(storage.FacetType, String(spec.Type))
	}
	n.setInitial(spec.Data, spec.Props)
	return n, nil
}

// checkNew makes every check on a new node or edge but those of its nodes, and returns its ID.
func (g *Graph) checkNew(kind Kind, id, data Value, props []Pair) (Value, error) {
	if err := cmp.Or(g.checkWritable(), g.checkRoom(kind), data.checkStorable()); err != nil {
		return Value{}, err
	}
	for _, prop := range props {
		if err := checkKeyed(prop.Key, prop.Value); err != nil {
			return Value{}, err
		}
	}
	return g.newID(kind, id)
}

func (g *Graph) checkRoom(kind Kind) error {
	if !g.version.HasRoom(kind.stored()) {
		return fmt.Errorf("%w: a graph holds at most %d nodes and edges", ErrInvalid, storage.MaxSlots-1)
	}
	return nil
}

func (e Element) setInitial(data Value, props []Pair) {
	if !data.IsNull() {
		e.setFacet(storage.FacetData, data)
	}
	for _, prop := range props {
		e.put(prop.Key, prop.Value)
	}
}

// FindNode returns the first node that has this data. See [Graph.WithData].
func (g *Graph) FindNode(data Value) (Node, bool) {
	for e := range g.WithData(KindNode, data) {
		return Node{e}, true
	}
	return Node{}, false
}

// FindOrAddNode returns the first node that has this data, and adds one if there is none.
func (g *Graph) FindOrAddNode(data Value) (Node, error) {
	if data.IsNull() {
		return Node{}, fmt.Errorf("%w: a node cannot be found by null data", ErrInvalid)
	}
	if n, ok := g.FindNode(data); ok {
		return n, nil
	}
	return g.AddNode(NodeSpec{Data: data})
}

// Withdraw deletes the node but leaves its edges to their other nodes. An edge left with fewer than two goes too.
func (n Node) Withdraw() error {
	if err := n.checkWritableAs(KindNode); err != nil {
		return err
	}
	n.note(change{Op: stored.OpDelete, Flag: true})
	n.g.version.DeleteNode(n.handle, true)
	return nil
}

// Edges yields each edge of the node once: first the outgoing, then the incoming, each oldest first.
func (n Node) Edges() iter.Seq[Edge] { return n.edges(true, true) }

// OutEdges yields the edges that the node is a source of, oldest first.
func (n Node) OutEdges() iter.Seq[Edge] { return n.edges(true, false) }

// InEdges yields the edges that the node is a target of, oldest first.
func (n Node) InEdges() iter.Seq[Edge] { return n.edges(false, true) }

// EdgesWhere yields those of [Node.Edges] that pass a test.
func (n Node) EdgesWhere(test func(Edge) bool) iter.Seq[Edge] { return where(n.Edges(), test) }

func (n Node) edges(out, in bool) iter.Seq[Edge] {
	return func(yield func(Edge) bool) {
		g := n.Graph()
		for edge := range g.version.EdgesOf(n.only(KindNode).handle, out, in) {
			if !yield(Edge{g.element(KindEdge, edge)}) {
				return
			}
		}
	}
}
