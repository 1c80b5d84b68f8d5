// Package graphml reads and writes GraphML, as TinkerPop, Neo4j, Gephi, yEd and NetworkX do.
//
// The keys labelV and labelE are the labels of nodes and the types of edges. A hyperedge is a wide edge.
// Nested graphs are flattened, and of yEd's drawings the text is kept, as the prop "label".
package graphml

import (
	"cmp"
	"context"
	"encoding/xml"
	"slices"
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
	return load.Each(ctx, g, format.GraphML, files, options, func(l *load.Loader, source *load.Source) error {
		r := reader{Loader: l, Walker: xmlgraph.NewWalker(source, l.Options.MaxRecord), ids: ids, keys: map[keyID]*key{}, added: map[string]bool{}}
		return r.Root("graphml", r.root)
	})
}

type reader struct {
	*load.Loader
	*xmlgraph.Walker
	ids        xmlgraph.IDs
	keys       map[keyID]*key
	defaults   []*key // the keys that have one
	byWend     bool
	undirected bool            // edges are, by default, in the current graph
	added      map[string]bool // the domains of which an element has been added

	// A key may be declared after the graph. So from the first element with an undeclared key, all wait for
	// the end of the file.
	waiting []*item
}

// An item is a node or an edge that is being read.
type item struct {
	load.Record
	kind  graph.Kind
	data  []datum
	fault *format.Error
}

// A datum is a <data> element, whose key tells how to read it.
type datum struct {
	at     load.Position
	key    string
	text   string
	nested bool       // it had elements in it, and the text is that of a label among them
	kind   graph.Kind // if wend has noted one
}

func (it *item) fail(err *format.Error) { it.fault = cmp.Or(it.fault, err) }

func (r *reader) root(start xml.StartElement) error {
	r.byWend = xmlgraph.WrittenByWend(start)
	if err := r.Children(r.part); err != nil {
		return err
	}
	for _, it := range r.waiting {
		if err := r.add(it); err != nil {
			return err
		}
	}
	r.waiting = nil
	return nil
}

func (r *reader) part(start xml.StartElement) error {
	r.StartRecord()
	defer r.StartRecord()
	switch start.Name.Local {
	case "key":
		return r.key(start)
	case "graph":
		defer func(outer bool) { r.undirected = outer }(r.undirected)
		r.undirected = xmlgraph.Attribute(start, "edgedefault") == "undirected"
		return r.Children(r.part)
	case "node":
		return r.node(start)
	case "edge", "hyperedge":
		return r.edge(start)
	}
	return r.Skip()
}

func (r *reader) newItem(kind graph.Kind, start xml.StartElement) *item {
	it := &item{Record: load.Record{At: r.Here}, kind: kind}
	var err error
	it.ID, err = r.ids.Of(start)
	if err != nil {
		it.fail(it.At.Wrap(err))
	}
	return it
}

func (r *reader) end(it *item, start xml.StartElement, name string) load.End {
	text, ok := xmlgraph.Lookup(start, name)
	if !ok {
		it.fail(r.Here.Errorf("<%s> has no %s", start.Name.Local, name))
	}
	return r.ids.End(text)
}

func (r *reader) node(start xml.StartElement) error {
	it := r.newItem(graph.KindNode, start)
	if it.ID.IsNull() {
		it.fail(it.At.Errorf("<node> has no id"))
	}
	it.Labels = neo4jLabels(xmlgraph.Attribute(start, "labels"))
	if err := r.Children(func(child xml.StartElement) error { return r.content(it, child) }); err != nil {
		return err
	}
	return r.addInTurn(it)
}

// neo4jLabels splits :Person:Actor.
func neo4jLabels(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return r == ':' })
}

func (r *reader) edge(start xml.StartElement) error {
	it := r.newItem(graph.KindEdge, start)
	it.LocalID = true // NetworkX numbers the edges between each pair of nodes from 0
	wide := start.Name.Local == "hyperedge"
	if !wide {
		it.Ends = []load.End{r.end(it, start, "source"), r.end(it, start, "target")}
		it.Type = xmlgraph.Attribute(start, "label") // as Neo4j writes it
		if directed := xmlgraph.Attribute(start, "directed"); directed == "false" || directed == "" && r.undirected {
			r.NoteUndirected(r.Source)
		}
	}
	var sides []string
	err := r.Children(func(child xml.StartElement) error {
		if !wide || child.Name.Local != "endpoint" {
			return r.content(it, child)
		}
		it.Ends, sides = append(it.Ends, r.end(it, child, "node")), append(sides, xmlgraph.Attribute(child, "type"))
		return r.Skip()
	})
	if err != nil {
		return err
	}
	if wide {
		it.orient(sides)
	}
	return r.addInTurn(it)
}

// orient puts first the one source ("out") of a hyperedge, or its one target ("in"). Without either the first is the source.
func (it *item) orient(sides []string) {
	count := map[string]int{}
	for _, side := range sides {
		count[side]++
	}
	var head int
	switch {
	case len(sides) < 2:
		it.fail(it.At.Errorf("a hyperedge needs two or more endpoints"))
		return
	case count["in"] == 1 && (count["out"] != 1 || len(sides) == 2 && sides[0] == "in"):
		head, it.Inverted = slices.Index(sides, "in"), true
	case count["out"] == 1:
		head = slices.Index(sides, "out")
	case count["in"] > 1 && count["out"] > 1:
		it.fail(it.At.Errorf("a hyperedge can have several sources or several targets, but not both"))
	}
	first := it.Ends[head]
	it.Ends = slices.Insert(slices.Delete(it.Ends, head, head+1), 0, first)
}

func (r *reader) content(it *item, child xml.StartElement) error {
	switch child.Name.Local {
	case "data":
		d := datum{at: r.Here, key: xmlgraph.Attribute(child, "key"), kind: xmlgraph.ExtendedKind(child, "type")}
		var err error
		d.text, d.nested, err = r.Text()
		it.data = append(it.data, d)
		return err
	case "graph":
		return r.part(child)
	}
	return r.Skip()
}

// addInTurn adds an item now, unless it or one before it has a key that may yet be declared.
func (r *reader) addInTurn(it *item) error {
	undeclared := func(d datum) bool {
		// TinkerPop and Neo4j use these without ever declaring them.
		isLabel := d.key == load.LabelKey(it.kind) || d.key == "label" || d.key == "labels"
		return !isLabel && r.keyFor(d.key, it.kind.String()) == nil
	}
	if len(r.waiting) == 0 && !slices.ContainsFunc(it.data, undeclared) {
		return r.add(it)
	}
	r.waiting = append(r.waiting, it)
	return r.Tick()
}

func (r *reader) add(it *item) error {
	domain := it.kind.String()
	r.added[domain], r.added["all"] = true, true
	var given []*key
	for _, d := range it.data {
		k := cmp.Or(r.keyFor(d.key, domain), &key{name: d.key, kind: graph.KindString})
		given = append(given, k)
		it.setDatum(k, d)
	}
	for _, k := range r.defaults {
		applies := k.domain == domain || k.domain == "all" || k.domain == "hyperedge" && len(it.Ends) > 2
		if applies && !slices.Contains(given, k) && !it.Has(k.name) {
			it.Set(it.kind, k.name, k.defaultValue)
		}
	}
	switch {
	case it.fault != nil:
		return r.Bad(r.Source, it.fault)
	case it.kind == graph.KindEdge:
		return r.EdgeInTurn(&it.Record)
	}
	return r.Node(&it.Record)
}

func (it *item) setDatum(k *key, d datum) {
	namedByID := k.name == d.key // so in Neo4j's files, and never for a prop in wend's
	switch {
	case d.nested || k.graphics:
		if d.nested && d.text != "" && !it.Has("label") {
			it.Set(it.kind, "label", graph.String(d.text))
		}
	case namedByID && it.kind == graph.KindNode && k.name == "labels" && strings.HasPrefix(d.text, ":"):
		it.Labels = neo4jLabels(d.text)
	case namedByID && it.kind == graph.KindEdge && k.name == "label" && it.Type != "" && d.text == it.Type:
		// Neo4j repeats the type.
	default:
		v, err := k.value(d.text, cmp.Or(d.kind, k.kind))
		if err != nil {
			it.fail(d.at.Wrap(err))
		} else if !v.IsNull() {
			it.Set(it.kind, k.name, v)
		}
	}
}
