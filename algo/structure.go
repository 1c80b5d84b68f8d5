package algo

import (
	"context"
	"fmt"
	"math"
	"strings"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/analytics"
	"github.com/wendgraph/wend/internal/base/slice"
)

// Components returns each node's component, where edges join nodes whichever way they lead. The components are
// numbered from 0 in the order of their first nodes. Weights, parallel edges and self-loops make no difference.
func Components(ctx context.Context, view *View) ([]int, error) {
	return numbers(ctx, view, plain(Out), analytics.Components)
}

// StrongComponents returns each node's strong component: the nodes that it reaches and that reach it. They are
// numbered from 0 in the order of their first nodes. Weights, parallel edges and self-loops make no difference.
func StrongComponents(ctx context.Context, view *View) ([]int, error) {
	if view.direction == Both {
		return Components(ctx, view)
	}
	job, lists, err := view.start(ctx, plain(Out), plain(In))
	if err != nil {
		return nil, err
	}
	components, err := analytics.StrongComponents(job, lists[0], lists[1])
	return widen(job, components, err)
}

// TopologicalOrder returns each node's position, from 0, in an order where every edge leads to a later node.
// If there is no such order, the error is a *[CycleError]. A self-loop is a cycle, and in the direction [Both] any
// edge is. Weights and parallel edges make no difference.
func TopologicalOrder(ctx context.Context, view *View) ([]int, error) {
	return numbers(ctx, view, plain(view.direction), func(job *analytics.Job, out *analytics.Arcs) ([]int32, error) {
		positions, cycle, err := analytics.TopologicalOrder(job, out)
		if cycle == nil {
			return positions, err
		}
		return nil, &CycleError{Cycle: slice.Map(cycle, func(number int32) graph.Node { return view.Node(int(number)) })}
	})
}

// A CycleError means that a view has no topological order.
type CycleError struct {
	// Cycle is nodes that each lead to the next, and the last to the first.
	Cycle []graph.Node
}

// Error shows the cycle, or the start of a long one.
func (e *CycleError) Error() string {
	const mostShown = 20
	steps := slice.Map(e.Cycle[:min(len(e.Cycle), mostShown)], graph.Node.String)
	if more := len(e.Cycle) - mostShown; more > 0 {
		steps = append(steps, fmt.Sprintf("(%d more)", more))
	}
	if len(steps) > 0 {
		steps = append(steps, steps[0])
	}
	return "there is no topological order, because of the cycle " + strings.Join(steps, " -> ")
}

// Distances returns the least cost of a path from the source to each node, or +Inf where there is none.
// Without weights that is the number of hops. Of parallel edges the cheapest counts, and self-loops make no difference.
func Distances(ctx context.Context, view *View, source graph.Node) ([]float64, error) {
	number, err := view.numberOf(source)
	if err != nil {
		return nil, err
	}
	job, lists, err := view.start(ctx, view.weighted(view.direction))
	if err != nil {
		return nil, err
	}
	return analytics.Distances(job, lists[0], number)
}

// numbers runs an algorithm that reads one kind of list and gives each node a number.
func numbers[T int32 | int64](ctx context.Context, view *View, kind listKind, run func(*analytics.Job, *analytics.Arcs) ([]T, error)) ([]int, error) {
	job, lists, err := view.start(ctx, kind)
	if err != nil {
		return nil, err
	}
	narrow, err := run(job, lists[0])
	return widen(job, narrow, err)
}

// widen passes on an algorithm's result as ints, or its error.
func widen[T int32 | int64](job *analytics.Job, narrow []T, err error) ([]int, error) {
	if err != nil {
		return nil, err
	}
	if err := job.Hold(8 * int64(len(narrow))); err != nil {
		return nil, err
	}
	return slice.Map(narrow, func(number T) int { return int(number) }), nil
}

// checkAmount refuses a setting that is negative, infinite or NaN.
func checkAmount[T int | float64](name string, amount T) error {
	if amount >= 0 && !math.IsInf(float64(amount), 1) {
		return nil
	}
	return fmt.Errorf("%w: %s must be a finite number that is not negative, not %v", graph.ErrInvalid, name, amount)
}
