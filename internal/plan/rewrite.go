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
	ops = c.simplify(ops, false)
	ops = c.filterBeforeSort(ops)
	ops = c.searchForGoals(ops, at)
	ops = c.visitOnce(ops)
	ops = c.joinOnValues(ops)
	return c.RewritePlain(c.findPatterns(ops, at))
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

// MostCopies bounds the times of a repeat whose body is written out.
const MostCopies = 8
