package steps

import (
	"slices"

	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/internal/values/kinds"
	"github.com/wendgraph/wend/pipe"
)

// A relation tests an object against what some names mean to a gremlin. A by() without a value leaves it
// undecided, which fails also under a negation.
type relation func(g pipe.Gremlin, object graph.Value) (passes, decided bool)

// comparison reads where(predicate) and where(name, predicate). The ring of by() applies to the object
// that is tested, and then to each name in the predicate from left to right.
func (s *call) comparison(p funcs.Predicate) pipe.Test {
	if names := plan.NamesIn(p); len(s.Args) == 1 && len(s.Mods) == 0 && len(names) == 1 && names[0] != "" {
		switch p.Op() {
		case funcs.OpEq:
			return fast.IsAt(s.String(), s.required(names[0]))
		case funcs.OpNeq:
			return pipe.Not(fast.IsAt("where("+funcs.Eq(names[0]).String()+")", s.required(names[0])))
		}
	}
	bys, used := s.ring(), 0
	operand := func(name string) func(*pipe.Run) pipe.Eval {
		object, by := s.required(name), bys[used%len(bys)]
		used++
		if len(s.Mods) == 0 {
			return object.Start
		}
		return func(run *pipe.Run) pipe.Eval { return through(run, object, by) }
	}
	left := bys[0].Start
	if len(s.Args) == 2 {
		left = operand(s.Text(s.Args[0]))
	}
	used = 1
	related := s.relation(p, operand)
	test := pipe.NewTest(s.String(), func(run *pipe.Run) pipe.Check {
		eval, relate := left(run), related(run)
		return func(g pipe.Gremlin) bool {
			object, ok := eval(g)
			if !ok {
				return false
			}
			passes, decided := relate(g, object)
			return passes && decided
		}
	})
	if names, op := plan.NamesIn(p), p.Op(); len(s.Args) == 1 && len(s.Mods) == 0 && len(names) == 1 && s.effects[names[0]] != nil &&
		(op == funcs.OpWithin || op == funcs.OpWithout) {
		return byNodeBits(test, s.effects[names[0]], op == funcs.OpWithin)
	}
	return test
}

// byNodeBits gives a test of membership in a side effect a form for batches of nodes, for when that keeps bits.
func byNodeBits(test pipe.Test, e *effect, want bool) pipe.Test {
	return fast.Engine.WithSelector(test, func(run *pipe.Run) fast.Selector {
		state, oneByOne := e.stateIn(run), fast.Engine.StartSelector(run, test)
		return func(rows []int32, in *pipe.Batch) []int32 {
			nodes, kind := in.Handles()
			items, isBag := state.open(run, e).(*bag)
			if kind != graph.KindNode || !isBag || !items.hasNodeBits {
				return append(rows, oneByOne(in)...)
			}
			for row, node := range nodes {
				if items.nodes.Has(node) == want {
					rows = append(rows, int32(row))
				}
			}
			return rows
		}
	})
}

func (s *call) relation(p funcs.Predicate, operand func(name string) func(*pipe.Run) pipe.Eval) func(*pipe.Run) relation {
	if len(p.Parts()) > 0 {
		return connected(p.Op(), slice.Map(p.Parts(), func(part funcs.Predicate) func(*pipe.Run) relation { return s.relation(part, operand) }))
	}
	names := plan.NamesIn(p)
	if slices.Contains(names, "") {
		s.Fail("its predicate compares with labels and side effects, so %s must name some; to compare with a value, use is()", p)
	}
	operands := slice.Map(names, operand)
	switch op := p.Op(); {
	case len(names) == 1 && (op == funcs.OpEq || op == funcs.OpNeq):
		return equality(operands[0], op == funcs.OpEq)
	case len(names) == 1 && (op == funcs.OpWithin || op == funcs.OpWithout):
		if len(s.Mods) > 0 {
			return membership(operands[0], nil, op == funcs.OpWithin)
		}
		return membership(operands[0], s.effects[names[0]], op == funcs.OpWithin)
	}
	return func(run *pipe.Run) relation {
		evals := slice.Map(operands, func(start func(*pipe.Run) pipe.Eval) pipe.Eval { return start(run) })
		return func(g pipe.Gremlin, object graph.Value) (passes, decided bool) {
			if len(evals) == 0 {
				return p.Test(object), true
			}
			next := 0
			passes = p.TestWith(object, func(graph.Value) (v graph.Value, _ bool) {
				v, decided = evals[next](g)
				next++
				return v, decided
			})
			return passes, decided
		}
	}
}

func connected(op funcs.Op, parts []func(*pipe.Run) relation) func(*pipe.Run) relation {
	return func(run *pipe.Run) relation {
		relations := slice.Map(parts, func(start func(*pipe.Run) relation) relation { return start(run) })
		return func(g pipe.Gremlin, object graph.Value) (bool, bool) {
			passed := 0
			for _, relate := range relations {
				if passes, decided := relate(g, object); !decided {
					return false, false
				} else if passes {
					passed++
				}
			}
			return op == funcs.OpAnd && passed == len(relations) || op == funcs.OpOr && passed > 0 || op == funcs.OpNot && passed == 0, true
		}
	}
}

func equality(operand func(*pipe.Run) pipe.Eval, want bool) func(*pipe.Run) relation {
	return func(run *pipe.Run) relation {
		eval := operand(run)
		return func(g pipe.Gremlin, object graph.Value) (bool, bool) {
			other, ok := eval(g)
			return looseValue(object).Equal(looseValue(other)) == want, ok
		}
	}
}

// membership is within or without for one name. It asks a side effect that keeps an index, which spares
// building its value, and otherwise hashes a collection that it meets twice in a row.
func membership(operand func(*pipe.Run) pipe.Eval, effect *effect, want bool) func(*pipe.Run) relation {
	type recent struct {
		collection graph.Value
		within     *funcs.Predicate
	}
	site := new(int)
	return func(run *pipe.Run) relation {
		eval, state, last := operand(run), effect.stateIn(run), pipe.State[recent](run, site)
		return func(g pipe.Gremlin, object graph.Value) (bool, bool) {
			if effect != nil && !effect.hiddenBy(g.Value) {
				if items, ok := state.open(run, effect).(*bag); ok {
					return items.contains(object) == want, true
				}
			}
			collection, ok := eval(g)
			if collection.Len() < worthHashing || !collection.Equal(last.collection) {
				*last = recent{collection: collection}
				return isMember(object, collection) == want, ok
			}
			if last.within == nil {
				last.within = new(funcs.New(funcs.OpWithin, collection))
			}
			return last.within.Test(object) == want, ok
		}
	}
}

func isMember(object, collection graph.Value) bool {
	if !kinds.IsCollection(collection) {
		return looseValue(object).Equal(looseValue(collection))
	}
	for item := range collection.Items() {
		if looseValue(object).Equal(looseValue(item)) {
			return true
		}
	}
	return false
}

// A looseValue is a value with the equality of predicates, under which 1 is 1.0.
type looseValue graph.Value

func (v looseValue) Hash() uint64 { return graph.Value(v).Hash() }

func (v looseValue) Equal(other looseValue) bool {
	a, b := graph.Value(v), graph.Value(other)
	if kind := a.Kind(); kind == graph.KindNode && b.Kind() == kind && a.Element().Graph() == b.Element().Graph() {
		return a.Element() == b.Element()
	}
	return funcs.Equal(a, b)
}
