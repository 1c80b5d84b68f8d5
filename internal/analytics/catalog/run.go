package catalog

import (
	"context"
	"errors"
	"math"

	"github.com/wendgraph/wend/algo"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
)

func integers(numbers []int, err error) ([]graph.Value, error) {
	return slice.Map(numbers, func(n int) graph.Value { return graph.Int64(int64(n)) }), err
}

func floats(numbers []float64, err error) ([]graph.Value, error) {
	return slice.Map(numbers, graph.Float64), err
}

// counting adapts an algorithm that has no options and gives each node an integer.
func counting(run func(context.Context, *algo.View) ([]int, error)) builtIn {
	return func(ctx context.Context, view *algo.View, _ *Reader) ([]graph.Value, error) {
		return integers(run(ctx, view))
	}
}

func pageRank(ctx context.Context, view *algo.View, r *Reader) ([]graph.Value, error) {
	options := algo.PageRankOptions{Iterations: r.count("iterations"), Tolerance: r.positive("tolerance"), Sources: r.nodes("sources", view)}
	if r.has("damping") {
		options.Damping = new(r.number("damping"))
	}
	if r.Err != nil {
		return nil, r.Err
	}
	return floats(algo.PageRank(ctx, view, options))
}

func distances(ctx context.Context, view *algo.View, r *Reader) ([]graph.Value, error) {
	if !r.has("source") {
		return nil, errors.New("it needs the option source, which is the ID of a vertex")
	}
	source := r.node("source", r.Options["source"], view)
	if r.Err != nil {
		return nil, r.Err
	}
	costs, err := algo.Distances(ctx, view, source)
	inHops := !r.has("weight")
	return slice.Map(costs, func(cost float64) graph.Value {
		switch {
		case math.IsInf(cost, 1):
			return graph.Value{}
		case inHops:
			return graph.Int64(int64(cost))
		}
		return graph.Float64(cost)
	}), err
}

func clustering(ctx context.Context, view *algo.View, r *Reader) ([]graph.Value, error) {
	if r.has("direction") && view.Direction() != algo.Both {
		return floats(algo.DirectedClustering(ctx, view))
	}
	return floats(algo.Clustering(ctx, view))
}

func labelPropagation(ctx context.Context, view *algo.View, r *Reader) ([]graph.Value, error) {
	options := algo.LabelPropagationOptions{Iterations: r.count("iterations")}
	if r.Err != nil {
		return nil, r.Err
	}
	labels, err := algo.LabelPropagation(ctx, view, options)
	return slice.Map(labels, func(label int) graph.Value { return view.Node(label).ID() }), err
}

func communities(ctx context.Context, view *algo.View, r *Reader) ([]graph.Value, error) {
	options := algo.CommunitiesOptions{Resolution: r.positive("resolution"), Iterations: r.count("iterations")}
	if r.Err != nil {
		return nil, r.Err
	}
	return integers(algo.Communities(ctx, view, options))
}

func betweenness(ctx context.Context, view *algo.View, r *Reader) ([]graph.Value, error) {
	options := algo.BetweennessOptions{Samples: r.count("samples"), Seed: uint64(r.integer("seed"))}
	if r.Err != nil {
		return nil, r.Err
	}
	return floats(algo.Betweenness(ctx, view, options))
}
