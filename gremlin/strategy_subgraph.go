package gremlin

import (
	"slices"

	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/pipe"
)

// A view is the part of a graph that passes some filters. The filters themselves see all of it.
type view struct {
	*call
	vertices, edges, props []Step
	crossings              []Step // what an edge must pass for a move along it, beyond the filters of its ends
}

func stepOf(name string, args ...Arg) Step { return Step{Name: name, Args: args} }

func childOf(steps ...Step) Arg { return ProgramArg(Program{steps}) }

func restrictToSubgraph(s strategyCall, steps []Step) []Step {
	filter := func(setting string) []Step {
		if test, ok := s.setting(setting); ok {
			return []Step{{Name: "filter", Args: []Arg{test}, Pos: s.Pos}}
		}
		return nil
	}
	v := view{call: s.call, vertices: filter("vertices"), edges: filter("edges"), crossings: filter("edges")}
	if v.vertices != nil && s.flag("checkAdjacentVertices", true) {
		outside := childOf(stepOf("bothV"), stepOf("not", childOf(v.vertices...)))
		v.edges = append(v.edges, stepOf("not", outside))
	}
	if props := filter("vertexProperties"); props != nil {
		otherProp := stepOf("is", PredicateArg(funcs.Not(funcs.TypeOf(TypeVProperty))))
		v.props = []Step{stepOf("or", childOf(otherProp), childOf(props...))}
		s.visibleProps = v.props
	}
	if v.vertices == nil && v.edges == nil && v.props == nil {
		s.fail("SubgraphStrategy needs a filter for vertices, edges or vertexProperties")
	}
	return v.restrict(steps)
}

// restrict adds filters after each step that finds or adds elements.
func (v view) restrict(steps []Step) (restricted []Step) {
	var due []Step // filters that wait until a new element has its properties
	for _, step := range steps {
		if _, _, moves := v.moveOf(step); moves || !slices.Contains([]string{"property", "from", "to", "with", "as"}, step.Name) {
			restricted, due = append(restricted, due...), nil
		}
		step = mapChildren(step, func(child Program) Program { return Program{v.restrict(child.Steps)} })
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

func (v view) filtered(step Step) []Step {
	then := func(filters []Step) []Step { return append([]Step{step}, filters...) }
	switch hop, labels, moves := v.moveOf(step); {
	case step.Name == "E", moves && hop.ToEdges:
		return then(v.edges)
	case moves && v.crossings != nil:
		step = v.crossing(hop, labels)
		return then(v.vertices)
	case moves, slices.Contains([]string{"V", "outV", "inV", "bothV", "otherV", "toV"}, step.Name):
		return then(v.vertices)
	case slices.Contains(unfilteredMoves, step.Name) && (v.vertices != nil || v.edges != nil):
		v.failAt(step, "cannot keep to the vertices and edges of a SubgraphStrategy")
	case step.Name == "by" && v.props != nil && len(step.Args) > 0 && isText(step.Args[0]):
		step.Args = append([]Arg{v.valueOfKey(step.Args[0])}, step.Args[1:]...)
	case step.Name == "properties":
		return then(v.props)
	case step.Name == "values" && v.props != nil:
		step.Name = "properties"
		return []Step{stepOf("flatMap", childOf(append(then(v.props), stepOf("value"))...))}
	}
	return []Step{step}
}

// unfilteredMoves cross edges in ways that no filter can follow.
var unfilteredMoves = []string{"breadthFirst", "depthFirst", "cheapestPath", "adjacent", "outWhere", "inWhere", "adjacentWhere"}

// valueOfKey stands for by(key), which reads a map too.
func (v view) valueOfKey(key Arg) Arg {
	isVertex := PredicateArg(funcs.TypeOf(TypeVertex))
	unchanged := childOf(stepOf("project", key), stepOf("by", key), stepOf("select", key))
	return childOf(stepOf("choose", isVertex, childOf(v.filtered(stepOf("values", key))...), unchanged))
}

// crossing is a move that tests its edges. They stay out of the path.
func (v view) crossing(hop pipe.Hop, labels []Arg) Step {
	var sides []Arg
	side := func(toEdge, toVertex string) {
		sides = append(sides, childOf(slices.Concat([]Step{stepOf(toEdge, labels...)}, v.crossings, []Step{stepOf(toVertex)})...))
	}
	if hop.Out {
		side("outE", "inV")
	}
	if hop.In {
		side("inE", "outV")
	}
	if len(sides) > 1 {
		return stepOf("flatMap", childOf(stepOf("union", sides...)))
	}
	return stepOf("flatMap", sides...)
}

// moveOf reads a step, as it was written, that leaves a vertex along its edges.
func (s *call) moveOf(step Step) (hop pipe.Hop, labels []Arg, moves bool) {
	hop, moves = namedHops[step.Name]
	if !moves || hop.Out || hop.In {
		return hop, step.Args, moves
	}
	if len(step.Args) == 0 || tokenClass(step.Args[0]) != "Direction" {
		return hop, nil, false // the modulator to()
	}
	hop.Out, hop.In = s.directions(step.Args[0])
	return hop, step.Args[1:], true
}

// pairReader reads an element's keys with their values, or with their props, as far as a subgraph shows them.
func (s *call) pairReader(keys keySet, asProps bool) func(*pipe.Run) pairReader {
	switch {
	case s.visibleProps == nil && asProps:
		return func(*pipe.Run) pairReader { return keys.propReader() }
	case s.visibleProps == nil:
		return func(*pipe.Run) pairReader { return keys.valueReader() }
	}
	filter := s.visibleProps
	s.visibleProps = nil // the filter itself sees them all
	visible := s.exists(s.group(filter))
	s.visibleProps = filter
	return func(run *pipe.Run) pairReader {
		read, check := keys.propReader(), visible.Start(run)
		return func(pairs []graph.Pair, e graph.Element) []graph.Pair {
			kept := len(pairs)
			pairs = read(pairs, e)
			for _, pair := range pairs[kept:] {
				if !check(run.Spawn(pair.Value)) {
					continue
				}
				if pairs[kept] = pair; !asProps {
					pairs[kept].Value = pair.Value.Element().Data()
				}
				kept++
			}
			return pairs[:kept]
		}
	}
}

func hasFunc(p funcs.Predicate) bool {
	return p.Op() == funcs.OpFunc || slices.ContainsFunc(p.Parts(), hasFunc)
}
