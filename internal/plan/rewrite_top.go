package plan

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/pipe"
)

// keepTop makes a sort before a limit or a tail hold only the rows that are wanted, and builds those rows last:
//
//	project('n', 'd').by('name').by(outE().count()).order().by(select('d')).valueMap().limit(3)
//
// sorts by the count itself, keeps 3 gremlins, and only then makes their maps.
func (c *Planner) keepTop(ops []Op) []Op {
	for i := range ops {
		c.keepTopItems(ops[i:])
		if !ops[i].Is("order") || ops[i].Traits.Any(HasEffect|Writes) {
			continue
		}
		cut := i + 1
		for cut < len(ops) && givesExactlyOne(ops[cut]) {
			cut++
		}
		if cut == len(ops) {
			continue
		}
		if name, n := c.keptBy(ops[cut]); n > 0 && n < pipe.All/4 {
			moveToFront(ops[i+1 : cut+1])
			ops[i] = c.keeping(ops[i], name, n)
			c.projectLast(ops[:i+2])
		} else if leadsToLimit(ops[cut:]) && c.canReadKeysAgain(ops[i]) {
			ops[i].Name, ops[i].Def = "~lazyOrder", c.Steps["~lazyOrder"]
		}
	}
	return ops
}

// leadsToLimit reports whether steps come to a limit before any that reads all its input.
func leadsToLimit(ops []Op) bool {
	for _, o := range ops[:min(len(ops), lookAhead)] {
		if o.Traits.Any(Remembers) && !o.Is("dedup", "skip") {
			return o.Is("limit", "range", "next", "tryNext", "hasNext")
		}
	}
	return false
}

// canReadKeysAgain reports whether the keys of a sort are cheap to read, and will be the same later in the run.
func (c *Planner) canReadKeysAgain(order Op) bool {
	return slice.Every(order.Mods, readsPart) && !shuffles(order.Mods) && !c.RunOptions.Writes
}

// readsPart reports whether a by() takes no more than a key or a token.
func readsPart(by program.Step) bool {
	return slice.Every(by.Args, func(arg program.Arg) bool { return arg.Kind() == program.ArgValue })
}

// keepTopItems does the same for steps that start by sorting the items of each collection and taking the first few.
func (c *Planner) keepTopItems(ops []Op) {
	if len(ops) < 2 || !ops[0].Is("order(local)") || !ops[1].Is("limit(local)", "range(local)") || ops[0].Traits.Any(HasEffect|Writes) {
		return
	}
	if _, n := c.Read(ops[1]).Bounds(); n > 0 && n < pipe.All/4 && !c.RunOptions.Paths {
		ops[0] = c.keeping(ops[0], "~topLocal", n)
	}
}

// keeping returns the form of a sort that keeps only n rows.
func (c *Planner) keeping(order Op, form string, n int64) Op {
	kept := c.Derive(order, form, program.ValueArg(graph.Int64(n)))
	kept.Mods, kept.Traits = order.Mods, order.Traits
	return kept
}

// filterBeforeSort lets keepTop apply where steps between a sort of elements and its limit may drop rows. Tests move
// ahead of the sort. So does a has(k) for a values(k), after which each row gives at least one result:
//
//	order().by('age').values('name').limit(3)  →  has('name').order().by('age').limit(3).values('name').limit(3)
func (c *Planner) filterBeforeSort(ops []Op) []Op {
	for i := 0; i < len(ops); i++ {
		if !ops[i].Is("order") || ops[i].Traits.Any(HasEffect|Writes) || hasGoPredicate(ops[i]) || shuffles(ops[i].Mods) || !endsOnElements(ops[:i]) {
			continue
		}
		tests := slices.Clone(testsAtStart(ops[i+1:]))
		next := i + 1 + len(tests)
		readsValues := next < len(ops) && ops[next].Is("values") && len(ops[next].Args) == 1 && program.IsText(ops[next].Args[0])
		cut := next
		if readsValues {
			cut++
		}
		for cut < len(ops) && givesExactlyOne(ops[cut]) {
			cut++
		}
		if cut == len(ops) || slices.ContainsFunc(tests, hasGoPredicate) {
			continue
		}
		sort, n := c.keptBy(ops[cut])
		if n <= 0 {
			continue
		}
		moved := append(tests, ops[i])
		if readsValues {
			early := ops[cut]
			if sort == "~top" {
				early = c.Derive(early, "limit", program.ValueArg(graph.Int64(n)))
			}
			moved = slices.Concat(tests, []Op{c.Derive(ops[next], "has", ops[next].Args...), ops[i], early})
		}
		ops = slices.Replace(ops, i, next, moved...)
		i += len(moved) - 1
	}
	return ops
}

// endsOnElements reports whether steps are known to give only nodes and edges.
func endsOnElements(ops []Op) bool {
	for _, o := range slices.Backward(ops) {
		if !o.Traits.Any(TestsObject) && !o.Is(childFilters...) && !o.Is("as", "dedup", "simplePath") {
			return o.isMove() || o.Is("V", "E", "~scan", "outV", "inV", "bothV", "otherV", "~otherEnd") || o.Is("~pattern") && !o.Args[0].Func().(*Lowered).MayNotHold()
		}
	}
	return false
}

// keptBy returns the form of a sort before a step, and how many rows that must keep, or 0 for all.
func (c *Planner) keptBy(o Op) (sort string, n int64) {
	switch {
	case o.Is("limit", "range"):
		_, high := c.Read(o).Bounds()
		return "~top", high
	case o.Is("tail") && len(o.Args) == 1:
		return "~bottom", c.Read(o).Count(o.Args[0])
	case o.Is("tail"):
		return "~bottom", 1
	}
	return "", 0
}

// moveToFront moves the last step to the front.
func moveToFront(ops []Op) {
	last := ops[len(ops)-1]
	copy(ops[1:], ops)
	ops[0] = last
}

// shuffles reports whether steps draw random numbers without a trait that says so.
func shuffles(steps []program.Step) bool {
	return slices.ContainsFunc(steps, func(step program.Step) bool {
		return slices.ContainsFunc(step.Args, func(arg program.Arg) bool {
			return program.TokenClass(arg) == "Order" && program.IsToken(arg, program.Shuffle) || shuffles(arg.Program().Steps)
		})
	})
}
