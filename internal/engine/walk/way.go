// Package walk follows edges by bare handles, and knows nothing of gremlins or batches. Moves, searches and
// joins are all built on its [Way].
package walk

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/storage/raw"
)

// A Hop has the fields of a pipe.Hop, and converts from one.
type Hop struct {
	Out, In bool
	Types   []string
	ToEdges bool
}

// Reversed returns the hop from each node that this one leads to, back to the node where it began.
func (h Hop) Reversed() Hop { return Hop{Out: h.In, In: h.Out || !h.In, Types: h.Types} }

// EndKind returns the kind of element that the hop stops on.
func (h Hop) EndKind() graph.Kind {
	if h.ToEdges {
		return graph.KindEdge
	}
	return graph.KindNode
}

// A Scope is the graph that a run is on. Ways outlive runs, so they ask their scope for it each time.
type Scope struct {
	Graph   *graph.Graph
	Serial  uint64 // differs from one run to the next
	Share   *Share // if the run is a worker on a divided total
	offered bool
	Writes  bool // the graph may change during the run
}

// A Way is a hop on the graph of a scope. Call Resolve before each stretch of work. It is not safe for concurrent use.
type Way struct {
	Hop
	// NewestFirst makes a [Cursor] read each direction's links backwards.
	NewestFirst bool

	scope      *Scope
	dirs       []graph.Direction
	types      []raw.TypeID
	typeMask   uint64 // a bit for each of the first types that it follows
	resolvedIn uint64 // the serial of the run that types belongs to

	endsBuffer   []graph.Handle
	degreeBuffer []int64
}

const maskedTypes = 64

var bothDirections = []graph.Direction{graph.Out, graph.In}

// NewWay returns the way that a hop takes in a scope.
func NewWay(scope *Scope, hop Hop) Way {
	dirs := bothDirections
	if !hop.In {
		dirs = dirs[:1]
	} else if !hop.Out {
		dirs = dirs[1:]
	}
	return Way{Hop: hop, scope: scope, dirs: dirs}
}

// Reversed returns the way of the reversed hop.
func (w *Way) Reversed() Way { return NewWay(w.scope, w.Hop.Reversed()) }

// Directions returns the directions that the way reads, in order.
func (w *Way) Directions() []graph.Direction { return w.dirs }

func (w *Way) tables() *raw.Tables { return raw.Of(w.scope.Graph) }

// Resolve looks up the hop's edge types: once for a run, unless the run can add types.
func (w *Way) Resolve() {
	if w.resolvedIn != w.scope.Serial || w.scope.Writes {
		w.lookUpTypes()
	}
}

func (w *Way) lookUpTypes() {
	const untyped = raw.TypeID(0)
	w.resolvedIn, w.types = w.scope.Serial, w.types[:0]
	for _, name := range w.Types {
		if id, ok := w.tables().TypeID(name); ok && !slices.Contains(w.types, id) {
			w.types = append(w.types, id)
		}
		if name == graph.DefaultEdgeLabel && !slices.Contains(w.types, untyped) {
			w.types = append(w.types, untyped)
		}
	}
	w.typeMask = 0
	if len(w.Types) == 0 {
		w.typeMask = ^w.typeMask
	}
	for _, id := range w.types {
		w.typeMask |= 1 << id
	}
}

// HasWideEdges reports whether the way may meet one.
func (w *Way) HasWideEdges() bool {
	tables := w.tables()
	return tables.HasWideEdges() && (len(w.Types) == 0 || slices.ContainsFunc(w.types, tables.HasWideEdgesOf))
}

// HasWideEdges reports whether the hop may meet one in a graph.
func (h Hop) HasWideEdges(g *graph.Graph) bool {
	if !raw.Of(g).HasWideEdges() {
		return false
	}
	way := NewWay(&Scope{Graph: g}, h)
	way.lookUpTypes()
	return way.HasWideEdges()
}

// Follows reports whether the way takes a link.
func (w *Way) Follows(link raw.Link) bool {
	if link.Type < maskedTypes {
		return w.typeMask>>link.Type&1 != 0 && (!w.ToEdges || !link.Repeats())
	}
	return w.followsRare(link)
}

func (w *Way) followsRare(link raw.Link) bool {
	return (len(w.Types) == 0 || slices.Contains(w.types, link.Type)) && (!w.ToEdges || !link.Repeats())
}

// AppendEnds appends the node or edge that each link leads to, if the way follows it.
func (w *Way) AppendEnds(ends []graph.Handle, links []raw.Link) []graph.Handle {
	n := len(ends)
	ends = slices.Grow(ends, len(links))[:n+len(links)]
	room := ends[n:]
	switch {
	case !w.ToEdges && len(w.Types) == 0:
		for i := range room {
			room[i] = links[i].Node
		}
		return ends
	case !w.ToEdges && len(w.types) == 1:
		return ends[:n+nodesOfType(room, links, w.types[0])]
	case len(w.types) == 1:
		return ends[:n+edgesOfType(room, links, w.types[0])]
	}
	for _, link := range links {
		ends[n] = link.Node
		if w.ToEdges {
			ends[n] = link.Edge()
		}
		if w.Follows(link) {
			n++
		}
	}
	return ends[:n]
}

// nodesOfType and edgesOfType write every link's end and advance only past those of the type. That avoids a
// branch, which the processor would often guess wrong.
func nodesOfType(room []graph.Handle, links []raw.Link, id raw.TypeID) (n int) {
	for i := range links {
		room[n] = links[i].Node
		n += slice.OneIf(links[i].Type == id)
	}
	return n
}

func edgesOfType(room []graph.Handle, links []raw.Link, id raw.TypeID) (n int) {
	for i := range links {
		room[n] = links[i].Edge()
		n += slice.OneIf(links[i].Type == id) &^ slice.OneIf(links[i].Repeats())
	}
	return n
}

// AppendUnseenEnds is AppendEnds, but it may leave out ends that are in a set.
func (w *Way) AppendUnseenEnds(ends []graph.Handle, links []raw.Link, seen *Set) []graph.Handle {
	switch {
	case !w.ToEdges && len(w.Types) == 0:
		return seen.AppendUnseen(ends, links)
	case !w.ToEdges && len(w.types) == 1:
		return seen.appendUnseen(ends, links, w.types[0], false)
	}
	return w.AppendEnds(ends, links)
}

// AppendAllEnds appends every node or edge that the way leads to from a node.
func (w *Way) AppendAllEnds(ends []graph.Handle, node graph.Handle) []graph.Handle {
	for _, dir := range w.dirs {
		for links := range raw.Parts(w.tables().Adjacency(dir), node) {
			ends = w.AppendEnds(ends, links)
		}
	}
	return ends
}

// Joins reports whether the way leads from one node to another. It reads the links of whichever has fewer.
func (w *Way) Joins(from, to graph.Handle) bool {
	return slices.ContainsFunc(w.dirs, func(dir graph.Direction) bool { return w.joinsOneWay(from, dir, to) })
}

func (w *Way) joinsOneWay(from graph.Handle, dir graph.Direction, to graph.Handle) bool {
	adjacency := w.tables().Adjacency(dir)
	if back := w.tables().Adjacency(graph.Out + graph.In - dir); back.Degree(to) < adjacency.Degree(from) {
		adjacency, from, to = back, to, from
	}
	for links := range raw.Parts(adjacency, from) {
		for i := range links {
			if links[i].Node == to && w.Follows(links[i]) {
				return true
			}
		}
	}
	return false
}

// Prefetch is for a loop that is about to read the links of nodes[i]. Once in every few nodes it brings the
// links of the next few into the cache, if the graph is too large to be there already.
func (w *Way) Prefetch(nodes []graph.Handle, i int) {
	if i%prefetched == 0 && i+1 < len(nodes) {
		w.prefetch(nodes[i:])
	}
}

const prefetched = 64

func (w *Way) prefetch(nodes []graph.Handle) {
	const fitsInCache = 100_000 // edges
	if w.scope.Graph.EdgeCount() > fitsInCache {
		for _, dir := range w.dirs {
			w.tables().Adjacency(dir).Prefetch(nodes[:min(prefetched, len(nodes))])
		}
	}
}
