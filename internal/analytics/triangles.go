package analytics

import "github.com/wendgraph/wend/internal/base/slice"

// Triangles returns for each node the number of edges among its neighbours in a simple undirected graph.
// Given the directed arcs out that the graph was made from, an edge that they have both ways counts twice.
//
// Each edge is kept only at the end with fewer neighbours, which leaves no node more than the square root of twice
// the edges. A triangle is then met once, from its least node: that node marks the ends of its edges, and looks
// for marks among the ends of theirs.
//
// If a, b and c have ever more neighbours, the edges kept are a→b, a→c and b→c. a marks b and c, and finds c among the
// ends of b.
func Triangles(job *Job, simple, out *Arcs) ([]int64, error) {
	n := simple.Len()
	if err := job.Begin("ordering the edges", 2*n, 12*int64(n)); err != nil {
		return nil, err
	}
	upward, err := orient(job, simple)
	if err != nil {
		return nil, err
	}
	sides, err := countSides(job, upward, out)
	if err != nil {
		return nil, err
	}
	if err := job.Begin("triangles", n, 0); err != nil {
		return nil, err
	}
	longest := 0
	for node := range int32(n) {
		longest = max(longest, int(upward.Degree(node)))
	}
	workers, err := job.holdForWorkers(int64(5*n + 12*longest + 4*gathered))
	if err != nil {
		return nil, err
	}
	counts := make([]int64, n)
	counter := perWorker(workers, func() *triangleCounter {
		return &triangleCounter{
			upward: upward, sides: sides, counts: counts, marks: make([]uint8, n), found: make([]uint32, n),
			thirds: make([]int32, gathered+longest+stride), bounds: make([]int, longest),
		}
	})
	const block = 64 // a node of a dense graph is much work
	return counts, job.share(n, block, workers, func(worker, from, to int) {
		for node := from; node < to; node++ {
			counter(worker).countFrom(int32(node))
		}
	})
}

// Clustering returns for each node the share of the possible edges among its neighbours that exist, or 0 if it has
// fewer than two. With directed arcs out, each direction is a possible edge of its own.
func Clustering(job *Job, simple, out *Arcs) ([]float64, error) {
	if err := job.Hold(8 * int64(simple.Len())); err != nil {
		return nil, err
	}
	counts, err := Triangles(job, simple, out)
	if err != nil {
		return nil, err
	}
	shares := make([]float64, len(counts))
	for node, count := range counts {
		degree := float64(simple.Degree(int32(node)))
		possible := degree * (degree - 1)
		if out == nil {
			possible /= 2
		}
		if count > 0 {
			shares[node] = float64(count) / possible
		}
	}
	return shares, nil
}

// orient keeps the arcs that lead to a node of higher degree, or of the same degree and a higher number.
func orient(job *Job, simple *Arcs) (*Arcs, error) {
	degrees := make([]int32, simple.Len())
	for node := range degrees {
		degrees[node] = simple.Degree(int32(node))
	}
	height := func(node int32) int64 { return int64(degrees[node])<<32 | int64(node) }
	upward, err := NewArcs(job, simple.Len(), false, func(from, to int) int { return simple.countInBlock(from, to) + stride })
	if err != nil {
		return nil, err
	}
	return upward, upward.Fill(job, func(node int32, end uint32) uint32 {
		own := height(node)
		for _, next := range simple.Of(node) {
			upward.Ends[end] = next
			end += uint32(slice.OneIf(height(next) > own))
		}
		return end
	})
}

// countSides returns for each upward arc what it counts for: 2 if out has it both ways, and otherwise 1.
func countSides(job *Job, upward, out *Arcs) ([]uint8, error) {
	if err := job.Hold(int64(len(upward.Ends))); err != nil {
		return nil, err
	}
	if out == nil {
		return filled(len(upward.Ends), uint8(1)), nil
	}
	in, err := out.Reversed(job)
	if err != nil {
		return nil, err
	}
	defer job.Release(in.Bytes())
	n := upward.Len()
	if err := job.Begin("pairing the edges", n, 8*int64(n)); err != nil {
		return nil, err
	}
	sides := make([]uint8, len(upward.Ends))
	for _, direction := range []*Arcs{out, in} {
		listedBy := filled(n, none)
		for node := range int32(n) {
			if node%NodeBlock == 0 && job.Err() != nil {
				return nil, job.Err()
			}
			for _, next := range direction.Of(node) {
				listedBy[next] = node
			}
			for arc := upward.Spans[node].Start; arc < upward.Spans[node].End; arc++ {
				sides[arc] += uint8(slice.OneIf(listedBy[upward.Ends[arc]] == node))
			}
		}
	}
	return sides, nil
}
