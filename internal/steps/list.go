package steps

import (
	"fmt"
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/internal/storage/table"
	"github.com/wendgraph/wend/internal/values/kinds"
	"github.com/wendgraph/wend/internal/values/strs"
	"github.com/wendgraph/wend/pipe"
)

var listSteps = family{
	"combine":   listStep(func(_ *pipe.Run, a, b []graph.Value) graph.Value { return graph.List(append(a, b...)...) }),
	"merge":     listStep(func(_ *pipe.Run, a, b []graph.Value) graph.Value { return graph.Set(append(a, b...)...) }),
	"intersect": listStep(func(_ *pipe.Run, a, b []graph.Value) graph.Value { return graph.Set(filterByMembership(a, b, true)...) }),
	"difference": listStep(func(_ *pipe.Run, a, b []graph.Value) graph.Value {
		return graph.Set(filterByMembership(a, b, false)...)
	}),
	"disjunct": listStep(disjunction),
	"product":  listStep(product),
	"conjoin":  {arity: plan.Exactly(1), traits: plan.MapsOne, compile: compileConjoin},
	"reverse":  {traits: plan.MapsOne, compile: func(s *call) { s.mapValue(reversed) }},

	"all":  quantifier(false, false),
	"any":  quantifier(true, true),
	"none": quantifier(true, false),
}

// incomingItems returns a copy of the items of a list step's input.
func incomingItems(step string, v graph.Value) ([]graph.Value, error) {
	switch {
	case v.IsNull():
		return nil, fmt.Errorf("incoming traverser for %s step can't be null", step)
	case !kinds.IsSequence(v):
		return nil, encountered(step+" step can only take an array or an Iterable type for incoming traversers", v)
	}
	return kinds.AppendUnfolded(nil, v), nil
}

// operandItems returns a copy of the items of a list step's argument, which is a literal or came from a traversal.
func operandItems(step string, v graph.Value, literal bool) ([]graph.Value, error) {
	switch {
	case kinds.IsSequence(v):
		return kinds.AppendUnfolded(nil, v), nil
	case literal && v.IsNull():
		return nil, fmt.Errorf("argument provided for %s step can't be null", step)
	case literal && step == "merge" && kinds.IsMap(v):
		return nil, fmt.Errorf("%s step type mismatch: expected argument to be Iterable but got Map", step)
	case literal:
		return nil, encountered(step+" step can only take an array or an Iterable as an argument", v)
	case v.IsNull():
		return nil, fmt.Errorf("traversal argument for %s step must yield an iterable type, not null", step)
	}
	return nil, encountered("traversal argument for "+step+" step must yield an iterable type", v)
}

// listStep declares a step that makes one value of two lists. merge also takes two maps.
func listStep(f func(run *pipe.Run, a, b []graph.Value) graph.Value) *stepDef {
	return &stepDef{arity: plan.Exactly(1), traits: plan.MapsOne, compile: func(s *call) {
		step, literal := s.Name, s.Args[0].Kind() == program.ArgValue
		s.mapWith(func(run *pipe.Run, v graph.Value, other func() graph.Value) (graph.Value, error) {
			if step == "merge" && kinds.IsMap(v) {
				return mergeMaps(v, other())
			}
			a, err := incomingItems(step, v)
			if err != nil {
				return v, err
			}
			b, err := operandItems(step, other(), literal)
			if err != nil || !run.Fits(2*valueBytes*int64(len(a)+len(b))) {
				return v, err
			}
			return f(run, a, b), nil
		})
	}}
}

func mergeMaps(a, b graph.Value) (graph.Value, error) {
	if !kinds.IsMap(b) {
		return a, encountered("merge step expected provided argument to evaluate to a Map", b)
	}
	return graph.Map(kinds.AppendPairs(kinds.AppendPairs(nil, a), b)...), nil
}

// filterByMembership returns the items that are among the others, or with members false those that are not.
func filterByMembership(items, others []graph.Value, members bool) []graph.Value {
	var set table.Set[graph.Value]
	for _, other := range others {
		set.Add(other)
	}
	return slices.DeleteFunc(slices.Clone(items), func(item graph.Value) bool { return (set.Find(item) >= 0) != members })
}

func disjunction(_ *pipe.Run, a, b []graph.Value) graph.Value {
	return graph.Set(append(filterByMembership(a, b, false), filterByMembership(b, a, false)...)...)
}

func product(run *pipe.Run, a, b []graph.Value) graph.Value {
	const pairBytes = 4 * valueBytes // its two items, and its place in the list and in the copy of that
	if !run.Fits(int64(len(a)) * int64(len(b)) * pairBytes) {
		return graph.Value{}
	}
	pairs := make([]graph.Value, 0, len(a)*len(b))
	for i := 0; i < len(a) && !run.Stopped(); i++ {
		for _, second := range b {
			pairs = append(pairs, graph.List(a[i], second))
		}
	}
	return graph.List(pairs...)
}

// compileConjoin skips nulls, and gives null for a list of nothing else.
func compileConjoin(s *call) {
	separator := s.Text(s.Args[0])
	s.mapValue(func(run *pipe.Run, v graph.Value) (graph.Value, error) {
		items, err := incomingItems("conjoin", v)
		items = slices.DeleteFunc(items, graph.Value.IsNull)
		if len(items) == 0 && v.Len() > 0 {
			return graph.Value{}, err
		}
		var text []byte
		for i := 0; i < len(items) && !run.Stopped(); i++ {
			if i > 0 {
				text = appendText(run, text, separator)
			}
			text = appendText(run, text, textOf(run, items[i]))
		}
		return graph.String(string(text)), err
	})
}

func reversed(_ *pipe.Run, v graph.Value) (graph.Value, error) {
	switch {
	case v.Kind() == graph.KindString:
		return graph.String(strs.Reverse(v.Text())), nil
	case kinds.IsSequence(v):
		items := kinds.AppendUnfolded(nil, v)
		slices.Reverse(items)
		return graph.List(items...), nil
	}
	return v, nil
}

// quantifier declares all(), any() or none(). The first item for which the predicate gives decisive settles the
// answer as verdict: for all(), an item that gives false settles it as false. Without one the answer is the opposite.
func quantifier(decisive, verdict bool) *stepDef {
	return &stepDef{arity: plan.Exactly(1), traits: plan.TestsObject, compile: func(s *call) {
		p := s.Predicate(s.Args[0])
		s.filter(pipe.Is(pipe.Expr{}, s.String(), func(v graph.Value) bool {
			for item := range v.Items() {
				if p.Test(item) == decisive {
					return verdict
				}
			}
			return kinds.IsSequence(v) && !verdict
		}))
	}}
}
