// Package analytics holds the whole-graph algorithms, over flat arrays in which the nodes are numbered from 0.
// It knows nothing of how a graph is stored. Package algo and Gremlin's graph computer steps build its [Arcs].
//
// Every algorithm runs as a [Job], which gives it the cores, the context and the memory budget. None recurses, and
// none has a result that depends on the number of cores: work is cut into blocks whose size depends only on the
// input, and what the blocks share is either exact, as a sum of integers is, or is combined in the blocks' order.
package analytics
