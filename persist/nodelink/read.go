// Package nodelink reads and writes the node-link JSON of NetworkX and D3:
//
//	{"nodes": [{"id": "a", "age": 36}, {"id": "b"}], "links": [{"source": "a", "target": "b"}]}
//
// It also reads the JSON formats that differ from this only in their wrapping: that of Cytoscape, of graphology and
// of Neo4j's APOC, and JSON Lines or an array of nodes or edges.
//
// IDs keep their type, so "1" and 1 are two nodes. The members labelV and labelE are the labels of a node and the type
// of an edge. A [format.Table] names other members for these, for the ID and for the ends.
package nodelink

import (
	"context"
	"errors"
	"io"
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/persist/format"
	"github.com/wendgraph/wend/persist/internal/jsontree"
	"github.com/wendgraph/wend/persist/internal/load"
)

// Read adds the nodes and edges of files to a writable graph.
// After an error the graph has part of them, so call it in a transaction.
func Read(ctx context.Context, g *graph.Graph, files []format.File, options format.Options) (format.Report, error) {
	return load.Each(ctx, g, format.NodeLink, files, options, func(l *load.Loader, source *load.Source) error {
		r := reader{Loader: l, source: source, json: jsontree.NewParser(source, l.Options.MaxRecord)}
		r.byName = map[string]graph.Value{}
		return r.file()
	})
}

type reader struct {
	*load.Loader
	source *load.Source
	json   *jsontree.Parser

	hasLists    bool // the file has lists of nodes or edges, and is not one record after another
	isLines     bool // an outermost object has been a record
	multigraph  bool // then "key" only numbers NetworkX's parallel edges
	records     int
	withoutEnds int    // records that gave no edge, as an end is missing
	labelProp   string // a prop of edges that looks meant as their type
	nodesHaveIt bool   // nodes have a prop "label" too
	lastNames   []string
	lastLayout  layout
	links
}

func (r *reader) file() error {
	for {
		first, err := r.json.Peek()
		switch {
		case errors.Is(err, io.EOF):
			return r.finish()
		case first == '[':
			err = r.json.Records(func(n jsontree.Node) error { return r.add(n, graph.KindNull) })
		case err == nil:
			err = r.outermost()
		}
		if err != nil {
			return err
		}
	}
}

var listKinds = map[string]graph.Kind{
	"nodes": graph.KindNode, "vertices": graph.KindNode,
	"links": graph.KindEdge, "edges": graph.KindEdge, "rels": graph.KindEdge, "relationships": graph.KindEdge,
}

// outermost reads an object that holds lists of nodes and edges, or else is itself a node or an edge.
func (r *reader) outermost() error {
	rest, err := r.object(true)
	if err != nil || r.hasLists {
		return err
	}
	r.isLines = true
	return r.add(rest, graph.KindNull)
}

// object reads an object. It takes the nodes and edges of the lists in it one by one, and returns the other members.
func (r *reader) object(outermost bool) (jsontree.Node, error) {
	r.json.StartRecord()
	rest := r.json.Object()
	err := r.json.Members(func(name string) error {
		first, _ := r.json.Peek() // an error comes again
		kind, isList := listKinds[name]
		read := r.json.Value
		switch {
		case r.isLines || outermost && !r.hasLists && kind == graph.KindEdge && rest.Has("id"):
			// The object is a record, and "links" or the like is only a prop of it.
		case isList && (first == '[' || first == '{'), name == "elements" && first == '[':
			return r.list(kind, first)
		case (name == "elements" || name == "graph") && first == '{' && outermost:
			read = func() (jsontree.Node, error) { return r.object(false) }
		}
		member, err := read()
		member.Name = name
		rest.Items = append(rest.Items, member)
		r.multigraph = r.multigraph || name == "multigraph" && member.Text == "true"
		return err
	})
	if err == nil && r.hasLists {
		err = r.checkRest(rest)
	}
	return rest, err
}

// list reads nodes or edges from an array, or from an object that has them under their IDs.
func (r *reader) list(kind graph.Kind, opener byte) error {
	r.hasLists = true
	if opener == '[' {
		return r.json.Records(func(n jsontree.Node) error { return r.add(n, kind) })
	}
	return r.json.Members(func(id string) error {
		n, err := r.json.Record()
		if err != nil {
			return err
		}
		if n.Kind == jsontree.Object && !n.Has("id") {
			n.Items = append(n.Items, jsontree.Node{Kind: jsontree.String, Name: "id", Text: id})
		}
		return r.add(n, kind)
	})
}

// checkRest looks at the members beside the lists.
func (r *reader) checkRest(n jsontree.Node) error {
	if n.Has("adjacency") {
		return errors.New("this is NetworkX's adjacency JSON, which wend does not read; " +
			"write the graph with node_link_data in place of adjacency_data")
	}
	if n.Get("directed").Text == "false" || n.Get("options").Get("type").Text == "undirected" {
		r.NoteUndirected(r.source)
	}
	isObject := func(item jsontree.Node) bool { return item.Kind == jsontree.Object }
	for _, member := range n.Items {
		if member.Kind == jsontree.Array && slices.ContainsFunc(member.Items, isObject) && member.Name != "style" {
			r.Note(r.source, "the list %s was passed over", load.Quote(member.Name))
		}
	}
	return nil
}

func (r *reader) finish() error {
	if r.records == 0 && !r.hasLists {
		r.Note(r.source, "the file is empty")
	}
	if r.withoutEnds > 0 {
		r.Note(r.source, "records that gave no edge, as their source or target is missing: %d", r.withoutEnds)
	}
	switch {
	case r.labelProp == "label" && r.nodesHaveIt: // the flag would take the nodes' labels too
		r.Note(r.source, `the edges' member "label" stays a prop, as that of the nodes does`)
	case r.labelProp != "":
		r.NoteLabelProp(r.source, r.labelProp)
	}
	return r.addHeldEdges()
}
