package analytics

// CoreNumbers returns for each node the largest k such that it is in a subgraph whose degrees are all at least k.
// The arcs are those of a simple undirected graph.
//
// It peels: for each k in turn, a node that has only k neighbours left is taken away, which may bring others down
// to k. The degree of a node that is gone keeps falling, and so never equals k again, which saves a test for each arc.
// Finding the first nodes of each k takes linear time in all, as a node outlasts no more rounds than it has arcs.
func CoreNumbers(job *Job, simple *Arcs) ([]int32, error) {
	n := simple.Len()
	if err := job.Begin("coreNumber", n, 16*int64(n)); err != nil {
		return nil, err
	}
	cores := filled(n, none)
	degrees := make([]int32, n)
	for node := range degrees {
		degrees[node] = simple.Degree(int32(node))
	}
	left := everyNode(n)
	queue := make([]int32, n+1)
	for k := int32(0); ; k++ {
		queued, staying := 0, 0
		for _, node := range left {
			queue[queued] = node
			queued += oneIf(degrees[node] == k)
			left[staying] = node
			staying += oneIf(degrees[node] > k)
		}
		left = left[:staying]
		present := queued + staying
		for head := 0; head < queued; {
			const ahead = 32
			nodes := queue[head:min(head+ahead, queued)]
			head += len(nodes)
			simple.prefetch(nodes)
			for _, node := range nodes {
				if err := job.Tick(); err != nil {
					return nil, err
				}
				cores[node] = k
				if queued < present { // otherwise every node has its k, and the rest would be work for nothing
					queued += peel(simple.Of(node), degrees, k, queue[queued:])
				}
			}
		}
		if queued == present {
			return cores, nil
		}
	}
}

// peel lowers the degrees of some nodes, lists those that come down to k, and returns their number.
// On its own its loop keeps everything in registers.
//
//go:noinline
func peel(nodes, degrees []int32, k int32, fallen []int32) (count int) {
	for _, node := range nodes {
		degree := degrees[node] - 1
		degrees[node] = degree
		fallen[count] = node
		count += oneIf(degree == k)
	}
	return count
}
