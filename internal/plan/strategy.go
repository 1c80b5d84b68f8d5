package plan

import (
	"slices"
	"strings"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/program"
)

// A strategyDef declares a strategy: the names of its settings, and what it makes of the traversal proper.
type strategyDef struct {
	settings []string
	apply    func(s strategyCall, steps []program.Step) []program.Step
	verify   func(s strategyCall, step program.Step) // sees each step as it was written, also in children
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
	*Reader
	name     string
	settings []program.Setting
}

func (s strategyCall) setting(name string) (program.Arg, bool) {
	for _, setting := range slices.Backward(s.settings) {
		if setting.Name == name {
			return setting.Arg, true
		}
	}
	return program.Arg{}, false
}

func (s strategyCall) flag(name string, otherwise bool) bool {
	if arg, ok := s.setting(name); ok {
		return s.Boolean(arg)
	}
	return otherwise
}

// sourceLength counts the steps that configure a traversal.
func (c *Planner) sourceLength(steps []program.Step) (n int) {
	for n < len(steps) && c.Steps[steps[n].Name] != nil && c.Steps[steps[n].Name].Traits.Any(Configures) {
		n++
	}
	return n
}

// readStrategies records those in force, in order. A later one replaces an earlier one of its name.
func (c *Planner) readStrategies(source []program.Step) {
	c.strategies = nil
	for _, step := range source {
		if step.Name != "withStrategies" && step.Name != "withoutStrategies" {
			continue
		}
		for _, arg := range step.Args {
			s := c.Read(Op{Step: step}).strategy(arg)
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

func (s *Reader) strategy(arg program.Arg) strategyCall {
	if arg.Kind() != program.ArgStrategy {
		s.Expected("a strategy", arg)
	}
	strategy := arg.Strategy()
	def, active := strategyTable[strategy.Name]
	if short, ok := strings.CutSuffix(strategy.Name, "Strategy"); !active && (!ok || !slices.Contains(idleStrategies, short)) {
		s.Fail("unknown strategy %.60s", strategy.Name)
	}
	for _, setting := range strategy.Settings {
		if active && !slices.Contains(def.settings, setting.Name) {
			s.Fail("%s has no setting %.60s; it has [%s]", strategy.Name, setting.Name, strings.Join(def.settings, ", "))
		}
	}
	return strategyCall{s, strategy.Name, strategy.Settings}
}

// applyStrategies returns a whole program as its strategies would have it.
func (c *Planner) applyStrategies(steps []program.Step) []program.Step {
	n := c.sourceLength(steps)
	c.readStrategies(steps[:n])
	if len(c.strategies) == 0 || c.Err != nil {
		return steps
	}
	proper := steps[n:]
	for _, s := range c.strategies {
		if verify := strategyTable[s.name].verify; verify != nil {
			program.Walk(steps[n:], func(step program.Step) { verify(s, step) })
		}
		if apply := strategyTable[s.name].apply; apply != nil {
			proper = apply(s, proper)
		}
	}
	return slices.Concat(steps[:n], proper)
}

func makeProductive(s strategyCall, steps []program.Step) []program.Step {
	s.Productive = true
	return steps
}

func plantSeed(s strategyCall, steps []program.Step) []program.Step {
	seed, _ := s.setting("seed")
	s.Seed = new(s.Integer(seed))
	return steps
}

func refuseComputer(s strategyCall, steps []program.Step) []program.Step {
	if slices.ContainsFunc(s.strategies, func(other strategyCall) bool { return other.name == "VertexProgramStrategy" }) {
		s.Fail("the TraversalSource does not allow the use of a GraphComputer")
	}
	return steps
}

func verifyReadOnly(s strategyCall, step program.Step) {
	if _, def := s.lookup(step); def != nil && def.Traits.Any(Writes) || step.Name == "read" {
		s.FailAt(step, "%w: the provided traversal has a mutating step and thus is not read only", graph.ErrReadOnly)
	}
}

func verifyEdgeLabel(s strategyCall, step program.Step) {
	if _, labels, moves := s.moveOf(step); moves && len(labels) == 0 && s.flag("throwException", false) {
		s.FailAt(step, "the provided traversal contains a vertex step without any specified edge label")
	}
}

func verifyKeys(s strategyCall, step program.Step) {
	if step.Name != "property" || !s.flag("throwException", false) {
		return
	}
	reserved, args := []graph.Value{graph.String("id"), graph.String("label")}, step.Args
	if keys, ok := s.setting("keys"); ok {
		reserved = s.Unpacked([]program.Arg{keys})
	}
	if len(args) > 0 && program.TokenClass(args[0]) == "Cardinality" {
		args = args[1:]
	}
	for i := 0; i < len(args); i += 2 {
		for _, key := range reserved {
			if _, inMap := args[i].Value().Lookup(key); inMap || args[i].Value().Equal(key) {
				s.FailAt(step, "the provided traversal is setting a property key to a reserved word: %s", key)
			}
		}
	}
}

func verifyNoFunc(s strategyCall, step program.Step) {
	if slices.ContainsFunc(step.Args, func(arg program.Arg) bool { return program.IsFunc(arg) || hasFunc(arg.Predicate()) }) {
		s.FailAt(step, "the provided traversal contains a lambda step: a Go function")
	}
}
