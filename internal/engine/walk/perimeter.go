package walk

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
)

// Unreachable is a distance that no route has, and to which the length of any can be added.
const Unreachable = 1 << 30

// A Perimeter is a breadth-first search backwards from some goals. It gives a search forwards a lower bound
// on each node's distance from them, so that routes which cannot arrive in time are cut off.
//
// Take a → b → c → goal. Once the goal's links have been read, c is known to be 1 edge away. Nothing is
// known of a and b, but they would have been found if they were as near, so they are at least 2 away.
//
// It grows only by the work that its user grants, and so never costs much more than the search that it helps.
type Perimeter struct {
	Back Way // from a node to those that lead to it
	// AdmitsNode and AdmitsEdge, if set, say what a route may use on its way to a goal.
	AdmitsNode, AdmitsEdge func(graph.Handle) bool

	// Sources, if set, gives what Back leads to from a node, without the edges and without reading other types.
	Sources func(graph.Handle) []graph.Handle

	distances []uint32 // by node: the edges to a goal plus one, or 0 if that is not known
	queue     []graph.Handle
	opened    int // the links of queue[:opened] have been read
	barred    []graph.Handle
	radius    int // the least distance of a node that is not in the queue
	credit    int // links that may be read
}

// Least returns a number of edges that no route from a node to a goal is shorter than. It is 0 for a goal,
// and for every node until there are goals.
func (p *Perimeter) Least(node graph.Handle) int {
	if p.Knows(node) {
		return int(p.distances[node]) - 1
	}
	return p.radius
}

// Knows reports whether Least is the node's very distance.
func (p *Perimeter) Knows(node graph.Handle) bool {
	return int(node) < len(p.distances) && p.distances[node] != 0
}

// HasGoals reports whether SetGoals has been called since Reset.
func (p *Perimeter) HasGoals() bool { return p.radius > 0 }

// Bar keeps routes away from a node.
func (p *Perimeter) Bar(node graph.Handle) {
	p.distances = slice.Padded(p.distances, int(node)+1, 0)
	p.distances[node] = Unreachable + 1
	p.barred = append(p.barred, node)
}

// SetGoals begins the search.
func (p *Perimeter) SetGoals(goals []graph.Handle) {
	p.distances = slice.Padded(p.distances, int(p.Back.tables().Bound(graph.KindNode)), 0)
	p.Back.Resolve()
	for _, goal := range goals {
		if p.distances[goal] == 0 {
			p.distances[goal] = 1
			p.queue = append(p.queue, goal)
		}
	}
	p.Grow(0)
}

func (p *Perimeter) reach(node graph.Handle, distance uint32) {
	if p.AdmitsNode != nil && !p.AdmitsNode(node) {
		p.Bar(node)
		return
	}
	p.distances[node] = distance + 1
	p.queue = append(p.queue, node)
}

// Grow reads about so many more links. It returns the bytes that the perimeter has grown by.
func (p *Perimeter) Grow(links int) (bytes int64) {
	const nodeSize = 8 // a handle, and the room that a slice grows by
	before := len(p.queue)
	p.credit += links
	for p.opened < len(p.queue) {
		node := p.queue[p.opened]
		cost := 1 + p.linkCount(node)
		if cost > p.credit {
			break
		}
		p.credit -= cost
		p.open(node)
		p.opened++
	}
	p.radius = Unreachable
	if p.opened < len(p.queue) {
		p.radius = int(p.distances[p.queue[p.opened]])
	}
	return nodeSize * int64(len(p.queue)-before)
}

func (p *Perimeter) linkCount(node graph.Handle) int {
	if p.Sources != nil {
		return len(p.Sources(node))
	}
	return p.Back.LinkCount(node)
}

func (p *Perimeter) open(node graph.Handle) {
	distance := p.distances[node]
	if p.Sources != nil {
		for _, source := range p.Sources(node) {
			if p.distances[source] == 0 {
				p.reach(source, distance)
			}
		}
		return
	}
	for c := At(node); p.Back.Fill(&c); c.Links = nil {
		for _, link := range c.Links {
			if p.Back.Follows(link) && p.distances[link.Node] == 0 && (p.AdmitsEdge == nil || p.AdmitsEdge(link.Edge())) {
				p.reach(link.Node, distance)
			}
		}
	}
}

// Reset forgets the goals and the barred nodes.
func (p *Perimeter) Reset() {
	for _, nodes := range [...][]graph.Handle{p.queue, p.barred} {
		for _, node := range nodes {
			p.distances[node] = 0
		}
	}
	p.queue, p.barred = p.queue[:0], p.barred[:0]
	p.opened, p.radius, p.credit = 0, 0, 0
}
