package analytics

import "slices"

// A folding takes the trees that hang off a graph out of the search for shortest paths.
//
// A node with one neighbour is folded into it, again and again. A path into or out of a tree has no choice but to
// pass its root, so the search can start and end at roots, with each standing for the nodes that it holds. What
// passes through a node of a tree is then a matter of counting: a path comes from one of its branches and goes to
// another, where all that lies beyond its parent is one branch too.
//
// In a triangle a, b, c with the tail c-d-e, e is folded into d and d into c. The search sees only the triangle, with c
// standing for three nodes. d is then on the paths between e and each of a, b and c.
type folding struct {
	parents []int32 // by node, or none for a root
	folded  []int32 // children before their parents
	rises   []bool  // by node: it has an arc to its parent
	falls   []bool  // by node: its parent has an arc to it
	ends    pathEnds
}

func (f *folding) isRoot(node int32) bool { return f.parents[node] == none }

func foldTrees(job *Job, out, simple *Arcs) (*folding, error) {
	n := out.Len()
	if err := job.Begin("folding trees", 0, (26+pathEndsBytes)*int64(n)); err != nil {
		return nil, err
	}
	f := &folding{parents: filled(n, none), rises: make([]bool, n), falls: make([]bool, n), ends: newPathEnds(n)}
	degrees := make([]int32, n)
	for node := range degrees {
		degrees[node] = simple.Degree(int32(node))
	}
	for leaf := range int32(n) {
		for node := leaf; degrees[node] == 1; node = f.parents[node] {
			if err := job.Tick(); err != nil {
				return nil, err
			}
			neighbours := simple.Of(node)
			parent := neighbours[slices.IndexFunc(neighbours, f.isRoot)]
			f.parents[node] = parent
			f.folded = append(f.folded, node)
			degrees[node]--
			degrees[parent]--
		}
	}
	for node := range int32(n) {
		if err := job.Tick(); err != nil {
			return nil, err
		}
		for _, next := range out.Of(node) {
			f.rises[node] = f.rises[node] || f.parents[node] == next
			f.falls[next] = f.falls[next] || f.parents[next] == node
		}
	}
	for _, node := range f.folded {
		sources, targets := f.handedUp(node)
		f.ends.sources[f.parents[node]] += sources
		f.ends.targets[f.parents[node]] += targets
	}
	return f, nil
}

// handedUp returns the nodes of a folded node's tree that reach its parent, and those that its parent reaches.
func (f *folding) handedUp(node int32) (sources, targets int64) {
	if f.rises[node] {
		sources = f.ends.sources[node]
	}
	if f.falls[node] {
		targets = f.ends.targets[node]
	}
	return sources, targets
}

// unfold adds to each score the paths that have an end in the node's tree, once the search has counted what lies beyond the roots.
func (f *folding) unfold(scores []float64) {
	ends := f.ends
	withinBranches := make([]int64, len(scores)) // by node: the pairs whose ends are under the same child
	for _, node := range slices.Backward(f.folded) {
		parent := f.parents[node]
		sources, targets := f.handedUp(node)
		withinBranches[parent] += sources * targets
		if f.rises[node] {
			ends.targetsBeyond[node] = ends.targetsBeyond[parent] + ends.targets[parent] - targets
		}
		if f.falls[node] {
			ends.sourcesBeyond[node] = ends.sourcesBeyond[parent] + ends.sources[parent] - sources
		}
	}
	for node := range scores {
		sources, targets := ends.sources[node]-1, ends.targets[node]-1
		pairs := sources*targets - withinBranches[node] + sources*ends.targetsBeyond[node] + ends.sourcesBeyond[node]*targets
		scores[node] += float64(pairs)
	}
}
