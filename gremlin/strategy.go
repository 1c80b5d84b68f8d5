package gremlin

import (
	"slices"
	"strings"

	"github.com/wendgraph/wend/graph"
)

var configurationSteps = family{
	"withStrategies":    {arity: atLeast(1), traits: configures, compile: func(*call) {}},
	"withoutStrategies": {arity: atLeast(1), traits: configures, compile: func(*call) {}},
	"withPath":          {traits: configures | readsPath, compile: func(*call) {}},
	"with":              {arity: between(1, 2), traits: configures, compile: compileWith},
}

// compileWith ignores the options that it does not know, as TinkerGraph does.
func compileWith(s *call) {
	if s.text(s.Args[0]) == "evaluationTimeout" && s.checkArgs(s.Step, exactly(2)) {
		s.plan.Timeout = s.milliseconds(s.Args[1])
	}
}

// A strategyDef declares a strategy: the names of its settings, and what it makes of the traversal proper.
type strategyDef struct {
	settings []string
	apply    func(s strategyCall, steps []Step) []Step
	verify   func(s strategyCall, step Step) // sees each step as it was written, also in children
}

// strategyTable is filled by init, because applying a strategy may refer back to it.
var strategyTable = map[string]strategyDef{}

func init() {
	for name, def := range map[string]strategyDef{
		"SubgraphStrategy":                 {settings: []string{"vertices", "edges", "vertexProperties", "checkAdjacentVertices"}, apply: restrictToSubgraph},
		"ProductiveByStrategy":             {settings: []string{"productiveKeys"}, apply: makeProductive},
		partitionStrategy:                  partitionDef,
		"SeedStrategy":                     {settings: []string{"seed"}, apply: plantSeed},
		"ReadOnlyStrategy":                 {verify: verifyReadOnly},
		"EdgeLabelVerificationStrategy":    {settings: []string{"throwException", "logWarning"}, verify: verifyEdgeLabel},
		"ReservedKeysVerificationStrategy": {settings: []string{"throwException", "logWarning", "keys"}, verify: verifyKeys},
		"LambdaRestrictionStrategy":        {verify: verifyNoFunc},
		"VertexProgramRestrictionStrategy": {apply: refuseComputer},
	} {
		strategyTable[name] = def
	}
}

// idleStrategies change no result here, whatever their settings. They tune TinkerPop's own engine, or
// provide what is always there.
var idleStrategies = strings.Fields(`AdjacentToIncident ByModulatorOptimization ComputerFinalization ComputerVerification
	Connective Count EarlyLimit ElementId FilterRanking GraphFilter HaltedTraverser IdentityRemoval IncidentToAdjacent
	InlineFilter LazyBarrier MatchAlgorithm MatchPredicate MessagePassingReduction Options OrderLimit PathProcessor
	PathRetraction Profile ReferenceElement RepeatUnroll StandardVerification VertexProgram`)

// A strategyCall is a strategy being applied. Its errors name the withStrategies step.
type strategyCall struct {
	*call
	name     string
	settings []Setting
}

func (s strategyCall) setting(name string) (Arg, bool) {
	for _, setting := range slices.Backward(s.settings) {
		if setting.Name == name {
			return setting.Arg, true
		}
	}
	return Arg{}, false
}

func (s strategyCall) flag(name string, otherwise bool) bool {
	if arg, ok := s.setting(name); ok {
		return s.boolean(arg)
	}
	return otherwise
}

// sourceLength counts the steps that configure a traversal.
func sourceLength(steps []Step) (n int) {
	for n < len(steps) && stepTable[steps[n].Name] != nil && stepTable[steps[n].Name].traits.any(configures) {
		n++
	}
	return n
}

// readStrategies records those in force, in order. A later one replaces an earlier one of its name.
func (c *compilation) readStrategies(source []Step) {
	c.strategies = nil
	for _, step := range source {
		if step.Name != "withStrategies" && step.Name != "withoutStrategies" {
			continue
		}
		for _, arg := range step.Args {
			s := c.reader(op{Step: step}).strategy(arg)
			c.strategies = slices.DeleteFunc(c.strategies, func(other strategyCall) bool { return other.name == s.name })
			if step.Name == "withStrategies" {
				c.strategies = append(c.strategies, s)
			}
			if s.name == "ConnectiveStrategy" {
				c.noInfix = step.Name != "withStrategies"
			}
		}
	}
}

func (s *call) strategy(arg Arg) strategyCall {
	if arg.Kind() != ArgStrategy {
		s.expected("a strategy", arg)
	}
	strategy := arg.Strategy()
	def, active := strategyTable[strategy.Name]
	if short, ok := strings.CutSuffix(strategy.Name, "Strategy"); !active && (!ok || !slices.Contains(idleStrategies, short)) {
		s.fail("unknown strategy %.60s", strategy.Name)
	}
	for _, setting := range strategy.Settings {
		if active && !slices.Contains(def.settings, setting.Name) {
			s.fail("%s has no setting %.60s; it has [%s]", strategy.Name, setting.Name, strings.Join(def.settings, ", "))
		}
	}
	return strategyCall{s, strategy.Name, strategy.Settings}
}

// applyStrategies returns a whole program as its strategies would have it.
func (c *compilation) applyStrategies(steps []Step) []Step {
	n := sourceLength(steps)
	if c.readStrategies(steps[:n]); len(c.strategies) == 0 || c.err != nil {
		return steps
	}
	proper := steps[n:]
	for _, s := range c.strategies {
		if verify := strategyTable[s.name].verify; verify != nil {
			walk(steps[n:], func(step Step) { verify(s, step) })
		}
		if apply := strategyTable[s.name].apply; apply != nil {
			proper = apply(s, proper)
		}
	}
	return slices.Concat(steps[:n], proper)
}

// walk visits steps and those of their children.
func walk(steps []Step, visit func(Step)) {
	for _, step := range steps {
		visit(step)
		for _, arg := range step.Args {
			walk(arg.Program().Steps, visit)
		}
	}
}

func makeProductive(s strategyCall, steps []Step) []Step {
	s.productive = true
	return steps
}

func plantSeed(s strategyCall, steps []Step) []Step {
	seed, _ := s.setting("seed")
	s.seed = new(s.integer(seed))
	return steps
}

func refuseComputer(s strategyCall, steps []Step) []Step {
	if slices.ContainsFunc(s.strategies, func(other strategyCall) bool { return other.name == "VertexProgramStrategy" }) {
		s.fail("the TraversalSource does not allow the use of a GraphComputer")
	}
	return steps
}

func verifyReadOnly(s strategyCall, step Step) {
	if _, def := s.lookup(step); def != nil && def.traits.any(writes) || step.Name == "read" {
		s.failAt(step, "%w: the provided traversal has a mutating step and thus is not read only", graph.ErrReadOnly)
	}
}

func verifyEdgeLabel(s strategyCall, step Step) {
	if _, labels, moves := s.moveOf(step); moves && len(labels) == 0 && s.flag("throwException", false) {
		s.failAt(step, "the provided traversal contains a vertex step without any specified edge label")
	}
}

func verifyKeys(s strategyCall, step Step) {
	if step.Name != "property" || !s.flag("throwException", false) {
		return
	}
	reserved, args := []graph.Value{graph.String("id"), graph.String("label")}, step.Args
	if keys, ok := s.setting("keys"); ok {
		reserved = s.unpacked([]Arg{keys})
	}
	if len(args) > 0 && tokenClass(args[0]) == "Cardinality" {
		args = args[1:]
	}
	for i := 0; i < len(args); i += 2 {
		for _, key := range reserved {
			if _, inMap := args[i].Value().Lookup(key); inMap || args[i].Value().Equal(key) {
				s.failAt(step, "the provided traversal is setting a property key to a reserved word: %s", key)
			}
		}
	}
}

func verifyNoFunc(s strategyCall, step Step) {
	if slices.ContainsFunc(step.Args, func(arg Arg) bool { return isFunc(arg) || hasFunc(arg.Predicate()) }) {
		s.failAt(step, "the provided traversal contains a lambda step: a Go function")
	}
}
