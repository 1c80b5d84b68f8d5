package transfer

import (
	"iter"
	"slices"
	"strings"

	"github.com/wendgraph/wend/graph"
)

// An element is a node or an edge as TinkerPop can hold it.
type element struct {
	id       graph.Value
	label    string
	from, to graph.Value // the IDs of an edge's ends; null for a node
	props    []property
}

type property struct {
	key   string
	value graph.Value
	meta  []property
}

func (e element) isEdge() bool { return !e.from.IsNull() }

// size estimates the bytes that adding the element takes in a request.
func (e element) size() int64 {
	const steps = 160
	return steps + int64(len(e.label)) + 2*e.id.Footprint().Bytes + e.from.Footprint().Bytes + e.to.Footprint().Bytes + sizeOf(e.props)
}

func sizeOf(props []property) (bytes int64) {
	const step = 24
	for _, p := range props {
		bytes += step + int64(len(p.key)) + p.value.Footprint().Bytes + sizeOf(p.meta)
	}
	return bytes
}

// A flattener turns a graph into elements, and tells what that leaves out.
type flattener struct {
	plain bool
	found func(finding, graph.Element)
}

// elements yields the nodes and then the edges, in the same order each time.
func (f flattener) elements(g *graph.Graph) iter.Seq[element] {
	return func(yield func(element) bool) {
		for node := range g.Nodes() {
			if !yield(f.node(node)) {
				return
			}
		}
		spareID := int64(0) // the pairs of a wide edge, but for the first, need IDs that no edge has
		for edge := range g.Edges() {
			spareID = max(spareID, edge.ID().Int())
		}
		for edge := range g.Edges() {
			for i, pair := range f.pairs(edge) {
				if i > 0 {
					spareID++
					pair.id = graph.Int64(spareID)
				}
				if !yield(pair) {
					return
				}
			}
		}
	}
}

func (f flattener) note(applies bool, what finding, in graph.Element) {
	if applies {
		f.found(what, in)
	}
}

func (f flattener) node(n graph.Node) element {
	f.note(len(slices.Collect(n.Labels())) > 1, lostLabels, n.Element)
	f.note(n.Alias() != "", lostAlias, n.Element)
	f.note(n.Type() != "", lostType, n.Element)
	return element{id: n.ID(), label: n.Label(), props: f.contents(n.Element)}
}

// pairs returns an edge for each source and target.
func (f flattener) pairs(e graph.Edge) (pairs []element) {
	f.note(e.Len() != 2, lostWidth, e.Element)
	props := f.contents(e.Element)
	for from := range e.Sources() {
		for to := range e.Targets() {
			pairs = append(pairs, element{id: e.ID(), label: e.Label(), from: from.ID(), to: to.ID(), props: props})
		}
	}
	return pairs
}

func (f flattener) contents(e graph.Element) []property {
	f.note(!e.Data().IsNull(), lostData, e)
	for range e.Layers() {
		f.found(lostLayers, e)
	}
	return f.props(e, e)
}

// props returns the props of owner, which is host or one of its props. Only those of a node can repeat a key,
// or have props of their own.
func (f flattener) props(owner, host graph.Element) (props []property) {
	isRich := owner.Kind() == graph.KindNode && !f.plain
	seen := map[string]bool{}
	for p := range owner.Props() {
		if p.Key().IsNull() || p.Data().IsNull() {
			f.found(lostNull, host)
			continue
		}
		flat := property{key: f.key(p.Key(), host)}
		if seen[flat.key] && !isRich {
			f.found(lostRepeat, host)
			continue
		}
		f.note(seen[flat.key], needsRepeats, host)
		f.note(p.Type() != "", lostType, host)
		seen[flat.key] = true
		flat.value = f.value(p.Data(), host)
		for range p.Pairs() {
			f.note(isRich, needsMeta, host)
			f.note(!isRich, lostMeta, host)
		}
		if isRich {
			flat.meta = f.props(p.Element, host)
		}
		props = append(props, flat)
	}
	return props
}

// key returns a key as a string that TinkerPop does not keep for itself.
func (f flattener) key(key graph.Value, host graph.Element) string {
	text := key.String()
	isReserved := text == "" || strings.HasPrefix(text, "~")
	f.note(isReserved || key.Kind() != graph.KindString, lostKey, host)
	if isReserved {
		return "_" + text
	}
	return text
}

func (f flattener) value(v graph.Value, host graph.Element) graph.Value {
	kind := v.Kind()
	f.note(kind == graph.KindUint64, lostSign, host)
	switch {
	case kind == graph.KindString || kind == graph.KindBool || kind.IsFloat():
	case kind.IsInt() && kind != graph.KindBigInt && (kind != graph.KindUint64 || v.BigInt().IsInt64()):
	case f.plain:
		f.found(lostValueType, host)
		return graph.String(v.String())
	case kind == graph.KindTime:
		f.found(needsTimes, host)
	case kind == graph.KindList || kind == graph.KindSet || kind == graph.KindMap:
		f.found(needsCollections, host)
	default:
		f.found(needsRareTypes, host)
	}
	return v
}
