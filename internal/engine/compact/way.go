package compact

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/engine/walk"
)

// A Way is a [walk.Way] that can use the flat lists of its hop, once it has helped to pay for them.
type Way struct {
	walk.Way
	scope   *walk.Scope
	client  Client
	fetched graph.Handle // keeps the compiler from dropping the loads of PrefetchFrom
}

// NewWay returns the way that a hop takes in a scope.
func NewWay(scope *walk.Scope, hop walk.Hop) Way {
	return Way{Way: walk.NewWay(scope, hop), scope: scope}
}

// Lists returns the way's lists, or nil if they are not built.
func (w *Way) Lists() *Lists { return w.client.Lists(w.scope.Graph) }

// Spend notes that some links were read without the lists. It returns the lists if they are there now.
func (w *Way) Spend(links int) *Lists { return w.client.Spend(w.scope.Graph, &w.Way, links) }

// Degrees is [walk.Way.Degrees]. A node knows how many links it has in all, so the lists serve only a hop with types.
func (w *Way) Degrees(buffer []int64, nodes []graph.Handle) []int64 {
	const linksPerNode = 4 // about what finding its degree costs
	if len(w.Types) == 0 {
		return w.Way.Degrees(buffer, nodes)
	}
	lists := w.Lists()
	if lists == nil {
		w.Spend(linksPerNode * len(nodes))
		return w.Way.Degrees(buffer, nodes)
	}
	degrees := buffer[:0]
	for _, node := range nodes {
		start, end := lists.Span(node)
		degrees = append(degrees, int64(end-start))
	}
	return degrees
}

// PrefetchFrom brings the first ends of some nodes into the cache, in a loop whose misses overlap.
func (w *Way) PrefetchFrom(lists *Lists, nodes []graph.Handle) {
	const fitInCache = 1 << 16
	if len(lists.Ends) < fitInCache {
		return
	}
	var sum graph.Handle
	for _, node := range nodes {
		start, _ := lists.Span(node)
		sum += lists.Ends[start]
	}
	w.fetched = sum
}
