package analytics

import (
	"math"

	"github.com/wendgraph/wend/internal/base/slice"
)

// brandes is one core's part in betweenness. From a source it finds the arcs that lie on shortest paths, counts the
// paths to each node going forwards, and going backwards sums each node's dependency: how much of the paths to the
// nodes after it passes through it.
//
// From a in the diamond a→b→d, a→c→d, the counts are 1 for b and c, and 2 for d. Going back, d gives each of them
// its share of those paths, 1/2.
type brandes struct {
	job  *Job
	out  *Arcs
	ends pathEnds

	hops     []int32   // by node, without weights: its distance, or none
	weighted *dijkstra // with weights

	order      []int32   // the nodes that were reached, nearest first
	successors []int32   // the ends of the arcs on shortest paths, by the order of their starts
	bounds     []uint32  // by position in order: where its successors start
	paths      []float64 // by node: how many shortest paths lead to it
	shares     []float64 // by node: its targets and its dependency, for each of those paths

	scores        []exactSum // by node, over all sources so far
	sourcesBeyond []int64
}

func brandesBytes(out *Arcs) int64 {
	return (48+dijkstraBytes)*int64(out.Len()) + 4*int64(len(out.Ends))
}

func newBrandes(job *Job, out *Arcs, ends pathEnds) *brandes {
	n := out.Len()
	b := &brandes{
		job: job, out: out, ends: ends,
		successors: make([]int32, len(out.Ends)+1), bounds: make([]uint32, n+1),
		paths: make([]float64, n), shares: make([]float64, n),
		scores: make([]exactSum, n), sourcesBeyond: make([]int64, n),
	}
	if out.Weights == nil {
		b.hops, b.order = filled(n, none), make([]int32, 0, n)
	} else {
		b.weighted = newDijkstra(out)
	}
	return b
}

// searchFrom does nothing once the job has ended.
func (b *brandes) searchFrom(source int32) {
	search := b.searchByHops
	if b.weighted != nil {
		search = b.searchByCost
	}
	if search(source) != nil {
		return
	}
	if b.countPaths() {
		b.sumDependencies()
	} else {
		b.sumByLogarithms()
	}
	var targets int64
	for _, node := range b.order[1:] {
		targets += b.ends.targets[node]
	}
	b.ends.targetsBeyond[source] = targets
}

func (b *brandes) successorsAt(position int) []int32 {
	return b.successors[b.bounds[position]:b.bounds[position+1]]
}

func (b *brandes) searchByHops(source int32) error {
	hops, successors := b.hops, b.successors
	for _, node := range b.order {
		hops[node] = none
	}
	hops[source] = 0
	order, count := append(b.order[:0], source), 0
	for position := 0; position < len(order); position++ {
		if position%NodeBlock == NodeBlock-1 && b.job.Err() != nil {
			return b.job.Err()
		}
		further := hops[order[position]] + 1
		for _, next := range b.out.Of(order[position]) {
			if hops[next] == none {
				hops[next] = further
				order = append(order, next)
			}
			successors[count] = next
			count += slice.OneIf(hops[next] == further)
		}
		b.bounds[position+1] = uint32(count)
	}
	b.order = order
	return nil
}

func (b *brandes) searchByCost(source int32) error {
	search := b.weighted
	if err := search.run(source, math.Inf(1), func(int) error { return b.job.Err() }); err != nil {
		return err
	}
	const rounding = 1e-10 // costs that differ by a smaller share are equal, as 0.1 + 0.2 and 0.3 should be
	b.order = search.settled
	count := 0
	for position, node := range b.order {
		cost, weights := search.costs[node], b.out.WeightsOf(node)
		for i, next := range b.out.Of(node) {
			if cost+weights[i] <= search.costs[next]*(1+rounding) && int(search.places[next]) > position {
				b.successors[count] = next
				count++
			}
		}
		b.bounds[position+1] = uint32(count)
	}
	return nil
}

// countPaths reports false if there are too many for a float, as there are across a large grid.
func (b *brandes) countPaths() bool {
	const tooMany = 0x1p900
	paths := b.paths
	for _, node := range b.order {
		paths[node] = 0
	}
	paths[b.order[0]] = 1
	for position, node := range b.order {
		count := paths[node]
		if count > tooMany {
			return false
		}
		for _, next := range b.successorsAt(position) {
			paths[next] += count
		}
	}
	return true
}

func (b *brandes) sumDependencies() {
	for position := len(b.order) - 1; position > 0; position-- {
		node := b.order[position]
		var share float64
		for _, next := range b.successorsAt(position) {
			share += b.shares[next]
		}
		dependency := b.paths[node] * share
		b.shares[node] = (float64(b.ends.targets[node]) + dependency) / b.paths[node]
		b.credit(node, dependency)
	}
}

// sumByLogarithms is countPaths and sumDependencies, with the logarithms of the counts. It is much slower.
func (b *brandes) sumByLogarithms() {
	logs, through := b.paths, b.shares
	for _, node := range b.order[1:] {
		logs[node] = math.Inf(-1)
	}
	logs[b.order[0]] = 0
	for position, node := range b.order {
		for _, next := range b.successorsAt(position) {
			high, low := max(logs[node], logs[next]), min(logs[node], logs[next])
			logs[next] = high + math.Log1p(math.Exp(low-high))
		}
	}
	for position := len(b.order) - 1; position > 0; position-- {
		node, dependency := b.order[position], 0.0
		for _, next := range b.successorsAt(position) {
			dependency += math.Exp(logs[node]-logs[next]) * through[next]
		}
		through[node] = float64(b.ends.targets[node]) + dependency
		b.credit(node, dependency)
	}
}

// credit adds a node's dependency, for the present source, to its score.
func (b *brandes) credit(node int32, dependency float64) {
	sources := b.ends.sources[b.order[0]]
	b.scores[node].add(float64(sources) * dependency)
	b.sourcesBeyond[node] += sources
}
