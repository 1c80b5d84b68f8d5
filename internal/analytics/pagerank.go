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

// UntilStable is a number of rounds that sets no limit.
const UntilStable = -1

// PageRank returns the rank of each node.
//
// It is the power iteration. In a round each node passes the damped part of its rank along its arcs, in proportion
// to their weights. All that is not passed on jumps, which keeps the total from drifting. A core adds up what arrives at one of
// the [bands] at a time, so no two cores write one number and each sum has a fixed order.
//
// With a damping of 0.85, a node of rank 0.4 that has two equal arcs passes 0.17 along each, and 0.06 jumps.
func PageRank(job *Job, out *Arcs, settings Ranking) ([]float64, error) {
	n := out.Len()
	if err := job.Begin("sorting the edges", 3*n, 40*int64(n)); err != nil {
		return nil, err
	}
	r, err := newRanker(job, out, settings)
	if err != nil {
		return nil, err
	}
	if err := job.Begin("pageRank", n*max(settings.Rounds, 0), 0); err != nil {
		return nil, err
	}
	whole, passedOn := r.start()
	sums := make([]rankSums, blocks(n, NodeBlock))
	for round := 0; round != settings.Rounds; round++ {
		if settings.Rounds == UntilStable && round == mostRankRounds {
			return nil, fmt.Errorf("the ranks have not converged in %d iterations: lower the damping, raise the tolerance, or set the iterations", round)
		}
		jumping := max(whole-passedOn, 0)
		err := job.share(n, r.bands.size(), job.cores, func(_, from, to int) {
			r.bands.addUp(from/r.bands.size(), r.passed, r.received[from:to])
			for block := from; block < to; block += NodeBlock {
				sums[block/NodeBlock] = r.update(block, min(block+NodeBlock, to), jumping)
			}
		})
		if err != nil {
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
	bands      *bands
	received   []float64 // by node: what its arcs bring it in this round
	ranks      []float64
	exits      []float64 // by node: the weight of its outgoing arcs
	passed     []float64 // by node: what it passes along an arc of weight 1 in this round
	passedNext []float64
}

type rankSums struct{ change, passedOn float64 }

func newRanker(job *Job, out *Arcs, settings Ranking) (*ranker, error) {
	sorted, err := newBands(job, out)
	if err != nil {
		return nil, err
	}
	n := out.Len()
	r := &ranker{
		Ranking: settings, bands: sorted, ranks: settings.Start,
		received: make([]float64, n), exits: make([]float64, n), passed: make([]float64, n), passedNext: make([]float64, n),
	}
	return r, job.Each(n, func(from, to int) {
		for node := from; node < to; node++ {
			if out.Weights == nil {
				r.exits[node] = float64(out.Degree(int32(node)))
			}
			for _, weight := range out.WeightsOf(int32(node)) {
				r.exits[node] += weight
			}
		}
	})
}

// start sets the first ranks, and returns their total and how much of that the first round passes on.
func (r *ranker) start() (whole, passedOn float64) {
	for _, rank := range r.ranks {
		whole += rank
	}
	if r.ranks == nil {
		whole = 1
		r.ranks = make([]float64, len(r.exits))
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
		rank := r.received[node] + r.landing(node, jumping)
		sums.change += math.Abs(rank - r.ranks[node])
		r.ranks[node] = rank
		sums.passedOn += r.passOn(node, r.passedNext)
	}
	return sums
}
