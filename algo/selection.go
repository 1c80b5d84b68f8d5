package algo

import (
	"fmt"
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/analytics"
	"github.com/wendgraph/wend/internal/storage/raw"
)

// A selection is the nodes and edges of a view, in the storage's terms.
type selection struct {
	graph *graph.Graph // read-only
	count int

	// Both are nil if the view has every handle from 1 on, so that a node's number is its handle less 1.
	handles []graph.Handle // by number
	numbers []int32        // by handle, or -1

	types  []raw.TypeID // nil for all
	edges  []bool       // by handle; nil for all
	weight string
}

func nodeOf(g *graph.Graph, handle graph.Handle) graph.Node {
	return graph.Node{Element: raw.Of(g).Element(graph.KindNode, handle)}
}

func (s *selection) handle(number int32) graph.Handle {
	if s.numbers == nil {
		return graph.Handle(number + 1)
	}
	return s.handles[number]
}

func (s *selection) number(handle graph.Handle) int32 {
	if s.numbers == nil {
		return int32(handle) - 1
	}
	return s.numbers[handle]
}

// find returns the handle that a node of any version has in this one.
func (s *selection) find(node graph.Node) (graph.Handle, bool) {
	found, ok := s.graph.Resolve(node.Element)
	return found.Handle(), ok && found.Kind() == graph.KindNode
}

func (s *selection) choose(job *analytics.Job, g *graph.Graph, options Options) error {
	s.graph, s.weight = g, options.Weight
	if err := job.Begin("choosing the view", 0, 0); err != nil {
		return err
	}
	if err := s.chooseNodes(job, options); err != nil {
		return err
	}
	return s.chooseEdges(job, options)
}

func (s *selection) chooseNodes(job *analytics.Job, options Options) error {
	bound := int(raw.Of(s.graph).Bound(graph.KindNode))
	if options.Nodes == nil && len(options.Labels) == 0 && s.graph.NodeCount() >= bound-1 {
		s.count = s.graph.NodeCount()
		return nil
	}
	if err := job.Hold(8 * int64(bound)); err != nil {
		return err
	}
	nodes := options.Nodes
	if nodes == nil {
		nodes = s.graph.Nodes()
	}
	const chosen = 1
	s.numbers = make([]int32, bound)
	for node := range nodes {
		if err := job.Tick(); err != nil {
			return err
		}
		handle, ok := s.find(node)
		if !ok {
			return fmt.Errorf("%w: the node %s is not in the graph", graph.ErrNotFound, node)
		}
		if hasOneOf(nodeOf(s.graph, handle), options.Labels) {
			s.numbers[handle] = chosen
		}
	}
	for handle, mark := range s.numbers {
		s.numbers[handle] = -1
		if mark == chosen {
			s.numbers[handle] = int32(len(s.handles))
			s.handles = append(s.handles, graph.Handle(handle))
		}
	}
	s.count = len(s.handles)
	return nil
}

func hasOneOf(node graph.Node, labels []string) bool {
	return len(labels) == 0 || slices.ContainsFunc(labels, node.HasLabel)
}

func (s *selection) chooseEdges(job *analytics.Job, options Options) error {
	if len(options.EdgeTypes) > 0 {
		s.types = []raw.TypeID{}
	}
	for _, name := range options.EdgeTypes {
		if id, ok := raw.Of(s.graph).TypeID(name); ok && !slices.Contains(s.types, id) {
			s.types = append(s.types, id)
		}
	}
	if options.KeepEdge == nil {
		return nil
	}
	bound := raw.Of(s.graph).Bound(graph.KindEdge)
	if err := job.Hold(int64(bound)); err != nil {
		return err
	}
	s.edges = make([]bool, bound)
	for edge := range s.graph.Edges() {
		if err := job.Tick(); err != nil {
			return err
		}
		s.edges[edge.Handle()] = options.KeepEdge(edge)
	}
	return nil
}
