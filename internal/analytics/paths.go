package analytics

import (
	"iter"
	"slices"
)

// ShortestPaths lists every shortest path from one source after another.
//
// A search finds each node's cost, and then notes for each node the arcs that reach it at that cost. The paths to a
// target are the walks back along those arcs. There can be exponentially many, so they are made one at a time.
// In the diamond a→b→d, a→c→d, both arcs into d are noted, and the walks back are d b a and d c a.
type ShortestPaths struct {
	search *dijkstra
	source int32
	last   []int32 // by node: the last of its ways in, or none
	ways   []wayIn // of all nodes
	onPath []bool  // by node; arcs that cost nothing could otherwise lead round in a circle
}

type wayIn struct {
	from     int32
	arc      uint32
	previous int32 // the same node's way before this one, or none
}

// NewShortestPaths returns a search over arcs whose weights are not negative.
func NewShortestPaths(job *Job, out *Arcs) (*ShortestPaths, error) {
	n := out.Len()
	if err := job.Hold((dijkstraBytes+13)*int64(n) + 12*int64(len(out.Ends))); err != nil {
		return nil, err
	}
	return &ShortestPaths{search: newDijkstra(out), last: make([]int32, n), onPath: make([]bool, n)}, nil
}

// From searches from a source, and returns the nodes that cost at most so much, cheapest first.
// With distinct, parallel arcs give one path.
func (p *ShortestPaths) From(job *Job, source int32, most float64, distinct bool) ([]int32, error) {
	if most < 0 {
		return nil, nil
	}
	if err := p.search.run(source, most, func(int) error { return job.Err() }); err != nil {
		return nil, err
	}
	out, costs := p.search.out, p.search.costs
	p.source, p.ways = source, p.ways[:0]
	for _, node := range p.search.settled {
		p.last[node] = none
	}
	for i, node := range p.search.settled {
		if i%NodeBlock == 0 && job.Err() != nil {
			return nil, job.Err()
		}
		for arc := out.Spans[node].Start; arc < out.Spans[node].End; arc++ {
			next := out.Ends[arc]
			if costs[node]+out.weight(arc) != costs[next] {
				continue
			}
			last := p.last[next]
			if distinct && last != none && p.ways[last].from == node {
				continue
			}
			p.last[next] = int32(len(p.ways))
			p.ways = append(p.ways, wayIn{from: node, arc: arc, previous: last})
		}
	}
	return p.search.settled, job.Err()
}

// A PathWalk goes through the shortest paths to one target.
type PathWalk struct {
	paths *ShortestPaths
	nodes []int32 // from the target back
	ways  []int32 // for each of the nodes, the way in that is being tried
	found bool
}

// To starts a walk to a node that From has returned. Finish it before the next one.
func (p *ShortestPaths) To(target int32) PathWalk {
	walk := PathWalk{paths: p}
	walk.push(target)
	return walk
}

// Next moves to the next path, and reports whether there is one. It gives up when stopped says so.
func (w *PathWalk) Next(stopped func() bool) bool {
	if w.found {
		w.found = false
		w.pop()
	}
	for len(w.nodes) > 0 && !stopped() {
		top := len(w.nodes) - 1
		switch way := w.ways[top]; {
		case w.nodes[top] == w.paths.source:
			w.found = true
			return true
		case way == none:
			w.pop()
		case w.paths.onPath[w.paths.ways[way].from]:
			w.ways[top] = w.paths.ways[way].previous
		default:
			w.push(w.paths.ways[way].from)
		}
	}
	return false
}

// Arcs yields the arcs of the present path, from the source on.
func (w *PathWalk) Arcs() iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for _, way := range slices.Backward(w.ways[:len(w.ways)-1]) {
			if !yield(w.paths.ways[way].arc) {
				return
			}
		}
	}
}

func (w *PathWalk) push(node int32) {
	w.paths.onPath[node] = true
	w.nodes = append(w.nodes, node)
	w.ways = append(w.ways, w.paths.last[node])
}

// pop steps off the last node, and moves the one before it on to its next way in.
func (w *PathWalk) pop() {
	top := len(w.nodes) - 1
	w.paths.onPath[w.nodes[top]] = false
	w.nodes, w.ways = w.nodes[:top], w.ways[:top]
	if top > 0 {
		w.ways[top-1] = w.paths.ways[w.ways[top-1]].previous
	}
}
