// Package graphson reads and writes GraphSON 3, the typed JSON of Apache TinkerPop.
//
// It writes one vertex to a line, with its edges. It also reads such vertices inside {"vertices": [...]}
// or an array, a whole tinker:graph, JSON whose values have no types, and the lists of labels of GraphSON 4.
package graphson

import (
	"cmp"
	"context"
	"errors"
	"io"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/persist/format"
	"github.com/wendgraph/wend/persist/internal/jsontree"
	"github.com/wendgraph/wend/persist/internal/load"
)

// Read adds the vertices and edges of files to a writable graph.
// After an error the graph has part of them, so call it in a transaction.
func Read(ctx context.Context, g *graph.Graph, files []format.File, options format.Options) (format.Report, error) {
	return load.Each(ctx, g, format.GraphSON, files, options, func(l *load.Loader, source *load.Source) error {
		r := reader{Loader: l, source: source, json: jsontree.NewParser(source, l.Options.MaxRecord)}
		return r.file()
	})
}

type reader struct {
	*load.Loader
	source *load.Source
	json   *jsontree.Parser

	// An edge is listed at both ends. Those under inE count only in a file without outE.
	hasOutgoing bool
	incoming    []load.Record
}

func (r *reader) file() error {
	if _, err := r.json.Peek(); errors.Is(err, io.EOF) {
		r.Note(r.source, "the file is empty")
	}
	for {
		first, err := r.json.Peek()
		switch {
		case errors.Is(err, io.EOF):
			return r.addEdges(r.incoming)
		case first == '[':
			err = r.json.Records(r.element)
		case err == nil:
			err = r.object()
		}
		if err != nil {
			return err
		}
	}
}

// object reads a vertex, or a wrapper whose vertices and edges it takes one by one.
func (r *reader) object() error {
	r.json.StartRecord()
	n, wrapper := r.json.Object(), false
	err := r.json.Members(func(name string) error {
		switch {
		case name == "vertices" || name == "edges":
			wrapper = true
			return r.json.Records(r.element)
		case name == "@value" && n.Get("@type").Text == "tinker:graph":
			wrapper = true
			return r.object()
		}
		member, err := r.json.Value()
		member.Name = name
		n.Items = append(n.Items, member)
		return err
	})
	if err != nil || wrapper {
		return err
	}
	return r.element(n)
}

// element adds a vertex with the edges listed in it, or an edge that stands alone.
func (r *reader) element(n jsontree.Node) error {
	name, n := unwrap(n)
	if name == "g:Edge" || n.Get("outV").Kind != jsontree.Null {
		label := n.Get("label")
		if label.Kind == jsontree.Array && len(label.Items) > 0 { // GraphSON 4
			label = label.Items[0]
		}
		edge, err := r.edge(n, label.Text, n.Get("outV"), n.Get("inV"))
		if err != nil {
			return r.bad(n, err)
		}
		return r.EdgeInTurn(&edge)
	}
	vertex, err := r.vertex(n)
	if err != nil {
		return r.bad(n, err)
	}
	outgoing, err := r.edgesOf(n, "outE")
	if err != nil {
		return r.bad(n, err)
	}
	if len(outgoing) > 0 {
		r.hasOutgoing, r.incoming = true, nil
	}
	if !r.hasOutgoing {
		incoming, err := r.edgesOf(n, "inE")
		if err != nil {
			return r.bad(n, err)
		}
		r.incoming = append(r.incoming, incoming...)
	}
	if err := r.Node(&vertex); err != nil {
		return err
	}
	return r.addEdges(outgoing)
}

func (r *reader) bad(n jsontree.Node, err error) error {
	return r.Bad(r.source, jsontree.Place(n.At(r.source), err))
}

func (r *reader) addEdges(edges []load.Record) error {
	for i := range edges {
		if err := r.EdgeInTurn(&edges[i]); err != nil {
			return err
		}
	}
	return nil
}

// members returns those of an object that may be absent.
func members(parent jsontree.Node, name string) ([]jsontree.Node, error) {
	n := parent.Get(name)
	if n.Kind == jsontree.Null {
		return nil, nil
	}
	return n.Items, n.Expect(jsontree.Object, name)
}

var vertexMembers = map[string]bool{"id": true, "label": true, "type": true, "properties": true, "outE": true, "inE": true}

func (r *reader) vertex(n jsontree.Node) (record load.Record, err error) {
	if err := n.Expect(jsontree.Object, "a vertex"); err != nil {
		return record, err
	}
	for _, member := range n.Items {
		if !vertexMembers[member.Name] {
			return record, member.Errorf("a vertex of GraphSON has no member %s; is the file in another format?", load.Quote(member.Name))
		}
	}
	record.At = n.At(r.source)
	record.ID, err = readID(n.Get("id"), "id")
	if err != nil {
		return record, err
	}
	labels := []jsontree.Node{n.Get("label")}
	if labels[0].Kind == jsontree.Array || labels[0].Kind == jsontree.Null { // GraphSON 4 has a list
		labels = labels[0].Items
	}
	for _, label := range labels {
		if err := label.Expect(jsontree.String, "label"); err != nil {
			return record, err
		}
		record.Labels = append(record.Labels, label.Text)
	}
	keys, err := members(n, "properties")
	record.Multi = make([]load.Multi, len(keys))
	for i := 0; i < len(keys) && err == nil; i++ {
		record.Multi[i], err = readVertexProps(keys[i])
	}
	return record, err
}

func readID(n jsontree.Node, what string) (graph.Value, error) {
	if n.Kind == jsontree.Null {
		return graph.Value{}, n.Errorf("%s is missing", what)
	}
	if id := n.Get("id"); id.Kind != jsontree.Null { // GraphSON 4 has a whole vertex at the end of an edge
		n = id
	}
	return readOptionalID(n)
}

func readOptionalID(n jsontree.Node) (graph.Value, error) {
	if n.Get("relationId").Kind != jsontree.Null { // JanusGraph, without types
		return readRelationID(n)
	}
	return readValue(n)
}

func readVertexProps(list jsontree.Node) (multi load.Multi, err error) {
	multi = load.Multi{Key: graph.String(list.Name), Props: make([]load.Prop, len(list.Items))}
	err = list.Expect(jsontree.Array, "the properties of a key")
	for i := 0; i < len(list.Items) && err == nil; i++ {
		_, n := unwrap(list.Items[i])
		prop := &multi.Props[i]
		var errs [3]error
		prop.ID, errs[0] = readOptionalID(n.Get("id"))
		prop.Value, errs[1] = readValue(n.Get("value"))
		prop.Meta, errs[2] = readProps(n)
		err = cmp.Or(n.Expect(jsontree.Object, "a vertex property"), cmp.Or(errs[:]...))
	}
	return multi, err
}

// readProps reads the properties of an edge or of a vertex property.
func readProps(owner jsontree.Node) ([]graph.Pair, error) {
	items, err := members(owner, "properties")
	props := make([]graph.Pair, len(items))
	for i := 0; i < len(items) && err == nil; i++ {
		props[i].Key = graph.String(items[i].Name)
		props[i].Value, err = readValue(items[i])
	}
	return props, err
}

func (r *reader) edgesOf(vertex jsontree.Node, side string) (edges []load.Record, err error) {
	labels, err := members(vertex, side)
	if err != nil {
		return nil, err
	}
	for _, list := range labels {
		if err := list.Expect(jsontree.Array, "the edges of a label"); err != nil {
			return nil, err
		}
		for _, n := range list.Items {
			from, to := vertex.Get("id"), n.Get("inV")
			if side == "inE" {
				from, to = n.Get("outV"), from
			}
			edge, err := r.edge(n, list.Name, from, to)
			if err != nil {
				return nil, err
			}
			edges = append(edges, edge)
		}
	}
	return edges, nil
}

func (r *reader) edge(n jsontree.Node, label string, from, to jsontree.Node) (load.Record, error) {
	record := load.Record{At: n.At(r.source), Type: label, Ends: make([]load.End, 2)}
	var errs [4]error
	record.ID, errs[0] = readOptionalID(n.Get("id"))
	record.Ends[0].ID, errs[1] = readID(from, "outV")
	record.Ends[1].ID, errs[2] = readID(to, "inV")
	record.Props, errs[3] = readProps(n)
	return record, cmp.Or(errs[:]...)
}
