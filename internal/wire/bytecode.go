package wire

import (
	"slices"
	"strings"

	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
)

// This file has what the formats agree on about bytecode. Bytecode is two lists of instructions: those of the
// source, such as withSack, and the steps. A program is the first list followed by the second.

var sourceSteps = []string{
	"with", "withBulk", "withComputer", "withPath", "withSack", "withSideEffect", "withStrategies", "withoutStrategies", "tx",
}

// sourceLength returns how many of a program's steps are instructions of the source.
func sourceLength(p gremlin.Program) int {
	for i, step := range p.Steps {
		if !slices.Contains(sourceSteps, step.Name) {
			return i
		}
	}
	return len(p.Steps)
}

// cardinalityValue names the one instruction of the bytecode that stands for Cardinality.list(v) and its like.
const cardinalityValue = "CardinalityValueTraversal"

// bytecodeArg returns what decoded bytecode stands for: a program, or a value with a cardinality.
func bytecodeArg(source, steps []gremlin.Step) gremlin.Arg {
	if len(source) == 1 && source[0].Name == cardinalityValue && len(source[0].Args) == 2 {
		cardinality, v := source[0].Args[0].Value(), source[0].Args[1].Value()
		if cardinality.Kind() == graph.KindString {
			cardinality = graph.Token("Cardinality." + cardinality.Text())
		}
		return gremlin.ValueArg(graph.Entry(cardinality, v))
	}
	for _, step := range source {
		for i, arg := range step.Args {
			if step.Name == "withoutStrategies" && arg.Value().Kind() == graph.KindString { // a class
				step.Args[i] = gremlin.StrategyArg(gremlin.Strategy{Name: simpleName(arg.Value().Text())})
			}
		}
	}
	for i, step := range steps {
		if step.Name == "none" && len(step.Args) == 0 { // its name before 3.8
			steps[i].Name = "discard"
		}
	}
	if len(source) > 0 {
		steps = append(source, steps...)
	}
	return gremlin.ProgramArg(gremlin.Program{Steps: steps})
}

// cardinalityProgram returns the bytecode of a value with a cardinality, if v is one.
func cardinalityProgram(v graph.Value) (source []gremlin.Step, ok bool) {
	pair := v.PairAt(0)
	if v.Kind() != graph.KindEntry || pair.Key.Kind() != graph.KindToken || !strings.HasPrefix(pair.Key.Text(), "Cardinality.") {
		return nil, false
	}
	args := []gremlin.Arg{gremlin.ValueArg(graph.String(pair.Key.String())), gremlin.ValueArg(pair.Value)}
	return []gremlin.Step{{Name: cardinalityValue, Args: args}}, true
}

// simpleName returns the last part of the name of a Java class.
func simpleName(class string) string { return class[strings.LastIndexAny(class, ".$")+1:] }

// strategyPackages has the Java package of each strategy that is not an optimization.
var strategyPackages = func() map[string]string {
	packages := map[string]string{}
	for pkg, names := range map[string]string{
		"traversal.strategy.decoration":            "Connective ElementId Event HaltedTraverser Options Partition Requirements Sack Seed SideEffect Subgraph",
		"traversal.strategy.finalization":          "MatchAlgorithm Profile ReferenceElement",
		"traversal.strategy.verification":          "ComputerVerification EdgeLabelVerification LambdaRestriction ReadOnly ReservedKeysVerification StandardVerification",
		"computer.traversal.strategy.decoration":   "VertexProgram",
		"computer.traversal.strategy.finalization": "ComputerFinalization",
		"computer.traversal.strategy.optimization": "GraphFilter MessagePassingReduction",
		"computer.traversal.strategy.verification": "VertexProgramRestriction",
	} {
		for name := range strings.FieldsSeq(names) {
			packages[name+"Strategy"] = pkg
		}
	}
	return packages
}()

// strategyClass returns the full name of a strategy's Java class.
func strategyClass(name string) string {
	pkg, ok := strategyPackages[name]
	if !ok {
		pkg = "traversal.strategy.optimization"
	}
	return "org.apache.tinkerpop.gremlin.process." + pkg + "." + name
}

// readSettings reads the configuration of a strategy.
func readSettings(r argReader) (settings []gremlin.Setting) {
	r.fields(func(name string) {
		arg := r.arg()
		isUnset := arg.Kind() == gremlin.ArgValue && arg.Value().IsNull()
		isClass := name == "strategy" || name == "fqcn" // which some drivers repeat here
		if name == "logWarnings" {                      // as the JavaScript driver spells it
			name = "logWarning"
		}
		if !isUnset && !isClass {
			settings = append(settings, gremlin.Setting{Name: name, Arg: arg})
		}
	})
	return settings
}

// valueTests has the predicates that take values, by name.
var valueTests = func() map[string]funcs.Op {
	ops := map[string]funcs.Op{}
	for op := funcs.OpEq; op <= funcs.OpTypeOf; op++ {
		ops[op.String()] = op
	}
	return ops
}()

func isConnective(name string) bool { return name == "and" || name == "or" || name == "not" }

// connect returns the predicate that and, or or not makes of others.
func (d *decoder) connect(name string, args []gremlin.Arg) gremlin.Arg {
	parts := make([]funcs.Predicate, len(args))
	for i, arg := range args {
		if arg.Kind() != gremlin.ArgPredicate {
			d.malformed("P.%s takes predicates, not a %s", name, arg.Kind())
			return gremlin.Arg{}
		}
		parts[i] = arg.Predicate()
	}
	switch {
	case name == "and":
		return gremlin.PredicateArg(funcs.And(parts...))
	case name == "or":
		return gremlin.PredicateArg(funcs.Or(parts...))
	case len(parts) != 1:
		d.malformed("P.not takes one predicate, not %d", len(parts))
		return gremlin.Arg{}
	}
	return gremlin.PredicateArg(parts[0].Negate())
}

// test returns the predicate that compares with values. A mistake in it, such as a bad regular expression,
// is left for the compiler to report with its step.
func (d *decoder) test(name string, operands []graph.Value) gremlin.Arg {
	op, ok := valueTests[name]
	if !ok {
		d.unsupported("the predicate %.60s", name)
	}
	if op == funcs.OpTypeOf && len(operands) == 1 && operands[0].Kind() == graph.KindString { // Java's driver can send a class
		operands[0] = graph.String(simpleName(operands[0].Text()))
	}
	if op == funcs.OpRegex || op == funcs.OpNotRegex {
		const costPerByte = 100 // of the compiled pattern
		for _, operand := range operands {
			d.spend(costPerByte * int64(len(operand.Text())))
		}
	}
	if d.err != nil {
		return gremlin.Arg{}
	}
	return gremlin.PredicateArg(funcs.New(op, operands...))
}

// A wirePredicate is one level of a predicate as it is sent. It has parts or operands.
type wirePredicate struct {
	name     string
	isText   bool // a TextP, not a P
	parts    []funcs.Predicate
	operands []graph.Value
}

// predicate takes a predicate apart, and fails for one that TinkerPop lacks.
func (o *output) predicate(p funcs.Predicate) wirePredicate {
	op := p.Op()
	switch {
	case p.Err() != nil && len(p.Operands())+len(p.Parts()) == 0: // any other mistake is the server's to find
		o.fail(p.Err())
	case op == funcs.OpAnd:
		return wirePredicate{name: "and", parts: p.Parts()}
	case op == funcs.OpOr:
		return wirePredicate{name: "or", parts: p.Parts()}
	case op == funcs.OpNot:
		return wirePredicate{name: "not", parts: p.Parts()}
	case op > funcs.OpTypeOf:
		o.unsupported("the predicate %.60s is not one of TinkerPop's", p)
	}
	return wirePredicate{name: op.String(), isText: op >= funcs.OpContaining && op <= funcs.OpNotRegex, operands: p.Operands()}
}

// enums has the code in GraphBinary of each of TinkerPop's enums. Its type in GraphSON is "g:" and its name.
var enums = map[string]byte{
	"Barrier": 0x13, "Cardinality": 0x16, "Column": 0x17, "Direction": 0x18, "Operator": 0x19, "Order": 0x1a, "Pick": 0x1b,
	"Pop": 0x1c, "Scope": 0x1f, "T": 0x20, "Merge": 0x2e, "DT": 0x2f, "GType": 0x30,
}

var enumsByCode = func() (classes [256]string) {
	for class, code := range enums {
		classes[code] = class
	}
	return classes
}()

// formerTokens has the names that older drivers, or their aliases, give to some tokens.
var formerTokens = map[string]gremlin.Token{
	"Direction.from": gremlin.Out, "Direction.from_": gremlin.Out, "Direction.to": gremlin.In,
	"Order.incr": gremlin.Asc, "Order.decr": gremlin.Desc,
}

func token(class, name string) graph.Value {
	full := class + "." + name
	if current, ok := formerTokens[full]; ok {
		return current.Value()
	}
	return graph.Token(full)
}
