// Package algo runs algorithms over a whole graph: ranks, components, orders, distances and communities.
//
// An algorithm works on a [View], which is some nodes and edges of one version of a graph, so writers can go on
// meanwhile. The view numbers its nodes from 0, and an algorithm returns a slice with a value for each.
//
// Every algorithm gives the same result from run to run and on any number of cores. It stops when its context ends,
// and fails with an error that wraps wend.ErrLimit rather than pass the view's memory budget.
//
// A wide edge counts as one plain edge from each of its sources to each of its targets, and each of those has its
// whole weight. Each algorithm says what parallel edges and self-loops mean to it.
//
// Gremlin's call step runs the same algorithms, and any [Algorithm] of your own.
package algo
