package plan

import (
	"slices"

	"github.com/wendgraph/wend/internal/plan/pattern"
	"github.com/wendgraph/wend/internal/program"
)

// A Combining says how the total of a whole scan comes from the shares of it.
type Combining uint8

const (
	// ByRows gives the step the rows of all shares, so only the steps before it are divided.
	ByRows Combining = iota
	// ByItself applies the step to its own results, as a top ten of top tens.
	ByItself
	// ByIntegerSums is ByItself as long as the results are integers.
	ByIntegerSums
	// ByAdding adds up counts, joins lists, and does the same to the values of maps.
	ByAdding
	// ByDistinct applies a dedup to its own results, and then the total after it.
	ByDistinct
)

// DivisibleTotal returns the position of a program's first total, if the steps before it begin with a scan and treat
// each gremlin alone. Otherwise it returns -1.
func (c *Planner) DivisibleTotal(ops []Op) (at int, way Combining) {
	if c.NoRewrites || c.Err != nil || c.RunOptions.Stepwise || c.RunOptions.Writes || len(ops) == 0 || !scansAll(ops[0]) {
		return -1, 0
	}
	if slices.ContainsFunc(ops, func(o Op) bool { return o.Is("explain", "profile") }) { // they take over the pipes before them
		return -1, 0
	}
	if slices.ContainsFunc(c.VisibleProps, func(step program.Step) bool { return needsOneGoroutine(Op{Step: step}) }) {
		return -1, 0
	}
	before, rest := stateless(ops)
	if len(rest) == 0 || slices.ContainsFunc(ops[:len(before)+1], needsOneGoroutine) || slices.ContainsFunc(before[1:], mergesAcrossInputs) {
		return -1, 0
	}
	switch total := rest[0]; {
	case total.Is("~top", "~bottom", "min", "max"):
		way = ByItself
	case total.Is("sum"):
		way = ByIntegerSums
	case len(total.Modulators(OnlyValues)) > 0: // its map has no keys to add up by
	case total.Is("count", "groupCount") || total.Is("group") && c.groupsAddUp(total):
		way = ByAdding
	case total.Is("dedup") && len(rest) > 1 && rest[1].Is("count"):
		way = ByDistinct
	case !total.Is("mean", "fold", "group", "order"):
		return -1, 0
	}
	return len(before), way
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
func needsOneGoroutine(o Op) (needs bool) {
	walk(o, func(step program.Step) {
		needs = needs || step.Name == "call" || step.Name == "timeLimit" || shuffles([]program.Step{step})
	})
	return needs || o.Traits.Any(HasEffect|Writes) || callsGo(o)
}

// mergesAcrossInputs reports whether a step saves work by merging the gremlins of all its inputs, which shares would each do again.
func mergesAcrossInputs(o Op) bool {
	if o.Is("~pattern") {
		p := o.Args[0].Func().(*Lowered)
		return !p.Counted && p.Order != pattern.InSequence && p.Links() > 1
	}
	return mergesByBaggage(o)
}

// groupsAddUp reports whether the values of a group are counts, lists, or maps of counts.
func (c *Planner) groupsAddUp(group Op) bool {
	bys := group.Modulators("by")
	if len(bys) < 2 || len(bys[1].Args) == 0 || bys[1].Args[0].Kind() != program.ArgProgram {
		return true
	}
	_, summary := stateless(c.Read(group).ChildOps(bys[1].Args[0]))
	return len(summary) == 1 && summary[0].Is("count", "fold", "groupCount")
}
