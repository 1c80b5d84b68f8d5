package explorer

import (
	"context"
	"fmt"
	"iter"

	"github.com/wendgraph/wend/graph"
)

// A Hop is a direction, out or in, and a type of edge.
type Hop struct {
	Direction string `json:"direction"`
	Type      string `json:"type"`
}

// An Expansion asks for the neighbours of a node that the page does not have yet.
type Expansion struct {
	Ref   Ref   `json:"ref"`
	Hop   *Hop  `json:"hop"` // nil for all edges
	Shown []Ref `json:"shown"`
}

// Neighbours returns the next of a node's neighbours, with the edges that join them to what is shown.
func (x Explorer) Neighbours(ctx context.Context, e Expansion) (picture *Picture, err error) {
	err = x.view(func(g *graph.Graph) error {
		element, err := e.Ref.in(g)
		if err != nil {
			return err
		}
		if element.Kind() != graph.KindNode {
			return fmt.Errorf("%w: only a node has neighbours", ErrRequest)
		}
		s := newSketch(g, mostNeighbours)
		for _, ref := range e.Shown {
			if shown, err := ref.in(g); err == nil && shown.Kind() == graph.KindNode {
				s.refs[shown.Handle()] = ref
			}
		}
		s.addNeighbours(element.Value().Node(), e.Hop)
		s.connect(s.nodes, "both")
		picture = s.picture(fmt.Sprintf("The node has more neighbours. Ask again for the next %d.", mostNeighbours))
		return context.Cause(ctx)
	})
	return picture, err
}

func (s *sketch) addNeighbours(node graph.Node, hop *Hop) {
	s.addNode(node)
	direction := "both"
	if hop != nil {
		direction = hop.Direction
	}
	for edge := range edgesOf(node, direction) {
		if s.lacksNodes || !s.visit() {
			return
		}
		if hop == nil || edge.Label() == hop.Type {
			s.addEdgeWithNodes(edge)
		}
	}
}

func edgesOf(node graph.Node, direction string) iter.Seq[graph.Edge] {
	switch direction {
	case "out":
		return node.OutEdges()
	case "in":
		return node.InEdges()
	}
	return node.Edges()
}
