package steps

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/values/kinds"
	"github.com/wendgraph/wend/pipe"
)

func compileSubgraph(s *call) {
	s.startsAs("a graph", func(v graph.Value) bool { return v.Kind() == graph.KindGraph })
	initial := s.filled().initial.Graph()
	s.fill(filling{how: "subgraph()", feed: feedValues(pipe.Expr{}), start: func(run *pipe.Run) pipe.Accumulator {
		c := &edgeCopier{run: run, initial: initial}
		c.Reset()
		return c
	}})
}

// An edgeCopier copies edges, with their nodes, to a graph of its own.
type edgeCopier struct {
	run            *pipe.Run
	initial, graph *graph.Graph
	memory         pipe.Memory
}

func (c *edgeCopier) Add(in *pipe.Batch) {
	for i := 0; i < in.Len() && !c.run.Stopped(); i++ {
		if v := in.Value(i); v.Kind() != graph.KindEdge {
			c.run.Fail(kinds.Needs("an edge", v))
		} else if _, copied := c.graph.Edge(v.Element().ID()); !copied {
			c.run.Fail(c.copyEdge(v.Edge()))
		}
	}
}

func (c *edgeCopier) copyEdge(edge graph.Edge) error {
	spec := graph.EdgeSpec{ID: edge.ID(), Inverted: edge.Inverted(), Type: edge.Type(), Data: edge.Data()}
	for node := range edge.Nodes() {
		copied, err := c.copyNode(node)
		if err != nil {
			return err
		}
		spec.Nodes = append(spec.Nodes, copied)
	}
	copied, err := c.graph.AddEdge(spec)
	if err != nil {
		return err
	}
	return c.copyProps(copied.Element, edge.Element)
}

func (c *edgeCopier) copyNode(node graph.Node) (graph.Node, error) {
	if copied, ok := c.graph.Node(node.ID()); ok {
		return copied, nil
	}
	copied, err := c.graph.AddNode(graph.NodeSpec{ID: node.ID(), Type: node.Type(), Data: node.Data()})
	if err != nil {
		return copied, err
	}
	for label := range node.Labels() {
		own, err := c.graph.FindOrAddLabel(label.Data())
		if err == nil {
			err = own.Attach(copied)
		}
		if err != nil {
			return copied, err
		}
	}
	return copied, c.copyProps(copied.Element, node.Element)
}

func (c *edgeCopier) copyProps(to, from graph.Element) error {
	c.memory.Hold(c.run, 2*entrySize)
	for prop := range from.Props() {
		c.memory.Hold(c.run, entrySize)
		spec := graph.PropSpec{Key: prop.Key(), Value: prop.Data(), Type: prop.Type()}
		if from.Kind() == graph.KindNode {
			spec.ID = prop.ID()
		}
		copied, err := to.AddProp(spec)
		for key, value := range prop.Pairs() {
			if err == nil {
				err = copied.Put(key, value)
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (c *edgeCopier) Result() (graph.Value, bool) { return c.graph.Value(), true }

func (c *edgeCopier) Reset() {
	c.memory.Release()
	if c.initial != nil {
		c.graph = c.initial.Clone()
	} else {
		c.graph = graph.New()
	}
}
