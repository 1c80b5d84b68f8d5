package remote

import (
	"fmt"
	"slices"
	"strings"

	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/internal/analytics/catalog"
	"github.com/wendgraph/wend/internal/program"
)

// A dialect is the Gremlin that a server speaks.
type dialect int

const (
	tinkerPop38 dialect = iota
	tinkerPop37
	wendDialect
)

func wordsOf(text string) map[string]bool {
	words := map[string]bool{}
	for word := range strings.FieldsSeq(text) {
		words[word] = true
	}
	return words
}

var (
	// writingSteps are TinkerPop's steps that change a graph or a file, or may.
	writingSteps = wordsOf("addE addV call drop io mergeE mergeV property read write")
	// readingSteps are its other steps and modulators.
	readingSteps = wordsOf(`E V aggregate all and any as asBool asDate asNumber asString barrier both bothE bothV branch by cap
		choose coalesce coin combine concat conjoin connectedComponent constant count cyclicPath dateAdd dateDiff dedup
		difference discard disjunct element elementMap emit fail filter flatMap fold format from group groupCount has hasId
		hasKey hasLabel hasNot hasValue id identity in inE inV index inject intersect is key lTrim label length limit local
		loops map match math max mean merge min none not option optional or order otherV out outE outV pageRank path
		peerPressure product profile project properties propertyMap rTrim range repeat replace reverse sack sample select
		shortestPath sideEffect simplePath skip split store subgraph substring sum tail timeLimit times to toE toLower toUpper
		toV tree trim unfold union until value valueMap values where
		with withBulk withComputer withPath withSack withSideEffect withStrategies withoutStrategies`)
	// wendReadingSteps are those that only wend has, and that do not write.
	wendReadingSteps = wordsOf(`adjacent adjacentWhere back breadthFirst cheapestPath depthFirst except explain inWhere
		mergeMarks outWhere repeatBreadth repeatDepth take unique`)
	stepsSince38 = wordsOf("asBool asNumber none")
)

func isSourceStep(step gremlin.Step) bool { return strings.HasPrefix(step.Name, "with") }

// mayWrite counts a step that it does not know, which a server may have added, as one that writes.
func mayWrite(steps []gremlin.Step) (writes bool) {
	for _, step := range steps {
		writes = writes || !readingSteps[step.Name] && !wendReadingSteps[step.Name]
		program.MapChildren(step, func(child gremlin.Program) gremlin.Program {
			writes = writes || mayWrite(child.Steps)
			return child
		})
	}
	return writes
}

// translate returns the program that does on a server what p does in wend, or says which step cannot be sent.
func (d dialect) translate(p gremlin.Program) (gremlin.Program, error) {
	steps := make([]gremlin.Step, len(p.Steps))
	for i, step := range p.Steps {
		if reason := d.objection(step); reason != "" {
			return p, step.Pos.Errorf("%s(): %w", step.Name, unsupportedError(reason))
		}
		var failure error
		steps[i] = program.MapChildren(step, func(child gremlin.Program) gremlin.Program {
			if failure == nil {
				child, failure = d.translate(child)
			}
			return child
		})
		if failure != nil {
			return p, failure
		}
	}
	if d != wendDialect {
		steps = d.respell(steps)
	}
	return gremlin.Program{Steps: steps}, nil
}

// objection says why a step, apart from its children, cannot be sent. It is empty if the step can.
func (d dialect) objection(step gremlin.Step) string {
	for _, arg := range step.Args {
		if reason := d.objectionToArg(arg); reason != "" {
			return reason
		}
	}
	switch {
	case d == wendDialect:
	case step.Name == "explain":
		return "only wend explains bytecode, and the server is not wend: use profile()"
	case wendReadingSteps[step.Name]:
		return "only wend has this step, and the server is not wend"
	case !readingSteps[step.Name] && !writingSteps[step.Name]:
		return "TinkerPop has no such step, and the server is not wend"
	case step.Name == "call" && len(step.Args) > 0 && isAlgorithm(step.Args[0].Value().Text()):
		return fmt.Sprintf("only wend has the algorithm %s, and the server is not wend", step.Args[0].Value().Text())
	case d == tinkerPop37 && stepsSince38[step.Name] && !isFormerDiscard(step):
		return "this step came with TinkerPop 3.8, and the server is older"
	}
	return ""
}

func isAlgorithm(name string) bool {
	_, found := catalog.BuiltIn[name]
	return found
}

func (d dialect) objectionToArg(arg gremlin.Arg) string {
	switch {
	case arg.Kind() == gremlin.ArgFunc || arg.Predicate().CallsGo():
		return "a Go function cannot be sent to a server: write it with steps"
	case arg.Kind() == gremlin.ArgVariable:
		return fmt.Sprintf("the parameter in %s has no value", arg)
	case arg.Kind() == gremlin.ArgPredicate:
		return d.objectionToPredicate(arg.Predicate())
	}
	return ""
}

func (d dialect) objectionToPredicate(p funcs.Predicate) string {
	switch op := p.Op(); {
	case slices.Contains([]funcs.Op{funcs.OpConst, funcs.OpHasData, funcs.OpHasProp}, op):
		return fmt.Sprintf("only wend has the predicate %s, and bytecode has no form for it", op)
	case op == funcs.OpTypeOf && d == tinkerPop37:
		return "the predicate typeOf came with TinkerPop 3.8, and the server is older"
	}
	for _, part := range p.Parts() {
		if reason := d.objectionToPredicate(part); reason != "" {
			return reason
		}
	}
	return ""
}

func intArg(n int32) gremlin.Arg { return gremlin.ValueArg(graph.Int32(n)) }
