// Package gml reads the Graph Modelling Language, as NetworkX, igraph, Gephi, yEd and Cytoscape write it.
//
// A file is a list of keys and values, where a value may be such a list in brackets:
//
//	graph [ node [ id 1 label "Ada" ] node [ id 2 ] edge [ source 1 target 2 weight 0.5 ] ]
//
// Every key of a node or an edge besides id, source and target is a prop, "label" included. A list in brackets
// becomes a map, and the values of a repeated key a list.
package gml

import (
	"context"
	"errors"
	"html"
	"io"
	"regexp"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/persist/format"
	"github.com/wendgraph/wend/persist/internal/load"
)

// Read adds the nodes and edges of files to a writable graph.
// After an error the graph has part of them, so call it in a transaction.
func Read(ctx context.Context, g *graph.Graph, files []format.File, options format.Options) (format.Report, error) {
	return load.Each(ctx, g, format.GML, files, options, func(l *load.Loader, source *load.Source) error {
		r := reader{Loader: l, scanner: newScanner(source, l.Options.MaxRecord)}
		return r.file()
	})
}

type reader struct {
	*load.Loader
	*scanner
	depth int // of open brackets
}

func (r *reader) file() error {
	graphs := 0
	err := r.entries(func(key, first token) error {
		r.startRecord()
		if key.text != "graph" || !first.is("[") {
			_, err := r.value(first)
			return err
		}
		graphs++
		if graphs > 1 {
			r.Note(r.source, "the file has several graphs, which were merged by the IDs of their nodes")
		}
		return r.graph()
	})
	if err == nil && graphs == 0 {
		return errors.New("the file has no graph [ ... ]")
	}
	return err
}

var keyForm = regexp.MustCompile(`^[\pL_]`)

// entries reads up to the closing bracket, or outside all brackets to the end of the file. It calls visit with each
// key and the first token of its value, and visit must read the rest of that value.
func (r *reader) entries(visit func(key, first token) error) error {
	for {
		key, err := r.next()
		if errors.Is(err, io.EOF) && r.depth == 0 || err == nil && key.is("]") && r.depth > 0 {
			return nil
		}
		if err == nil && (key.quoted || !keyForm.MatchString(key.text)) {
			return key.at.Errorf("expected a key, found %s", load.Quote(key.text))
		}
		var first token
		if err == nil {
			first, err = r.next()
		}
		switch {
		case errors.Is(err, io.EOF):
			return r.here().Errorf("the GML ends too soon")
		case err != nil:
			return err
		case first.is("]"):
			return key.at.Errorf("the key %s has no value", load.Quote(key.text))
		}
		if err := visit(key, first); err != nil {
			return err
		}
	}
}

// bracket is entries for a list whose opening bracket has been read.
func (r *reader) bracket(visit func(key, first token) error) error {
	r.depth++
	defer func() { r.depth-- }()
	if r.depth > graph.MaxDepth {
		return r.here().Errorf("the GML is nested more than %d deep", graph.MaxDepth)
	}
	return r.entries(visit)
}

func (r *reader) graph() error {
	directed, hasEdges := false, false
	err := r.bracket(func(key, first token) error {
		defer r.startRecord()
		v, err := r.value(first)
		switch {
		case err != nil:
			return err
		case key.text == "directed":
			directed = v.Int() == 1
		case key.text == "node":
			return r.add(graph.KindNode, key.at, v)
		case key.text == "edge":
			hasEdges = true
			return r.add(graph.KindEdge, key.at, v)
		}
		return r.Tick()
	})
	if hasEdges && !directed {
		r.NoteUndirected(r.source)
	}
	return err
}

func (r *reader) add(kind graph.Kind, at load.Position, entries graph.Value) error {
	record := load.Record{At: at, LocalID: true}
	var source, target graph.Value
	for key, v := range entries.Pairs() {
		switch name := key.Text(); {
		case name == "id":
			record.ID = load.ID(v.String())
		case name == "source" && kind == graph.KindEdge:
			source = load.ID(v.String())
		case name == "target" && kind == graph.KindEdge:
			target = load.ID(v.String())
		default:
			record.Set(kind, name, v)
		}
	}
	switch {
	case kind == graph.KindNode && record.ID.IsNull():
		return r.Bad(r.source, at.Errorf("the node has no id"))
	case kind == graph.KindNode:
		return r.Node(&record)
	case source.IsNull() || target.IsNull():
		return r.Bad(r.source, at.Errorf("the edge needs a source and a target"))
	}
	record.Ends = []load.End{{ID: source}, {ID: target}}
	return r.EdgeInTurn(&record)
}

var entity = regexp.MustCompile(`&#?\w+;`)

// value reads the value that starts with a token.
func (r *reader) value(first token) (graph.Value, error) {
	if first.is("[") {
		return r.list()
	}
	if first.quoted {
		return graph.String(entity.ReplaceAllStringFunc(first.text, html.UnescapeString)), nil
	}
	for _, kind := range []graph.Kind{graph.KindInt64, graph.KindBigInt, graph.KindFloat64} {
		if v, err := load.Scalar(kind, first.text); err == nil {
			return v, nil
		}
	}
	return graph.String(first.text), nil // some tools leave out the quotes
}

// list reads the entries in a bracket as a map.
func (r *reader) list() (graph.Value, error) {
	var keys []string
	values := map[string][]graph.Value{}
	err := r.bracket(func(key, first token) error {
		v, err := r.value(first)
		if values[key.text] == nil {
			keys = append(keys, key.text)
		}
		values[key.text] = append(values[key.text], v)
		return err
	})
	pairs := make([]graph.Pair, len(keys))
	for i, key := range keys {
		items := values[key]
		pairs[i] = graph.Pair{Key: graph.String(key), Value: items[0]}
		if items[0].Text() == "_networkx_list_start" { // it tells a list of one item from that item
			pairs[i].Value = graph.List(items[1:]...)
		} else if len(items) > 1 {
			pairs[i].Value = graph.List(items...)
		}
	}
	return graph.Map(pairs...), err
}
