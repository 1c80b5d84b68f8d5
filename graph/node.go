package graph

import (
	"cmp"
	"fmt"
	"iter"
	"slices"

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
	id, err := g.checkNew(KindNode, spec.ID, spec.Data, spec.Props)
	if err != nil {
		return Node{}, err
	}
	n := Node{g.element(KindNode, g.create(KindNode, id, 0))}
	n.note(change{Op: stored.OpAdd, Value: id})
	for _, name := range spec.Labels {
		label, ok := g.Label(String(name))
		if !ok {
			label = g.addLabel(String(name))
		}
		g.attachLabel(n, label.handle)
	}
	if spec.Type != "" {
		n.setFacet(facetType, String(spec.Type))
	}
	n.fill(spec.Data, spec.Props)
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

func (e Element) fill(data Value, props []Pair) {
	if !data.IsNull() {
		e.setFacet(facetData, data)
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
	n.g.deleteNode(n.handle, true)
	return nil
}

// deleteNode frees slots in the order that agdb does: outgoing edges newest first, then incoming, then the node.
func (g *Graph) deleteNode(h Handle, keepEdges bool) {
	g.ownEdges()
	g.link()
	for _, dir := range [...]Direction{Out, In} {
		edges := g.adjacency[dir].edges(h)
		g.adjacency[dir].store(g.stamp, h, nil) // at once, to spare a copy for each edge
		for _, edge := range slices.Backward(edges) {
			if !g.edges.live(edge) {
				continue
			}
			form := g.form(edge)
			form.nodes = slices.DeleteFunc(slices.Clone(form.nodes), func(n Handle) bool { return n == h })
			if keepEdges && len(form.nodes) >= 2 {
				g.rewire(edge, form)
			} else {
				g.deleteEdge(edge)
			}
		}
	}
	labels := g.labelsOf(h)
	g.release(KindNode, h)
	for _, label := range labels {
		g.leaveLabel(Handle(label))
	}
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
		g, node := n.Graph(), n.only(KindNode).handle
		lists := g.frozenLists(node)
		for dir, wanted := range [...]bool{Out: out, In: in} {
			if !wanted {
				continue
			}
			for links := range lists[dir].byEdge() {
				edge := links[0].Edge()
				metAsOutgoing := out && Direction(dir) == In && slices.ContainsFunc(links, func(l Link) bool { return l.Node == node })
				if !metAsOutgoing && g.edges.live(edge) && !yield(Edge{g.element(KindEdge, edge)}) {
					return
				}
			}
		}
	}
}

// frozenLists returns a node's links, by direction, in a form that later writes leave alone.
func (g *Graph) frozenLists(node Handle) [2]linkList {
	g.link()
	lists := [2]linkList{g.adjacency[Out].lists.Get(uint32(node)), g.adjacency[In].lists.Get(uint32(node))}
	for _, list := range lists {
		if g.Writable() && list.capacity == isHub && list.hub().owner == g.stamp {
			g.restamp()
		}
	}
	return lists
}
