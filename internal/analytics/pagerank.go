package analytics

import (
	"fmt"
	"math"
)

// mostRankRounds ends a PageRank that does not converge, as one with a damping of 1 may not.
const mostRankRounds = 10_000

// A Ranking is the settings of [PageRank].
type Ranking struct {
	Damping   float64
	Rounds    int       // the most to run, or [UntilStable]
	Tolerance float64   // it ends after a round that changes the ranks by less than this in all
	Start     []float64 // by node, and used up; nil to share a rank of 1 as Jumps does
	Jumps     []float64 // by node: the chance that a jump lands on it; nil for equal chances
}

// UntilStable, as a number of rounds, sets no limit.
const UntilStable = -1

// PageRank returns the rank of each node, given the arcs that lead into it.
//
// It is the power iteration. In a round each node passes the damped part of its rank along its arcs, in proportion
// to their weights. All that is not passed on jumps, which keeps the total from drifting. A node pulls what it
// receives from its incoming arcs, so no two cores write one number and each sum has a fixed order.
func PageRank(job *Job, in *Arcs, settings Ranking) ([]float64, error) {
	n := in.Len()
	if err := job.Begin("pageRank", n*max(settings.Rounds, 0), 32*int64(n)); err != nil {
		return nil, err
	}
	r := ranker{Ranking: settings, in: in, ranks: settings.Start, passed: make([]float64, n), passedNext: make([]float64, n)}
	if err := r.weighExits(job); err != nil {
		return nil, err
	}
	whole, passedOn := r.start()
	sums := make([]rankSums, blocks(n, NodeBlock))
	for round := 0; round != settings.Rounds; round++ {
		if settings.Rounds == UntilStable && round == mostRankRounds {
			return nil, fmt.Errorf("the ranks have not converged in %d iterations: lower the damping, raise the tolerance, or set the iterations", round)
		}
		jumping := max(whole-passedOn, 0)
		if err := job.Each(n, func(from, to int) { sums[from/NodeBlock] = r.update(from, to, jumping) }); err != nil {
			return nil, err
		}
		r.passed, r.passedNext = r.passedNext, r.passed
		var total rankSums
		for _, block := range sums {
			total.change += block.change
			total.passedOn += block.passedOn
		}
		if total.change < settings.Tolerance {
			break
		}
		passedOn = total.passedOn
	}
	return r.ranks, nil
}

type ranker struct {
	Ranking
	in         *Arcs
	ranks      []float64
	exits      []float64 // by node: the weight of its outgoing arcs
	passed     []float64 // by node: what it passes along an arc of weight 1 in this round
	passedNext []float64
}

type rankSums struct{ change, passedOn float64 }

func (r *ranker) weighExits(job *Job) error {
	r.exits = make([]float64, r.in.Len())
	for node, span := range r.in.Spans {
		if node%NodeBlock == 0 && job.Err() != nil {
			return job.Err()
		}
		for arc := span.Start; arc < span.End; arc++ {
			r.exits[r.in.Ends[arc]] += r.in.weight(arc)
		}
	}
	return nil
}

// start sets the first ranks, and returns their total and how much of that the first round passes on.
func (r *ranker) start() (whole, passedOn float64) {
	for _, rank := range r.ranks {
		whole += rank
	}
	if r.ranks == nil {
		whole = 1
		r.ranks = make([]float64, r.in.Len())
		for node := range r.ranks {
			r.ranks[node] = r.landing(node, 1)
		}
	}
	for node := range r.ranks {
		passedOn += r.passOn(node, r.passed)
	}
	return whole, passedOn
}

// landing returns a node's share of the rank that jumps.
func (r *ranker) landing(node int, jumping float64) float64 {
	if r.Jumps == nil {
		return jumping / float64(len(r.ranks))
	}
	return jumping * r.Jumps[node]
}

// passOn records what a node passes along each arc, and returns what it passes in all.
func (r *ranker) passOn(node int, passed []float64) float64 {
	if r.exits[node] == 0 {
		return 0
	}
	damped := r.Damping * r.ranks[node]
	passed[node] = damped / r.exits[node]
	return damped
}

func (r *ranker) update(from, to int, jumping float64) (sums rankSums) {
	for node := from; node < to; node++ {
		rank := sumOver(r.passed, r.in.Of(int32(node)), r.in.WeightsOf(int32(node))) + r.landing(node, jumping)
		sums.change += math.Abs(rank - r.ranks[node])
		r.ranks[node] = rank
		sums.passedOn += r.passOn(node, r.passedNext)
	}
	return sums
}

// sumOver adds up the values of some nodes, each times its weight if there are weights.
func sumOver(values []float64, nodes []int32, weights []float64) (sum float64) {
	if weights == nil {
		for _, node := range nodes {
			sum += values[node]
		}
		return sum
	}
	for i, node := range nodes {
		sum += values[node] * weights[i]
	}
	return sum
}
