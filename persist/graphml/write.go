package graphml

import (
	"context"
	"encoding/xml"
	"io"
	"strconv"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/persist/format"
	"github.com/wendgraph/wend/persist/internal/dump"
	"github.com/wendgraph/wend/persist/internal/load"
	"github.com/wendgraph/wend/persist/internal/xmlgraph"
)

// Write writes a graph. A wide or inverted edge becomes a hyperedge. Where GraphML lacks the type of a value
// or an ID, an attribute in wend's own namespace gives it, which other tools pass over.
func Write(ctx context.Context, g *graph.Graph, to io.Writer, options format.Options) error {
	holds := xmlgraph.Holds("GraphML")
	holds.Wide = true
	w := writer{Writer: xmlgraph.NewWriter(dump.New(ctx, g, options, holds), to)}
	kinds := []graph.Kind{graph.KindNode, graph.KindEdge}
	for _, kind := range kinds {
		w.schema.Add(kind.String(), load.LabelKey(kind), graph.KindString)
	}
	for _, kind := range kinds {
		if err := w.Survey(kind, w.addKeys); err != nil {
			return err
		}
	}
	w.Raw(xml.Header, `<graphml xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:wend="`, xmlgraph.Namespace, "\">\n")
	for _, k := range w.schema.Keys {
		w.declare(k)
	}
	w.Raw("  <graph id=\"G\" edgedefault=\"directed\">\n")
	for _, kind := range kinds {
		if err := w.Each(kind, w.element); err != nil {
			return err
		}
	}
	w.Raw("  </graph>\n</graphml>\n")
	return w.Close()
}

type writer struct {
	*xmlgraph.Writer
	schema xmlgraph.Schema
}

func tagOf(it *dump.Item) string {
	if len(it.Ends) > 2 || it.Inverted {
		return "hyperedge"
	}
	return it.Element.Kind().String()
}

func (w *writer) addKeys(it *dump.Item) {
	xmlgraph.EachValue(it, func(name string, v graph.Value) { w.schema.Add(tagOf(it), name, v.Kind()) })
}

// idOf returns labelV and labelE for the first two keys, as TinkerPop expects, and then d0, d1 and so on.
func idOf(k *xmlgraph.Key) string {
	const labelKeys = 2
	if k.Number < labelKeys {
		return k.Name
	}
	return "d" + strconv.Itoa(k.Number-labelKeys)
}

func (w *writer) declare(k *xmlgraph.Key) {
	w.Raw("  <key")
	w.Attribute("id", idOf(k))
	w.Attribute("for", k.Owner)
	w.Attribute("attr.name", k.Name)
	w.Attribute("attr.type", k.TypeName())
	w.KindUnless(k.Kind, xmlgraph.KindNamed(k.TypeName()))
	w.Raw("/>\n")
}

func (w *writer) element(it *dump.Item) error {
	tag := tagOf(it)
	w.Raw("    <", tag)
	w.Identify(it)
	w.Raw(">")
	xmlgraph.EachValue(it, func(name string, v graph.Value) {
		k := w.schema.Key(tag, name)
		w.Raw(`<data key="`, idOf(k), `"`)
		w.KindUnless(v.Kind(), k.Kind)
		w.Raw(">")
		w.Escaped(v.String())
		w.Raw("</data>")
	})
	if tag == "hyperedge" {
		w.endpoints(it)
	}
	w.Raw("</", tag, ">\n")
	return w.Flush()
}

func (w *writer) endpoints(it *dump.Item) {
	for i, n := range it.Ends {
		side := "in"
		if (i == 0) != it.Inverted {
			side = "out"
		}
		w.Raw("<endpoint")
		w.Attribute("node", w.ID(n.Element).String())
		w.Attribute("type", side)
		w.Raw("/>")
	}
}
