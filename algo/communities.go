package algo

import (
	"cmp"
	"context"
	"slices"

	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/analytics"
)

// LabelPropagationOptions are the settings of [LabelPropagation].
type LabelPropagationOptions struct {
	// Iterations is the most to run; by default 10. Labels can swap for ever, so there is always a limit.
	Iterations int
}

// LabelPropagation returns each node's community, as the number of the node whose label it took.
//
// It is LDBC Graphalytics' CDLP. Each node starts with its ID as its label. In an iteration all nodes at once take
// the label that weighs most among their neighbours, and the lowest ID in a tie. Direction is ignored. Each of
// several edges between two nodes is a vote, and a self-loop is two for the node's own label.
func LabelPropagation(ctx context.Context, view *View, options LabelPropagationOptions) ([]int, error) {
	if err := checkAmount("iterations", options.Iterations); err != nil {
		return nil, err
	}
	return numbers(ctx, view, view.weighted(Both), func(job *analytics.Job, voters *analytics.Arcs) ([]int32, error) {
		order, err := view.orderByID(job)
		if err != nil {
			return nil, err
		}
		return analytics.PropagateLabels(job, voters, analytics.Voting{Rounds: cmp.Or(options.Iterations, 10), Order: order})
	})
}

func (v *View) orderByID(job *analytics.Job) ([]int32, error) {
	if err := job.Hold(28 * int64(v.Len())); err != nil {
		return nil, err
	}
	order, ids := make([]int32, v.Len()), make([]graph.Value, v.Len())
	for i := range int32(v.Len()) {
		order[i], ids[i] = i, nodeOf(v.selection.graph, v.selection.handle(i)).ID()
	}
	slices.SortFunc(order, func(a, b int32) int { return funcs.Order(ids[a], ids[b]) })
	return order, nil
}

// CommunitiesOptions are the settings of [Communities].
type CommunitiesOptions struct {
	// Resolution gives more and smaller communities the higher it is; by default 1.
	Resolution float64
	// Iterations is how often the method runs, each time from the communities that it found before; by default 2.
	Iterations int
}

// Communities returns each node's community, by Leiden's method, which seeks a high modularity. Each community is
// connected, and they are numbered from 0 in the order of their first nodes.
//
// Direction is ignored. The weights of all edges between two nodes add up, and a self-loop is an edge inside its
// node's community.
func Communities(ctx context.Context, view *View, options CommunitiesOptions) ([]int, error) {
	if err := cmp.Or(checkAmount("resolution", options.Resolution), checkAmount("iterations", options.Iterations)); err != nil {
		return nil, err
	}
	return numbers(ctx, view, view.weighted(Both), func(job *analytics.Job, both *analytics.Arcs) ([]int32, error) {
		return analytics.Communities(job, both, cmp.Or(options.Resolution, 1), cmp.Or(options.Iterations, 2))
	})
}
