package analytics

import "github.com/wendgraph/wend/internal/base/slice"

// A tally sums weights by group, and is cleared in the time that it took to fill.
type tally struct {
	sums   []float64 // by group
	groups []int32   // those whose sum is above 0, in the order that they were met
}

// tallyBytes is what a tally needs for each group that there could be.
const tallyBytes = 12

func newTally(groups int) *tally {
	return &tally{sums: make([]float64, groups), groups: make([]int32, 0, groups+1)}
}

// add takes a weight that is not negative.
func (t *tally) add(group int32, weight float64) {
	count := len(t.groups)
	t.groups = append(t.groups, group)[:count+slice.OneIf(t.sums[group] == 0)&slice.OneIf(weight > 0)]
	t.sums[group] += weight
}

// addArcs adds the weight of each of a node's arcs to the group of its end.
func (t *tally) addArcs(arcs *Arcs, node int32, groupOf []int32) {
	sums, groups, count := t.sums, t.groups[:cap(t.groups)], len(t.groups)
	weights := arcs.WeightsOf(node)
	for i, next := range arcs.Of(node) {
		group, weight := groupOf[next], 1.0
		if weights != nil {
			weight = weights[i]
		}
		if weight == 0 {
			continue
		}
		groups[count] = group
		count += slice.OneIf(sums[group] == 0)
		sums[group] += weight
	}
	t.groups = groups[:count]
}

func (t *tally) clear() {
	for _, group := range t.groups {
		t.sums[group] = 0
	}
	t.groups = t.groups[:0]
}

// shareTallies is share with a tally of so many groups for each worker. work leaves it clear.
func (j *Job) shareTallies(n, block, groups int, work func(t *tally, from, to int)) error {
	bytes := tallyBytes * int64(groups)
	workers, err := j.holdForWorkers(bytes)
	if err != nil {
		return err
	}
	defer j.Release(int64(workers) * bytes)
	tallies := perWorker(workers, func() *tally { return newTally(groups) })
	return j.share(n, block, workers, func(worker, from, to int) { work(tallies(worker), from, to) })
}
