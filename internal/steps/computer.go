package steps

import (
	"math"
	"slices"
	"strings"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/internal/values/kinds"
)

// computerSteps are those that TinkerPop runs on a graph computer. All but shortestPath give every node a prop and
// pass their input on. The run then works on a scratch copy of the graph, so later steps read the props as they read
// any other, and nothing is stored.
var computerSteps = family{
	"withComputer":       {traits: plan.Configures, compile: func(s *call) { s.checkComputerAllowed() }},
	"pageRank":           {arity: plan.Between(0, 1), modulators: []string{"with", "times"}, traits: setsProps, compile: compilePageRank},
	"peerPressure":       {modulators: []string{"with", "times"}, traits: setsProps, compile: compilePeerPressure},
	"connectedComponent": {modulators: []string{"with"}, traits: setsProps, compile: compileConnectedComponent},
	"shortestPath":       {modulators: []string{"with"}, traits: plan.Remembers, compile: compileShortestPath},
}

const setsProps = plan.Remembers | plan.HasEffect

// evenStart is an option that markEvenStarts adds.
const evenStart = "~wend.evenStart"

// markEvenStarts marks each pageRank and peerPressure that has only V() and other such steps before it. There all
// nodes start alike. Anywhere else, as in TinkerPop, a node starts with the number of gremlins that arrive on it.
// The rule is about the steps as they were written, so it applies before any is rewritten.
func markEvenStarts(p program.Program) program.Program {
	var marked []program.Step
	started := false
	for i, step := range p.Steps {
		switch def := builtIn[step.Name]; {
		case step.Name == "pageRank", step.Name == "peerPressure":
			option := program.Step{Name: "with", Args: []program.Arg{program.ValueArg(graph.String(evenStart))}, Pos: step.Pos}
			marked = append(marked, step, option)
		case step.Name == "V" && !started:
			started = true
			marked = append(marked, step)
		case slices.Contains([]string{"as", "times", "connectedComponent"}, step.Name), def != nil && def.traits.Any(plan.Configures):
			marked = append(marked, step)
		default:
			if len(marked) == i {
				return p
			}
			p.Steps = append(marked, p.Steps[i:]...)
			return p
		}
	}
	p.Steps = marked
	return p
}

func (s *call) checkComputerAllowed() {
	if s.HasStrategy("VertexProgramRestrictionStrategy") {
		s.Fail("the TraversalSource does not allow the use of a GraphComputer")
	}
}

// computerOptions reads the modulators, by the last part of their names. The step's class, such as PageRank, has the known ones.
func (s *call) computerOptions(known ...string) map[string]program.Arg {
	s.checkComputerAllowed()
	if s.AtStart {
		s.Fail("cannot start a traversal: put V() before it")
	}
	class := strings.ToUpper(s.Name[:1]) + s.Name[1:]
	options := map[string]program.Arg{}
	for _, mod := range s.Mods {
		if mod.Name == "times" && s.CheckArgs(mod, plan.Exactly(1)) {
			options["times"] = mod.Args[0]
			continue
		}
		name, value := s.withOption(mod)
		short, qualified := strings.CutPrefix(name, "~tinkerpop."+s.Name+".")
		if name != evenStart && (!qualified || !slices.Contains(known, short)) {
			constants := slice.Map(known, func(option string) string { return class + "." + option })
			s.FailAt(mod, "%s() has no option %.60q; %s", s.Name, name, plan.Suggest(class+"."+short, constants))
		}
		options[short] = value
	}
	return options
}

// edgesOption compiles what lists a node's edges: the option, which is a traversal or a direction, or else a default step.
func (s *call) edgesOption(options map[string]program.Arg, otherwise string) edgeSource {
	step := program.Step{Name: otherwise, Pos: s.Pos}
	switch arg, given := options["edges"]; {
	case arg.Kind() == program.ArgProgram:
		return s.edgeSource(s.ChildOps(arg))
	case program.TokenClass(arg) == "Direction":
		step.Name, step.Args = "toE", []program.Arg{arg}
	case given:
		s.Expected("a traversal or a direction for the edges", arg)
	}
	return s.edgeSource(s.Ops(s.Restricted(step)))
}

func (s *call) edgeSource(ops []plan.Op) edgeSource {
	if len(ops) == 1 && ops[0].Is("outE", "inE", "bothE", "toE") {
		return edgeSource{hop: s.HopOf(ops[0])}
	}
	return edgeSource{pipes: s.compile(ops, plan.Placement{}), isChild: true}
}

func (s *call) timesOption(options map[string]program.Arg, otherwise int) int {
	if arg, given := options["times"]; given {
		return int(min(s.Count(arg), math.MaxInt32))
	}
	return otherwise
}

// emitComputer emits a step that gives every node a prop.
func (s *call) emitComputer(options map[string]program.Arg, key, edges string, compute nodeProgram) {
	if !s.Top {
		s.Fail("works on the whole graph, and so cannot be in a child traversal; call() can")
	}
	if s.overall.Any(plan.Writes) {
		s.Fail("cannot be in a traversal that writes, as what it computes is not stored; to store such values, use call()")
	}
	if arg, given := options["propertyName"]; given {
		key = s.Text(arg)
		s.Check(kinds.CheckName("a property key", arg.Value()))
	}
	_, even := options[evenStart]
	s.onClone = true
	s.emit(&computerPipe{
		description: s.String(), key: graph.String(key), compute: compute, countsArrivals: !even && s.Name != "connectedComponent",
		edges: s.edgesOption(options, edges), visibleNodes: s.visible("V"),
	})
}

func compilePageRank(s *call) {
	options, damping := s.computerOptions("edges", "propertyName", "times"), 0.85
	if len(s.Args) > 0 {
		damping = s.Value(s.Args[0]).Float()
		if !s.Args[0].Value().Kind().IsNumber() || !(damping >= 0 && damping <= 1) {
			s.Expected("a damping from 0 to 1", s.Args[0])
		}
	}
	s.emitComputer(options, "gremlin.pageRankVertexProgram.pageRank", "outE", rankNodes(damping, s.timesOption(options, 20)))
}

func compilePeerPressure(s *call) {
	options := s.computerOptions("edges", "propertyName", "times")
	s.emitComputer(options, "gremlin.peerPressureVertexProgram.cluster", "outE", clusterNodes(s.timesOption(options, 30)))
}

func compileConnectedComponent(s *call) {
	s.emitComputer(s.computerOptions("edges", "propertyName"), program.ComponentKey, "bothE", connectNodes)
}

func compileShortestPath(s *call) {
	options := s.computerOptions("distance", "edges", "includeEdges", "maxDistance", "target")
	step := &pathsPipe{description: s.String(), edges: s.edgesOption(options, "bothE"), visibleNodes: s.visible("V"), most: math.Inf(1)}
	if arg, given := options["target"]; given {
		step.target = s.test(arg)
	}
	if arg, given := options["distance"]; given {
		step.distance = new(s.expr(arg))
	}
	if arg, given := options["includeEdges"]; given {
		step.withEdges = s.Boolean(arg)
	}
	if arg, given := options["maxDistance"]; given {
		step.most = s.Value(arg).Float()
		if !arg.Value().Kind().IsNumber() || math.IsNaN(step.most) {
			s.Expected("a number for the maxDistance", arg)
		}
	}
	s.emit(step)
}
