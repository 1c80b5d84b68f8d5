package steps

import (
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/analytics"
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/internal/engine/walk"
	"github.com/wendgraph/wend/internal/storage/raw"
	"github.com/wendgraph/wend/internal/values/kinds"
	"github.com/wendgraph/wend/pipe"
)

// An edgeSource gives a node's edges. If the traversal for that is one plain move, its links are read without running it.
type edgeSource struct {
	hop     pipe.Hop
	pipes   []pipe.Pipe
	isChild bool
}

// An edgeReader is an edgeSource at work.
type edgeReader struct {
	way   walk.Way
	child *pipe.Child // or nil
}

func (e edgeSource) start(run *pipe.Run) *edgeReader {
	if e.isChild {
		return &edgeReader{child: run.NewChild(e.pipes)}
	}
	e.hop.ToEdges = false // so that a wide edge has a link to each of its far nodes
	return &edgeReader{way: walk.NewWay(fast.Engine.Scope(run), walk.Hop(e.hop))}
}

// A network is the graph as a computer step sees it: the visible nodes, numbered from 0, and the arcs that a child
// traversal gives each. As that can be any traversal, a network is not read from the storage as a view is.
type network struct {
	run    *pipe.Run
	memory *pipe.Memory
	*edgeReader
	distance pipe.Eval // gives an edge's weight; nil for none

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
	if n.child == nil {
		n.way.Resolve()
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

// addArcs gives a node its arcs. It reports false if the run has stopped.
func (n *network) addArcs(from int32) bool {
	start := len(n.arcs.Ends)
	if n.child == nil {
		n.addLinks(n.handles[from])
	} else {
		n.addChildsEdges(graph.Node{Element: n.node(from)})
	}
	n.arcs.Spans[from] = analytics.Span{Start: uint32(start), End: uint32(len(n.arcs.Ends))}
	return !n.run.Stopped()
}

func (n *network) addLinks(node graph.Handle) {
	for cursor := walk.At(node); n.way.Fill(&cursor); cursor.Links = nil {
		for _, link := range cursor.Links {
			if n.way.Follows(link) {
				n.addArc(link.Edge(), n.numbers[link.Node])
			}
		}
	}
}

func (n *network) addChildsEdges(node graph.Node) {
	n.child.Begin(n.run.Spawn(node.Value()))
	for batch := n.child.Next(pipe.All); batch != nil; batch = n.child.Next(pipe.All) {
		for i := range batch.Len() {
			for left := batch.Bulk(i); left > 0 && !n.run.Stopped(); left-- {
				n.addEdge(node, batch.Value(i))
			}
		}
	}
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
		n.addArc(edge.Handle(), n.numberOf(edge.To().Element))
	case edge.Len() == 2 && edge.To() == from:
		n.addArc(edge.Handle(), n.numberOf(edge.From().Element))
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
		n.addArc(edge.Handle(), n.numberOf(node.Element))
	}
}

// addArc leaves out an arc to a node that is not visible.
func (n *network) addArc(edge graph.Handle, to int32) {
	if to < 0 || len(n.arcs.Ends) == cap(n.arcs.Ends) && !n.grow() {
		return
	}
	n.arcs.Ends = append(n.arcs.Ends, to)
	if n.keepsEdges {
		n.edges = append(n.edges, edge)
	}
	if n.distance != nil {
		n.arcs.Weights = append(n.arcs.Weights, n.distanceOf(n.edge(edge)))
	}
}

// grow doubles the room for arcs, if the budget allows.
func (n *network) grow() bool {
	more, bytesEach := max(len(n.arcs.Ends), 256), 8
	if n.distance != nil {
		bytesEach += 8
	}
	if !n.memory.Hold(n.run, int64(more*bytesEach)) {
		return false
	}
	n.arcs.Ends = slices.Grow(n.arcs.Ends, more)
	return true
}

func (n *network) edge(handle graph.Handle) graph.Element {
	return raw.Of(n.run.Graph()).Element(graph.KindEdge, handle)
}

// distanceOf gives 0 for an edge without a distance, as TinkerPop does.
func (n *network) distanceOf(edge graph.Element) float64 {
	value, ok := n.distance(n.run.Spawn(edge.Value()))
	weight := value.Float()
	if ok && (!value.Kind().IsNumber() || !(weight >= 0) || math.IsInf(weight, 1)) {
		n.run.Fail(fmt.Errorf("the distance of %s %w", edge, kinds.Needs("a finite number that is not negative", value)))
	}
	return weight
}
