package plan

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/program"
)

// Loosening turns steps into chains of moves and tests, of which one has a result wherever the steps have any. It
// leaves out what only drops gremlins, and makes a chain for each way through what branches:
//
//	local(out().limit(2)).optional(in()).has('k', 1)    →  out().has('k', 1), and out().in().has('k', 1)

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
	injects := func(o Op) bool {
		return anyStep(o, func(step program.Step) bool { return step.Name == "inject" })
	}
	if r == alone && (slices.ContainsFunc(rest, injects) || TraitsOf(rest).Any(Remembers|HasEffect|Writes)) {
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
	case o.Is(childFilters...):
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
	case n > 2 && endsByTestingCount(ops) && ops[n-1].Args[0].Kind() != program.ArgProgram && !callsGo(ops[n-1]):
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
		if len(all) > mostChains {
			return nil, false
		}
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
