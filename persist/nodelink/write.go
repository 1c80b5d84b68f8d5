package nodelink

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/persist/format"
	"github.com/wendgraph/wend/persist/internal/dump"
	"github.com/wendgraph/wend/persist/internal/jsontree"
	"github.com/wendgraph/wend/persist/internal/load"
)

// Write writes a graph as node-link JSON, with its edges under "links". It is a multigraph for NetworkX only if two
// edges have the same source and target. JSON gives numbers no width, so they come back as 64-bit ones.
func Write(ctx context.Context, g *graph.Graph, to io.Writer, options format.Options) error {
	multigraph := hasParallelEdges(g)
	w := writer{Dumper: dump.New(ctx, g, options, holds(multigraph)), out: bufio.NewWriter(to)}
	err := w.list(fmt.Sprintf("{\n  \"directed\": true,\n  \"multigraph\": %t,\n  \"graph\": {},\n  \"nodes\": [", multigraph), graph.KindNode)
	if err == nil {
		err = w.list("\n  ],\n  \"links\": [", graph.KindEdge)
	}
	_, _ = w.out.WriteString("\n  ]\n}\n") // the writer keeps an error for the next call
	return w.Finish(err, w.out)
}

func hasParallelEdges(g *graph.Graph) bool {
	lastSource := map[graph.Handle]graph.Node{} // for each target
	for n := range g.Nodes() {
		for e := range n.OutEdges() {
			for target := range e.Targets() {
				if lastSource[target.Handle()] == n {
					return true
				}
				lastSource[target.Handle()] = n
			}
		}
	}
	return false
}

func holds(multigraph bool) dump.Holds {
	reserved := map[graph.Kind][]string{
		graph.KindNode: {"id", "labelV", "~label", "_label"},
		graph.KindEdge: {"id", "labelE", "~label", "_label", "source", "target", "~fromLabels", "~toLabels"},
	}
	if multigraph {
		reserved[graph.KindEdge] = append(reserved[graph.KindEdge], "key")
	}
	return dump.Holds{
		Name: "node-link JSON", Labels: true, Value: jsontree.Hold, Label: dump.UTF8,
		ID: func(id graph.Value) graph.Value {
			if id.Kind().IsInt() {
				return id
			}
			return dump.Text(id)
		},
		Key: func(owner graph.Kind, key string) string {
			if slices.Contains(reserved[owner], key) {
				return key + "_"
			}
			return dump.UTF8(key)
		},
	}
}

type writer struct {
	*dump.Dumper
	out  *bufio.Writer
	line []byte
}

func (w *writer) list(opening string, kind graph.Kind) error {
	_, _ = w.out.WriteString(opening)
	separator := "\n    "
	return w.Each(kind, func(it *dump.Item) error {
		w.line = jsontree.AppendValue(append(w.line[:0], separator...), w.members(it))
		separator = ",\n    "
		_, err := w.out.Write(w.line)
		return err
	})
}

func (w *writer) members(it *dump.Item) graph.Value {
	var pairs []graph.Pair
	add := func(key string, v graph.Value) { pairs = append(pairs, graph.Pair{Key: graph.String(key), Value: v}) }
	add("id", it.ID)
	if len(it.Ends) > 0 {
		add("source", w.ID(it.Ends[0].Element))
		add("target", w.ID(it.Ends[1].Element))
	}
	labels := slice.Map(it.Labels, graph.String)
	if len(labels) == 1 {
		add(load.LabelKey(it.Element.Kind()), labels[0])
	} else if len(labels) > 1 {
		add(load.LabelKey(it.Element.Kind()), graph.List(labels...))
	}
	for _, group := range it.Groups {
		add(group.Key, group.Props[0].Value)
	}
	return graph.Map(pairs...)
}
