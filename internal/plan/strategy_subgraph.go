package plan

import (
	"slices"

	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/pipe"
)

// SubgraphStrategy and PartitionStrategy hide elements by adding filters to the program, after each step that
// can reach one. With a filter F for vertices:
//
//	g.V().out('knows').values('name')
//	g.V().filter(F).out('knows').filter(F).values('name')
//
// A move from node to node shows no edge, so under a filter for edges it becomes flatMap(outE().filter(...).inV()).

// A view is the part of a graph that passes some filters. The filters themselves see all of it.
type view struct {
	*Reader
	vertices, edges, props []program.Step
	crossings              []program.Step // what an edge must pass for a move along it, beyond the filters of its ends
}

func restrictToSubgraph(s strategyCall, steps []program.Step) []program.Step {
	filter := func(setting string) []program.Step {
		if test, ok := s.setting(setting); ok {
			return []program.Step{{Name: "filter", Args: []program.Arg{test}, Pos: s.Pos}}
		}
		return nil
	}
	v := view{Reader: s.Reader, vertices: filter("vertices"), edges: filter("edges"), crossings: filter("edges")}
	if v.vertices != nil && s.flag("checkAdjacentVertices", true) {
		outside := program.ChildOf(program.StepOf("bothV"), program.StepOf("not", program.ChildOf(v.vertices...)))
		v.edges = append(v.edges, program.StepOf("not", outside))
	}
	if props := filter("vertexProperties"); props != nil {
		otherProp := program.StepOf("is", program.PredicateArg(funcs.Not(funcs.TypeOf(program.TypeVProperty))))
		v.props = []program.Step{program.StepOf("or", program.ChildOf(otherProp), program.ChildOf(props...))}
		s.VisibleProps = v.props
	}
	if v.vertices == nil && v.edges == nil && v.props == nil {
		s.Fail("SubgraphStrategy needs a filter for vertices, edges or vertexProperties")
	}
	return v.restrict(steps)
}

// restrict adds filters after each step that finds or adds elements.
func (v view) restrict(steps []program.Step) (restricted []program.Step) {
	var due []program.Step // filters that wait until a new element has its properties
	for _, step := range steps {
		if _, _, moves := v.moveOf(step); moves || !slices.Contains([]string{"property", "from", "to", "with", "as"}, step.Name) {
			restricted, due = append(restricted, due...), nil
		}
		step = program.MapChildren(step, func(child program.Program) program.Program { return program.Program{Steps: v.restrict(child.Steps)} })
		restricted = append(restricted, v.filtered(step)...)
		switch step.Name {
		case "addV":
			due = v.vertices
		case "addE":
			due = v.edges
		}
	}
	return append(restricted, due...)
}

// filtered returns the steps that stand for one step in the view.
func (v view) filtered(step program.Step) []program.Step {
	then := func(filters []program.Step) []program.Step { return append([]program.Step{step}, filters...) }
	switch hop, labels, moves := v.moveOf(step); {
	case step.Name == "E", moves && hop.ToEdges:
		return then(v.edges)
	case moves && v.crossings != nil:
		step = v.crossing(hop, labels)
		return then(v.vertices)
	case moves, slices.Contains([]string{"V", "outV", "inV", "bothV", "otherV", "toV"}, step.Name):
		return then(v.vertices)
	case slices.Contains(unfilteredMoves, step.Name) && (v.vertices != nil || v.edges != nil):
		v.FailAt(step, "cannot keep to the vertices and edges of a SubgraphStrategy")
	case step.Name == "by" && v.props != nil && len(step.Args) > 0 && program.IsText(step.Args[0]):
		step.Args = append([]program.Arg{v.valueOfKey(step.Args[0])}, step.Args[1:]...)
	case step.Name == "properties":
		return then(v.props)
	case step.Name == "values" && v.props != nil:
		step.Name = "properties"
		return []program.Step{program.StepOf("flatMap", program.ChildOf(append(then(v.props), program.StepOf("value"))...))}
	}
	return []program.Step{step}
}

// unfilteredMoves cross edges in ways that no filter can follow.
var unfilteredMoves = append([]string{"breadthFirst", "depthFirst", "cheapestPath"}, plainCrossings...)

// plainCrossings are those that cross one edge, so that at least the node which they reach can be tested.
var plainCrossings = []string{"adjacent", "outWhere", "inWhere", "adjacentWhere"}

// valueOfKey returns a traversal for by(key) that sees only the visible props of a node, and reads any other object as by(key) would.
func (v view) valueOfKey(key program.Arg) program.Arg {
	isVertex := program.PredicateArg(funcs.TypeOf(program.TypeVertex))
	unchanged := program.ChildOf(program.StepOf("project", key), program.StepOf("by", key), program.StepOf("select", key))
	return program.ChildOf(program.StepOf("choose", isVertex, program.ChildOf(v.filtered(program.StepOf("values", key))...), unchanged))
}

// crossing is a move that tests its edges. They stay out of the path.
func (v view) crossing(hop pipe.Hop, labels []program.Arg) program.Step {
	var sides []program.Arg
	side := func(toEdge, toVertex string) {
		sides = append(sides, program.ChildOf(slices.Concat([]program.Step{program.StepOf(toEdge, labels...)}, v.crossings, []program.Step{program.StepOf(toVertex)})...))
	}
	if hop.Out {
		side("outE", "inV")
	}
	if hop.In {
		side("inE", "outV")
	}
	if len(sides) > 1 {
		return program.StepOf("flatMap", program.ChildOf(program.StepOf("union", sides...)))
	}
	return program.StepOf("flatMap", sides...)
}

func hasFunc(p funcs.Predicate) bool {
	return p.Op() == funcs.OpFunc || slices.ContainsFunc(p.Parts(), hasFunc)
}
