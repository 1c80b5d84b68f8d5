package analytics

import "sync/atomic"

// Components numbers the weakly connected components from 0, in the order of their first nodes.
//
// It is a union-find that all cores share. A node's parent is never higher than the node, and a root is hung under
// a lower one by compare-and-swap. In whatever order the arcs are met, a component's root ends up its lowest node.
// The arcs 3→4, 1→4 and 2→0 hang 4 under 3, 3 under 1 and 2 under 0, which leaves the roots 0 and 1.
//
// The nodes that one well-connected node reaches are joined beforehand, and their arcs skipped. That is often most of
// the graph, and the search keeps only a bit for each node, which stays in the cache where the parents do not.
func Components(job *Job, arcs *Arcs) ([]int32, error) {
	n := arcs.Len()
	if err := job.Begin("components", 2*n, 9*int64(n)); err != nil || n == 0 {
		return nil, err
	}
	reached, err := breadthFirst(job, arcs, bestConnected(arcs, arcs), func(int, []int32) {})
	if err != nil {
		return nil, err
	}
	parents, lowest := forest(everyNode(n)), int32(n)
	for node := range int32(n) {
		if reached.has(node) {
			lowest = min(lowest, node)
			parents[node] = lowest
		}
	}
	err = job.Each(n, func(from, to int) {
		for node := int32(from); node < int32(to); node++ {
			if reached.has(node) {
				continue
			}
			root := parents.root(node)
			for _, next := range arcs.Of(node) {
				if atomic.LoadInt32(&parents[next]) != root {
					root = parents.join(root, next)
				}
			}
		}
	})
	if err != nil {
		return nil, err
	}
	// A parent comes before its children, so one pass can replace each parent with its component's number.
	var count int32
	for node, parent := range parents {
		if parent == int32(node) {
			parents[node] = count
			count++
		} else {
			parents[node] = parents[parent]
		}
	}
	return parents, nil
}

// A forest gives each node its parent. A root is its own.
type forest []int32

// root also halves the path that it walks.
func (f forest) root(node int32) int32 {
	for {
		parent := atomic.LoadInt32(&f[node])
		grandparent := atomic.LoadInt32(&f[parent])
		if parent == grandparent {
			return parent
		}
		atomic.StoreInt32(&f[node], grandparent)
		node = grandparent
	}
}

// join unites the trees of two nodes, and returns the root.
func (f forest) join(a, b int32) int32 {
	for {
		a, b = f.root(a), f.root(b)
		low, high := min(a, b), max(a, b)
		if low == high || atomic.CompareAndSwapInt32(&f[high], high, low) {
			return low
		}
	}
}

// FirstReachers returns for each node the first of the nodes in order that has a path to it. order has every node.
func FirstReachers(job *Job, out *Arcs, order []int32) ([]int32, error) {
	n := out.Len()
	if err := job.Begin("components", n, 8*int64(n)); err != nil {
		return nil, err
	}
	reachers := filled(n, none)
	queue := make([]int32, 0, n)
	for _, first := range order {
		if reachers[first] != none {
			continue
		}
		reachers[first] = first
		queue = append(queue[:0], first)
		for head := 0; head < len(queue); head++ {
			if err := job.Tick(); err != nil {
				return nil, err
			}
			for _, next := range out.Of(queue[head]) {
				if reachers[next] == none {
					reachers[next] = first
					queue = append(queue, next)
				}
			}
		}
	}
	return reachers, nil
}

// none stands where there is no node.
const none int32 = -1
