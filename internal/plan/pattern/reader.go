package pattern

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/engine/compact"
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/internal/engine/walk"
	"github.com/wendgraph/wend/internal/storage/raw"
	"github.com/wendgraph/wend/pipe"
)

// A reader lists the ends of a [Way], from compact lists once there are some and else from the graph's own.
type reader struct {
	Way
	run    *pipe.Run
	way    walk.Way
	client compact.Client
	lists  *compact.Lists
	buffer []graph.Handle

	// For a way with an EdgeTest: the edges that the hop follows, their ends in the same order, and the edges that pass.
	edges, nodes *reader
	crossable    *domain
}

// nodeCost is what finding a node's list costs, in links.
const nodeCost = 24

func (m *machine) newReader(way Way) *reader {
	r := &reader{Way: way, run: m.run, way: fast.NewWay(m.run, way.Hop)}
	m.onBegin(r.begin)
	if way.EdgeTest != nil {
		r.crossable = m.newDomain(graph.KindEdge, &level{tests: []*Test{way.EdgeTest}})
		way.EdgeTest = nil
		r.nodes = m.newReader(way)
		way.ToEdges = true
		r.edges = m.newReader(way)
	}
	return r
}

// followsLinks reports whether the ends are those of the links in a node's list, which can be read a part at a time.
func (r *reader) followsLinks() bool { return !r.FromEdge && r.EdgeTest == nil }

// begin readies the reader for the graph of a new run.
func (r *reader) begin() {
	r.way.Resolve()
	r.lists = r.client.Lists(r.run.Graph())
}

// spend notes links that were read from the graph's own lists.
func (r *reader) spend(links int) { r.lists = r.client.Spend(r.run.Graph(), &r.way, links) }

// size returns about how many links listing the ends from an element reads.
func (r *reader) size(from graph.Handle) int {
	switch {
	case r.FromEdge:
		return 2
	case r.lists != nil:
		return len(r.lists.Of(from))
	case r.EdgeTest != nil:
		return r.nodes.size(from)
	}
	r.spend(nodeCost / 2)
	return r.way.LinkCount(from)
}

// ends returns all the ends from an element. They are good until the next call, and must not be changed.
func (r *reader) ends(from graph.Handle) []graph.Handle {
	switch {
	case r.lists != nil:
		return r.lists.Of(from)
	case r.FromEdge:
		r.buffer = r.appendNodesOf(r.buffer[:0], from)
	case r.EdgeTest != nil:
		r.buffer = slice.Gather(r.buffer, r.nodes.ends(from), r.crossable.passing(r.edges.ends(from)))
	default:
		r.buffer = r.way.AppendAllEnds(r.buffer[:0], from)
		r.spend(nodeCost + r.way.LinkCount(from))
	}
	return r.buffer
}

func (r *reader) appendNodesOf(nodes []graph.Handle, edge graph.Handle) []graph.Handle {
	tables := raw.Of(r.run.Graph())
	if len(r.Types) > 0 && !r.way.Follows(raw.Link{Type: raw.TypeID(tables.Class(graph.KindEdge, edge))}) {
		return nodes
	}
	if !tables.AnyIsWide([]graph.Handle{edge}) {
		source, target := tables.Ends(edge)
		if r.Out {
			nodes = append(nodes, source)
		}
		if r.In {
			nodes = append(nodes, target)
		}
		return nodes
	}
	e := graph.Edge{Element: tables.Element(graph.KindEdge, edge)}
	if r.Out {
		for node := range e.Sources() {
			nodes = append(nodes, node.Handle())
		}
	}
	if r.In {
		for node := range e.Targets() {
			nodes = append(nodes, node.Handle())
		}
	}
	return nodes
}

// degrees returns the number of ends from each element, in the room of a buffer.
func (r *reader) degrees(buffer []int64, from []graph.Handle) []int64 {
	if r.lists == nil && r.followsLinks() {
		buffer = r.way.Degrees(buffer, from)
		r.spend(nodeCost * len(from))
		return buffer
	}
	buffer = slice.Zeros(buffer, len(from))
	if lists := r.lists; lists != nil {
		for i, node := range from {
			start, end := lists.Span(node)
			buffer[i] = int64(end - start)
		}
		return buffer
	}
	for i := 0; i < len(from) && !r.run.Stopped(); i++ {
		buffer[i] = int64(len(r.ends(from[i])))
	}
	return buffer
}
