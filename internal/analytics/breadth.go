package analytics

import (
	"math/bits"
	"sync/atomic"
)

// A nodeSet has a bit for each node.
type nodeSet []uint64

func newNodeSet(n int) nodeSet { return make(nodeSet, blocks(n, 64)) }

func (s nodeSet) has(node int32) bool { return s[node>>6]&(1<<(node&63)) != 0 }

func (s nodeSet) add(node int32) { s[node>>6] |= 1 << (node & 63) }

// breadthFirst calls visit with the nodes at each distance from the source in turn, and returns all that it reached.
// With a→b, a→c and b→d, the levels from a are [a], [b c] and [d].
//
// A narrow level is expanded through a queue. A wide one is shared among the cores, which only set bits. The next
// level is then read off the bits that are new, so it is in ascending order and its arcs are read front to back.
func breadthFirst(job *Job, out *Arcs, source int32, visit func(distance int, level []int32)) (nodeSet, error) {
	n := out.Len()
	reached, before := newNodeSet(n), newNodeSet(n)
	reached.add(source)
	queue := append(make([]int32, 0, n), source)
	wide := max(len(reached), 64) // from here on a pass over the bits costs no more than the level itself
	for start, distance := 0, 0; start < len(queue); distance++ {
		level := queue[start:]
		start = len(queue)
		visit(distance, level)
		if len(level) >= wide {
			copy(before, reached)
			if err := job.Each(len(level), func(from, to int) { reached.addNeighbours(out, level[from:to]) }); err != nil {
				return nil, err
			}
			queue = reached.appendSince(queue, before)
			continue
		}
		for _, node := range level {
			if err := job.Tick(); err != nil {
				return nil, err
			}
			for _, next := range out.Of(node) {
				if !reached.has(next) {
					reached.add(next)
					queue = append(queue, next)
				}
			}
		}
	}
	return reached, nil
}

// addNeighbours is safe for several goroutines at once.
func (s nodeSet) addNeighbours(out *Arcs, nodes []int32) {
	for _, node := range nodes {
		for _, next := range out.Of(node) {
			word, bit := &s[next>>6], uint64(1)<<(next&63)
			if atomic.LoadUint64(word)&bit == 0 {
				atomic.OrUint64(word, bit)
			}
		}
	}
}

// appendSince appends the nodes that an earlier state of the set lacks, in ascending order.
func (s nodeSet) appendSince(nodes []int32, earlier nodeSet) []int32 {
	for i, word := range s {
		for added := word &^ earlier[i]; added != 0; added &= added - 1 {
			nodes = append(nodes, int32(i*64+bits.TrailingZeros64(added)))
		}
	}
	return nodes
}
