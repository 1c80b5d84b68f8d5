// Package compact keeps flat copies of the adjacency that queries read most.
//
// A node's own list mixes all its edge types, in 12 bytes a link, wherever the allocator put it. [Lists] has only
// the ends of one hop, in 4 bytes each and in the order of the nodes. Building it reads the whole graph, so it is
// built only once queries have spent about that much on the hop. No series of queries therefore takes much more
// than twice as long as it would have with the best choice in hindsight.
//
// The copies belong to a version of the edges: they outlive commits that change only props and nodes, and go
// with the first that changes an edge.
package compact

import (
	"cmp"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/engine/walk"
	"github.com/wendgraph/wend/internal/storage/raw"
)

// Slack is how many entries follow the last end, so that a loop may copy so many from any list without looking at its length.
const Slack = 4

// Lists holds the ends of one hop for every node, in the order in which the hop gives them. It does not change.
type Lists struct {
	// Ends[Starts[n-First]:Starts[n-First+1]] are the ends from node n. Nodes outside Starts have none.
	First  graph.Handle
	Starts []uint32
	Ends   []graph.Handle
}

// Span returns where a node's ends lie in Ends.
func (l *Lists) Span(node graph.Handle) (start, end uint32) {
	i := uint(node - l.First)
	if i >= uint(len(l.Starts)-1) {
		return 0, 0
	}
	return l.Starts[i], l.Starts[i+1]
}

// Of returns the ends from a node.
func (l *Lists) Of(node graph.Handle) []graph.Handle {
	start, end := l.Span(node)
	return l.Ends[start:end:end]
}

func (l *Lists) bytes() int { return 4 * (len(l.Starts) + len(l.Ends)) }

// A cache has an entry for each hop that was taken on a version of the edges.
type cache struct {
	mutex   sync.Mutex
	entries []*entry // the one that a run has asked for last comes last
}

type entry struct {
	hop      walk.Hop
	spent    atomic.Int64 // links read without the lists
	building atomic.Bool
	lists    atomic.Pointer[Lists]
}

const (
	mostHops     = 256
	bytesPerEdge = 20 // that all the lists of a version may take together
)

func (c *cache) entryOf(hop walk.Hop) *entry {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	found := &entry{hop: hop}
	at := slices.IndexFunc(c.entries, func(e *entry) bool {
		return e.hop.Out == hop.Out && e.hop.In == hop.In && e.hop.ToEdges == hop.ToEdges && slices.Equal(e.hop.Types, hop.Types)
	})
	switch {
	case at >= 0:
		found = c.entries[at]
		c.entries = slices.Delete(c.entries, at, at+1)
	case len(c.entries) == mostHops:
		c.entries[0].drop()
		c.entries = slices.Delete(c.entries, 0, 1)
	}
	c.entries = append(c.entries, found)
	return found
}

// drop makes a hop earn its lists again.
func (e *entry) drop() {
	e.lists.Store(nil)
	e.spent.Store(0)
}

// keep stores an entry's lists, and drops older ones until all fit.
func (c *cache) keep(built *entry, lists *Lists, room int) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	room -= lists.bytes()
	for _, e := range slices.Backward(c.entries) {
		if other := e.lists.Load(); other != nil {
			room -= other.bytes()
			if room < 0 {
				e.drop()
			}
		}
	}
	built.lists.Store(lists)
}

// A Client finds the lists of one hop, for one stage. The zero Client is ready. It is not safe for concurrent use.
type Client struct {
	cache      *cache
	entry      *entry
	unreported int
}

// Lists returns the lists of a way on the graph of its scope, or nil if they are not built.
func (c *Client) Lists(g *graph.Graph) *Lists {
	if c.entry == nil || c.cache != cacheOf(g) {
		return nil
	}
	return c.entry.lists.Load()
}

// Spend notes that a resolved way has read some links without its lists. It returns the lists if they are there now.
func (c *Client) Spend(g *graph.Graph, way *walk.Way, links int) *Lists {
	const worthReporting = 512 // sharing the count costs more than reading a few links
	c.unreported += links
	if c.unreported < worthReporting {
		return nil
	}
	return c.report(g, way)
}

func (c *Client) report(g *graph.Graph, way *walk.Way) *Lists {
	links := c.unreported
	c.unreported = 0
	shared := cacheOf(g)
	if shared == nil {
		return nil
	}
	if shared != c.cache {
		c.cache, c.entry = shared, shared.entryOf(way.Hop)
	}
	e := c.entry
	price := (g.EdgeCount()*len(way.Directions()) + g.NodeCount()) / 2 // reading in order is about twice as fast
	if e.lists.Load() == nil && e.spent.Add(int64(links)) >= int64(price) && e.building.CompareAndSwap(false, true) {
		defer e.building.Store(false)
		c.entry = shared.entryOf(way.Hop) // the same one, unless it was pushed out
		shared.keep(c.entry, build(g, way), bytesPerEdge*g.EdgeCount())
	}
	return c.entry.lists.Load()
}

// cacheOf returns nil for a graph that can change.
func cacheOf(g *graph.Graph) *cache {
	memo := raw.Of(g).EdgesMemo()
	if memo == nil {
		return nil
	}
	if memo.Load() == nil {
		memo.CompareAndSwap(nil, new(cache))
	}
	return memo.Load().(*cache)
}

func build(g *graph.Graph, way *walk.Way) *Lists {
	var lists Lists
	const pageSize = 1024
	var ends []graph.Handle
	var nodes []graph.Handle
	var degrees []int64
	var last graph.Handle
	tables, count := raw.Of(g), 0
	starts := make([]uint32, tables.Bound(graph.KindNode)+1) // at first each node's degree, one place further on
	for from := graph.Handle(0); from < tables.Bound(graph.KindNode); from += pageSize {
		nodes = tables.AppendLive(nodes[:0], graph.KindNode, from, from+pageSize)
		degrees = way.Degrees(degrees, nodes)
		for i, degree := range degrees {
			if degree > 0 {
				last = nodes[i]
				lists.First = cmp.Or(lists.First, last)
				starts[last+1] = uint32(degree)
				count += int(degree)
			}
		}
	}
	lists.Starts = slices.Clone(starts[lists.First : last+2])
	lists.Ends = make([]graph.Handle, count+Slack)
	for i := range lists.Starts[1:] {
		if lists.Starts[i+1] > 0 {
			ends = way.AppendAllEnds(ends[:0], lists.First+graph.Handle(i))
			copy(lists.Ends[lists.Starts[i]:], ends)
		}
		lists.Starts[i+1] += lists.Starts[i]
	}
	return &lists
}
