package graphson

import (
	"bufio"
	"cmp"
	"context"
	"io"
	"iter"
	"math"
	"slices"

	"github.com/cockroachdb/apd/v3"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/values/jsontext"
	"github.com/wendgraph/wend/persist/format"
	"github.com/wendgraph/wend/persist/internal/dump"
)

// Write writes a graph with one vertex to a line, and each edge at both of its ends.
func Write(ctx context.Context, g *graph.Graph, to io.Writer, options format.Options) error {
	w := writer{Dumper: dump.New(ctx, g, options, holds)}
	out := bufio.NewWriter(to)
	err := w.Each(graph.KindNode, func(it *dump.Item) error {
		w.line = w.line[:0]
		if err := w.vertex(it); err != nil {
			return err
		}
		_, err := out.Write(w.line)
		return err
	})
	return w.Finish(err, out)
}

var holds = dump.Holds{
	Name: "GraphSON", Meta: true, Null: true,
	Several: func([]dump.Prop) bool { return true },
	ID:      holdValue,
	Value:   holdValue,
	Key: func(_ graph.Kind, key string) string {
		if key == "@type" { // it would make the properties one typed value
			return "_" + key
		}
		return dump.UTF8(key)
	},
	Label: func(name string) string { return cmp.Or(dump.UTF8(name), "_") },
}

func holdValue(v graph.Value) graph.Value {
	switch kind := v.Kind(); {
	case kind == graph.KindUint64:
		return graph.BigInt(v.BigInt())
	case kind == graph.KindString, kind == graph.KindTime && !dump.InRFC3339(v), kind == graph.KindDecimal && v.Decimal().Form != apd.Finite:
		return dump.Text(v)
	}
	return dump.Inside(v, holdValue, holdValue)
}

type writer struct {
	*dump.Dumper
	line []byte
}

func (w *writer) raw(s string) { w.line = append(w.line, s...) }

// comma parts what follows from what is before it, unless that opens a bracket.
func (w *writer) comma() {
	if last := w.line[len(w.line)-1]; last != '{' && last != '[' {
		w.raw(",")
	}
}

func (w *writer) name(name string) {
	w.comma()
	w.line = append(jsontext.AppendMinimal(w.line, name), ':')
}

func (w *writer) member(name string, v graph.Value) {
	w.name(name)
	w.value(v)
}

func (w *writer) vertex(it *dump.Item) error {
	n := graph.Node{Element: it.Element}
	w.raw("{")
	w.member("id", it.ID)
	w.member("label", graph.String(it.Label()))
	w.edges("inE", "outV", w.edgesAt(n, 1, n.InEdges()), 0)
	outgoing := w.edgesAt(n, 0, n.OutEdges())
	w.edges("outE", "inV", outgoing, 1)
	if len(it.Groups) > 0 {
		w.raw(`,"properties":{`)
		for _, group := range it.Groups {
			w.vertexProps(group)
		}
		w.raw("}")
	}
	w.raw("}\n")
	for range outgoing {
		if err := w.Tick(); err != nil {
			return err
		}
	}
	return nil
}

func (w *writer) vertexProps(group dump.Group) {
	w.name(group.Key)
	w.raw("[")
	for _, prop := range group.Props {
		w.comma()
		w.raw("{")
		w.member("id", holdValue(prop.Source.ID()))
		w.member("value", prop.Value)
		w.props(prop.Meta)
		w.raw("}")
	}
	w.raw("]")
}

// edgesAt returns the edges that have n as their source (end 0) or target (end 1), with those of one label together.
func (w *writer) edgesAt(n graph.Node, end int, edges iter.Seq[graph.Edge]) (items []*dump.Item) {
	ranks := map[string]int{}
	for e := range edges {
		for _, it := range w.Edge(e) {
			if it.Ends[end] == n {
				items = append(items, it)
				ranks[it.Label()] = cmp.Or(ranks[it.Label()], len(items))
			}
		}
	}
	if len(ranks) > 1 {
		slices.SortStableFunc(items, func(a, b *dump.Item) int { return ranks[a.Label()] - ranks[b.Label()] })
	}
	return items
}

// edges writes inE or outE. Each edge names its other end, the one with the index far, in the member farName.
func (w *writer) edges(side, farName string, items []*dump.Item, far int) {
	if len(items) == 0 {
		return
	}
	w.name(side)
	w.raw("{")
	for i, it := range items {
		if i == 0 || it.Label() != items[i-1].Label() {
			if i > 0 {
				w.raw("]")
			}
			w.name(it.Label())
			w.raw("[")
		}
		w.comma()
		w.raw("{")
		w.member("id", it.ID)
		w.member(farName, w.ID(it.Ends[far].Element))
		w.props(it.Groups)
		w.raw("}")
	}
	w.raw("]}")
}

func (w *writer) props(groups []dump.Group) {
	if len(groups) == 0 {
		return
	}
	w.raw(`,"properties":{`)
	for _, group := range groups {
		w.member(group.Key, group.Props[0].Value)
	}
	w.raw("}")
}

func (w *writer) value(v graph.Value) {
	kind := v.Kind()
	if name := typeNames[kind]; name != "" {
		w.raw(`{"@type":"` + name + `","@value":`)
		defer w.raw("}")
	}
	switch {
	case kind == graph.KindList || kind == graph.KindSet || kind == graph.KindMap:
		w.collection(v)
	case kind == graph.KindNull || kind == graph.KindBool,
		kind.IsNumber() && (!kind.IsFloat() || math.Abs(v.Float()) <= math.MaxFloat64):
		w.raw(v.String())
	default:
		w.line = jsontext.AppendMinimal(w.line, v.String())
	}
}

func (w *writer) collection(v graph.Value) {
	w.raw("[")
	for item := range v.Items() {
		w.comma()
		w.value(item)
	}
	for key, item := range v.Pairs() {
		w.comma()
		w.value(key)
		w.comma()
		w.value(item)
	}
	w.raw("]")
}
