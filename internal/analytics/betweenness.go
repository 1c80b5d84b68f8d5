package analytics

import (
	"math/bits"
	"math/rand/v2"
	"slices"
)

// Betweenness returns for each node the sum, over the ordered pairs of other nodes, of the share of their shortest
// paths that pass through it. Weights must be above 0. simple is the same graph as a simple undirected one.
// In the diamond a→b→d, a→c→d, each of b and c is on half of the paths from a to d, and scores 1/2.
//
// It is Brandes's algorithm, with one search from each node, after the trees that hang off the graph have been
// folded into their roots: see [folding]. A graph that is a tree thus takes linear time.
func Betweenness(job *Job, out, simple *Arcs) ([]float64, error) {
	trees, err := foldTrees(job, out, simple)
	if err != nil {
		return nil, err
	}
	core, err := out.filter(job, func(from, to int32) bool { return trees.isRoot(from) && trees.isRoot(to) })
	if err != nil {
		return nil, err
	}
	roots := slices.DeleteFunc(everyNode(out.Len()), func(node int32) bool { return !trees.isRoot(node) })
	scores, err := searchFromEach(job, core, roots, trees.ends)
	if err != nil {
		return nil, err
	}
	trees.unfold(scores)
	return scores, nil
}

// SampledBetweenness estimates [Betweenness] from the paths that start at some nodes, which a seed chooses.
// There must be no more samples than nodes.
func SampledBetweenness(job *Job, out *Arcs, samples int, seed uint64) ([]float64, error) {
	n := out.Len()
	if err := job.Hold((4 + pathEndsBytes) * int64(n)); err != nil {
		return nil, err
	}
	nodes := everyNode(n)
	dice := rand.NewPCG(seed, 0)
	for i := range samples {
		offset, _ := bits.Mul64(dice.Uint64(), uint64(n-i)) // unlike IntN, the same in every release of Go
		nodes[i], nodes[i+int(offset)] = nodes[i+int(offset)], nodes[i]
	}
	scores, err := searchFromEach(job, out, nodes[:samples], newPathEnds(n))
	for node := range scores {
		scores[node] *= float64(n) / float64(samples)
	}
	return scores, err
}

// pathEnds says how many ends of paths each node stands for, and collects how many lie beyond it.
type pathEnds struct {
	sources, targets             []int64 // by node: the nodes of its tree that reach it, and that it reaches, with itself
	sourcesBeyond, targetsBeyond []int64 // by node: the same outside its tree
}

const pathEndsBytes = 32

func newPathEnds(n int) pathEnds {
	return pathEnds{filled(n, int64(1)), filled(n, int64(1)), make([]int64, n), make([]int64, n)}
}

// searchFromEach shares the sources among the cores, and adds up what they find.
func searchFromEach(job *Job, out *Arcs, sources []int32, ends pathEnds) ([]float64, error) {
	n := out.Len()
	if err := job.Begin("betweenness", len(sources), 8*int64(n)); err != nil {
		return nil, err
	}
	workers, err := job.holdForWorkers(brandesBytes(out))
	if err != nil {
		return nil, err
	}
	searches := make([]*brandes, workers)
	err = job.share(len(sources), 1, workers, func(worker, from, _ int) {
		if searches[worker] == nil {
			searches[worker] = newBrandes(job, out, ends)
		}
		searches[worker].searchFrom(sources[from])
	})
	if err != nil {
		return nil, err
	}
	searches = slices.DeleteFunc(searches, func(search *brandes) bool { return search == nil })
	scores := make([]float64, n)
	for node := range scores {
		var score exactSum
		for _, search := range searches {
			score.addSum(search.scores[node])
			ends.sourcesBeyond[node] += search.sourcesBeyond[node]
		}
		scores[node] = score.float()
	}
	return scores, nil
}

// An exactSum adds numbers in fixed point, so that their order makes no difference, as it would to a float.
type exactSum struct{ whole, fraction uint64 }

func (s *exactSum) add(x float64) {
	whole := int64(x)
	fraction := int64((x - float64(whole)) * 0x1p63)
	s.addSum(exactSum{uint64(whole), uint64(fraction) << 1})
}

func (s *exactSum) addSum(other exactSum) {
	var carry uint64
	s.fraction, carry = bits.Add64(s.fraction, other.fraction, 0)
	s.whole += other.whole + carry
}

func (s *exactSum) float() float64 { return float64(s.whole) + float64(s.fraction)*0x1p-64 }
