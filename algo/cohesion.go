package algo

import (
	"context"

	"github.com/wendgraph/wend/internal/analytics"
)

// Triangles returns the number of triangles that each node is a corner of. It reads the simple undirected graph:
// direction, weights and self-loops are ignored, and all the edges between two nodes are one.
func Triangles(ctx context.Context, view *View) ([]int, error) {
	return numbers(ctx, view, simpleUndirected, func(job *analytics.Job, simple *analytics.Arcs) ([]int64, error) {
		return analytics.Triangles(job, simple, nil)
	})
}

// Clustering returns for each node the share of the pairs of its neighbours that an edge joins, or 0 if it has fewer
// than two. It reads the simple undirected graph, as [Triangles] does.
func Clustering(ctx context.Context, view *View) ([]float64, error) {
	job, lists, err := view.start(ctx, simpleUndirected)
	if err != nil {
		return nil, err
	}
	return analytics.Clustering(job, lists[0], nil)
}

// DirectedClustering is [Clustering] as LDBC Graphalytics defines it for directed graphs. A node's neighbours are
// those on either side of it, and the share is of their ordered pairs, so edges both ways count twice as much as one.
// Weights and self-loops are ignored, and parallel edges are one.
func DirectedClustering(ctx context.Context, view *View) ([]float64, error) {
	job, lists, err := view.start(ctx, simpleUndirected, plain(view.direction))
	if err != nil {
		return nil, err
	}
	return analytics.Clustering(job, lists[0], lists[1])
}

// CoreNumber returns for each node the largest k such that it is in a subgraph where every node has at least k
// neighbours. It reads the simple undirected graph, as [Triangles] does.
func CoreNumber(ctx context.Context, view *View) ([]int, error) {
	return numbers(ctx, view, simpleUndirected, analytics.CoreNumbers)
}
