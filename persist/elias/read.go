// Package elias reads and writes the JSON in which EliasDB exports a partition.
//
// A node's kind is its label and an edge's kind its type. The key is the prop "key". An edge leads from
// end1 to end2, and keeps end1role, end2role, end1cascading and end2cascading as props.
//
// Kind and key together identify an element. Its ID is the key, as an integer if it reads as one,
// or "kind:key" if an element of another kind has that ID.
package elias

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

// The attributes that are not stored as props.
var (
	nodeStructure = map[string]bool{"kind": true}
	edgeStructure = map[string]bool{"kind": true, "end1key": true, "end1kind": true, "end2key": true, "end2kind": true}
)

// Read adds the nodes and edges of files to a writable graph. An item replaces the element of its kind and key.
// After an error the graph has part of them, so call it in a transaction.
func Read(ctx context.Context, g *graph.Graph, files []format.File, options format.Options) (format.Report, error) {
	return load.Run(ctx, g, format.Elias, files, options, func(l *load.Loader) error {
		r := reader{Loader: l, g: g}
		for _, r.source = range l.Sources {
			if err := r.file(); err != nil {
				return r.source.At(0, 0).Wrap(err)
			}
		}
		for _, e := range r.waiting {
			if err := r.addEdge(e); err != nil {
				return err
			}
		}
		return nil
	})
}

type reader struct {
	*load.Loader
	g       *graph.Graph
	source  *load.Source
	waiting []edge // from the first edge that came before one of its nodes
}

type identity struct{ kind, key string }

type edge struct {
	identity
	ends   [2]identity
	record load.Record
}

func (r *reader) file() error {
	json := jsontree.NewParser(r.source, r.Options.MaxRecord)
	lists := map[string]func(jsontree.Node) error{"nodes": r.node, "edges": r.edge}
	err := json.Members(func(name string) error {
		if lists[name] == nil {
			return json.Here().Errorf(`EliasDB's JSON has "nodes" and "edges", not %s`, load.Quote(name))
		}
		if first, _ := json.Peek(); first == 'n' {
			_, err := json.Record() // null, or an error
			return err
		}
		return json.Records(lists[name])
	})
	if err != nil {
		return err
	}
	_, err = json.Peek()
	if errors.Is(err, io.EOF) {
		return nil
	}
	return cmp.Or[error](err, json.Here().Errorf("text follows the end of the JSON"))
}

func (r *reader) node(n jsontree.Node) error {
	id, record, err := r.item(n, nodeStructure)
	if err != nil {
		return r.Bad(r.source, jsontree.Place(record.At, err))
	}
	record.ID, _ = r.find(graph.KindNode, id)
	record.Labels = []string{id.kind}
	return r.Node(&record)
}

func (r *reader) edge(n jsontree.Node) error {
	var e edge
	var errs [3]error
	e.identity, e.record, errs[0] = r.item(n, edgeStructure)
	e.ends[0], errs[1] = readIdentity(n, "end1")
	e.ends[1], errs[2] = readIdentity(n, "end2")
	if err := cmp.Or(errs[:]...); err != nil {
		return r.Bad(r.source, jsontree.Place(e.record.At, err))
	}
	_, hasFrom := r.find(graph.KindNode, e.ends[0])
	_, hasTo := r.find(graph.KindNode, e.ends[1])
	if hasFrom && hasTo && len(r.waiting) == 0 {
		return r.addEdge(e)
	}
	r.waiting = append(r.waiting, e)
	return r.Tick()
}

func (r *reader) addEdge(e edge) error {
	for _, end := range e.ends {
		id, ok := r.find(graph.KindNode, end)
		if !ok {
			return r.Bad(e.record.At.Source, e.record.At.Errorf("the edge's node of the kind %s and the key %s was %w",
				load.Quote(end.kind), load.Quote(end.key), graph.ErrNotFound))
		}
		e.record.Ends = append(e.record.Ends, load.End{ID: id})
	}
	e.record.ID, _ = r.find(graph.KindEdge, e.identity)
	e.record.Type = e.kind
	return r.Edge(&e.record)
}

func (r *reader) item(n jsontree.Node, structure map[string]bool) (identity, load.Record, error) {
	record := load.Record{At: n.At(r.source), Replace: true}
	id, err := readIdentity(n, "")
	for i := 0; i < len(n.Items) && err == nil; i++ {
		if attribute := n.Items[i]; !structure[attribute.Name] {
			value := graph.String(id.key)
			if attribute.Name != "key" {
				value, err = jsontree.Plain(attribute)
			}
			record.Props = append(record.Props, graph.Pair{Key: graph.String(attribute.Name), Value: value})
		}
	}
	return id, record, err
}

func readIdentity(n jsontree.Node, prefix string) (identity, error) {
	kind, key := n.Get(prefix+"kind"), n.Get(prefix+"key")
	if kind.Kind != jsontree.String || kind.Text == "" || key.Kind != jsontree.String && key.Kind != jsontree.Number {
		return identity{}, n.Errorf(`an item of EliasDB's JSON needs the strings "%skey" and "%skind"`, prefix, prefix)
	}
	return identity{kind.Text, key.Text}, nil
}

// find returns the ID of the element with an identity, or else a free one for it. For the kind A and the key 1 it
// tries 1, A:1, A:A:1 and so on, since elements of other kinds may have the shorter IDs.
func (r *reader) find(kind graph.Kind, wanted identity) (id graph.Value, found bool) {
	var free graph.Value
	for name, plain := wanted.key, true; ; name, plain = wanted.kind+":"+name, false {
		id = load.ID(name)
		holder, taken := r.holder(kind, id)
		if taken && holder == wanted {
			return id, true
		}
		if !taken && free.IsNull() {
			free = id
		}
		// The plain ID may have been freed since the element was given the longer one.
		if !taken && !plain {
			return free, false
		}
	}
}

func (r *reader) holder(kind graph.Kind, id graph.Value) (identity, bool) {
	if kind == graph.KindNode {
		n, ok := r.g.Node(id)
		return identity{n.Label(), keyOf(n.Element)}, ok
	}
	e, ok := r.g.Edge(id)
	return identity{e.Label(), keyOf(e.Element)}, ok
}

func keyOf(e graph.Element) string {
	if key := e.Get("key"); !key.IsNull() {
		return key.String()
	}
	return e.ID().String()
}
