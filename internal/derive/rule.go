package derive

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/limit"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/internal/steps"
	"github.com/wendgraph/wend/internal/syntax/gremlinsyntax"
	"github.com/wendgraph/wend/internal/syntax/literal"
	"github.com/wendgraph/wend/pipe"
)

// startStep moves to the element whose value is wanted, which is the input of the run.
const startStep = "theElement"

// language has only the built-in steps, so that a definition means the same in every process.
var language = func() *steps.Language {
	start := pipe.Map(pipe.NewExpr(startStep, func(run *pipe.Run) pipe.Eval {
		return func(pipe.Gremlin) (graph.Value, bool) { return run.Input().(graph.Element).Value(), true }
	}))
	l := steps.BuiltIn()
	l.MaxNesting = limit.Nesting
	l.AddStep(startStep, 0, func([]program.Arg) (pipe.Pipe, error) { return start, nil })
	l.Steps[startStep] = &plan.Def{Traits: plan.MapsOne} // the planner need not assume the worst of it
	return l
}()

func withStart(p program.Program) program.Program {
	return program.Program{Steps: append([]program.Step{program.StepOf(startStep)}, p.Steps...)}
}

// A rule is a declaration as it applies to one kind of element.
type rule struct {
	ruleID
	plan   *pipe.Plan
	places []place
}

// A ruleID is the same for a rule in every version that has it.
type ruleID struct {
	graph.Declaration
	kind graph.Kind
}

// compile returns a declaration's rules: one for the nodes of its label if the traversal can start on a node,
// and one for the edges of that type if it can start on an edge.
func compile(d graph.Declaration) ([]*rule, error) {
	written, err := gremlinsyntax.Parse(d.Text, gremlinsyntax.Limits{})
	if err != nil && strings.Contains(d.Text, literal.GoFunc) {
		return nil, errors.New("a Go function cannot be saved with the database, so no other process could call it")
	} else if err != nil {
		return nil, err
	}
	whole := withStart(written)
	compiled, err := language.Compile(whole)
	if err != nil {
		return nil, err
	}
	planner := plan.Planner{Config: &language.Config}
	normal := planner.Expand(whole).Steps[1:]

	var rules []*rule
	var misfit error
	for _, kind := range []graph.Kind{graph.KindEdge, graph.KindNode} {
		switch places, err := analyse(normal, kind, d.Label); {
		case errors.Is(err, errWrongKind):
			misfit = err
		case err != nil:
			return nil, err
		default:
			rules = append(rules, &rule{ruleID{d, kind}, compiled, places})
		}
	}
	if len(rules) == 0 {
		return nil, misfit
	}
	return rules, nil
}

// covers reports whether an element of the rule's kind exists and has its label.
func (r *rule) covers(e graph.Element) bool {
	switch {
	case !e.Exists():
		return false
	case r.kind == graph.KindEdge:
		return graph.Edge{Element: e}.Label() == r.Label
	}
	node := graph.Node{Element: e}
	return node.HasLabel(r.Label) || r.Label == graph.DefaultNodeLabel && node.Label() == r.Label
}

// members yields the elements that the rule covers.
func (r *rule) members(g *graph.Graph) iter.Seq[graph.Element] {
	return func(yield func(graph.Element) bool) {
		if r.kind == graph.KindEdge {
			for edge := range g.Edges() {
				if r.covers(edge.Element) && !yield(edge.Element) {
					return
				}
			}
			return
		}
		label, _ := g.Label(graph.String(r.Label))
		nodes := label.Nodes()
		if r.Label == graph.DefaultNodeLabel {
			nodes = g.Nodes()
		}
		for node := range nodes {
			if r.covers(node.Element) && !yield(node.Element) {
				return
			}
		}
	}
}

// reads reports whether the traversal can read a column.
func (r *rule) reads(c columnID) bool {
	return slices.ContainsFunc(r.places, func(p place) bool { return p.kind == c.kind && p.readsKey(c.key) })
}

// value returns the first result for an element, or null if there is none.
func (r *rule) value(ctx context.Context, e graph.Element, limits pipe.Limits) (graph.Value, error) {
	cursor := r.plan.OpenWith(ctx, e.Graph(), limits, e)
	defer cursor.Close()
	if cursor.Next() {
		return cursor.Value(), nil
	}
	if err := cursor.Err(); err != nil {
		return graph.Value{}, r.failedFor(e, err)
	}
	return graph.Value{}, nil
}

func (r *rule) failedFor(e graph.Element, err error) error {
	return fmt.Errorf("%s of %s: %w", r.Declaration, e, err)
}
