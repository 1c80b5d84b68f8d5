package algo

import (
	"context"
	"iter"

	"github.com/wendgraph/wend/internal/analytics"
)

// An Adjacency lists the neighbours of each node of a view, by their numbers, for algorithms of your own.
// A neighbour is listed once for each edge. It never changes, and is safe for concurrent use.
type Adjacency struct{ arcs *analytics.Arcs }

// Successors returns the nodes that each node leads to, in the view's direction.
func (v *View) Successors(ctx context.Context) (Adjacency, error) {
	return v.adjacency(ctx, v.direction)
}

// Predecessors returns the nodes that lead to each node, in the view's direction.
func (v *View) Predecessors(ctx context.Context) (Adjacency, error) {
	return v.adjacency(ctx, v.direction.reversed())
}

func (v *View) adjacency(ctx context.Context, direction Direction) (Adjacency, error) {
	_, lists, err := v.start(ctx, v.weighted(direction))
	if err != nil {
		return Adjacency{}, err
	}
	return Adjacency{lists[0]}, nil
}

// Degree returns the number of a node's edges, or 0 if there is no such node.
func (a Adjacency) Degree(node int) int {
	if a.arcs == nil || node < 0 || node >= a.arcs.Len() {
		return 0
	}
	return int(a.arcs.Degree(int32(node)))
}

// Of yields the neighbour and the weight for each of a node's edges.
func (a Adjacency) Of(node int) iter.Seq2[int, float64] {
	return func(yield func(int, float64) bool) {
		if a.Degree(node) == 0 {
			return
		}
		weights := a.arcs.WeightsOf(int32(node))
		for i, neighbour := range a.arcs.Of(int32(node)) {
			weight := 1.0
			if weights != nil {
				weight = weights[i]
			}
			if !yield(int(neighbour), weight) {
				return
			}
		}
	}
}
