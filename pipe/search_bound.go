package pipe

import (
	"math"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/engine/walk"
)

// An aimedGuide arrives at one node only. [CheapestPath] describes it.
type aimedGuide interface {
	Goal() (node graph.Handle, leastStep float64)
}

// A listingGuide is the planner's form of an aimedGuide. It may have several goals, and lists them once a search has
// done enough work. Each edge costs 1 unless EdgeCosts returns a function, which is as for [walk.CostPerimeter].
type listingGuide interface {
	Goals(work int) (goals []graph.Handle, listed bool)
	EdgeCosts() func(edge graph.Handle) float64
}

// A costBound gives a lower bound on the cost from a node to a goal, so that a cheapest path can drop routes early. It searches
// backwards: by the number of edges where each has a least cost, and otherwise by their own costs.
type costBound struct {
	run       *Run
	byEdges   walk.Perimeter
	leastStep float64
	byCosts   walk.CostPerimeter
	hasGoals  bool
	memory    Memory
}

func (b *costBound) usesCosts() bool { return b.byCosts.CostOf != nil }

// findGoals asks a guide for its goals, and starts the search backwards if it gets them. Listing goals can take a scan
// of the graph, so a listingGuide declines until the search forwards has done as much work: has read that many links.
func (b *costBound) findGoals(guide Guide, work int) {
	var goals []graph.Handle
	switch guide := guide.(type) {
	case aimedGuide:
		goal, leastStep := guide.Goal()
		goals, b.hasGoals, b.leastStep = []graph.Handle{goal}, true, leastStep
	case listingGuide:
		goals, b.hasGoals = guide.Goals(work)
		b.leastStep, b.byCosts.CostOf = 1, guide.EdgeCosts()
	}
	switch {
	case !b.hasGoals:
		b.leastStep = 0
	case b.usesCosts():
		b.leastStep = 0
		b.byCosts.SetGoals(goals)
	default:
		b.byEdges.SetGoals(goals)
	}
}

// total returns the least that a whole route can cost if it has come to a node at a cost. It is infinite if there is none.
func (b *costBound) total(cost float64, node graph.Handle) float64 {
	if b.usesCosts() {
		const rounding = 1 - 1e-9 // the two searches add the same costs in different orders
		least := b.byCosts.Least(node)
		if math.IsInf(least, 1) {
			return least
		}
		return min(max(cost, (cost+least)*rounding), math.MaxFloat64) // a route of infinite cost is still a route
	}
	if steps := b.byEdges.Least(node); steps < walk.Unreachable {
		return cost + b.leastStep*float64(steps)
	}
	return math.Inf(1)
}

// isExact reports whether a node's distance from the goals is known, so that searching further back cannot raise its bound.
func (b *costBound) isExact(node graph.Handle) bool {
	return b.byEdges.Knows(node)
}

// grow continues the search backwards for about as long as the search forwards needs to read this many links.
func (b *costBound) grow(links int) {
	const edgesAreQuickerBy = 2
	if b.usesCosts() {
		b.memory.Hold(b.run, b.byCosts.Grow(links))
	} else {
		b.memory.Hold(b.run, b.byEdges.Grow(edgesAreQuickerBy*links))
	}
}

func (b *costBound) reset() {
	b.byEdges.Reset()
	b.byCosts.Reset()
	b.memory.Release()
	b.hasGoals, b.leastStep = false, 0
}
