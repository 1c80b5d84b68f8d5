package analytics

import "github.com/wendgraph/wend/internal/base/slice"

// CoreNumbers returns for each node the largest k such that it is in a subgraph whose degrees are all at least k.
// The arcs are those of a simple undirected graph.
//
// It peels: for each k in turn, a node that has only k neighbours left is taken away, which may bring others down
// to k. The degree of a node that is gone keeps falling, and so never equals k again, which saves a test for each arc.
// Finding the first nodes of each k takes linear time in all, as a node outlasts no more rounds than it has arcs.
//
// In a triangle a, b, c with the tail c-d-e, the round for 1 takes e and then d, and the round for 2 the triangle.
func CoreNumbers(job *Job, simple *Arcs) ([]int32, error) {
	n := simple.Len()
	if err := job.Begin("coreNumber", n, 21*int64(n)); err != nil {
		return nil, err
	}
	cores := filled(n, none)
	degrees := counters{low: make([]uint8, n), high: make([]int32, n)}
	for node := range int32(n) {
		degrees.low[node], degrees.high[node] = uint8(simple.Degree(node)), simple.Degree(node)>>8
	}
	left := everyNode(n)
	queue := make([]int32, 2*n+1) // the nodes of one k, and the candidates among one node's neighbours
	for k := int32(0); ; k++ {
		queued, staying := 0, 0
		for _, node := range left {
			queue[queued] = node
			queued += slice.OneIf(degrees.of(node) == k)
			left[staying] = node
			staying += slice.OneIf(degrees.of(node) > k)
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
					queued += degrees.lower(simple.Of(node), k, queue[queued:])
				}
			}
		}
		if queued == present {
			return cores, nil
		}
	}
}

// counters keep the lowest byte of each count apart. Counting down seldom needs the rest, and so four times as many fit the cache.
type counters struct {
	low  []uint8
	high []int32
}

func (c *counters) of(node int32) int32 { return c.high[node]<<8 | int32(c.low[node]) }

// lower takes 1 from the counts of some distinct nodes, lists those that come down to k, and returns their number.
func (c *counters) lower(nodes []int32, k int32, fallen []int32) (count int) {
	low, candidates := c.low, 0
	for _, node := range nodes {
		if low[node] == 0 {
			c.high[node]--
		}
		low[node]--
		fallen[candidates] = node
		candidates += slice.OneIf(low[node] == uint8(k))
	}
	for _, node := range fallen[:candidates] {
		fallen[count] = node
		count += slice.OneIf(c.high[node] == k>>8)
	}
	return count
}
