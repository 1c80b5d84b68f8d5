package steps

import (
	"fmt"
	"math"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/internal/storage/raw"
	"github.com/wendgraph/wend/internal/values/kinds"
	"github.com/wendgraph/wend/pipe"
)

var searchSteps = family{
	"breadthFirst": {arity: plan.AtLeast(0), modulators: searchModulators, compile: func(s *call) { s.emit(pipe.BreadthFirst(s.search())) }},
	"depthFirst":   {arity: plan.AtLeast(0), modulators: searchModulators, compile: func(s *call) { s.emit(pipe.DepthFirst(s.search())) }},
	"cheapestPath": {arity: plan.AtLeast(1), modulators: []string{"by"}, compile: compileCheapestPath},
	"pipe":         {arity: plan.Exactly(1), traits: plan.Remembers | plan.HasEffect | plan.AddsBaggage, compile: compilePipe},
}

var searchModulators = []string{"times", "until"}

// searchHop reads an optional direction, which is outwards by default, and edge labels.
func (s *call) searchHop(args []program.Arg) pipe.Hop {
	hop := pipe.Hop{Out: true}
	if len(args) > 0 && program.TokenClass(args[0]) == "Direction" {
		hop.Out, hop.In = s.Directions(args[0])
		args = args[1:]
	}
	hop.Types = s.Texts(args)
	return hop
}

// search reads ([target], [direction], label...) and the modulators.
func (s *call) search() pipe.Search {
	var target pipe.Test
	args, description := s.Args, ""
	if len(args) > 0 && args[0].Kind() != program.ArgValue {
		target, args = s.test(args[0]), args[1:]
		description = target.String()
	}
	until, farthest := pipe.Not(pipe.Test{}), int64(math.MaxInt64)
	for _, mod := range s.Mods {
		switch {
		case len(s.Modulators(mod.Name)) > 1:
			s.FailAt(mod, "a search takes one until() and one times()")
		case !s.CheckArgs(mod, plan.Exactly(1)):
		case mod.Name == "until":
			until = s.test(mod.Args[0])
		default:
			farthest = s.Integer(mod.Args[0])
		}
	}
	return pipe.Search{Hop: s.searchHop(args), Description: description, Guide: func(run *pipe.Run) pipe.Guide {
		return &reachGuide{nodeGuide{run: run, target: target.Start(run)}, until.Start(run), farthest}
	}}
}

// A nodeGuide tests the elements of a search as if its gremlin had moved to them.
type nodeGuide struct {
	run    *pipe.Run
	origin pipe.Gremlin
	target pipe.Check
}

func (g *nodeGuide) Begin(origin pipe.Gremlin) (edgesAlike bool) {
	g.origin = origin
	if origin.Value.Kind() != graph.KindNode {
		g.run.Fail(kinds.Needs("a vertex", origin.Value))
	}
	return false
}

func (g *nodeGuide) on(kind graph.Kind, h graph.Handle) pipe.Gremlin {
	return g.run.Move(g.origin, raw.Of(g.run.Graph()).Element(kind, h).Value())
}

func (g *nodeGuide) Arrived(node graph.Handle) bool { return g.target(g.on(graph.KindNode, node)) }

type reachGuide struct {
	nodeGuide
	until    pipe.Check
	farthest int64
}

func (g *reachGuide) Visit(kind graph.Kind, h graph.Handle, distance int) pipe.Verdict {
	here := g.on(kind, h)
	return pipe.Verdict{Match: g.target(here), Stop: int64(distance) >= g.farthest || g.until(here)}
}

func compileCheapestPath(s *call) {
	before, hasCosts := s.tally, len(s.Mods) > 0
	target, cost := s.test(s.Args[0]), pipe.Constant(graph.Int64(1))
	description := "to " + target.String()
	if hasCosts {
		cost = s.onlyBy("cheapestPath")
		description += " by " + cost.String()
	}
	hop := s.searchHop(s.Args[1:])
	hop.ToEdges = true
	goal, hasGoal := s.goal(s.Args[0])
	hasGoal = hasGoal && s.isPureSince(before)
	s.emit(pipe.CheapestPath(pipe.Search{Hop: hop, Description: description, Guide: func(run *pipe.Run) pipe.Guide {
		guide := &costGuide{nodeGuide{run: run, target: target.Start(run)}, cost.Start(run)}
		if !hasGoal {
			return guide
		}
		aimed := &aimedCostGuide{costGuide: guide, GoalList: goal.Start(run)}
		if hasCosts {
			aimed.edgeCosts = guide.leastCost
		}
		return aimed
	}}))
}

// goal reads a target whose nodes can be listed.
func (s *call) goal(arg program.Arg) (goal fast.Goal, ok bool) {
	tests, ok := s.GoalTests(arg)
	if !ok {
		return goal, false
	}
	return fast.Goal{Test: *conjunction(s.allOf(tests)), Hints: s.ScanFor(graph.KindNode, tests)}, true
}

// An aimedCostGuide is a costGuide that can also list its goals, so that the path can be sought from both ends.
type aimedCostGuide struct {
	*costGuide
	*fast.GoalList
	edgeCosts func(graph.Handle) float64 // nil if each edge costs 1
}

func (g *aimedCostGuide) EdgeCosts() func(graph.Handle) float64 { return g.edgeCosts }

// leastCost is an edge's cost for the search backwards. That meets edges which the search forwards never would, so a
// cost that fails is no error here. It counts as 0, which keeps the estimate a lower bound.
func (g *costGuide) leastCost(edge graph.Handle) float64 {
	var verdict pipe.Verdict
	if !fast.Engine.Try(g.run, pipe.All, false, func() { verdict = g.Visit(graph.KindEdge, edge, 0) }) {
		return 0
	}
	if verdict.Stop {
		return math.Inf(1)
	}
	return min(verdict.Cost, math.MaxFloat64)
}

type costGuide struct {
	nodeGuide
	cost pipe.Eval
}

// Visit gives an edge its cost. The search does not cross one that has none.
func (g *costGuide) Visit(kind graph.Kind, h graph.Handle, _ int) pipe.Verdict {
	if kind == graph.KindNode {
		return pipe.Verdict{Match: true}
	}
	edge := g.on(kind, h)
	cost, ok := g.cost(edge)
	if !ok || cost.IsNull() {
		return pipe.Verdict{Stop: true}
	}
	if f := cost.Float(); !cost.Kind().IsNumber() || f < 0 || math.IsNaN(f) {
		g.run.Fail(fmt.Errorf("the cost of %s %w", edge.Value, kinds.Needs("a number that is not negative", cost)))
	}
	return pipe.Verdict{Match: true, Cost: cost.Float()}
}

func compilePipe(s *call) {
	if p, ok := s.Args[0].Func().(pipe.Pipe); ok {
		s.emit(p)
	} else {
		s.Expected("a pipe.Pipe, which only Go can give", s.Args[0])
	}
}
