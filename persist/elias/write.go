package elias

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/persist/format"
	"github.com/wendgraph/wend/persist/internal/dump"
	"github.com/wendgraph/wend/persist/internal/jsontree"
	"github.com/wendgraph/wend/persist/internal/load"
)

// Write writes a graph as one partition. An element without the prop "key" has its ID as its key.
// The roles of an edge are "from" and "to" unless it has its own. JSON gives numbers no width,
// so they come back as 64-bit ones.
func Write(ctx context.Context, g *graph.Graph, to io.Writer, options format.Options) error {
	w := writer{Dumper: dump.New(ctx, g, options, holds), out: bufio.NewWriter(to), nodes: map[graph.Handle]identity{}}
	err := w.list("{\n  \"nodes\": [", graph.KindNode)
	if err == nil {
		err = w.list("\n  ],\n  \"edges\": [", graph.KindEdge)
	}
	_, _ = w.out.WriteString("\n  ]\n}\n") // the writer keeps an error for the next call
	return w.Finish(err, w.out)
}

var holds = dump.Holds{
	Name: "EliasDB's JSON", Null: true,
	ID: func(id graph.Value) graph.Value {
		if id.Kind() == graph.KindString {
			return graph.String(cmp.Or(dump.UTF8(id.Text()), "_"))
		}
		return id
	},
	Value: jsontree.Hold,
	Key: func(owner graph.Kind, key string) string {
		if nodeStructure[key] || owner == graph.KindEdge && edgeStructure[key] {
			return key + "_"
		}
		return dump.UTF8(key)
	},
	Label: func(name string) string { return cmp.Or(dump.UTF8(name), "_") },
}

// endDefaults are the attributes that EliasDB requires of an edge, besides its structure.
var endDefaults = []graph.Pair{
	{Key: graph.String("end1role"), Value: graph.String("from")}, {Key: graph.String("end1cascading"), Value: graph.Bool(false)},
	{Key: graph.String("end2role"), Value: graph.String("to")}, {Key: graph.String("end2cascading"), Value: graph.Bool(false)},
}

type writer struct {
	*dump.Dumper
	out   *bufio.Writer
	line  []byte
	nodes map[graph.Handle]identity
	taken map[identity]bool
}

func (w *writer) list(opening string, kind graph.Kind) error {
	w.taken = map[identity]bool{}
	_, _ = w.out.WriteString(opening)
	separator := "\n    "
	return w.Each(kind, func(it *dump.Item) error {
		w.line, separator = append(w.line[:0], separator...), ",\n    "
		if err := w.item(it); err != nil {
			return err
		}
		_, err := w.out.Write(w.line)
		return err
	})
}

func group(it *dump.Item, key string) (graph.Value, bool) {
	if i := slices.IndexFunc(it.Groups, func(g dump.Group) bool { return g.Key == key }); i >= 0 {
		return it.Groups[i].Props[0].Value, true
	}
	return graph.Value{}, false
}

// identify gives an element whose prop "key" cannot serve its ID as its key.
func (w *writer) identify(it *dump.Item) (identity, error) {
	id := identity{it.Label(), it.ID.String()}
	if key, ok := group(it, "key"); ok {
		own := identity{id.kind, key.String()}
		if key.Text() == "" {
			w.Lose(it.Element, `the %s %s as its "key"`, key.Kind(), load.Quote(own.key))
		}
		if w.taken[own] {
			w.Lose(it.Element, "a second %s of the kind %s and the key %s", it.Element.Kind(), load.Quote(own.kind), load.Quote(own.key))
		} else if own.key != "" {
			id = own
		}
	}
	if w.taken[id] {
		return id, fmt.Errorf("two %ss would have the kind %s and the key %s", it.Element.Kind(), load.Quote(id.kind), load.Quote(id.key))
	}
	w.taken[id] = true
	return id, nil
}

func (w *writer) item(it *dump.Item) error {
	id, err := w.identify(it)
	var pairs []graph.Pair
	add := func(key string, v graph.Value) { pairs = append(pairs, graph.Pair{Key: graph.String(key), Value: v}) }
	add("key", graph.String(id.key))
	add("kind", graph.String(id.kind))
	for i, n := range it.Ends {
		end, prefix := w.nodes[n.Handle()], [...]string{"end1", "end2"}[i]
		add(prefix+"key", graph.String(end.key))
		add(prefix+"kind", graph.String(end.kind))
	}
	if len(it.Ends) == 0 {
		w.nodes[it.Element.Handle()] = id
	}
	for _, fallback := range endDefaults {
		if _, has := group(it, fallback.Key.Text()); !has && len(it.Ends) > 0 {
			pairs = append(pairs, fallback)
		}
	}
	for _, g := range it.Groups {
		if g.Key != "key" {
			add(g.Key, g.Props[0].Value)
		}
	}
	w.line = jsontree.AppendValue(w.line, graph.Map(pairs...))
	return err
}
