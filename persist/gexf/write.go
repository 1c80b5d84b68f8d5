package gexf

import (
	"context"
	"encoding/xml"
	"io"
	"strconv"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/persist/format"
	"github.com/wendgraph/wend/persist/internal/dump"
	"github.com/wendgraph/wend/persist/internal/xmlgraph"
)

// Write writes a graph as GEXF 1.2, which both Gephi and NetworkX read. Where GEXF lacks the type of a value or an
// ID, an attribute in wend's own namespace gives it, which other tools pass over.
func Write(ctx context.Context, g *graph.Graph, to io.Writer, options format.Options) error {
	w := writer{Writer: xmlgraph.NewWriter(dump.New(ctx, g, options, xmlgraph.Holds("GEXF")), to)}
	w.Raw(xml.Header, `<gexf xmlns="http://www.gexf.net/1.2draft" xmlns:wend="`, xmlgraph.Namespace, "\" version=\"1.2\">\n")
	w.Raw("  <graph defaultedgetype=\"directed\" mode=\"static\">\n")
	kinds := []graph.Kind{graph.KindNode, graph.KindEdge}
	for _, kind := range kinds {
		if err := w.declareAll(kind); err != nil {
			return err
		}
	}
	for _, kind := range kinds {
		w.Raw("    <", kind.String(), "s>\n")
		if err := w.Each(kind, w.element); err != nil {
			return err
		}
		w.Raw("    </", kind.String(), "s>\n")
	}
	w.Raw("  </graph>\n</gexf>\n")
	return w.Close()
}

type writer struct {
	*xmlgraph.Writer
	schema xmlgraph.Schema
}

// isBuiltIn reports whether GEXF has a place of its own for a prop, where Gephi looks for it.
func isBuiltIn(it *dump.Item, key string, v graph.Value) bool {
	return key == "label" && v.Kind() == graph.KindString || key == "weight" && len(it.Ends) > 0 && v.Kind().IsNumber()
}

func (w *writer) declareAll(kind graph.Kind) error {
	first := len(w.schema.Keys)
	err := w.Survey(kind, func(it *dump.Item) {
		xmlgraph.EachValue(it, func(key string, v graph.Value) {
			if !isBuiltIn(it, key, v) {
				w.schema.Add(kind.String(), key, v.Kind())
			}
		})
	})
	if err != nil || len(w.schema.Keys) == first {
		return err
	}
	w.Raw(`    <attributes class="`, kind.String(), "\" mode=\"static\">\n")
	for _, k := range w.schema.Keys[first:] {
		typeName, assumed := k.TypeName(), xmlgraph.KindNamed(k.TypeName())
		switch typeName {
		case "int":
			typeName = "integer"
		case "float":
			assumed = graph.KindFloat64
		}
		w.Raw("      <attribute")
		w.Attribute("id", strconv.Itoa(k.Number))
		w.Attribute("title", k.Name)
		w.Attribute("type", typeName)
		w.KindUnless(k.Kind, assumed)
		w.Raw("/>\n")
	}
	w.Raw("    </attributes>\n")
	return nil
}

func (w *writer) element(it *dump.Item) error {
	tag, declared := it.Element.Kind().String(), 0
	w.Raw("      <", tag)
	w.Identify(it)
	xmlgraph.EachValue(it, func(key string, v graph.Value) {
		if !isBuiltIn(it, key, v) {
			declared++
			return
		}
		w.Attribute(key, v.String())
		if key == "weight" && v.Kind() != graph.KindFloat64 {
			w.Attribute("wend:weight", v.Kind().String())
		}
	})
	if declared == 0 {
		w.Raw("/>\n")
		return w.Flush()
	}
	w.Raw("><attvalues>")
	xmlgraph.EachValue(it, func(key string, v graph.Value) {
		if !isBuiltIn(it, key, v) {
			k := w.schema.Key(tag, key)
			w.Raw(`<attvalue for="`, strconv.Itoa(k.Number), `"`)
			w.Attribute("value", v.String())
			w.KindUnless(v.Kind(), k.Kind)
			w.Raw("/>")
		}
	})
	w.Raw("</attvalues></", tag, ">\n")
	return w.Flush()
}
