package algo

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/analytics"
)

// PageRankOptions are the settings of [PageRank]. With none it runs until the ranks have converged.
type PageRankOptions struct {
	// Damping is the chance, from 0 to 1, that a walk follows an edge and does not jump. If nil, it is 0.85.
	Damping *float64
	// Iterations is how many to run or, if there is a Tolerance too, the most.
	Iterations int
	// Tolerance ends the run after an iteration that changes the ranks by less than this in all.
	// Without Iterations it is 1e-10 by default.
	Tolerance float64
	// Sources, if there are any, are the only nodes that a walk starts at and jumps to. The rank is then personalized.
	Sources []graph.Node
}

// PageRank returns for each node the chance that a random walk is there. The ranks add up to 1.
//
// A walk picks an edge in proportion to its weight. Each of several parallel edges counts, and so does a self-loop.
// From a node with no way out it always jumps.
func PageRank(ctx context.Context, view *View, options PageRankOptions) ([]float64, error) {
	settings, err := options.settings()
	if err != nil {
		return nil, err
	}
	job, lists, err := view.start(ctx, view.weighted(view.direction))
	if err != nil {
		return nil, err
	}
	if len(options.Sources) > 0 {
		settings.Jumps, err = view.shareAmong(job, options.Sources)
		if err != nil {
			return nil, err
		}
	}
	return analytics.PageRank(job, lists[0], settings)
}

func (o PageRankOptions) settings() (analytics.Ranking, error) {
	settings := analytics.Ranking{Damping: *cmp.Or(o.Damping, new(0.85)), Rounds: o.Iterations, Tolerance: o.Tolerance}
	if o.Iterations == 0 {
		settings.Rounds, settings.Tolerance = analytics.UntilStable, cmp.Or(o.Tolerance, 1e-10)
	}
	if !(settings.Damping >= 0 && settings.Damping <= 1) {
		return settings, fmt.Errorf("%w: damping must be from 0 to 1, not %v", graph.ErrInvalid, settings.Damping)
	}
	return settings, cmp.Or(checkAmount("iterations", o.Iterations), checkAmount("tolerance", o.Tolerance))
}

// shareAmong returns an equal share of 1 for each distinct source, and 0 for the other nodes.
func (v *View) shareAmong(job *analytics.Job, sources []graph.Node) ([]float64, error) {
	if err := job.Hold(8 * int64(v.Len())); err != nil {
		return nil, err
	}
	var numbers []int32
	for _, source := range sources {
		number, err := v.numberOf(source)
		if err != nil {
			return nil, err
		}
		numbers = append(numbers, number)
	}
	slices.Sort(numbers)
	numbers = slices.Compact(numbers)
	shares := make([]float64, v.Len())
	for _, number := range numbers {
		shares[number] = 1 / float64(len(numbers))
	}
	return shares, nil
}

// BetweennessOptions are the settings of [Betweenness]. With none it is exact.
type BetweennessOptions struct {
	// Samples, if it is above 0 and below the number of nodes, estimates the result from the paths that start
	// at so many nodes. The estimate is on the scale of the exact value.
	Samples int
	// Seed chooses the samples.
	Seed uint64
}

// Betweenness returns for each node how many shortest paths between other nodes pass through it, where the paths of
// one pair share a count of 1. It is not normalized. In the direction [Both] a pair counts once, and not once each way.
//
// Weights are costs, and must be above 0. Parallel edges make distinct paths, and self-loops make no difference.
// The exact value takes a search from every node, except for those of trees that hang off the graph.
func Betweenness(ctx context.Context, view *View, options BetweennessOptions) ([]float64, error) {
	if err := checkAmount("samples", options.Samples); err != nil {
		return nil, err
	}
	sampled := options.Samples > 0 && options.Samples < view.Len()
	kinds := []listKind{view.weighted(view.direction)}
	if !sampled {
		kinds = append(kinds, simpleUndirected)
	}
	job, lists, err := view.start(ctx, kinds...)
	if err != nil {
		return nil, err
	}
	if err := view.refuseFreeEdges(lists[0]); err != nil {
		return nil, err
	}
	var scores []float64
	if sampled {
		scores, err = analytics.SampledBetweenness(job, lists[0], options.Samples, options.Seed)
	} else {
		scores, err = analytics.Betweenness(job, lists[0], lists[1])
	}
	if view.direction == Both {
		for node := range scores {
			scores[node] /= 2
		}
	}
	return scores, err
}

func (v *View) refuseFreeEdges(arcs *analytics.Arcs) error {
	for node := range int32(arcs.Len()) {
		for i, weight := range arcs.WeightsOf(node) {
			if next := arcs.Of(node)[i]; weight == 0 && next != node {
				return fmt.Errorf("%w: betweenness needs weights above 0, and an edge between %s and %s has a %q of 0",
					graph.ErrInvalid, v.Node(int(node)), v.Node(int(next)), v.selection.weight)
			}
		}
	}
	return nil
}
