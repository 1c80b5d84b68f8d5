package gremlin

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/pipe"
)

var moveSteps = family{
	"out":   {arity: atLeast(0), compile: compileMove},
	"in":    {arity: atLeast(0), compile: compileMove},
	"both":  {arity: atLeast(0), compile: compileMove},
	"outE":  {arity: atLeast(0), compile: compileMove},
	"inE":   {arity: atLeast(0), compile: compileMove},
	"bothE": {arity: atLeast(0), compile: compileMove},
	"to":    {arity: atLeast(1), compile: compileMove},
	"toE":   {arity: atLeast(1), compile: compileMove},

	"outV":   {traits: mapsOne, compile: func(s *call) { s.emit(pipe.Ends(true, false)) }},
	"inV":    {traits: mapsOne, compile: func(s *call) { s.emit(pipe.Ends(false, true)) }},
	"bothV":  {compile: func(s *call) { s.emit(pipe.Ends(true, true)) }},
	"toV":    {arity: exactly(1), compile: func(s *call) { s.emit(pipe.Ends(s.directions(s.Args[0]))) }},
	"otherV": {traits: readsPath | mapsOne, compile: compileOtherV},

	"~move":       {compile: compileMove},
	"~distinct":   {traits: remembers, compile: func(s *call) { s.emit(pipe.MoveDistinct(s.hopOf(s.op))) }},
	"~weighEdges": {compile: compileWeighEdges},
	"~weigh":      {compile: func(s *call) { s.emit(pipe.Weigh(s.hopOf(s.op))) }},
}

var namedHops = map[string]pipe.Hop{
	"out": {Out: true}, "in": {In: true}, "both": {Out: true, In: true}, "to": {},
	"outE": {Out: true, ToEdges: true}, "inE": {In: true, ToEdges: true}, "bothE": {Out: true, In: true, ToEdges: true},
	"toE": {ToEdges: true},
}

func (o op) isMove() bool {
	_, named := namedHops[o.Name]
	return named || o.is("~move")
}

func (c *compilation) movesToNodes(o op) bool { return o.isMove() && !c.hopOf(o).ToEdges }

// withHop returns a step that a rewrite makes of a hop.
func (o op) withHop(name string, hop pipe.Hop) op { return o.derive(name, FuncArg(hop)) }

func (c *compilation) hopOf(o op) pipe.Hop {
	hop, named := namedHops[o.Name]
	if !named {
		return o.Args[0].Func().(pipe.Hop)
	}
	s, types := c.reader(o), o.Args
	if o.is("to", "toE") {
		hop.Out, hop.In = s.directions(o.Args[0])
		types = types[1:]
	}
	for _, key := range s.keys(types) {
		if key.Equal(noKey) {
			key = graph.String("\x00null")
		}
		hop.Types = append(hop.Types, key.Text())
	}
	return hop
}

func (s *call) directions(arg Arg) (out, in bool) {
	direction := s.token(arg, "Direction")
	return direction != In, direction != Out
}

func compileMove(s *call) { s.emit(pipe.Move(s.hopOf(s.op))) }

// compileOtherV leads to the side of the edge that the gremlin did not come from.
func compileOtherV(s *call) {
	s.emit(pipe.FlatMap(s.String(), func(run *pipe.Run) pipe.Expand {
		return func(nodes []graph.Value, g pipe.Gremlin) []graph.Value {
			edge, from := g.Value.Edge(), lastNode(g)
			if g.Value.Kind() != graph.KindEdge {
				run.Fail(needs("an edge", g.Value))
				return nodes
			}
			if from.IsNull() {
				run.Fail(needs("an edge that was reached from a vertex", g.Value))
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
	}))
}

func lastNode(g pipe.Gremlin) graph.Value {
	for object := range g.History() {
		if object.Kind() == graph.KindNode {
			return object
		}
	}
	return graph.Value{}
}
