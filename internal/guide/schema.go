package guide

import (
	"context"
	"maps"
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/slice"
)

// A Schema says what a graph holds. Its groups are in the order of their names.
type Schema struct{ Nodes, Edges []Group }

// A Group is the nodes of one label, or the edges of one type.
type Group struct {
	Name  string
	Count int64
	Keys  []KeyUse // in the order of their names
}

// A KeyUse says how many props of a group have a key, and what kinds their values are of.
type KeyUse struct {
	Key   graph.Value
	Count int64
	Kinds []graph.Kind
}

// KindNames returns the name of each kind.
func (u KeyUse) KindNames() []string {
	return slice.Map(slices.Sorted(slices.Values(u.Kinds)), graph.Kind.String)
}

// Survey counts every node and edge, and reads the keys of the first sample elements of each group.
func Survey(ctx context.Context, g *graph.Graph, sample int64) (Schema, error) {
	nodes, edges := tallies{}, tallies{}
	for node := range g.Nodes() {
		if ctx.Err() != nil {
			break
		}
		for _, name := range LabelsOf(node) {
			nodes.add(name, node.Element, sample)
		}
	}
	for edge := range g.Edges() {
		if ctx.Err() != nil {
			break
		}
		edges.add(edge.Label(), edge.Element, sample)
	}
	return Schema{Nodes: nodes.groups(), Edges: edges.groups()}, context.Cause(ctx)
}

// LabelsOf returns the names of a node's labels or, if it has none, the one that Gremlin gives it.
func LabelsOf(node graph.Node) (names []string) {
	for label := range node.Labels() {
		names = append(names, label.Data().String())
	}
	if names == nil {
		return []string{node.Label()}
	}
	return names
}

// A tally is a group that is still being counted.
type tally struct {
	count int64
	keys  map[string]*KeyUse
}

type tallies map[string]*tally

func (all tallies) add(name string, e graph.Element, sample int64) {
	t := all[name]
	if t == nil {
		t = &tally{keys: map[string]*KeyUse{}}
		all[name] = t
	}
	t.count++
	if t.count > sample {
		return
	}
	for key, value := range e.Pairs() {
		use := t.keys[key.String()]
		if use == nil {
			use = &KeyUse{Key: key}
			t.keys[key.String()] = use
		}
		use.Count++
		if !slices.Contains(use.Kinds, value.Kind()) {
			use.Kinds = append(use.Kinds, value.Kind())
		}
	}
}

func (all tallies) groups() (groups []Group) {
	for _, name := range slices.Sorted(maps.Keys(all)) {
		t := all[name]
		group := Group{Name: name, Count: t.count}
		for _, key := range slices.Sorted(maps.Keys(t.keys)) {
			group.Keys = append(group.Keys, *t.keys[key])
		}
		groups = append(groups, group)
	}
	return groups
}
