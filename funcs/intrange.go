package funcs

import (
	"math"
	"slices"

	"github.com/wendgraph/wend/graph"
)

// IntRange returns the signed integers that pass, if they are exactly those from lo to hi inclusive, so
// that a loop over a column of integers can do without Test. It reports false if there are none, if there
// is a gap, or if it cannot tell, as with a text predicate or a Go function.
func (p Predicate) IntRange() (lo, hi int64, ok bool) {
	if p.Err() != nil {
		return 0, 0, false
	}
	// The answer can change only next to an operand, so one test decides each stretch between two such edges.
	// For between(3, 7) the edges are the least integer, 3, 4, 7 and 8, of which 3 and 4 pass: the range is 3 to 6.
	const maxEdges = 256
	edges, ok := p.n.appendEdges(append(make([]int64, 0, 8), math.MinInt64))
	if !ok || len(edges) > maxEdges {
		return 0, 0, false
	}
	slices.Sort(edges)
	runs, inside := 0, false
	for _, edge := range edges {
		passes := p.Test(graph.Int64(edge))
		if passes && !inside {
			runs, lo, hi = runs+1, edge, math.MaxInt64
		} else if inside && !passes {
			hi = edge - 1
		}
		inside = passes
	}
	if runs != 1 {
		return 0, 0, false
	}
	return lo, hi, true
}

// appendEdges adds each integer that may get another answer than the one below it.
func (n *node) appendEdges(edges []int64) (_ []int64, ok bool) {
	if n.parts == nil && n.op > OpWithout && n.op != OpConst {
		return nil, false
	}
	for _, part := range n.parts {
		edges, ok = part.n.appendEdges(edges)
		if !ok {
			return nil, false
		}
	}
	for _, operand := range n.operands {
		switch f := operand.Float(); {
		case operand.Kind().IsInt():
			edges = append(edges, operand.Int(), operand.Int()+1) // wrapping gives the first edge again
		case !operand.Kind().IsNumber() || math.IsNaN(f):
		case math.Abs(f) < exactFloats:
			floor := int64(math.Floor(f))
			edges = append(edges, floor, floor+1)
		case math.Abs(f) < 1<<64:
			return nil, false
		}
	}
	return edges, true
}
