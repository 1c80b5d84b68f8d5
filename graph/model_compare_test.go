package graph_test

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/graph"
)

var rank = graph.NewLayer[int]("rank")

func refOf(e graph.Element) ref { return ref{e.Kind(), e.ID().Any()} }

func refs[T interface{ Value() graph.Value }](elements iter.Seq[T]) (all []ref) {
	for e := range elements {
		all = append(all, refOf(e.Value().Element()))
	}
	return all
}

func val(x any) graph.Value { return must(graph.ValueOf(x)) }

func must[T any](result T, err error) T {
	if err != nil {
		panic(err)
	}
	return result
}

func find(g *graph.Graph, r ref) graph.Element {
	if r.kind == graph.KindNode {
		n, _ := g.Node(val(r.id))
		return n.Element
	}
	e, _ := g.Edge(val(r.id))
	return e.Element
}

// A comparison fails a test where a graph differs from a model. It calls testify only then, as it runs very often.
type comparison struct {
	t *testing.T
	g *graph.Graph
	m *model
}

func (c comparison) holds(ok bool, what string, of, want, got any) {
	if !ok {
		require.Failf(c.t, "graph and model differ", "%s of %v:\nwant %v\ngot  %v", what, of, want, got)
	}
}

func same[T comparable](c comparison, what string, of any, want, got T) {
	c.holds(want == got, what, of, want, got)
}

func sameList[T comparable](c comparison, what string, of any, want, got []T) {
	c.holds(slices.Equal(want, got), what, of, want, got)
}

func (c comparison) sameValue(what string, of any, want, got graph.Value) {
	if !want.Equal(got) {
		c.holds(false, what, of, want, got)
	}
}

func compare(t *testing.T, g *graph.Graph, m *model) {
	t.Helper()
	require.NoError(t, g.Check())
	c := comparison{t, g, m}
	nodes, edges := refs(g.Nodes()), refs(g.Edges())
	same(c, "counts", "graph", [3]int{len(nodes), len(edges), len(m.labels)}, [3]int{g.NodeCount(), g.EdgeCount(), g.LabelCount()})
	same(c, "size", "graph", len(m.owners), len(nodes)+len(edges))
	props := 0
	for _, r := range slices.Concat(nodes, edges) {
		require.NotNil(t, m.owners[r], r)
		c.owner(r)
		props += len(m.owners[r].props)
	}
	same(c, "props", "graph", [2]int{props, props}, [2]int{g.PropCount(), len(slices.Collect(g.Props()))})
	c.labels(nodes)
	c.lookups(graph.KindNode, nodes)
	c.lookups(graph.KindEdge, edges)
	c.indexes()
}

func (c comparison) facets(e graph.Element, want modelFacets) {
	c.sameValue("data", e, want.data, e.Data())
	same(c, "type", e, want.class, e.Type())
	layer, _, _ := rank.Get(e)
	same(c, "layer", e, want.layer, layer)
}

func (c comparison) owner(r ref) {
	e, o := find(c.g, r), c.m.owners[r]
	atSlot, _ := c.g.AtSlot(o.slot)
	same(c, "slot", r, e, atSlot)
	c.facets(e, o.modelFacets)
	c.props(e, o)
	if r.kind == graph.KindEdge {
		edge, side := graph.Edge{Element: e}, sides(o.nodes, o.inverted)
		sameList(c, "nodes", r, o.nodes, refs(edge.Nodes()))
		sameList(c, "sources", r, side[graph.Out], refs(edge.Sources()))
		sameList(c, "targets", r, side[graph.In], refs(edge.Targets()))
		same(c, "ends", r, [2]ref{side[graph.Out][0], side[graph.In][0]}, [2]ref{refOf(edge.From().Element), refOf(edge.To().Element)})
		return
	}
	node := graph.Node{Element: e}
	sameList(c, "outgoing edges", r, o.edges[graph.Out], refs(node.OutEdges()))
	sameList(c, "incoming edges", r, o.edges[graph.In], refs(node.InEdges()))
	incomingOnly := slices.DeleteFunc(slices.Clone(o.edges[graph.In]), func(edge ref) bool {
		return slices.Contains(sides(c.m.owners[edge].nodes, c.m.owners[edge].inverted)[graph.Out], r)
	})
	sameList(c, "edges", r, slices.Concat(o.edges[graph.Out], incomingOnly), refs(node.Edges()))
	sameList(c, "labels", r, o.labels, labelNames(node.Labels()))
	same(c, "alias", r, o.alias, node.Alias())
	if holder, _ := c.g.Aliased(o.alias); o.alias != "" {
		same(c, "holder", o.alias, node, holder)
	}
}

func labelNames(labels iter.Seq[graph.Label]) (names []string) {
	for label := range labels {
		names = append(names, label.Data().Text())
	}
	return names
}

func (c comparison) props(e graph.Element, o *modelOwner) {
	props, pairs := slices.Collect(e.Props()), collectPairs(e.Pairs())
	same(c, "prop count", e, [2]int{len(o.props), len(o.props)}, [2]int{len(props), len(pairs)})
	for i, want := range o.props {
		got := props[i]
		c.sameValue("prop", e, graph.List(want.key, want.value, want.key, want.value), graph.List(got.Key(), got.Data(), pairs[i].Key, pairs[i].Value))
		c.sameValue("ID", e, graph.Bool(true), graph.Bool(want.id.IsNull() || want.id.Equal(got.ID())))
		c.holds(slices.EqualFunc(want.meta, collectPairs(got.Pairs()), samePair), "meta-properties", got, want.meta, "others")
		same(c, "type", got, want.class, got.Type())
		same(c, "owner", got, e, got.Owner())
		if i%16 == 0 {
			first, _ := e.Lookup(want.key)
			c.sameValue("first value", got, o.props[o.find(want.key)].value, first)
		}
	}
}

func samePair(a, b graph.Pair) bool { return a.Key.Equal(b.Key) && a.Value.Equal(b.Value) }

func collectPairs(all iter.Seq2[graph.Value, graph.Value]) (pairs []graph.Pair) {
	for key, value := range all {
		pairs = append(pairs, graph.Pair{Key: key, Value: value})
	}
	return pairs
}

func (c comparison) pick(from []ref, keep func(*modelOwner) bool) []ref {
	return slices.DeleteFunc(slices.Clone(from), func(r ref) bool { return !keep(c.m.owners[r]) })
}

func (c comparison) labels(nodes []ref) {
	same(c, "labels", "graph", len(c.m.labels), len(labelNames(c.g.Labels())))
	for name, want := range c.m.labels {
		label, _ := c.g.Label(graph.String(name))
		c.facets(label.Element, *want)
		members := c.pick(nodes, func(o *modelOwner) bool { return slices.Contains(o.labels, name) })
		sameList(c, "members", name, members, refs(label.Nodes()))
		same(c, "size", name, len(members), label.Len())
	}
	var aliased []ref
	for _, node := range c.g.Aliases() {
		aliased = append(aliased, refOf(node.Element))
	}
	sameList(c, "aliases", "graph", c.pick(nodes, func(o *modelOwner) bool { return o.alias != "" }), aliased)
}

func (c comparison) lookups(kind graph.Kind, all []ref) {
	for _, v := range someValues[:6] {
		sameList(c, "holders", v, c.pick(all, func(o *modelOwner) bool { return o.data.Equal(v) }), refs(c.g.WithData(kind, v)))
		for _, key := range someKeys[:4] {
			want := c.pick(all, func(o *modelOwner) bool {
				return slices.ContainsFunc(o.props, func(p modelProp) bool { return p.key.Equal(key) && p.value.Equal(v) })
			})
			sameList(c, "owners", graph.Entry(key, v), want, refs(c.g.WithProp(kind, key, v)))
		}
	}
	for _, class := range someTypes {
		sameList(c, "type", class, c.pick(all, func(o *modelOwner) bool { return o.class == class }), refs(c.g.WithType(kind, class)))
	}
	var keys []graph.Value
	for _, r := range all {
		for _, prop := range c.m.owners[r].props {
			keys = append(keys, prop.key)
		}
	}
	c.sameValue("keys", kind, graph.Set(slices.DeleteFunc(keys, graph.Value.IsNull)...), graph.Set(slices.Collect(c.g.Keys(kind))...))
}

func (c comparison) indexes() {
	var want, got []string
	for _, key := range c.m.indexes {
		size := 0
		for _, o := range c.m.owners {
			for _, prop := range o.props {
				if prop.key.Equal(key) {
					size++
				}
			}
		}
		want = append(want, fmt.Sprint(key, size))
	}
	for key, size := range c.g.Indexes() {
		got = append(got, fmt.Sprint(key, size))
	}
	sameList(c, "indexes", "graph", want, got)
}

func (m *model) sorted(kind graph.Kind) (all []ref) {
	for r := range m.owners {
		if r.kind == kind {
			all = append(all, r)
		}
	}
	slices.SortFunc(all, func(a, b ref) int { return cmp.Compare(m.owners[a].slot, m.owners[b].slot) })
	return all
}
