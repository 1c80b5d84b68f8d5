package derive

import (
	"cmp"
	"errors"
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/internal/storage/raw"
)

// Text returns a definition as it is saved. The aliases of the user's language are written out, since another
// process would not know them.
func Text(definition program.Program, user *plan.Config) (string, error) {
	if len(definition.Steps) == 0 {
		return "", errors.New("the traversal has no steps")
	}
	usesAlias := false
	program.Walk(definition.Steps, func(step program.Step) { usesAlias = usesAlias || user.Aliases[step.Name] != nil })
	if usesAlias {
		planner := plan.Planner{Config: &plan.Config{Steps: user.Steps, Aliases: user.Aliases, MaxNesting: user.MaxNesting}}
		expanded := planner.Expand(withStart(definition))
		if planner.Err != nil {
			return "", planner.Err
		}
		definition.Steps = expanded.Steps[1:]
	}
	return program.ProgramArg(definition).String(), nil
}

// Declare adds a declaration, unless it would be refused when the transaction settles.
func Declare(g *graph.Graph, d graph.Declaration) error {
	declared := appendDerived(nil, g)
	isNew := !slices.ContainsFunc(declared, func(old graph.Declaration) bool { return old.Label == d.Label && old.Key == d.Key })
	if isNew {
		if err := newRulebook(append(declared, d)).err; err != nil {
			return err
		}
	}
	return g.Declare(d)
}

func appendDerived(declared []graph.Declaration, g *graph.Graph) []graph.Declaration {
	for d := range g.Declarations() {
		if d.Kind == graph.Derived {
			declared = append(declared, d)
		}
	}
	return declared
}

// IsDerived reports whether a transaction computes a key for the elements with a label, which may be empty.
func IsDerived(g *graph.Graph, kind graph.Kind, label, key string) bool {
	k, ok := raw.Of(g).Derivation().Keeper.(*keeper)
	if !ok {
		return false
	}
	if kind == graph.KindEdge {
		label = cmp.Or(label, graph.DefaultEdgeLabel)
	}
	return slices.Contains(k.labelsDeriving(columnID{kind, key}), cmp.Or(label, graph.DefaultNodeLabel))
}
