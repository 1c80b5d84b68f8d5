package walk

import (
	"math"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
)

// A CostPerimeter is a [Perimeter] for edges that have costs: Dijkstra's algorithm, backwards from the goals.
// A node that it has settled has its exact cost, and any other costs at least as much as the next in its queue.
//
// Say that b leads to the goal at 2 and c at 5. Once the goal and b are settled, b costs exactly 2. If c is then next in
// the queue, every other node costs at least 5.
type CostPerimeter struct {
	Back Way
	// CostOf returns no more than an edge costs, and not less than 0. It is infinite for an edge that is closed.
	CostOf func(edge graph.Handle) float64

	costs   []float64 // by node: of the cheapest route so far, if it is in reached
	reached Set
	queue   Heap[costedNode]
	radius  float64
	credit  int
}

type costedNode struct {
	cost float64
	node graph.Handle
}

// Least returns a cost that no route from a node to a goal is below. It is 0 until there are goals.
func (p *CostPerimeter) Least(node graph.Handle) float64 {
	if p.reached.Has(node) {
		return min(p.costs[node], p.radius)
	}
	return p.radius
}

// SetGoals begins the search.
func (p *CostPerimeter) SetGoals(goals []graph.Handle) {
	p.costs = slice.Padded(p.costs, int(p.Back.tables().Bound(graph.KindNode)), 0)
	p.queue.Precedes = func(a, b costedNode) bool { return a.cost < b.cost }
	p.Back.Resolve()
	for _, goal := range goals {
		p.reach(goal, 0)
	}
	p.Grow(0)
}

func (p *CostPerimeter) reach(node graph.Handle, cost float64) {
	if p.reached.Add(node) || cost < p.costs[node] {
		p.costs[node] = cost
		p.queue.Push(costedNode{cost, node})
	}
}

// Grow reads about so many more links. It returns the bytes that the perimeter has grown by.
func (p *CostPerimeter) Grow(links int) (bytes int64) {
	const entrySize = 32 // with the room that a slice grows by
	before := p.queue.Len()
	p.credit += links
	for p.queue.Len() > 0 {
		next := p.queue.First()
		work := 1 + p.Back.LinkCount(next.node)
		if work > p.credit {
			p.radius = next.cost
			return entrySize * int64(p.queue.Len()-before)
		}
		p.queue.Pop()
		if next.cost == p.costs[next.node] { // and not an entry that a cheaper one has overtaken
			p.credit -= work
			p.open(next)
		}
	}
	p.radius = math.Inf(1)
	return -entrySize * int64(before)
}

func (p *CostPerimeter) open(from costedNode) {
	for c := At(from.node); p.Back.Fill(&c); c.Links = nil {
		for _, link := range c.Links {
			if !p.Back.Follows(link) || p.reached.Has(link.Node) && p.costs[link.Node] <= from.cost {
				continue
			}
			if cost := p.CostOf(link.Edge()); !math.IsInf(cost, 1) {
				p.reach(link.Node, min(from.cost+cost, math.MaxFloat64))
			}
		}
	}
}

// Reset forgets the goals.
func (p *CostPerimeter) Reset() {
	p.reached.Reset()
	p.queue.Reset()
	p.radius, p.credit = 0, 0
}
