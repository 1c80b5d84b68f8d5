package remote

import (
	"math"
	"slices"
	"strings"

	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/program"
)

// Gremlin Server runs bytecode by calling, for each step, the Java method whose parameters fit its arguments.
// wend takes more forms than those methods do. This file rewrites the others to one that means the same.

// respell rewrites steps whose children have been rewritten already.
func (d dialect) respell(steps []gremlin.Step) (respelled []gremlin.Step) {
	for i := 0; i < len(steps); i++ {
		step := steps[i]
		step.Args = slices.Clone(step.Args)
		for j := range step.Args {
			step.Args[j] = respellArg(step, j)
		}
		isStart := !slices.ContainsFunc(respelled, func(before gremlin.Step) bool { return !isSourceStep(before) })
		switch {
		case step.Name == "discard" || isFormerDiscard(step):
			respelled = append(respelled, d.discard())
		case isFormerAggregate(step) && d == tinkerPop38:
			lazy := []gremlin.Step{program.StepOf("aggregate", step.Args[len(step.Args)-1])}
			for i+1 < len(steps) && steps[i+1].Name == "by" {
				i++
				lazy = append(lazy, steps[i])
			}
			respelled = append(respelled, program.StepOf("local", program.ChildOf(lazy...)))
		case step.Name == "aggregate" && len(step.Args) == 2 && program.IsToken(step.Args[0], gremlin.Global):
			respelled = append(respelled, program.StepOf("aggregate", step.Args[1]))
		case step.Name == "has" && len(step.Args) == 2 && step.Args[1].Kind() == gremlin.ArgProgram:
			respelled = append(respelled, hasAsFilter(step.Args[0], step.Args[1]))
		case step.Name == "inject" && isStart && holdsOnly(step, graph.KindNode): // the server would not look them up
			respelled = append(respelled, byIDs("V", step.Args)...)
		case step.Name == "inject" && isStart && holdsOnly(step, graph.KindEdge):
			respelled = append(respelled, byIDs("E", step.Args)...)
		case step.Name == "V" || step.Name == "E":
			respelled = append(respelled, byIDs(step.Name, step.Args)...)
		default:
			respelled = append(respelled, step)
		}
	}
	return respelled
}

func (d dialect) discard() gremlin.Step {
	if d == tinkerPop37 {
		return gremlin.Step{Name: "none"}
	}
	return gremlin.Step{Name: "discard"}
}

func isFormerDiscard(step gremlin.Step) bool { return step.Name == "none" && len(step.Args) == 0 }

// isFormerAggregate recognizes the spellings of local(aggregate(name)) that 3.8 has dropped.
func isFormerAggregate(step gremlin.Step) bool {
	return step.Name == "store" && len(step.Args) == 1 ||
		step.Name == "aggregate" && len(step.Args) == 2 && program.IsToken(step.Args[0], gremlin.Local)
}

// hasAsFilter rewrites has(key, traversal), which 3.8 would read as a comparison with the traversal itself.
func hasAsFilter(key, test gremlin.Arg) gremlin.Step {
	read := program.StepOf("values", key)
	if program.TokenClass(key) == "T" {
		read = program.StepOf(strings.TrimPrefix(key.Value().Text(), "T."))
	}
	return program.StepOf("filter", program.ChildOf(read, program.StepOf("filter", test)))
}

func holdsOnly(step gremlin.Step, kind graph.Kind) bool {
	return len(step.Args) > 0 && !slices.ContainsFunc(step.Args, func(arg gremlin.Arg) bool { return arg.Value().Kind() != kind })
}

// byIDs returns the step V or E with a plain ID for each argument, or item of one.
func byIDs(name string, args []gremlin.Arg) []gremlin.Step {
	var ids []gremlin.Arg
	for _, arg := range args {
		if v := arg.Value(); v.Kind() == graph.KindList || v.Kind() == graph.KindSet {
			for item := range v.Items() {
				ids = append(ids, idArg(gremlin.ValueArg(item)))
			}
		} else {
			ids = append(ids, idArg(arg))
		}
	}
	if len(args) > 0 && len(ids) == 0 { // TinkerPop takes an empty list for every element
		return []gremlin.Step{{Name: name}, program.StepOf("limit", intArg(0))}
	}
	return []gremlin.Step{program.StepOf(name, ids...)}
}

// idArg returns the ID of an argument that is a node or an edge, and any other as it is.
func idArg(arg gremlin.Arg) gremlin.Arg {
	if v := arg.Value(); v.Kind() == graph.KindNode || v.Kind() == graph.KindEdge {
		return gremlin.ValueArg(v.Element().ID())
	}
	return arg
}

var (
	// Java widens a number to fit a parameter, but does not narrow it, and Go's int is a long.
	intSteps    = wordsOf("barrier dateAdd sample substring times")
	doubleSteps = wordsOf("coin pageRank")
	// testingSteps take a predicate in wend. Java's would apply it to the traverser, and not to its object.
	testingSteps = wordsOf("and emit filter not or until")
)

// respellArg returns a step's argument in the type that Java takes there.
func respellArg(step gremlin.Step, at int) gremlin.Arg {
	arg := step.Args[at]
	v := arg.Value()
	isStepOption := step.Name == "with" && strings.HasPrefix(step.Args[0].Value().Text(), "~tinkerpop.")
	switch {
	case arg.Kind() == gremlin.ArgPredicate && testingSteps[step.Name]:
		return program.ChildOf(program.StepOf("is", gremlin.PredicateArg(inPairs(arg.Predicate()))))
	case arg.Kind() == gremlin.ArgPredicate:
		return gremlin.PredicateArg(inPairs(arg.Predicate()))
	case v.Kind().IsInt() && (intSteps[step.Name] || isStepOption) && math.Abs(v.Float()) <= math.MaxInt32:
		return intArg(int32(v.Float()))
	case v.Kind().IsNumber() && doubleSteps[step.Name]:
		return gremlin.ValueArg(graph.Float64(v.Float()))
	case step.Name == "hasId":
		return idArg(arg)
	case (step.Name == "from" || step.Name == "to") && (v.Kind().IsInt() || v.Kind() == graph.KindUUID || v.Kind() == graph.KindNode):
		return program.ChildOf(program.StepOf("V", idArg(arg)))
	}
	return arg
}

// inPairs gives each and() and or() in a predicate two parts. Gremlin Server reads two, and drops the rest in silence.
func inPairs(p funcs.Predicate) funcs.Predicate {
	parts := slice.Map(p.Parts(), inPairs)
	join := funcs.And
	switch p.Op() {
	case funcs.OpNot:
		return funcs.Not(parts[0])
	case funcs.OpOr:
		join = funcs.Or
	case funcs.OpAnd:
	default:
		return p
	}
	joined := parts[0]
	for _, part := range parts[1:] {
		joined = join(joined, part)
	}
	return joined
}
