package steps

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/internal/values/kinds"
	"github.com/wendgraph/wend/pipe"
)

// dagobaSteps are those that come from Dagoba, and not from TinkerPop.
var dagobaSteps = family{
	"adjacent":      {arity: plan.AtLeast(0), compile: compileAdjacent},
	"outWhere":      crossingStep(crossing{out: true}),
	"inWhere":       crossingStep(crossing{in: true}),
	"adjacentWhere": crossingStep(crossing{out: true, in: true, fellows: true}),

	"back":       {arity: plan.Exactly(1), compile: compileMergeMarks},
	"mergeMarks": {arity: plan.AtLeast(1), compile: compileMergeMarks},
	"except":     {arity: plan.Exactly(1), compile: compileExcept},

	"repeatBreadth": {arity: plan.Between(2, 3), compile: compileWalk},
	"repeatDepth":   {arity: plan.Between(2, 3), compile: compileWalk},

	"unique": rangeSteps[plan.Synonyms["unique"]],
	"take":   rangeSteps[plan.Synonyms["take"]],
}

func compileMergeMarks(s *call) {
	names := s.Marks(s.Args)
	s.emit(pipe.FlatMap(s.String(), func(*pipe.Run) pipe.Expand {
		return func(objects []graph.Value, g pipe.Gremlin) []graph.Value {
			for _, name := range names {
				if object, ok := g.Marked(name); ok {
					objects = append(objects, object)
				}
			}
			return objects
		}
	}))
}

func compileExcept(s *call) {
	name := s.Marks(s.Args)[0]
	s.filter(pipe.NewTest(s.String(), func(*pipe.Run) pipe.Check {
		return func(g pipe.Gremlin) bool {
			object, ok := g.Marked(name)
			return !ok || !object.Equal(g.Value)
		}
	}))
}

// A crossing is a move over edges that may have more than two nodes. A slot is a position in an edge's list of nodes.
// The move finds each slot that the gremlin's node is in, and goes to the nodes in the slots on the other side. On the
// edge [child, father, mother], inWhere goes from the father to the child, and adjacent to the mother as well.
type crossing struct {
	out, in bool // the edges that the node is a source of, and a target of
	fellows bool // also to the other slots on its own side
	edge    pipe.Test
	far     func(*pipe.Run) farCheck
}

// A farCheck tests one slot of an edge, for a gremlin on the near node.
type farCheck func(g pipe.Gremlin, edge graph.Edge, slot int) bool

func anySlot(*pipe.Run) farCheck { return func(pipe.Gremlin, graph.Edge, int) bool { return true } }

func compileAdjacent(s *call) {
	c := crossing{out: true, in: true, fellows: true, far: anySlot}
	if labels := s.Texts(s.Args); len(labels) > 0 {
		c.edge = pipe.Is(pipe.Expr{}, "hasLabel", func(v graph.Value) bool { return slices.Contains(labels, v.Edge().Label()) })
	}
	s.emit(pipe.FlatMap(s.String(), c.start))
}

func crossingStep(c crossing) *stepDef {
	return &stepDef{arity: plan.Exactly(2), compile: func(s *call) {
		c := c
		c.edge, c.far = s.edgeTest(s.Args[0]), s.farTest(s.Args[1])
		s.emit(pipe.FlatMap(s.String(), c.start))
	}}
}

// optionalTest is test, where null passes everything.
func (s *call) optionalTest(arg program.Arg) pipe.Test {
	if arg.Equal(program.Arg{}) {
		return pipe.Test{}
	}
	return s.test(arg)
}

func (s *call) edgeTest(arg program.Arg) pipe.Test {
	if f, ok := arg.Func().(func(graph.Edge) bool); ok {
		return pipe.Is(pipe.Expr{}, "func", func(v graph.Value) bool { return f(v.Edge()) })
	}
	return s.optionalTest(arg)
}

// farTest reads a predicate of the far slot, a function of the whole crossing, or any other test of the far node.
func (s *call) farTest(arg program.Arg) func(*pipe.Run) farCheck {
	var check farCheck
	if f, ok := arg.Func().(func(near graph.Node, edge graph.Edge, far graph.Node, slot int) bool); ok {
		check = func(g pipe.Gremlin, edge graph.Edge, slot int) bool {
			return f(g.Value.Node(), edge, edge.NodeAt(slot), slot)
		}
	} else if arg.Kind() == program.ArgPredicate {
		check = func(_ pipe.Gremlin, _ graph.Edge, slot int) bool {
			return arg.Predicate().Test(graph.Int32(int32(slot)))
		}
	}
	if check != nil {
		return func(*pipe.Run) farCheck { return check }
	}
	test := s.optionalTest(arg)
	return func(run *pipe.Run) farCheck {
		passes := test.Start(run)
		return func(g pipe.Gremlin, edge graph.Edge, slot int) bool {
			return passes(run.Move(g, edge.NodeAt(slot).Value()))
		}
	}
}

func (c crossing) start(run *pipe.Run) pipe.Expand {
	edgePasses, farPasses := c.edge.Start(run), c.far(run)
	cross := func(nodes []graph.Value, g pipe.Gremlin, edge graph.Edge, fromSource bool) []graph.Value {
		if run.Stopped() || !edgePasses(run.Move(g, edge.Value())) {
			return nodes
		}
		isSource := func(slot int) bool { return (slot == 0) != edge.Inverted() }
		for near := range edge.Len() {
			if isSource(near) != fromSource || edge.NodeAt(near) != g.Value.Node() {
				continue
			}
			for far := 0; far < edge.Len() && !run.Stopped() && run.Fits(int64(len(nodes))*valueBytes); far++ {
				if far != near && (c.fellows || isSource(far) != fromSource) && farPasses(g, edge, far) {
					nodes = append(nodes, edge.NodeAt(far).Value())
				}
			}
		}
		return nodes
	}
	return func(nodes []graph.Value, g pipe.Gremlin) []graph.Value {
		if g.Value.Kind() != graph.KindNode {
			run.Fail(kinds.Needs("a vertex", g.Value))
		}
		if c.out {
			for edge := range g.Value.Node().OutEdges() {
				nodes = cross(nodes, g, edge, true)
			}
		}
		if c.in {
			for edge := range g.Value.Node().InEdges() {
				nodes = cross(nodes, g, edge, false)
			}
		}
		return nodes
	}
}
