package steps

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/internal/values/kinds"
	"github.com/wendgraph/wend/pipe"
)

var moveSteps = family{
	"out":   {arity: plan.AtLeast(0), compile: compileMove},
	"in":    {arity: plan.AtLeast(0), compile: compileMove},
	"both":  {arity: plan.AtLeast(0), compile: compileMove},
	"outE":  {arity: plan.AtLeast(0), compile: compileMove},
	"inE":   {arity: plan.AtLeast(0), compile: compileMove},
	"bothE": {arity: plan.AtLeast(0), compile: compileMove},
	"to":    {arity: plan.AtLeast(1), compile: compileMove},
	"toE":   {arity: plan.AtLeast(1), compile: compileMove},

	"outV":   {traits: plan.MapsOne, compile: func(s *call) { s.emit(pipe.Ends(true, false)) }},
	"inV":    {traits: plan.MapsOne, compile: func(s *call) { s.emit(pipe.Ends(false, true)) }},
	"bothV":  {compile: func(s *call) { s.emit(pipe.Ends(true, true)) }},
	"toV":    {arity: plan.Exactly(1), compile: func(s *call) { s.emit(pipe.Ends(s.Directions(s.Args[0]))) }},
	"otherV": {traits: plan.ReadsPath | plan.MapsOne, compile: func(s *call) { s.emit(otherEnd(lastNode)) }},

	"~near":     {traits: plan.AddsBaggage | plan.MapsOne, compile: func(s *call) { s.mark(plan.NearMark) }},
	"~otherEnd": {traits: plan.MapsOne, compile: func(s *call) { s.emit(otherEnd(nearNode)) }},
	"~distinct": {traits: plan.Remembers, compile: func(s *call) { s.emit(fast.Engine.DistinctMove(s.HopOf(s.Op))) }},
	"~weigh":    {compile: func(s *call) { s.emit(fast.Weigh(s.HopOf(s.Op))) }},
}

func compileMove(s *call) { s.emit(pipe.Move(s.HopOf(s.Op))) }

// otherEnd leads to the side of the edge that the gremlin did not come from.
func otherEnd(cameFrom func(pipe.Gremlin) graph.Value) pipe.Pipe {
	return pipe.FlatMap("otherV()", func(run *pipe.Run) pipe.Expand {
		return func(nodes []graph.Value, g pipe.Gremlin) []graph.Value {
			edge, from := g.Value.Edge(), cameFrom(g)
			if g.Value.Kind() != graph.KindEdge {
				run.Fail(kinds.Needs("an edge", g.Value))
				return nodes
			}
			if from.IsNull() {
				run.Fail(kinds.Needs("an edge that was reached from a vertex", g.Value))
			}
			far := edge.Sources()
			if edge.Leaves(from.Node()) {
				far = edge.Targets()
			}
			for node := range far {
				nodes = append(nodes, node.Value())
			}
			return nodes
		}
	})
}

func nearNode(g pipe.Gremlin) graph.Value {
	node, _ := g.Marked(plan.NearMark)
	return node
}

func lastNode(g pipe.Gremlin) graph.Value {
	for object := range g.History() {
		if object.Kind() == graph.KindNode {
			return object
		}
	}
	return graph.Value{}
}
