package wend

import (
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/pipe"
)

// BreadthFirst moves from each node to every node that can be reached from it, itself included, nearest first
// and each once. It goes only as far as its results are read.
//
// Its arguments are, in this order and all optional: a test that results must pass (a Traversal, a predicate
// or a function as Filter takes), a direction ([gremlin.Out] by default, or a [graph.Direction]), and the labels of the edges to follow.
// Times(n) after it goes at most n edges away, and Until(test) goes past no node that passes the test.
func (t Traversal) BreadthFirst(args ...any) Traversal { return t.Step("breadthFirst", args...) }

// DepthFirst is BreadthFirst in pre-order: it follows each edge to the end before it takes the next.
// Times counts the edges of the route taken, which need not be the shortest.
func (t Traversal) DepthFirst(args ...any) Traversal { return t.Step("depthFirst", args...) }

// CheapestPath moves from each node to one path, of nodes and edges: the cheapest to any node that passes the
// target test. It drops a node that has none. along is a direction and edge labels, as for BreadthFirst.
//
// An edge costs 1, or what By makes of it: a prop, a child traversal or a function. An edge that
// has no such value is not followed, and a negative cost is an error.
func (t Traversal) CheapestPath(target any, along ...any) Traversal {
	return t.Step("cheapestPath", list(along, target)...)
}

// Pipe adds a pipe that neither writes nor reads paths. For one that does, or to have it in query text,
// see [gremlin.Compiler.DefineStep].
func (t Traversal) Pipe(p pipe.Pipe) Traversal { return t.Step("pipe", gremlin.FuncArg(p)) }
