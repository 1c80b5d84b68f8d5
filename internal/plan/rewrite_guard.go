package plan

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/plan/pattern"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/internal/slice"
	"github.com/wendgraph/wend/pipe"
)

// A pattern walks backwards from a test that few elements pass. Many steps cannot be part of one, since they branch,
// remember or reorder. They can still be loosened into chains of moves and tests, of which one must have a result
// wherever the steps have any. Those chains become a filter on the scan, which is a pattern:
//
//	V().union(out(), in().in()).has('name', 'Bo')
//	V().or(out().has('name', 'Bo'), in().in().has('name', 'Bo')).union(out(), in().in()).has('name', 'Bo')
//
// The steps themselves stay, and run from the few elements that are left. Those that the filter drops lead nowhere, so
// the rows are the same, and come in the same order.

// guardScan adds that filter to the scan that starts a program, if each chain has a test that an index may serve.
func (c *Planner) guardScan(ops []Op, at Placement) []Op {
	if !at.Top || len(ops) == 0 || !ops[0].Is("V", "E") || len(ops[0].Args) > 0 {
		return ops
	}
	rest := skipMarks(ops[1:])
	tests := testsAtStart(rest)
	rest = rest[len(tests):]
	if len(rest) == 0 || c.isRare(tests) {
		return ops
	}
	l := loosening{Planner: c, budget: 4 * lookAhead}
	chains := l.loosen([]chain{{}}, rest[:min(len(rest), lookAhead)], shared)
	if len(chains) == 0 || !slice.Every(chains, chain.isRare) || c.startsWithRarePattern(ops, at) {
		return ops
	}
	guarded := slices.Concat(ops[:len(ops)-len(rest)], c.Ops([]program.Step{eitherOf(chains, ops[0])}), rest)
	if !c.startsWithRarePattern(guarded, at) {
		return ops
	}
	return guarded
}

// isRare reports whether tests ask for IDs, or for values that an index may list.
func (c *Planner) isRare(tests []Op) bool {
	lists := func(scan *pipe.Scan) bool { return len(scan.IDs)+len(scan.Props) > 0 }
	return slices.ContainsFunc(c.coversOf(graph.KindNode, tests), func(cover []*pipe.Scan) bool { return slice.Every(cover, lists) })
}

// startsWithRarePattern reports whether the first steps become a pattern that cannot match without passing such a test.
func (c *Planner) startsWithRarePattern(ops []Op, at Placement) bool {
	l, _, _ := c.longestPattern(ops, at, false)
	var needsRare func(terms []pattern.Term) bool
	needsRare = func(terms []pattern.Term) bool {
		return slices.ContainsFunc(terms, func(t pattern.Term) bool {
			if child, ok := t.(*pattern.Child); ok {
				return (child.Use == pattern.Exists || child.Use == pattern.Each) && slice.Every(child.Arms, needsRare)
			}
			return slices.ContainsFunc(l.parts, func(part PatternPart) bool { return pattern.Term(part.Test) == t && c.isRare(part.Ops) })
		})
	}
	return needsRare(l.terms)
}

// A chain is a row of moves and tests that stands for one way through some steps. It has a result wherever that way has one.
type chain struct {
	steps  []program.Step
	size   int  // their number, with that of their children's steps
	needed int  // how many of them lead up to its last rare test
	closed bool // a step could not be loosened, so the rest are unknown
}

func (c chain) isRare() bool { return c.needed > 0 }

// isTooLarge bounds a chain's size, which nested branches multiply, since each chain gets a copy of a filter.
func (c chain) isTooLarge() bool { return c.size > 4*lookAhead }

// eitherOf returns the filter that some chain has a result, as far as its last rare test.
func eitherOf(chains []chain, at Op) program.Step {
	child := func(c chain) program.Arg { return program.ChildOf(c.steps[:c.needed]...) }
	return program.Step{Name: "or", Args: slice.Map(chains, child), Pos: at.Pos}
}

// A loosening gives up, and closes its chains, when they are too many or its steps are used up.
type loosening struct {
	*Planner
	budget int
}

const mostChains = 8

// A reach says which gremlins a step that remembers would see together.
type reach uint8

const (
	alone  reach = iota // the descendants of one gremlin, in a child
	shared              // all, in the program itself
)

// loosen extends chains by steps.
func (l *loosening) loosen(chains []chain, ops []Op, r reach) []chain {
	if len(ops) > l.budget {
		return []chain{{closed: true}}
	}
	ops = l.simplify(slices.Clone(ops), true)
	for i, o := range ops {
		l.budget--
		next, ok := l.step(chains, o, r)
		if !ok || l.budget < 0 || len(next) > mostChains || slices.ContainsFunc(next, chain.isTooLarge) {
			return closed(chains, ops[i:], r)
		}
		chains = next
	}
	return chains
}

// closed ends chains before some steps that cannot be loosened. In a child, a count or an inject among those would give
// a result even where the chains have none, so nothing is known of such a child.
func closed(chains []chain, rest []Op, r reach) []chain {
	injects := false
	for _, o := range rest {
		walk(o, func(step program.Step) { injects = injects || step.Name == "inject" })
	}
	if r == alone && (injects || TraitsOf(rest).Any(Remembers|HasEffect|Writes)) {
		return []chain{{closed: true}}
	}
	return slice.Map(chains, func(c chain) chain { return chain{c.steps, c.size, c.needed, true} })
}

func (l *loosening) step(chains []chain, o Op, r reach) (_ []chain, ok bool) {
	switch {
	case o.Traits.Any(HasEffect|Writes) || callsGo(o) || r != alone && o.Traits.Any(Remembers) && !isForgettable(o, r):
		return nil, false
	case o.Traits.Any(TestsObject):
		return extended(chains, o.Step, l.isRare([]Op{o})), true
	case o.isMove() || o.Is("outV", "inV", "bothV"):
		return extended(chains, o.Step, false), true
	case o.Is("otherV", "~otherEnd"):
		return extended(chains, program.Step{Name: "bothV", Pos: o.Pos}, false), true
	case o.Is("where", "filter", "not", "and", "or"):
		return l.filter(chains, o), true
	case o.Is("as", "~near", "identity", "simplePath", "cyclicPath") || isForgettable(o, r):
		return chains, true
	case o.Is("discard"):
		return nil, r == alone
	case o.Is("repeat"):
		return l.repeat(chains, o)
	}
	return l.branches(chains, o)
}

// isForgettable reports whether a step only drops or reorders gremlins, in a way that dropped elements cannot change.
func isForgettable(o Op, r reach) bool {
	if r == alone {
		return o.Is("dedup", "barrier", "order", "limit", "range", "skip", "tail")
	}
	return o.isPlainDedup() || o.Is("barrier") && len(o.Args) == 0 // equal objects lead to the same
}

func extended(chains []chain, step program.Step, isRare bool) []chain {
	size := 0
	program.Walk([]program.Step{step}, func(program.Step) { size++ })
	return slice.Map(chains, func(c chain) chain {
		if !c.closed {
			c.steps, c.size = append(slices.Clip(c.steps), step), c.size+size
		}
		if !c.closed && isRare {
			c.needed = len(c.steps)
		}
		return c
	})
}

// filter adds the rare tests that a filter needs, and otherwise leaves it out.
func (l *loosening) filter(chains []chain, o Op) []chain {
	var either []chain
	for _, arg := range o.Args {
		own := l.condition(o, arg)
		isRare := len(own) > 0 && slice.Every(own, chain.isRare)
		switch {
		case o.Is("or") && !isRare:
			return chains
		case o.Is("or"):
			either = append(either, own...)
		case isRare:
			chains = extended(chains, eitherOf(own, o), true)
		}
	}
	if len(either) > 0 {
		return extended(chains, eitherOf(either, o), true)
	}
	return chains
}

// condition returns the chains of a filter's child, or none if nothing is known.
func (l *loosening) condition(filter Op, child program.Arg) []chain {
	ops := l.Ops(child.Program().Steps)
	switch n := len(ops); {
	case n == 0 || filter.Is("where") && (ops[0].Is("as") || ops[0].IsConnective()): // those may start at a mark
		return nil
	case filter.Is("not") && n == 1 && ops[0].Is("not"):
		return l.condition(l.Derive(filter, "filter"), ops[0].Args[0])
	case n > 2 && ops[n-2].Is("count") && ops[n-1].Is("is") && ops[n-1].Args[0].Kind() != program.ArgProgram && !callsGo(ops[n-1]):
		passesNone := l.Read(ops[n-1]).Predicate(ops[n-1].Args[0]).Test(graph.Int64(0))
		if passesNone != filter.Is("not") {
			return nil
		}
		ops = ops[:n-2]
	case filter.Is("not"):
		return nil
	}
	return l.loosen([]chain{{}}, ops, alone)
}

// branches loosens a step whose results are some of those of its children.
func (l *loosening) branches(chains []chain, o Op) (all []chain, ok bool) {
	arms := o.Args
	switch {
	case len(o.Mods) > 0 || !slice.Every(o.Args, func(arg program.Arg) bool { return arg.Kind() == program.ArgProgram }):
		return nil, false
	case o.Is("choose") && len(arms) == 3:
		arms = arms[1:]
	case o.Is("optional"):
		all = chains
	case !o.Is("union", "coalesce", "local", "flatMap", "map"):
		return nil, false
	}
	for i, arm := range arms {
		starts := chains
		if o.Is("choose") && i == 0 {
			starts = l.filter(chains, l.Derive(o, "filter", o.Args[0]))
		}
		all = slices.Concat(all, l.child(starts, o, arm))
	}
	return all, true
}

// repeat loosens a loop with a few passes into the chains of every length at which gremlins may leave it.
func (l *loosening) repeat(chains []chain, o Op) (all []chain, ok bool) {
	var passes int64
	for _, mod := range o.Mods {
		passes = max(passes, l.passesOf(mod))
	}
	emits := len(o.Modulators("emit")) > 0
	if passes < 1 || passes > MostCopies {
		return nil, false
	}
	emitsFirst := slices.ContainsFunc(o.Mods[:o.ModsBefore], func(mod program.Step) bool { return mod.Name == "emit" })
	for pass := range passes {
		if emitsFirst || emits && pass > 0 {
			all = slices.Concat(all, chains)
		}
		chains = l.child(chains, o, o.Args[len(o.Args)-1])
		if len(chains) > mostChains {
			return nil, false
		}
	}
	return slices.Concat(all, chains), true
}

// child loosens an arm or a body. One that remembers the gremlins of several inputs has been turned away with its step.
func (l *loosening) child(chains []chain, parent Op, child program.Arg) []chain {
	return l.loosen(chains, l.Read(parent).ChildOps(child), alone)
}
