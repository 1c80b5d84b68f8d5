package graph

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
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
	n.note(Change{Op: OpAdd, Value: id})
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

// FindOrAddNode returns the first node that has this data, and adds one if there is none.
func (g *Graph) FindOrAddNode(data Value) (Node, error) {
	if data.IsNull() {
		return Node{}, fmt.Errorf("%w: a node cannot be found by null data", ErrInvalid)
	}
	for e := range g.WithData(KindNode, data) {
		return Node{e}, nil
	}
	return g.AddNode(NodeSpec{Data: data})
}

// Withdraw deletes the node but leaves its edges to their other nodes. An edge left with fewer than two goes too.
func (n Node) Withdraw() error {
	if err := n.checkWritable(); err != nil {
		return err
	}
	n.note(Change{Op: OpDelete, Flag: true})
	n.g.deleteNode(n.handle, true)
	return nil
}

// deleteNode frees slots in the order that agdb does: outgoing edges newest first, then incoming, then the node.
func (g *Graph) deleteNode(h Handle, keepEdges bool) {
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
func (n Node) Edges() iter.Seq[Edge] { return n.edges(Out, In) }

// OutEdges yields the edges that the node is a source of, oldest first.
func (n Node) OutEdges() iter.Seq[Edge] { return n.edges(Out) }

// InEdges yields the edges that the node is a target of, oldest first.
func (n Node) InEdges() iter.Seq[Edge] { return n.edges(In) }

func (n Node) edges(dirs ...Direction) iter.Seq[Edge] {
	g := n.Graph()
	return as[Edge](g.each(KindEdge, func() (edges []Handle) {
		for i, dir := range dirs {
			for _, edge := range g.Tables().Adjacency(dir).edges(n.handle) {
				if i == 0 || !slices.Contains(g.form(edge).sources(), n.handle) {
					edges = append(edges, edge)
				}
			}
		}
		return edges
	}))
}
