package flat

import (
	"math"
	"slices"
)

// These loops answer as agdb does, whose IDs on graph S are those of the file, with an edge's negated.
// A search takes a node's newest edge first.

// breadthFirst returns the nodes within a number of edges, a level at a time, each level followed by
// its edges if they are wanted.
func (g *Graph) breadthFirst(from Node, hops int, withEdges bool) (ids []int64) {
	seen, level := make([]bool, g.Nodes.Len()), []Node{from}
	seen[from] = true
	for hop := 0; len(level) > 0; hop++ {
		for _, n := range level {
			ids = append(ids, g.Nodes.ID[n])
		}
		if hop == hops {
			break
		}
		var next []Node
		for _, n := range level {
			for at := g.start[n+1] - 1; at >= g.start[n]; at-- {
				if withEdges {
					ids = append(ids, -g.Edges.ID[g.edge[at]])
				}
				if target := g.target[at]; !seen[target] {
					seen[target] = true
					next = append(next, target)
				}
			}
		}
		level = next
	}
	return ids
}

// G1 returns the nodes and edges that person 1 leads to, breadth first.
func (g *Graph) G1() []int64 { return g.breadthFirst(g.byID[1], math.MaxInt, true) }

// G2 returns the nodes and edges that person 1 leads to, depth first.
func (g *Graph) G2() (ids []int64) {
	type rest struct{ first, end int32 } // a node's edges that are still to take
	var stack []rest
	seen := make([]bool, g.Nodes.Len())
	enter := func(n Node) {
		seen[n] = true
		ids, stack = append(ids, g.Nodes.ID[n]), append(stack, rest{g.start[n], g.start[n+1]})
	}
	for enter(g.byID[1]); len(stack) > 0; {
		last := &stack[len(stack)-1]
		if last.first == last.end {
			stack = stack[:len(stack)-1]
			continue
		}
		last.end--
		ids = append(ids, -g.Edges.ID[g.edge[last.end]])
		if n := g.target[last.end]; !seen[n] {
			enter(n)
		}
	}
	return ids
}

// G3 returns the people within two edges of person 1000.
func (g *Graph) G3() []int64 { return g.breadthFirst(g.byID[1000], 2, false) }

// G4 returns the first ten of a search like G1. So few are their own queue, and their own record of what was seen.
func (g *Graph) G4(from int64) []int64 {
	const limit = 10
	ids := append(make([]int64, 0, limit), from)
	for head := 0; head < len(ids) && len(ids) < limit; head++ {
		if ids[head] > 0 {
			n := g.byID[ids[head]]
			for at := g.start[n+1] - 1; at >= g.start[n] && len(ids) < limit; at-- {
				ids = append(ids, -g.Edges.ID[g.edge[at]])
			}
			continue
		}
		e, _ := slices.BinarySearch(g.Edges.ID, -ids[head])
		if target := g.Nodes.ID[g.To[e]]; !slices.Contains(ids, target) {
			ids = append(ids, target)
		}
	}
	return ids
}

// G5 returns the nodes and edges of a shortest path, or nothing if there is none.
func (g *Graph) G5(fromID, toID int64) []int64 {
	from, to := g.byID[fromID], g.byID[toID]
	via, queue := make([]int32, g.Nodes.Len()), []Node{from} // 1 + the place of the edge that reached a node
	for head := 0; head < len(queue) && via[to] == 0; head++ {
		for i, n := range g.out(queue[head]) {
			if via[n] == 0 && n != from {
				via[n], queue = 1+g.start[queue[head]]+int32(i), append(queue, n)
			}
		}
	}
	if via[to] == 0 {
		return nil
	}
	path := []int64{toID}
	for n := to; n != from; {
		e := g.edge[via[n]-1]
		n = g.From[e]
		path = append(path, -g.Edges.ID[e], g.Nodes.ID[n])
	}
	slices.Reverse(path)
	return path
}

// IsPath reports whether IDs are nodes, with the edge from each to the next between them.
func (g *Graph) IsPath(ids []int64) bool {
	for i := 1; i+1 < len(ids); i += 2 {
		e, found := slices.BinarySearch(g.Edges.ID, -ids[i])
		if !found || g.Nodes.ID[g.From[e]] != ids[i-1] || g.Nodes.ID[g.To[e]] != ids[i+1] {
			return false
		}
	}
	return len(ids)%2 == 1
}

// G6 returns the people aged 30.
func (g *Graph) G6() (ids []int64) {
	for n, age := range g.Nodes.Int["age"] {
		if age == 30 {
			ids = append(ids, g.Nodes.ID[n])
		}
	}
	return ids
}

// G7 returns the ten oldest of the people that person 1 leads to.
func (g *Graph) G7() []int64 {
	best, before := top[Node]{most: 10}, g.olderFirst()
	for _, n := range g.reached([]Node{g.byID[1]}) {
		best.offer(n, before)
	}
	return pick(g.Nodes.ID, best.items)
}

// G8 returns the ID of each name.
func (g *Graph) G8(names []string) []int64 {
	ids := make([]int64, len(names))
	for i, name := range names {
		ids[i] = g.Nodes.ID[g.byKey[name]]
	}
	return ids
}

// A Person is the props of a node of graph S.
type Person struct {
	Name string
	Age  int64
	City string
}

// G9 returns the person of each ID.
func (g *Graph) G9(ids []int64) []Person {
	name, age, city := g.Nodes.Text["name"], g.Nodes.Int["age"], g.Nodes.Text["city"]
	people := make([]Person, len(ids))
	for i, id := range ids {
		n := g.byID[id]
		people[i] = Person{name[n], age[n], city[n]}
	}
	return people
}
