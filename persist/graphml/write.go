package graphml

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"encoding/xml"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/persist/format"
	"github.com/wendgraph/wend/persist/internal/dump"
	"github.com/wendgraph/wend/persist/internal/load"
)

// Write writes a graph. A wide or inverted edge becomes a hyperedge. Where GraphML lacks the type of a value
// or an ID, an attribute in wend's own namespace gives it, which other tools pass over.
func Write(ctx context.Context, g *graph.Graph, to io.Writer, options format.Options) error {
	w := writer{Dumper: dump.New(ctx, g, options, holds), out: bufio.NewWriter(to), keys: map[declaration]string{}}
	w.raw(xml.Header, `<graphml xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:wend="`, extension, "\">\n")
	w.declare(nodeLabelKey, declaration{graph.KindNode, nodeLabelKey, graph.KindString})
	w.declare(edgeLabelKey, declaration{graph.KindEdge, edgeLabelKey, graph.KindString})
	owners := []graph.Kind{graph.KindNode, graph.KindEdge}
	for _, kind := range owners {
		if err := w.Survey(kind, w.declareKeys); err != nil {
			return err
		}
	}
	w.raw("  <graph id=\"G\" edgedefault=\"directed\">\n")
	for _, kind := range owners {
		if err := w.Each(kind, w.element); err != nil {
			return err
		}
	}
	w.raw("  </graph>\n</graphml>\n")
	return w.Finish(w.flush(), w.out)
}

var holds = dump.Holds{
	Name: "GraphML", Wide: true,
	ID:    holdValue,
	Value: holdValue,
	Key: func(owner graph.Kind, key string) string {
		if key == labelKeys[owner] {
			return key + "_"
		}
		return holdText(key)
	},
	Label: holdText,
}

var labelKeys = map[graph.Kind]string{graph.KindNode: nodeLabelKey, graph.KindEdge: edgeLabelKey}

func holdValue(v graph.Value) graph.Value {
	if kind := v.Kind(); kind == graph.KindString || kind >= graph.KindList || kind == graph.KindTime && !dump.InRFC3339(v) {
		return graph.String(holdText(v.String()))
	}
	return v
}

// holdText replaces the characters that XML 1.0 has no way to write.
func holdText(s string) string {
	return strings.Map(func(r rune) rune {
		if r < ' ' && r != '\t' && r != '\n' && r != '\r' || r == 0xfffe || r == 0xffff {
			return utf8.RuneError
		}
		return r
	}, s)
}

type declaration struct {
	owner graph.Kind // KindNull for a hyperedge
	name  string
	kind  graph.Kind
}

type writer struct {
	*dump.Dumper
	out  *bufio.Writer
	text bytes.Buffer
	keys map[declaration]string
}

func (w *writer) raw(parts ...string) {
	for _, part := range parts {
		w.text.WriteString(part)
	}
}

func (w *writer) escaped(s string) { _ = xml.EscapeText(&w.text, []byte(s)) }

func (w *writer) attribute(name, value string) {
	w.raw(" ", name, `="`)
	w.escaped(value)
	w.raw(`"`)
}

func (w *writer) flush() error {
	_, err := w.text.WriteTo(w.out)
	return err
}

var typeNames = map[graph.Kind]string{
	graph.KindBool: "boolean", graph.KindInt8: "int", graph.KindInt16: "int", graph.KindInt32: "int", graph.KindInt64: "long",
	graph.KindFloat32: "float", graph.KindFloat64: "double",
}

func tagOf(owner graph.Kind) string {
	if owner == graph.KindNull {
		return "hyperedge"
	}
	return owner.String()
}

func ownerOf(it *dump.Item) graph.Kind {
	if len(it.Ends) > 2 || it.Inverted {
		return graph.KindNull
	}
	return it.Element.Kind()
}

func (w *writer) declare(id string, d declaration) {
	w.keys[d] = id
	typeName := cmp.Or(typeNames[d.kind], "string")
	w.raw("  <key")
	w.attribute("id", id)
	w.attribute("for", tagOf(d.owner))
	w.attribute("attr.name", d.name)
	w.attribute("attr.type", typeName)
	if standardTypes[typeName] != d.kind {
		w.attribute("wend:type", d.kind.String())
	}
	w.raw("/>\n")
}

// eachDatum calls visit for an element's label and props.
func eachDatum(it *dump.Item, visit func(declaration, graph.Value)) {
	owner := ownerOf(it)
	if len(it.Labels) > 0 {
		visit(declaration{owner, labelKeys[it.Element.Kind()], graph.KindString}, graph.String(it.Label()))
	}
	for _, group := range it.Groups {
		v := group.Props[0].Value
		visit(declaration{owner, group.Key, v.Kind()}, v)
	}
}

func (w *writer) declareKeys(it *dump.Item) {
	eachDatum(it, func(d declaration, _ graph.Value) {
		if w.keys[d] == "" {
			w.declare(fmt.Sprint("d", len(w.keys)-len(labelKeys)), d)
		}
	})
	if it.ID.Kind() != graph.KindString { // an ID is written as text, which a string may be too
		w.Unique(it.Element, graph.String(it.ID.String()))
	}
}

func (w *writer) element(it *dump.Item) error {
	owner, id := ownerOf(it), it.ID.String()
	w.raw("    <", tagOf(owner))
	w.attribute("id", id)
	if id == "" || !load.ID(id).Equal(it.ID) {
		w.attribute("wend:type", it.ID.Kind().String())
	}
	if owner == graph.KindEdge {
		w.attribute("source", w.ID(it.Ends[0].Element).String())
		w.attribute("target", w.ID(it.Ends[1].Element).String())
	}
	w.raw(">")
	eachDatum(it, func(d declaration, v graph.Value) {
		w.raw(`<data key="`, w.keys[d], `">`)
		w.escaped(v.String())
		w.raw("</data>")
	})
	if owner == graph.KindNull {
		w.endpoints(it)
	}
	w.raw("</", tagOf(owner), ">\n")
	return w.flush()
}

func (w *writer) endpoints(it *dump.Item) {
	for slot, n := range it.Ends {
		side := "in"
		if (slot == 0) != it.Inverted {
			side = "out"
		}
		w.raw("<endpoint")
		w.attribute("node", w.ID(n.Element).String())
		w.attribute("type", side)
		w.raw("/>")
	}
}
