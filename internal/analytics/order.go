package analytics

import "slices"

// TopologicalOrder returns a position for each node, such that every arc leads to a later one. If there is no
// such order it returns a cycle instead: nodes that each have an arc to the next, and the last to the first.
//
// It is Kahn's algorithm: a node takes its place, first come first served, once all that lead to it have theirs.
// With a→c, b→c and c→d, a and b go first. c waits for both of them, and d for c.
func TopologicalOrder(job *Job, out *Arcs) (positions, cycle []int32, err error) {
	n := out.Len()
	if err := job.Begin("topologicalOrder", 2*n, 16*int64(n)); err != nil {
		return nil, nil, err
	}
	waiting := make([]int32, n) // by node: its incoming arcs from nodes without a place
	for node := range int32(n) {
		if err := job.Tick(); err != nil {
			return nil, nil, err
		}
		for _, next := range out.Of(node) {
			waiting[next]++
		}
	}
	order := make([]int32, 0, n)
	for node, arcs := range waiting {
		if arcs == 0 {
			order = append(order, int32(node))
		}
	}
	for head := 0; head < len(order); head++ {
		if err := job.Tick(); err != nil {
			return nil, nil, err
		}
		for _, next := range out.Of(order[head]) {
			waiting[next]--
			if waiting[next] == 0 {
				order = append(order, next)
			}
		}
	}
	if len(order) < n {
		cycle, err = findCycle(job, out, waiting)
		return nil, cycle, err
	}
	positions = waiting
	for position, node := range order {
		positions[node] = int32(position)
	}
	return positions, nil, nil
}

// findCycle walks backwards among the nodes that still wait. Each waits for another, so the walk must come round.
// It follows the lowest of a node's predecessors, and the cycle starts at its lowest node.
func findCycle(job *Job, out *Arcs, waiting []int32) ([]int32, error) {
	before := make([]int32, out.Len())
	start := none
	for node := int32(out.Len()) - 1; node >= 0; node-- {
		if err := job.Tick(); err != nil {
			return nil, err
		}
		if waiting[node] == 0 {
			continue
		}
		start = node
		for _, next := range out.Of(node) {
			before[next] = node
		}
	}
	for waiting[start] != 0 {
		waiting[start] = 0
		start = before[start]
	}
	cycle := []int32{start}
	for node := before[start]; node != start; node = before[node] {
		cycle = append(cycle, node)
	}
	slices.Reverse(cycle)
	lowest := slices.Index(cycle, slices.Min(cycle))
	return slices.Concat(cycle[lowest:], cycle[:lowest]), nil
}
