package analytics

import "slices"

// A Voting is the settings of [PropagateLabels].
type Voting struct {
	Rounds int
	// Order has every node. Each starts with a label of its own, and the earlier of two labels wins a tie.
	Order []int32
	// Strengths, if there are any, are by node what its votes weigh. It then votes for its own label too.
	// Otherwise a vote weighs as much as its arc.
	Strengths []float64
}

// PropagateLabels returns for each node the one whose label it ends up with. In a round all nodes at once take the
// label with the most votes from their voters, or keep theirs if they get none. A round without a change is the last.
// A node whose voters have the labels x, x and y takes x, whatever those take in the same round.
func PropagateLabels(job *Job, voters *Arcs, settings Voting) ([]int32, error) {
	n := voters.Len()
	if err := job.Begin("labelPropagation", n*settings.Rounds, 8*int64(n)); err != nil {
		return nil, err
	}
	workers, err := job.holdForWorkers(tallyBytes * int64(n))
	if err != nil {
		return nil, err
	}
	tallies := perWorker(workers, func() *tally { return newTally(n) })
	labels, elected := make([]int32, n), make([]int32, n) // a label is a position in the order
	for position, node := range settings.Order {
		labels[node] = int32(position)
	}
	for range settings.Rounds {
		err := job.share(n, NodeBlock, workers, func(worker, from, to int) {
			for node := int32(from); node < int32(to); node++ {
				elected[node] = settings.elect(tallies(worker), voters, node, labels)
			}
		})
		if err != nil {
			return nil, err
		}
		if slices.Equal(labels, elected) {
			break
		}
		labels, elected = elected, labels
	}
	for node, label := range labels {
		labels[node] = settings.Order[label]
	}
	return labels, nil
}

func (v *Voting) elect(votes *tally, voters *Arcs, node int32, labels []int32) int32 {
	if v.Strengths == nil {
		votes.addArcs(voters, node, labels)
	} else {
		votes.add(labels[node], v.Strengths[node])
		for _, voter := range voters.Of(node) {
			votes.add(labels[voter], v.Strengths[voter])
		}
	}
	winner, most := labels[node], 0.0
	for _, label := range votes.groups {
		if sum := votes.sums[label]; sum > most || sum == most && label < winner {
			winner, most = label, sum
		}
	}
	votes.clear()
	return winner
}
