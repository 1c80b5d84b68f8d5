package shell

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/wendgraph/wend/cmd/wend/internal/output"
	"github.com/wendgraph/wend/graph"
)

// A group is the nodes of one label, or the edges of one type.
type group struct {
	count int64
	keys  map[string]*keyUse
}

type keyUse struct {
	key   graph.Value
	count int64
	kinds []graph.Kind
}

// A survey is the groups of one kind of element, by name.
type survey map[string]*group

func (s survey) add(name string, e graph.Element) {
	g := s[name]
	if g == nil {
		g = &group{keys: map[string]*keyUse{}}
		s[name] = g
	}
	g.count++
	for key, value := range e.Pairs() {
		use := g.keys[key.String()]
		if use == nil {
			use = &keyUse{key: key}
			g.keys[key.String()] = use
		}
		use.count++
		if !slices.Contains(use.kinds, value.Kind()) {
			use.kinds = append(use.kinds, value.Kind())
		}
	}
}

// describe returns a row for each label and edge type, one for each of their keys, and one for each index.
func describe(ctx context.Context, g *graph.Graph) (output.Result, error) {
	nodes, edges := survey{}, survey{}
	for node := range g.Nodes() {
		if ctx.Err() != nil {
			break
		}
		labelled := false
		for label := range node.Labels() {
			nodes.add(label.Data().String(), node.Element)
			labelled = true
		}
		if !labelled {
			nodes.add(node.Label(), node.Element)
		}
	}
	for edge := range g.Edges() {
		if ctx.Err() != nil {
			break
		}
		edges.add(edge.Label(), edge.Element)
	}
	rows := append(nodes.rows("node"), edges.rows("edge")...)
	for key, count := range g.Indexes() {
		rows = append(rows, schemaRow("index", "", key.String(), "", int64(count)))
	}
	return output.Result{Columns: []string{"kind", "label", "key", "types", "count"}, Rows: rows}, ctx.Err()
}

func (s survey) rows(kind string) (rows []graph.Value) {
	for _, name := range slices.Sorted(maps.Keys(s)) {
		rows = append(rows, schemaRow(kind, name, "", "", s[name].count))
		for _, key := range slices.Sorted(maps.Keys(s[name].keys)) {
			use := s[name].keys[key]
			var types []string
			for _, kind := range slices.Sorted(slices.Values(use.kinds)) {
				types = append(types, kind.String())
			}
			if use.key.IsNull() {
				key = "(no key)"
			}
			rows = append(rows, schemaRow(kind, name, cmp.Or(key, `""`), strings.Join(types, ", "), use.count))
		}
	}
	return rows
}

func schemaRow(kind, label, key, types string, count int64) graph.Value {
	return graph.List(graph.String(kind), graph.String(label), graph.String(key), graph.String(types), graph.Int64(count))
}
