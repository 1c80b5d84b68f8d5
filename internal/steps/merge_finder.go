package steps

import (
	"slices"

	"github.com/wendgraph/wend/funcs"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/engine/fast"
	"github.com/wendgraph/wend/internal/storage/raw"
	"github.com/wendgraph/wend/pipe"
)

// A merge looks for its matches in two phases. It lists candidates from the narrowest start that it has, and then
// tests each part of the description on them. For mergeE([(OUT): 1, (IN): 2, since: 2020]), the candidates are the edges
// between 1 and 2, read at whichever has fewer, and those with another value of since are dropped.

// A description is what a map says of a node or an edge that is to be found or made. Null leaves a part open.
type description struct {
	kind      graph.Kind
	id, label graph.Value
	ends      [2]graph.Value // a node or an ID, by the direction in which the edge is met from there
	props     []graph.Pair
}

func idOf(v graph.Value) graph.Value {
	if v.Kind().IsElement() {
		return v.Element().ID()
	}
	return v
}

// sameValue is Gremlin's equality, where an element stands for its ID and a cardinality makes no difference.
func sameValue(a, b graph.Value) bool {
	_, a = ownCardinality(idOf(a))
	_, b = ownCardinality(idOf(b))
	return funcs.Equal(a, b) || a.Equal(b)
}

// A finder finds the elements that match descriptions.
type finder struct {
	run       *pipe.Run
	scan      pipe.Scan
	sought    []graph.Value // the values of the scan's hints
	handles   []graph.Handle
	positions []int32
}

// appendMatches appends the elements that match, starting from as few as an ID, an end, an index or a label leaves.
func (f *finder) appendMatches(matches []graph.Value, p description) []graph.Value {
	var ends [2]graph.Node
	for dir, end := range p.ends {
		if !end.IsNull() {
			var found bool
			ends[dir], found = findNode(f.run, end)
			if !found {
				return matches
			}
		}
	}
	tables := raw.Of(f.run.Graph())
	f.handles = f.candidates(f.handles[:0], p, ends)
	for _, prop := range p.props {
		f.keepWith(p.kind, prop)
	}
	for _, h := range f.handles {
		if e := tables.Element(p.kind, h); hasLabel(e, p.label) && joins(graph.Edge{Element: e}, ends) {
			matches = append(matches, e.Value())
		}
	}
	return matches
}

// candidates lists the edges at a known end, and otherwise leaves the choice of a start to a scan.
func (f *finder) candidates(found []graph.Handle, p description, ends [2]graph.Node) []graph.Handle {
	tables := raw.Of(f.run.Graph())
	if p.id.IsNull() && ends != [2]graph.Node{} {
		return appendEdgesBetween(found, tables, ends[graph.Out].Handle(), ends[graph.In].Handle())
	}
	f.scan = pipe.Scan{Kind: p.kind, IDs: f.scan.IDs[:0], Labels: f.scan.Labels[:0], Props: f.scan.Props[:0]}
	if !p.id.IsNull() {
		f.scan.IDs = append(f.scan.IDs, p.id)
	}
	if !p.label.IsNull() {
		f.scan.Labels = append(f.scan.Labels, p.label.Text())
	}
	f.sought = f.sought[:0]
	for i, prop := range p.props {
		_, value := ownCardinality(prop.Value)
		f.sought = append(f.sought, value)
		f.scan.Props = append(f.scan.Props, pipe.PropHint{Key: prop.Key, Values: f.sought[i : i+1]})
	}
	if listed, ok := fast.Engine.LookUp(f.run, &f.scan, found); ok {
		return listed
	}
	return tables.AppendLive(found, p.kind, 1, tables.Bound(p.kind))
}

// appendEdgesBetween reads the links of whichever end has fewer. One of the two may be 0, for any node.
func appendEdgesBetween(edges []graph.Handle, tables *raw.Tables, near, far graph.Handle) []graph.Handle {
	adjacency, back := tables.Adjacency(graph.Out), tables.Adjacency(graph.In)
	if near == 0 || far != 0 && back.Degree(far) < adjacency.Degree(near) {
		adjacency, near, far = back, far, near
	}
	for links := range raw.Parts(adjacency, near) {
		for _, link := range links {
			if far == 0 || link.Node == far {
				edges = append(edges, link.Edge())
			}
		}
	}
	return slices.Compact(edges) // a wide edge has several links
}

// keepWith drops the candidates that lack a prop.
func (f *finder) keepWith(kind graph.Kind, prop graph.Pair) {
	column := raw.Of(f.run.Graph()).Column(kind, new(raw.NewKey(prop.Key)))
	_, value := ownCardinality(prop.Value)
	equal := func(v graph.Value) bool { return funcs.Equal(v, value) }
	f.positions = f.positions[:0]
	switch {
	case !column.Used():
	case value.Kind() == graph.KindString:
		f.positions = column.SelectText(f.positions, f.handles, value.Text())
	case value.Kind().IsInt():
		f.positions = column.SelectInts(f.positions, f.handles, value.Int(), value.Int(), equal)
	default:
		f.positions = column.Select(f.positions, f.handles, equal)
	}
	f.handles = slice.Keep(f.handles, f.positions)
}

// hasLabel reports whether one of an element's labels is this one. Null is any.
func hasLabel(e graph.Element, label graph.Value) bool {
	first, _ := funcs.Label(e.Value())
	return label.IsNull() || first.Equal(label) || graph.Node{Element: e}.HasLabel(label.Text())
}

// joins reports whether an edge leads from the first of two nodes to the second. The zero Node is any.
func joins(edge graph.Edge, ends [2]graph.Node) bool {
	from, to := ends[graph.Out], ends[graph.In]
	return (from == graph.Node{} || edge.Leaves(from)) && (to == graph.Node{} || edge.Enters(to))
}
