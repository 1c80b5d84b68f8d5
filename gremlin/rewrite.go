package gremlin

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/pipe"
)

// rewrite returns steps that give the same rows in the same order, sooner. It leaves children to their own turn.
// Each rewrite may change the slice that it is given.
func (c *compilation) rewrite(ops []op, at placement) []op {
	if c.options.NoRewrites || c.err != nil {
		return ops
	}
	ops = c.skipEdges(c.unrollBeforeDedup(slices.Clone(ops)))
	if at.atStart {
		ops = c.scanEdges(c.weighFirstMove(c.startAtSelectiveEnd(ops)))
	}
	for _, rewrite := range []func([]op) []op{
		c.testBeforeMatch,
		c.lookUpStarts,
		c.searchFromBothEnds,
		c.keepTop,
		c.dedupEarly,
		c.countByDegree,
		c.mergeBeforeMoves,
	} {
		ops = rewrite(ops)
	}
	return ops
}

// reader returns a call for reading an op's arguments.
func (c *compilation) reader(o op) *call { return &call{op: o, pipeline: &pipeline{compilation: c}} }

// fusePairs replaces each two neighbours that fuse accepts by one step.
func fusePairs(ops []op, fuse func(a, b op) (op, bool)) []op {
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
func (c *compilation) skipEdges(ops []op) []op {
	return fusePairs(ops, func(a, b op) (op, bool) {
		if c.plan.Paths || !a.isMove() || !b.is("inV", "outV") {
			return a, false
		}
		hop := c.hopOf(a)
		crosses := leadsAcross(hop, b)
		hop.ToEdges = false
		return a.withHop("~move", hop), crosses
	})
}

// keepTop makes a sort before a limit hold only the rows that the limit can want.
func (c *compilation) keepTop(ops []op) []op {
	for i := 1; i < len(ops); i++ {
		if order := ops[i-1]; order.is("order") && ops[i].is("limit", "range") && !order.traits.any(hasEffect|writes) {
			if _, high := c.reader(ops[i]).bounds(); high > 0 && high < pipe.All/4 {
				ops[i-1] = order.derive("~top", ValueArg(graph.Int64(high)))
				ops[i-1].mods, ops[i-1].traits = order.mods, order.traits
			}
		}
	}
	return ops
}

// dedupEarly has the moves before a dedup skip places that they have reached already. The first gremlin to
// reach the end is the child of the first to reach each place on its way, so the same ones survive.
func (c *compilation) dedupEarly(ops []op) []op {
	if c.plan.Stepwise {
		return ops
	}
	var rewritten []op
	for _, o := range ops {
		moved := false
		for i := len(rewritten) - 1; o.isPlainDedup() && i >= 0 && (rewritten[i].isMove() || rewritten[i].traits.any(testsObject)); i-- {
			if move := rewritten[i]; move.isMove() {
				rewritten[i], moved = move.withHop("~distinct", c.hopOf(move)), true
			}
		}
		if !moved {
			rewritten = append(rewritten, o)
		}
	}
	return rewritten
}

// unrollBeforeDedup writes out repeat(out()).times(n).dedup(), where dedupEarly will apply to every move.
func (c *compilation) unrollBeforeDedup(ops []op) []op {
	if c.plan.Stepwise {
		return ops
	}
	var unrolled []op
	for i, o := range ops {
		if o.is("repeat") && len(o.Args) == 1 && len(o.mods) == 1 && o.mods[0].Name == "times" && len(o.mods[0].Args) == 1 &&
			i+1 < len(ops) && ops[i+1].isPlainDedup() {
			body, times := c.skipEdges(slices.Clone(c.reader(o).childOps(o.Args[0]))), o.mods[0].Args[0].Value().Int()
			if x, ok := c.strideOf(body); ok && !x.simple && !x.hop.ToEdges && times > 0 && times <= mostCopies {
				unrolled = append(unrolled, slices.Repeat(body, int(times))...)
				continue
			}
		}
		unrolled = append(unrolled, o)
	}
	return unrolled
}

// countByDegree counts a move's results without making them.
func (c *compilation) countByDegree(ops []op) []op {
	for i := 1; i < len(ops); i++ {
		if move := ops[i-1]; move.isMove() && ops[i].is("count") {
			ops[i-1] = move.withHop("~weigh", c.hopOf(move))
		}
	}
	return ops
}

// costlySteps take longer for a gremlin than merging it does.
var costlySteps = []string{"where", "filter", "not", "and", "or", "local", "map", "flatMap", "coalesce", "union", "groupCount"}

// mergeBeforeMoves merges the gremlins that have met on a node before they all do the same costly thing,
// where only a total is wanted.
func (c *compilation) mergeBeforeMoves(ops []op) []op {
	consumers, bare := c.consumers(ops), !c.loaded && !c.plan.Paths
	var merged []op
	mayHaveMet := false
	for i, o := range ops {
		costly := o.isMove() || o.is("~weigh") && len(c.hopOf(o).Types) > 0 || o.is(costlySteps...)
		if costly && mayHaveMet && bare && consumers[i-1] == wantsTotal {
			merged, mayHaveMet = append(merged, o.derive("~merge")), false
		}
		if !o.traits.any(testsObject) {
			mayHaveMet = c.movesToNodes(o) || o.is("inV", "outV", "bothV")
		}
		bare = bare && !o.traits.any(loads)
		merged = append(merged, o)
	}
	return merged
}
