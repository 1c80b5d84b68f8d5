package plan

import (
	"slices"
)

// Rewrite returns steps that give the same rows in the same order, sooner. It leaves children to their own turn.
// Each rewrite may change the slice that it is given.
func (c *Planner) Rewrite(ops []Op, at Placement) []Op {
	if c.NoRewrites || c.Err != nil {
		return ops
	}
	if at.Top {
		c.anyBaggage = TraitsOf(ops).Any(AddsBaggage)
	}
	ops = c.Simplify(ops)
	if at.OnlyFirst {
		ops = c.withoutLastLimit(ops)
	}
	ops = c.groupAtOnce(ops, at)
	ops = c.filterBeforeSort(ops)
	ops = c.searchForGoals(ops, at)
	ops = c.visitOnce(ops)
	ops = c.joinOnValues(ops)
	return c.RewritePlain(c.findPatterns(ops, at))
}

// Simplify is the first part of Rewrite, for a step that looks at the ops of its child before it compiles them.
func (c *Planner) Simplify(ops []Op) []Op {
	if c.NoRewrites || c.Err != nil {
		return ops
	}
	c.fixConsumers(ops)
	return c.simplify(ops, false)
}

// RewritePlain is the part of Rewrite for the steps that no pattern has taken.
func (c *Planner) RewritePlain(ops []Op) []Op {
	ops = c.lookUpStarts(slices.Clone(ops))
	ops = c.keepTop(ops)
	ops = c.aimScans(ops)
	ops = c.keyByParts(ops)
	ops = c.skipKeys(ops)
	ops = c.keepBestGroups(ops)
	ops = c.dedupEarly(ops)
	return c.CountByDegree(ops)
}

// groupAtOnce makes a plain grouping of one that fills a side effect only for the cap after it, if the order of its input
// makes no difference. So groupCount('x').by('city').cap('x') becomes groupCount().by('city').
func (c *Planner) groupAtOnce(ops []Op, at Placement) []Op {
	i := slices.IndexFunc(ops, func(o Op) bool { return o.Is("group(...)", "groupCount(...)") })
	if i < 0 || i+1 == len(ops) || !at.Top || c.RunOptions.Paths || c.RunOptions.Stepwise || !mergesAllFirst(ops[i]) {
		return ops
	}
	name, plain := ops[i].Args[0].Value().Text(), c.Derive(ops[i], DisplayName(ops[i].Name))
	plain.Mods = ops[i].Mods
	for _, mod := range plain.Mods {
		plain.Traits |= c.StepTraits(plain.Def, mod)
	}
	isCapped := ops[i+1].Is("cap") && len(ops[i+1].Args) == 1 && ops[i+1].Args[0].Value().Text() == name
	rewritten := slices.Concat(ops[:i], []Op{plain}, ops[i+2:])
	if !isCapped || plain.Traits.Any(HasEffect|Writes) || !c.IsEmptyEffect(name) || !c.isOrderFree(plain) || (demand{readers: rewritten, ended: true}).reads(name) {
		return ops
	}
	return rewritten
}

// dedupEarly has the moves before a dedup skip places that they have reached already. The first gremlin to
// reach the end is the child of the first to reach each place on its way, so the same ones survive.
func (c *Planner) dedupEarly(ops []Op) []Op {
	if c.RunOptions.Stepwise {
		return ops
	}
	var rewritten []Op
	for _, o := range ops {
		moved := false
		for i := len(rewritten) - 1; o.isPlainDedup() && i >= 0 && (rewritten[i].isMove() || rewritten[i].Traits.Any(TestsObject)); i-- {
			if move := rewritten[i]; move.isMove() {
				rewritten[i], moved = c.withHop(move, "~distinct", c.HopOf(move)), true
			}
		}
		if !moved {
			rewritten = append(rewritten, o)
		}
	}
	return rewritten
}

// CountByDegree counts a move's results without making them.
func (c *Planner) CountByDegree(ops []Op) []Op {
	for i := 1; i < len(ops); i++ {
		if move := ops[i-1]; move.isMove() && ops[i].Is("count") {
			ops[i-1] = c.withHop(move, "~weigh", c.HopOf(move))
		}
	}
	return ops
}

// withoutLastLimit leaves out a limit at the end of a child of which only the first result is read. It stays after a sort
// or a loop, which it spares work.
func (c *Planner) withoutLastLimit(ops []Op) []Op {
	last := len(ops) - 1
	if last < 1 || !ops[last].Is("limit") || TraitsOf(ops[:last]).Any(Remembers|HasEffect|Writes) || slices.ContainsFunc(ops, holdsMerging) {
		return ops
	}
	if _, count := c.Read(ops[last]).Bounds(); count == 0 {
		return ops
	}
	return ops[:last]
}

// MostCopies bounds the times of a repeat whose body is written out.
const MostCopies = 8
