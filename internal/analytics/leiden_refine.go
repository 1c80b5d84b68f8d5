package analytics

import (
	"cmp"
	"slices"

	"github.com/wendgraph/wend/internal/base/slice"
)

// refine returns for each node its part, which is named after one of its nodes. It renumbers the communities.
//
// Within a community every node starts as a part of its own. A node that is still alone joins the neighbouring part
// where it gains most, provided that both are well connected: each has at least as much weight to the rest of the
// community as chance would give it. The weakest nodes go first, so that parts form around the strong ones and can later
// move as a whole, which finds a higher modularity. Communities have no bearing on each other, so the cores share them.
func (l level) refine(job *Job, communities []int32) ([]int32, error) {
	n := l.arcs.Len()
	count := renumber(communities)
	members := membersOf(communities, count)
	r := refiner{
		level: l, communities: communities, parts: everyNode(n),
		totals: make([]float64, n), outward: make([]float64, n), joined: make([]bool, n),
	}
	const manyBlocks = 256
	return r.parts, job.shareTallies(count, blocks(count, manyBlocks), n, func(weights *tally, from, to int) {
		for community := int32(from); community < int32(to); community++ {
			r.split(job, members.Of(community), weights)
		}
	})
}

type refiner struct {
	level
	communities []int32   // by node
	parts       []int32   // by node
	totals      []float64 // by part: the strength of its nodes
	outward     []float64 // by part: the weight of its arcs to the rest of its community
	joined      []bool    // by part: it has more than one node
}

func (r *refiner) split(job *Job, members []int32, weights *tally) {
	var whole float64
	for _, node := range members {
		whole += r.strengths[node]
		r.totals[node] = r.strengths[node]
		r.outward[node] = r.weighInside(node)
	}
	slices.SortFunc(members, func(a, b int32) int { return cmp.Or(cmp.Compare(r.strengths[a], r.strengths[b]), cmp.Compare(a, b)) })
	wellConnected := func(part int32) bool { return r.outward[part] >= r.scale*r.totals[part]*(whole-r.totals[part]) }
	for i, node := range members {
		if i%NodeBlock == 0 && job.Err() != nil {
			return
		}
		if r.joined[node] || !wellConnected(node) {
			continue
		}
		r.weighParts(node, weights)
		best, most := node, 0.0
		for _, part := range weights.groups {
			gain := weights.sums[part] - r.scale*r.strengths[node]*r.totals[part]
			if gain > most && wellConnected(part) {
				best, most = part, gain
			}
		}
		if best != node {
			r.parts[node] = best
			r.joined[best] = true
			r.totals[best] += r.strengths[node]
			r.outward[best] += r.outward[node] - 2*weights.sums[best]
		}
		weights.clear()
	}
}

// weighInside sums a node's arcs to the other nodes of its community.
func (r *refiner) weighInside(node int32) (sum float64) {
	community, span := r.communities[node], r.arcs.Spans[node]
	for arc := span.Start; arc < span.End; arc++ {
		sum += r.arcs.weight(arc) * float64(slice.OneIf(r.communities[r.arcs.Ends[arc]] == community))
	}
	return sum - r.loops[node]
}

// weighParts sums a node's arcs to the other nodes of its community, by part.
func (r *refiner) weighParts(node int32, weights *tally) {
	community, span := r.communities[node], r.arcs.Spans[node]
	for arc := span.Start; arc < span.End; arc++ {
		if next := r.arcs.Ends[arc]; r.communities[next] == community && next != node {
			weights.add(r.parts[next], r.arcs.weight(arc))
		}
	}
}
