// Package graphml reads and writes GraphML, as TinkerPop, Gephi, yEd and NetworkX do.
//
// The keys labelV and labelE are the labels of nodes and the types of edges. A hyperedge is a wide edge.
// Nested graphs are flattened, and of yEd's drawings the text is kept, as the prop "label".
package graphml

import (
	"cmp"
	"context"
	"encoding/xml"
	"errors"
	"io"
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/persist/format"
	"github.com/wendgraph/wend/persist/internal/load"
)

// Read adds the nodes and edges of files to a writable graph.
// After an error the graph has part of them, so call it in a transaction.
func Read(ctx context.Context, g *graph.Graph, files []format.File, options format.Options) (format.Report, error) {
	typedIDs := map[string]graph.Value{}
	return load.Each(ctx, g, files, options, func(l *load.Loader, source *load.Source) error {
		r := reader{Loader: l, tokens: newTokens(source, l.Options.MaxRecord), keys: map[keyID]*key{}, typedIDs: typedIDs}
		return r.file()
	})
}

type reader struct {
	*load.Loader
	tokens
	keys       map[keyID]*key
	defaults   []*key
	typedIDs   map[string]graph.Value // of the nodes whose ID is not what its text reads as
	undirected bool                   // by default, in the current graph
	noted      bool
}

// An item is a node or an edge that is being read.
type item struct {
	load.Record
	domain string
	given  []*key
	fault  *format.Error
}

func (it *item) fail(err *format.Error) { it.fault = cmp.Or(it.fault, err) }

func (r *reader) file() error {
	found := false
	err := r.children(func(root xml.StartElement) error {
		if found = true; root.Name.Local != "graphml" {
			return r.here.Errorf("the XML is <%s> and not <graphml>", root.Name.Local)
		}
		return r.children(r.part)
	})
	switch {
	case !errors.Is(err, io.EOF):
		return err
	case !found:
		return errors.New("the file has no <graphml> element")
	}
	return nil
}

func (r *reader) part(start xml.StartElement) error {
	r.startRecord()
	defer r.startRecord()
	switch start.Name.Local {
	case "key":
		return r.key(start)
	case "graph":
		defer func(outer bool) { r.undirected = outer }(r.undirected)
		direction, _ := attribute(start, "edgedefault")
		r.undirected = direction == "undirected"
		return r.children(r.part)
	case "node":
		return r.node(start)
	case "edge", "hyperedge":
		return r.edge(start)
	}
	return r.skip()
}

// id reads the ID of a node or edge, which is null if there is none.
func (r *reader) id(it *item, start xml.StartElement) {
	text, ok := attribute(start, "id")
	kind := extendedKind(start)
	if kind == graph.KindNull {
		if ok && text != "" {
			it.ID = load.ID(text)
		}
		return
	}
	var err error
	if it.ID, err = load.Scalar(kind, text); err != nil {
		it.fail(it.At.Wrap(err))
	} else if it.domain == "node" {
		r.typedIDs[text] = it.ID
	}
}

func (r *reader) end(it *item, start xml.StartElement, name string) load.End {
	text, ok := attribute(start, name)
	if !ok {
		it.fail(r.here.Errorf("<%s> has no %s", start.Name.Local, name))
	}
	if id, typed := r.typedIDs[text]; typed {
		return load.End{ID: id}
	}
	return load.End{ID: load.ID(text)}
}

func (r *reader) node(start xml.StartElement) error {
	it := &item{Record: load.Record{At: r.here}, domain: "node"}
	if r.id(it, start); it.ID.IsNull() {
		it.fail(it.At.Errorf("<node> has no id"))
	}
	if err := r.children(func(child xml.StartElement) error { return r.content(it, child) }); err != nil {
		return err
	}
	if r.applyDefaults(it); it.fault != nil {
		return r.Bad(it.fault)
	}
	return r.Node(&it.Record)
}

func (r *reader) edge(start xml.StartElement) error {
	// NetworkX numbers the edges between each pair of nodes from 0.
	it := &item{Record: load.Record{At: r.here, LocalID: true}, domain: "edge"}
	r.id(it, start)
	wide := start.Name.Local == "hyperedge"
	if !wide {
		it.Ends = []load.End{r.end(it, start, "source"), r.end(it, start, "target")}
		it.Type, _ = attribute(start, "label") // as Neo4j writes it
		r.noteDirection(start)
	}
	var sides []string
	err := r.children(func(child xml.StartElement) error {
		if !wide || child.Name.Local != "endpoint" {
			return r.content(it, child)
		}
		side, _ := attribute(child, "type")
		it.Ends, sides = append(it.Ends, r.end(it, child, "node")), append(sides, side)
		return r.skip()
	})
	if err != nil {
		return err
	}
	if wide {
		it.orient(sides)
	}
	if r.applyDefaults(it); it.fault != nil {
		return r.Bad(it.fault)
	}
	return r.EdgeInTurn(&it.Record)
}

func (r *reader) noteDirection(edge xml.StartElement) {
	directed, _ := attribute(edge, "directed")
	if !r.noted && (directed == "false" || directed == "" && r.undirected) {
		r.noted = true
		r.Note(r.source, "each undirected edge leads from its source to its target; both() follows it either way")
	}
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
		return r.data(it, child)
	case "graph":
		return r.part(child)
	}
	return r.skip()
}

func (r *reader) data(it *item, start xml.StartElement) error {
	at := r.here
	id, _ := attribute(start, "key")
	// TinkerPop and Neo4j use keys that they have not declared.
	k := cmp.Or(r.keyFor(id, it.domain), &key{name: id, kind: graph.KindString})
	text, nested, err := r.text()
	if err != nil {
		return err
	}
	if it.given = append(it.given, k); nested || k.graphics {
		if nested && text != "" && !it.has("label") {
			it.Props = append(it.Props, graph.Pair{Key: graph.String("label"), Value: graph.String(text)})
		}
		return nil
	}
	if v, err := k.value(text); err != nil {
		it.fail(at.Wrap(err))
	} else if !v.IsNull() {
		it.set(k, v)
	}
	return nil
}

func (it *item) has(name string) bool {
	return slices.ContainsFunc(it.Props, func(p graph.Pair) bool { return p.Key.Text() == name })
}

func (it *item) set(k *key, v graph.Value) {
	switch {
	case k.name == nodeLabelKey && it.domain == "node":
		it.Labels = []string{v.String()}
	case k.name == edgeLabelKey && it.domain == "edge":
		it.Type = v.String()
	default:
		it.Props = append(it.Props, graph.Pair{Key: graph.String(k.name), Value: v})
	}
}

func (r *reader) applyDefaults(it *item) {
	for _, k := range r.defaults {
		applies := k.domain == it.domain || k.domain == "all" || k.domain == "hyperedge" && len(it.Ends) > 2
		if applies && !slices.Contains(it.given, k) && !it.has(k.name) {
			it.set(k, k.fallback)
		}
	}
}
