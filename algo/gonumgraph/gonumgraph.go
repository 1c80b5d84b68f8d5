// Package gonumgraph gives a view the graph interfaces of gonum, for the algorithms that package algo lacks.
// It is a package of its own so that other programs do not link gonum.
//
// A gonum node's ID is its number in the view, so view.Node(int(n.ID())) is the node that it stands for.
// gonum's graphs are simple: self-loops are left out, and parallel edges are one, with the least of their weights.
// The adapter keeps lists of its own for that, of 16 bytes for each edge and direction, outside the view's budget.
package gonumgraph

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	gonum "gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/iterator"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/wendgraph/wend/algo"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
)

// Directed is all of gonum's interfaces for reading a directed graph.
type Directed interface {
	gonum.Directed
	gonum.WeightedDirected
}

// Undirected is all of gonum's interfaces for reading an undirected graph.
type Undirected interface {
	gonum.Undirected
	gonum.WeightedUndirected
}

// NewDirected returns a view as a directed graph. In the direction [algo.Both] it has each edge both ways.
func NewDirected(ctx context.Context, view *algo.View) (Directed, error) {
	from, err := readLists(ctx, view.Len(), view.Successors)
	if err != nil {
		return nil, err
	}
	to, err := readLists(ctx, view.Len(), view.Predecessors)
	if err != nil {
		return nil, err
	}
	return directed{from, to}, nil
}

// NewUndirected returns a view, whose direction must be [algo.Both], as an undirected graph.
func NewUndirected(ctx context.Context, view *algo.View) (Undirected, error) {
	if view.Direction() != algo.Both {
		return nil, fmt.Errorf("%w: an undirected graph needs a view with the direction Both", graph.ErrInvalid)
	}
	both, err := readLists(ctx, view.Len(), view.Successors)
	if err != nil {
		return nil, err
	}
	return undirected{both}, nil
}

// lists has each node's distinct neighbours in ascending order, as gonum looks edges up by their ends.
type lists [][]neighbour

type neighbour struct {
	id     int64
	weight float64
}

func readLists(ctx context.Context, nodes int, read func(context.Context) (algo.Adjacency, error)) (lists, error) {
	adjacency, err := read(ctx)
	if err != nil {
		return nil, err
	}
	all := make(lists, nodes)
	for node := range all {
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		list := make([]neighbour, 0, adjacency.Degree(node))
		for other, weight := range adjacency.Of(node) {
			if other != node {
				list = append(list, neighbour{int64(other), weight})
			}
		}
		slices.SortFunc(list, func(a, b neighbour) int { return cmp.Or(cmp.Compare(a.id, b.id), cmp.Compare(a.weight, b.weight)) })
		all[node] = slices.CompactFunc(list, func(a, b neighbour) bool { return a.id == b.id })
	}
	return all, nil
}

func (l lists) of(id int64) []neighbour {
	if l.Node(id) == nil {
		return nil
	}
	return l[id]
}

func (l lists) Node(id int64) gonum.Node {
	if id < 0 || id >= int64(len(l)) {
		return nil
	}
	return simple.Node(id)
}

func (l lists) Nodes() gonum.Nodes {
	if len(l) == 0 {
		return gonum.Empty
	}
	return iterator.NewImplicitNodes(0, len(l), func(id int) gonum.Node { return simple.Node(id) })
}

func (l lists) From(id int64) gonum.Nodes {
	if len(l.of(id)) == 0 {
		return gonum.Empty
	}
	nodes := slice.Map(l[id], func(other neighbour) gonum.Node { return simple.Node(other.id) })
	return iterator.NewOrderedNodes(nodes)
}

// Weight follows gonum's custom: 0 from a node to itself, and +Inf where there is no edge.
func (l lists) Weight(from, to int64) (float64, bool) {
	if from == to {
		return 0, true
	}
	list := l.of(from)
	at, found := slices.BinarySearchFunc(list, to, func(n neighbour, id int64) int { return cmp.Compare(n.id, id) })
	if !found {
		return math.Inf(1), false
	}
	return list[at].weight, true
}

func (l lists) WeightedEdge(from, to int64) gonum.WeightedEdge {
	weight, found := l.Weight(from, to)
	if !found || from == to {
		return nil
	}
	return simple.WeightedEdge{F: simple.Node(from), T: simple.Node(to), W: weight}
}

func (l lists) Edge(from, to int64) gonum.Edge { return l.WeightedEdge(from, to) }

func (l lists) HasEdgeBetween(a, b int64) bool { return l.Edge(a, b) != nil || l.Edge(b, a) != nil }

type directed struct {
	lists
	to lists
}

func (d directed) To(id int64) gonum.Nodes { return d.to.From(id) }

func (d directed) HasEdgeFromTo(from, to int64) bool { return d.Edge(from, to) != nil }

type undirected struct{ lists }

func (u undirected) EdgeBetween(a, b int64) gonum.Edge { return u.Edge(a, b) }

func (u undirected) WeightedEdgeBetween(a, b int64) gonum.WeightedEdge { return u.WeightedEdge(a, b) }
