package graph_test

import (
	"fmt"
	"iter"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/graph"
)

// A collection is something with an iterator, whose items are added and dropped by number.
type collection struct {
	add, drop func(i int)
	numbers   iter.Seq[int]
}

func numbered[T any](items iter.Seq[T], number func(T) graph.Value) iter.Seq[int] {
	return func(yield func(int) bool) {
		for item := range items {
			if !yield(int(number(item).Int())) {
				return
			}
		}
	}
}

func firsts[K, V any](pairs iter.Seq2[K, V]) iter.Seq[K] {
	return func(yield func(K) bool) { pairs(func(key K, _ V) bool { return yield(key) }) }
}

func itself(v graph.Value) graph.Value { return v }

// collections each get a graph whose one node, the anchor, has the ID -1.
func collections() map[string]func(*graph.Graph, graph.Node) collection {
	all := map[string]func(*graph.Graph, graph.Node) collection{
		"Indexes": func(g *graph.Graph, _ graph.Node) collection {
			return collection{
				func(i int) { must(0, g.CreateIndex(val(i))) }, func(i int) { must(0, g.DropIndex(val(i))) }, numbered(firsts(g.Indexes()), itself),
			}
		},
	}
	addNodeCollections(all)
	addEdgeCollections(all)
	addPropCollections(all)
	return all
}

func addNodeCollections(all map[string]func(*graph.Graph, graph.Node) collection) {
	ids := func(elements iter.Seq[graph.Element]) iter.Seq[int] { return numbered(elements, graph.Element.ID) }
	for name, numbers := range map[string]func(*graph.Graph) iter.Seq[int]{
		"Nodes":    func(g *graph.Graph) iter.Seq[int] { return numbered(g.Nodes(), graph.Node.ID) },
		"WithData": func(g *graph.Graph) iter.Seq[int] { return ids(g.WithData(graph.KindNode, val(1))) },
		"WithType": func(g *graph.Graph) iter.Seq[int] { return ids(g.WithType(graph.KindNode, "t")) },
		"WithProp": func(g *graph.Graph) iter.Seq[int] { return ids(g.WithProp(graph.KindNode, val("k"), val(1))) },
		"WithProp indexed": func(g *graph.Graph) iter.Seq[int] {
			must(0, g.CreateIndex(val("k")))
			return ids(g.WithProp(graph.KindNode, val("k"), val(1)))
		},
		"Label.Nodes": func(g *graph.Graph) iter.Seq[int] { return numbered(must(g.AddLabel(val("l"))).Nodes(), graph.Node.ID) },
		"Aliases": func(g *graph.Graph) iter.Seq[int] {
			return numbered(firsts(g.Aliases()), func(alias string) graph.Value { n, _ := g.Aliased(alias); return n.ID() })
		},
	} {
		all[name] = func(g *graph.Graph, anchor graph.Node) collection {
			must(0, anchor.Delete())
			add := func(i int) {
				spec := graph.NodeSpec{ID: val(i), Labels: []string{"l"}, Type: "t", Data: val(1), Props: []graph.Pair{pair("k", 1)}}
				must(0, must(g.AddNode(spec)).SetAlias(fmt.Sprint(i)))
			}
			return collection{add, func(i int) { must(0, nodeAt(g, i).Delete()) }, numbers(g)}
		}
	}
	for name, labels := range map[string]func(graph.Node) iter.Seq[graph.Label]{
		"Labels": func(n graph.Node) iter.Seq[graph.Label] { return n.Graph().Labels() }, "Node.Labels": graph.Node.Labels,
	} {
		all[name] = func(g *graph.Graph, anchor graph.Node) collection {
			return collection{
				func(i int) { must(0, must(g.AddLabel(val(i))).Attach(anchor)) },
				func(i int) { must(0, must(g.FindOrAddLabel(val(i))).Delete()) }, numbered(labels(anchor), graph.Label.Data),
			}
		}
	}
}

func addEdgeCollections(all map[string]func(*graph.Graph, graph.Node) collection) {
	for name, edges := range map[string]func(graph.Node) iter.Seq[graph.Edge]{
		"Edges":      func(n graph.Node) iter.Seq[graph.Edge] { return n.Graph().Edges() },
		"Node.Edges": graph.Node.Edges, "OutEdges": graph.Node.OutEdges, "InEdges": graph.Node.InEdges,
	} {
		all[name] = func(g *graph.Graph, anchor graph.Node) collection {
			return collection{
				func(i int) { must(g.AddEdge(graph.EdgeSpec{ID: val(i), Nodes: []graph.Node{anchor, anchor}})) },
				func(i int) { must(0, edgeAt(g, i).Delete()) }, numbered(edges(anchor), graph.Edge.ID),
			}
		}
	}
}

func addPropCollections(all map[string]func(*graph.Graph, graph.Node) collection) {
	keyed := func(owner graph.Element, numbers iter.Seq[int]) collection {
		return collection{func(i int) { must(0, owner.Put(val(i), val(i))) }, func(i int) { must(owner.Remove(val(i))) }, numbers}
	}
	all["Props"] = func(g *graph.Graph, anchor graph.Node) collection {
		return keyed(anchor.Element, numbered(g.Props(), graph.Prop.Key))
	}
	all["Element.Props"] = func(_ *graph.Graph, anchor graph.Node) collection {
		return keyed(anchor.Element, numbered(anchor.Props(), graph.Prop.Key))
	}
	all["Element.Pairs"] = func(_ *graph.Graph, anchor graph.Node) collection {
		return keyed(anchor.Element, numbered(firsts(anchor.Pairs()), itself))
	}
	all["meta-properties"] = func(_ *graph.Graph, anchor graph.Node) collection {
		prop := must(anchor.AddProp(graph.PropSpec{}))
		return keyed(prop.Element, numbered(prop.Props(), graph.Prop.Key))
	}
}

func TestWritingWhileIterating(t *testing.T) {
	for name, build := range collections() {
		for _, size := range []int{5, 1100} {
			t.Run(fmt.Sprint(name, size), func(t *testing.T) {
				g := graph.New()
				c := build(g, must(g.AddNode(graph.NodeSpec{ID: val(-1)})))
				var want, got []int
				for i := range size {
					c.add(i)
					want = append(want, i)
				}
				for i := range c.numbers {
					if got = append(got, i); i == 0 {
						c.drop(0)
						c.drop(2)
						c.drop(size - 1)
						c.add(size - 1)
						c.add(size)
					}
				}
				assert.Equal(t, slices.Delete(want[:size-1], 2, 3), got)
				assert.Equal(t, append(got[1:], size-1, size), slices.Collect(c.numbers), "a new loop starts afresh")
				require.NoError(t, g.Check())
			})
		}
	}
}

func TestSelectionsYieldWhatMatchedAndStillDoes(t *testing.T) {
	for _, indexed := range []bool{false, true} {
		g, n := withNodes(4)
		if indexed {
			require.NoError(t, g.CreateIndex(val("k")))
		}
		label := must(g.AddLabel(val("l")))
		set := func(node graph.Node, member bool) {
			require.NoError(t, node.Set("k", member))
			require.NoError(t, node.SetData(val(member)))
			require.NoError(t, map[bool]func(graph.Node) error{true: label.Attach, false: label.Detach}[member](node))
		}
		for _, ids := range []iter.Seq[int]{
			numbered(g.WithProp(graph.KindNode, val("k"), val(true)), graph.Element.ID),
			numbered(g.WithData(graph.KindNode, val(true)), graph.Element.ID), numbered(label.Nodes(), graph.Node.ID),
		} {
			for _, node := range n {
				set(node, true)
			}
			set(n[2], false)
			var got []int
			for id := range ids {
				got = append(got, id)
				set(n[1], false)
				set(n[2], true)
			}
			assert.Equal(t, []int{0, 3}, got)
		}
	}
}
