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
	ops = c.skipEdges(c.unrollBeforeDedup(slices.Clone(ops)))
	if at.AtStart {
		ops = c.scanEdges(c.weighFirstMove(c.startAtSelectiveEnd(ops)))
	}
	for _, rewrite := range []func([]Op) []Op{
		c.testBeforeMatch,
		c.lookUpStarts,
		c.searchForGoals,
		c.visitOnce,
		c.keepTop,
		c.skipKeys,
		c.dedupEarly,
		c.CountByDegree,
		c.mergeBeforeMoves,
	} {
		ops = rewrite(ops)
	}
	return ops
}

// fusePairs replaces each two neighbours that fuse accepts by one step.
func fusePairs(ops []Op, fuse func(a, b Op) (Op, bool)) []Op {
	fused := ops[:0]
	for _, o := range ops {
		if last := len(fused) - 1; last >= 0 {
			if one, ok := fuse(fused[last], o); ok {
				fused[last] = one
				continue
			}
		}
		fused = append(fused, o)
	}
	return fused
}

// skipEdges turns outE().inV() into out(), where no path shows the edge.
func (c *Planner) skipEdges(ops []Op) []Op {
	return fusePairs(ops, func(a, b Op) (Op, bool) {
		if c.RunOptions.Paths || !a.isMove() || !b.Is("inV", "outV") {
			return a, false
		}
		hop := c.HopOf(a)
		crosses := leadsAcross(hop, b)
		hop.ToEdges = false
		return c.withHop(a, "~move", hop), crosses
	})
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

// unrollBeforeDedup writes out repeat(out()).times(n).dedup(), where dedupEarly will apply to every move.
func (c *Planner) unrollBeforeDedup(ops []Op) []Op {
	if c.RunOptions.Stepwise {
		return ops
	}
	var unrolled []Op
	for i, o := range ops {
		if o.Is("repeat") && len(o.Args) == 1 && len(o.Mods) == 1 && o.Mods[0].Name == "times" && len(o.Mods[0].Args) == 1 &&
			i+1 < len(ops) && ops[i+1].isPlainDedup() {
			body, times := c.skipEdges(slices.Clone(c.Read(o).ChildOps(o.Args[0]))), o.Mods[0].Args[0].Value().Int()
			if x, ok := c.strideOf(body); ok && !x.Simple && !x.Hop.ToEdges && times > 0 && times <= MostCopies {
				unrolled = append(unrolled, slices.Repeat(body, int(times))...)
				continue
			}
		}
		unrolled = append(unrolled, o)
	}
	return unrolled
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

// costlySteps take longer for a gremlin than merging it does.
var costlySteps = []string{"where", "filter", "not", "and", "or", "local", "map", "flatMap", "coalesce", "union", "groupCount"}

// mergeBeforeMoves merges the gremlins that have met on a node before they all do the same costly thing,
// where only a total is wanted.
func (c *Planner) mergeBeforeMoves(ops []Op) []Op {
	consumers, bare := c.Consumers(ops), !c.HasBaggage && !c.RunOptions.Paths
	var merged []Op
	mayHaveMet := false
	for i, o := range ops {
		costly := o.isMove() || o.Is("~weigh") && len(c.HopOf(o).Types) > 0 || o.Is(costlySteps...)
		if costly && mayHaveMet && bare && consumers[i-1] == WantsTotal {
			merged, mayHaveMet = append(merged, c.Derive(o, "~merge")), false
		}
		if !o.Traits.Any(TestsObject) {
			mayHaveMet = c.MovesToNodes(o) || o.Is("inV", "outV", "bothV")
		}
		bare = bare && !o.Traits.Any(AddsBaggage)
		merged = append(merged, o)
	}
	return merged
}

// MostCopies bounds the times of a repeat whose body is written out.
const MostCopies = 8
