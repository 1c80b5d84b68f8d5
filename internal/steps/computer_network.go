package steps

import (
	"fmt"
	"iter"
	"math"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/analytics"
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/internal/storage/raw"
	"github.com/wendgraph/wend/internal/values/kinds"
	"github.com/wendgraph/wend/pipe"
)

// A network is the graph as a computer step sees it: the visible nodes, numbered from 0, and the arcs that a child
// traversal gives each. As that can be any traversal, a network is not read from the storage as a view is.
type network struct {
	run      *pipe.Run
	memory   *pipe.Memory
	child    *pipe.Child // gives a node's edges
	distance pipe.Eval   // gives an edge's weight; nil for none

	handles []graph.Handle // by number
	numbers []int32        // by handle, or -1
	arcs    analytics.Arcs

	keepsEdges bool
	edges      []graph.Handle // by arc
}

// numberNodes starts the network, without arcs. visible is as [visibility.find] gives it.
func (n *network) numberNodes(visible []bool) bool {
	tables := raw.Of(n.run.Graph())
	bound := tables.Bound(graph.KindNode)
	if !n.memory.Hold(n.run, 16*int64(bound)) {
		return false
	}
	n.numbers = make([]int32, bound)
	for handle := range bound {
		n.numbers[handle] = -1
		if tables.Live(graph.KindNode, handle) && (visible == nil || visible[handle]) {
			n.numbers[handle] = int32(len(n.handles))
			n.handles = append(n.handles, handle)
		}
	}
	n.arcs.Spans = make([]analytics.Span, len(n.handles))
	return true
}

func (n *network) node(number int32) graph.Element {
	return raw.Of(n.run.Graph()).Element(graph.KindNode, n.handles[number])
}

// numberOf returns the number of a node of any version, or -1.
func (n *network) numberOf(node graph.Element) int32 {
	handle, ok := fast.Engine.HandleOf(n.run, node.Value())
	if !ok {
		return -1
	}
	return n.numbers[handle]
}

// addArcs asks the child for a node's edges. It reports false if the run has stopped.
func (n *network) addArcs(from int32) bool {
	node, start := graph.Node{Element: n.node(from)}, len(n.arcs.Ends)
	n.child.Begin(n.run.Spawn(node.Value()))
	for batch := n.child.Next(pipe.All); batch != nil; batch = n.child.Next(pipe.All) {
		for i := range batch.Len() {
			for left := batch.Bulk(i); left > 0 && !n.run.Stopped(); left-- {
				n.addEdge(node, batch.Value(i))
			}
		}
	}
	n.arcs.Spans[from] = analytics.Span{Start: uint32(start), End: uint32(len(n.arcs.Ends))}
	return !n.run.Stopped()
}

// addEdge adds an arc to each node on the far side of an edge.
func (n *network) addEdge(from graph.Node, object graph.Value) {
	if object.Kind() != graph.KindEdge {
		n.run.Fail(fmt.Errorf("the traversal for the edges %w", kinds.Needs("to give edges", object)))
		return
	}
	edge := object.Edge()
	switch {
	case edge.Len() == 2 && edge.From() == from:
		n.addArc(edge, edge.To())
	case edge.Len() == 2 && edge.To() == from:
		n.addArc(edge, edge.From())
	case edge.Leaves(from):
		n.addArcsTo(edge, edge.Targets())
	case edge.Enters(from):
		n.addArcsTo(edge, edge.Sources())
	default:
		n.run.Fail(fmt.Errorf("the traversal for the edges went from %s to %s, which is not one of its edges", from, edge))
	}
}

func (n *network) addArcsTo(edge graph.Edge, nodes iter.Seq[graph.Node]) {
	for node := range nodes {
		n.addArc(edge, node)
	}
}

func (n *network) addArc(edge graph.Edge, to graph.Node) {
	number := n.numberOf(to.Element)
	if number < 0 {
		return
	}
	const block, bytesEach = 1024, 20
	if len(n.arcs.Ends)%block == 0 {
		n.memory.Hold(n.run, block*bytesEach)
	}
	n.arcs.Ends = append(n.arcs.Ends, number)
	if n.keepsEdges {
		n.edges = append(n.edges, edge.Handle())
	}
	if n.distance != nil {
		n.arcs.Weights = append(n.arcs.Weights, n.weigh(edge))
	}
}

// weigh gives 0 for an edge without a distance, as TinkerPop does.
func (n *network) weigh(edge graph.Edge) float64 {
	value, ok := n.distance(n.run.Spawn(edge.Value()))
	weight := value.Float()
	if ok && (!value.Kind().IsNumber() || !(weight >= 0) || math.IsInf(weight, 1)) {
		n.run.Fail(fmt.Errorf("the distance of %s %w", edge, kinds.Needs("a finite number that is not negative", value)))
	}
	return weight
}
