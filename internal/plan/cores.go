package plan

import (
	"slices"

	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/plan/pattern"
	"github.com/wendgraph/wend/internal/program"
)

// A Combining says how the total of a whole scan comes from the shares of it.
type Combining uint8

const (
	// ByRows gives the step the rows of all shares, unless it knows a better way itself.
	ByRows Combining = iota
	// ByRowsAlone gives it the rows even if it knows another way. It is for a sort whose keys take less time to read than to hand over.
	ByRowsAlone
	// ByItself applies the step to its own results, as the greatest of the greatest.
	ByItself
	// ByCounts adds up the counts of the shares.
	ByCounts
	// ByDistinct has each worker drop the rows that it has seen, before the dedup and the steps up to a total get the rest.
	ByDistinct
	// ByBarrier gives the rows of all shares to the barrier that a step begins with. The rest of that step is no part of the total.
	ByBarrier
)

// totals are the steps that give nothing before they have read all their input.
var totals = []string{"count", "sum", "min", "max", "mean", "fold", "group", "groupCount", "order", "~lazyOrder", "~top", "~bottom"}

// DivisibleTotal returns where the steps that make a program's first total begin and end, if the steps before them
// begin with a scan and treat each gremlin alone. Otherwise it returns two zeros.
func (c *Planner) DivisibleTotal(ops []Op) (start, end int, way Combining) {
	if c.NoRewrites || c.Err != nil || c.RunOptions.Stepwise || c.RunOptions.Writes || len(ops) == 0 || !scansAll(ops[0]) {
		return 0, 0, 0
	}
	if slices.ContainsFunc(ops, func(o Op) bool { return o.Is("explain", "profile") }) { // they take over the pipes before them
		return 0, 0, 0
	}
	if slices.ContainsFunc(c.VisibleProps, func(step program.Step) bool { return needsOneGoroutine(Op{Step: step}) }) {
		return 0, 0, 0
	}
	before, rest := stateless(ops)
	if len(rest) > 0 && rest[0].Is("dedup") {
		way = ByDistinct
		_, rest = stateless(rest[1:])
	}
	start, end = len(before), len(ops)-len(rest)+1
	switch {
	case len(rest) == 0 || slices.ContainsFunc(ops[:end-1], needsOneGoroutine) || slices.ContainsFunc(before[1:], mergesAcrossInputs):
		return 0, 0, 0
	case way != ByDistinct && mergesAllFirst(rest[0]):
		way = ByBarrier
	case !rest[0].Is(totals...) || needsOneGoroutine(rest[0]):
		return 0, 0, 0
	case way == ByDistinct:
	case rest[0].Is("~bottom", "min", "max"):
		way = ByItself
	case rest[0].Is("order") && slice.Every(rest[0].Mods, readsPart):
		way = ByRowsAlone
	case rest[0].Is("count"):
		way = ByCounts
	}
	return start, end, way
}

// IgnoresOrder reports whether the steps of a total give one number, whatever the order of their input, unless that has floats to add.
func IgnoresOrder(total []Op) bool {
	return total[0].Is("count", "sum", "mean") || len(total) == 2 && total[0].isPlainDedup() && total[1].Is("count")
}

func scansAll(o Op) bool {
	if !o.Is("~pattern") {
		return o.Is("~scan")
	}
	p := o.Args[0].Func().(*Lowered)
	scan, scans := p.Terms[0].(*pattern.Scan)
	return scans && scan.IDs == nil && len(p.Given) == 0
}

// needsOneGoroutine reports whether a step has an effect, draws random numbers, or may run code of the user's.
func needsOneGoroutine(o Op) bool {
	needs := anyStep(o, func(step program.Step) bool {
		return step.Name == "call" || step.Name == "timeLimit" || shuffles([]program.Step{step})
	})
	return needs || o.Traits.Any(HasEffect|Writes) || callsGo(o)
}

// mergesAcrossInputs reports whether a step saves work by merging the gremlins of all its inputs, which shares would each do again.
// Before a sum, merging by share would also make floats round by how the scan was cut.
func mergesAcrossInputs(o Op) bool {
	if o.Is("~pattern") {
		p := o.Args[0].Func().(*Lowered)
		return !p.Counted && p.Order != pattern.InSequence && (p.Arcs() > 1 || p.Arcs() == 1 && p.MergesAll && p.Bare)
	}
	return mergesByBaggage(o) && !o.Is("repeat") // whether a repeat does shows only once it is compiled
}
