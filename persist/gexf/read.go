// Package gexf reads and writes GEXF, the XML of Gephi, in the versions 1.1 to 1.3.
//
// The label that Gephi shows is the prop "label", and an edge's weight the prop "weight". The labels of nodes and
// the types of edges are the attributes labelV and labelE. Position, size and colour become the props x, y, z, size
// and color. Nested nodes are flattened, and of an attribute that changes over time the last value is kept.
package gexf

import (
	"cmp"
	"context"
	"encoding/xml"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/persist/format"
	"github.com/wendgraph/wend/persist/internal/load"
	"github.com/wendgraph/wend/persist/internal/xmlgraph"
)

// Read adds the nodes and edges of files to a writable graph.
// After an error the graph has part of them, so call it in a transaction.
func Read(ctx context.Context, g *graph.Graph, files []format.File, options format.Options) (format.Report, error) {
	ids := xmlgraph.IDs{}
	return load.Each(ctx, g, format.GEXF, files, options, func(l *load.Loader, source *load.Source) error {
		r := reader{Loader: l, Walker: xmlgraph.NewWalker(source, l.Options.MaxRecord), ids: ids, attributes: map[attributeID]*attribute{}}
		return r.Root("gexf", func(xml.StartElement) error { return r.Children(r.part) })
	})
}

type reader struct {
	*load.Loader
	*xmlgraph.Walker
	ids        xmlgraph.IDs
	attributes map[attributeID]*attribute
	defaults   []*attribute // those that have one
	edgeType   string       // the default: "directed", "undirected" or "mutual"
}

// An item is a node or an edge that is being read.
type item struct {
	load.Record
	kind  graph.Kind
	fault *format.Error
}

func (it *item) fail(err *format.Error) { it.fault = cmp.Or(it.fault, err) }

func (r *reader) part(start xml.StartElement) error {
	r.StartRecord()
	defer r.StartRecord()
	switch start.Name.Local {
	case "graph":
		r.edgeType = cmp.Or(xmlgraph.Attribute(start, "defaultedgetype"), "undirected")
		return r.Children(r.part)
	case "nodes", "edges":
		return r.Children(r.part)
	case "attributes":
		class := cmp.Or(xmlgraph.Attribute(start, "class"), "node")
		return r.Children(func(child xml.StartElement) error { return r.declare(class, child) })
	case "node":
		return r.element(graph.KindNode, start)
	case "edge":
		return r.element(graph.KindEdge, start)
	}
	return r.Skip()
}

func (r *reader) element(kind graph.Kind, start xml.StartElement) error {
	it := &item{Record: load.Record{At: r.Here, LocalID: true}, kind: kind}
	r.identify(it, start)
	for _, name := range []string{"label", "kind", "pid", "start", "end", "timestamp"} {
		if text, ok := xmlgraph.Lookup(start, name); ok {
			it.Set(kind, name, graph.String(text))
		}
	}
	r.setNumber(it, start, "weight", "weight")
	if err := r.Children(func(child xml.StartElement) error { return r.content(it, child) }); err != nil {
		return err
	}
	for _, a := range r.defaults {
		if a.class == kind.String() && !it.Has(a.title) {
			it.Set(kind, a.title, a.defaultValue)
		}
	}
	switch {
	case it.fault != nil:
		return r.Bad(r.Source, it.fault)
	case kind == graph.KindEdge:
		return r.EdgeInTurn(&it.Record)
	}
	return r.Node(&it.Record)
}

// identify reads the ID, and the ends of an edge.
func (r *reader) identify(it *item, start xml.StartElement) {
	var err error
	it.ID, err = r.ids.Of(start)
	if err != nil {
		it.fail(it.At.Wrap(err))
	}
	if it.kind == graph.KindNode {
		if it.ID.IsNull() {
			it.fail(it.At.Errorf("<node> has no id"))
		}
		return
	}
	for _, name := range []string{"source", "target"} {
		text, ok := xmlgraph.Lookup(start, name)
		if !ok {
			it.fail(it.At.Errorf("<edge> has no %s", name))
		}
		it.Ends = append(it.Ends, r.ids.End(text))
	}
	if !strings.EqualFold(cmp.Or(xmlgraph.Attribute(start, "type"), r.edgeType), "directed") {
		r.NoteUndirected(r.Source)
	}
}

// setNumber makes a prop of an XML attribute, if the element has it.
func (r *reader) setNumber(it *item, e xml.StartElement, name, key string) {
	v, err := xmlgraph.Value(cmp.Or(xmlgraph.ExtendedKind(e, name), graph.KindFloat64), xmlgraph.Attribute(e, name))
	if err != nil {
		it.fail(r.Here.Errorf("%s: %w", key, err))
	} else if !v.IsNull() && !it.Has(key) {
		it.Set(it.kind, key, v)
	}
}

func (r *reader) content(it *item, child xml.StartElement) error {
	switch child.Name.Local {
	case "nodes", "edges":
		return r.part(child)
	case "attvalues":
		return r.Children(func(child xml.StartElement) error { return r.content(it, child) })
	case "attvalue":
		r.setValue(it, child)
	case "position":
		for _, axis := range []string{"x", "y", "z"} {
			r.setNumber(it, child, axis, axis)
		}
	case "size", "thickness":
		r.setNumber(it, child, "value", child.Name.Local)
	case "color":
		if !it.Has("color") {
			it.Set(it.kind, "color", graph.String(colorOf(child)))
		}
	case "spells", "slices", "parents":
		r.Note(r.Source, "<%s> was passed over", child.Name.Local)
	}
	return r.Skip()
}

func colorOf(e xml.StartElement) string {
	if hex, ok := xmlgraph.Lookup(e, "hex"); ok {
		return hex
	}
	color := "#"
	for _, channel := range []string{"r", "g", "b"} {
		level, _ := strconv.ParseUint(xmlgraph.Attribute(e, channel), 10, 8) // 0 if it is absent
		color += fmt.Sprintf("%02x", level)
	}
	return color
}

// setValue reads an <attvalue>, which takes the place of an earlier prop of its name.
func (r *reader) setValue(it *item, e xml.StartElement) {
	id := cmp.Or(xmlgraph.Attribute(e, "for"), xmlgraph.Attribute(e, "id")) // version 1.0 has id
	a := r.attributes[attributeID{it.kind.String(), id}]
	if a == nil { // Gephi does not declare the weight
		a = &attribute{title: id, kind: graph.KindString}
		if id == "weight" {
			a.kind = graph.KindFloat64
		}
	}
	v, err := a.value(xmlgraph.Attribute(e, "value"), cmp.Or(xmlgraph.ExtendedKind(e, "type"), a.kind))
	if err != nil {
		it.fail(r.Here.Wrap(err))
	}
	if err != nil || v.IsNull() {
		return
	}
	it.Props = slices.DeleteFunc(it.Props, func(earlier graph.Pair) bool {
		if earlier.Key.Text() == a.title && !earlier.Value.Equal(v) {
			r.Note(r.Source, "where %s has several values, such as over time, the last is kept", load.Quote(a.title))
		}
		return earlier.Key.Text() == a.title
	})
	it.Set(it.kind, a.title, v)
}
