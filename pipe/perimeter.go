package pipe

import "github.com/wendgraph/wend/graph"

// A perimeter is a breadth-first search backwards from some goals. It tells a search forwards how far a node is
// from them at the least. It grows only as fast as that search works, so it never costs much more than it does.
type perimeter struct {
	back way
	// admitsNode and admitsEdge, if set, say what a route may use.
	admitsNode, admitsEdge func(graph.Handle) bool

	distances []uint32 // by node: its edges to a goal plus one, or 0 if that is not known
	queue     []graph.Handle
	opened    int // the links of queue[:opened] have been read
	barred    []graph.Handle
	beyond    int // the least distance of a node that is not in the queue
	credit    int // in links
	memory    Memory
}

// unreachable is a distance that no route has, and to which the length of any can be added.
const unreachable = 1 << 30

// least returns a number of edges that no route from a node to a goal is shorter than. It is 0 for a goal,
// and for every node until there are goals.
func (p *perimeter) least(node graph.Handle) int {
	if int(node) < len(p.distances) && p.distances[node] != 0 {
		return int(p.distances[node]) - 1
	}
	return p.beyond
}

func (p *perimeter) hasGoals() bool { return p.beyond > 0 }

// bar keeps routes from a node.
func (p *perimeter) bar(node graph.Handle) {
	p.distances, p.barred = pad(p.distances, int(node)+1, 0), append(p.barred, node)
	p.distances[node] = unreachable + 1
}

func (p *perimeter) setGoals(goals []graph.Handle) {
	p.distances = pad(p.distances, int(p.back.run.graph.Tables().Bound(graph.KindNode)), 0)
	p.back.resolve()
	for _, goal := range goals {
		p.reach(goal, 0)
	}
	p.grow(0)
}

func (p *perimeter) reach(node graph.Handle, distance uint32) {
	switch {
	case p.distances[node] != 0:
	case p.admitsNode != nil && !p.admitsNode(node):
		p.bar(node)
	default:
		p.distances[node], p.queue = distance+1, append(p.queue, node)
	}
}

// grow reads about so many more links.
func (p *perimeter) grow(links int) {
	for p.credit += links; p.opened < len(p.queue); p.opened++ {
		node := p.queue[p.opened]
		p.beyond = int(p.distances[node])
		cost := 1 + p.back.links(node)
		if cost > p.credit || p.back.run.Stopped() {
			return
		}
		p.credit -= cost
		p.open(node)
	}
	p.beyond = unreachable
}

func (p *perimeter) open(node graph.Handle) {
	const size = 8 // a handle, and the room that a slice grows by
	before, distance := len(p.queue), p.distances[node]
	for _, dir := range p.back.dirs {
		for part, more := 0, true; more; part++ {
			var links []graph.Link
			links, more = p.back.run.graph.Tables().Adjacency(dir).Links(node, part)
			for _, link := range links {
				if p.distances[link.Node] == 0 && p.back.follows(link) && (p.admitsEdge == nil || p.admitsEdge(link.Edge())) {
					p.reach(link.Node, distance)
				}
			}
		}
	}
	p.memory.Hold(p.back.run, size*int64(len(p.queue)-before))
}

func (p *perimeter) forget() {
	for _, nodes := range [...][]graph.Handle{p.queue, p.barred} {
		for _, node := range nodes {
			p.distances[node] = 0
		}
	}
	p.queue, p.barred, p.opened, p.beyond, p.credit = p.queue[:0], p.barred[:0], 0, 0, 0
	p.memory.Release()
}
