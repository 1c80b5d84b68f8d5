// Package sample holds a small graph to try queries on.
package sample

import (
	"fmt"

	"github.com/wendgraph/wend/graph"
)

type being struct {
	name   string
	labels []string
	props  []graph.Pair
}

// A tie is an edge between beings, by name.
type tie struct {
	edgeType string
	names    []string
	inverted bool
	props    []graph.Pair
}

func list(items ...string) []string { return items }

// text makes props of alternating keys and values.
func text(keysAndValues ...string) (props []graph.Pair) {
	for i := 0; i < len(keysAndValues); i += 2 {
		props = append(props, prop(keysAndValues[i], graph.String(keysAndValues[i+1])))
	}
	return props
}

func prop(key string, value graph.Value) graph.Pair {
	return graph.Pair{Key: graph.String(key), Value: value}
}

func person(name string, labels []string, gender string, generation int64, more ...string) being {
	props := append(text("gender", gender), prop("generation", graph.Int64(generation)))
	return being{name, labels, append(props, text(more...)...)}
}

// A generation counts fathers back to Buri. Someone from outside his line has that of a partner.
var beings = []being{
	person("Buri", list("god"), "male", 0),
	person("Bor", list("god"), "male", 1),
	person("Bestla", list("giant"), "female", 1),
	person("Odin", list("god", "aesir"), "male", 2, "domain", "wisdom", "hall", "Valhalla"),
	person("Vili", list("god", "aesir"), "male", 2),
	person("Ve", list("god", "aesir"), "male", 2),
	person("Frigg", list("god", "aesir"), "female", 2, "domain", "foresight", "hall", "Fensalir"),
	person("Jord", list("giant", "god"), "female", 2, "domain", "earth"),
	person("Thor", list("god", "aesir"), "male", 3, "domain", "thunder", "hall", "Bilskirnir"),
	person("Baldr", list("god", "aesir"), "male", 3, "domain", "light", "hall", "Breidablik"),
	person("Sif", list("god", "aesir"), "female", 3, "domain", "harvest"),
	person("Jarnsaxa", list("giant"), "female", 3),
	person("Nanna", list("god", "aesir"), "female", 3, "hall", "Breidablik"),
	person("Thrud", list("god", "aesir"), "female", 4, "domain", "strength"),
	person("Magni", list("god", "aesir"), "male", 4, "domain", "strength"),
	person("Forseti", list("god", "aesir"), "male", 4, "domain", "justice", "hall", "Glitnir"),
	{"Loki", list("giant", "god", "aesir"), text("gender", "male", "domain", "mischief")},
	{"Angrboda", list("giant"), text("gender", "female")},
	{"Fenrir", list("monster", "giant"), text("gender", "male", "form", "wolf")},
	{"Jormungandr", list("monster", "giant"), text("gender", "male", "form", "serpent")},
	{"Brokkr", list("dwarf"), text("gender", "male")},
	{"Eitri", list("dwarf"), text("gender", "male")},
	{"Mjolnir", list("artifact"), text("form", "hammer")},
	{"Midgard", list("world"), nil},
}

func parents(child, father, mother string, married bool) tie {
	return tie{"parents", list(child, father, mother), false, []graph.Pair{prop("married", graph.Bool(married))}}
}

var ties = []tie{
	{"parents", list("Bor", "Buri"), false, nil}, // no mother is told of
	parents("Odin", "Bor", "Bestla", true),
	parents("Vili", "Bor", "Bestla", true),
	parents("Ve", "Bor", "Bestla", true),
	parents("Thor", "Odin", "Jord", false),
	parents("Baldr", "Odin", "Frigg", true),
	parents("Thrud", "Thor", "Sif", true),
	parents("Magni", "Thor", "Jarnsaxa", false),
	parents("Forseti", "Baldr", "Nanna", true),
	parents("Fenrir", "Loki", "Angrboda", false),
	parents("Jormungandr", "Loki", "Angrboda", false),
	{"married", list("Bor", "Bestla"), false, nil},
	{"married", list("Odin", "Frigg"), false, nil},
	{"married", list("Thor", "Sif"), false, nil},
	{"married", list("Baldr", "Nanna"), false, nil},
	{"bloodBrother", list("Odin", "Loki"), false, nil},
	{"wields", list("Thor", "Mjolnir"), false, nil},
	{"slays", list("Fenrir", "Odin"), false, text("when", "Ragnarok", "with", "jaws")},
	{"slays", list("Thor", "Jormungandr"), false, text("when", "Ragnarok", "with", "hammer")},
	{"slays", list("Jormungandr", "Thor"), false, text("when", "Ragnarok", "with", "venom")},
	{"made", list("Mjolnir", "Eitri", "Brokkr"), true, text("material", "iron")},
	{"made", list("Midgard", "Odin", "Vili", "Ve"), true, text("material", "the body of Ymir")},
}

// Norse adds a family of Norse gods and giants to g. Every node has a name and one or more labels.
//
// A "parents" edge has the child in slot 0, the father in slot 1 and the mother in slot 2, so it leads out
// to the parents. A "made" edge is inverted: it leads from several makers to the thing in slot 0.
// The other edges are plain: "married", "bloodBrother", "wields" and "slays".
func Norse(g *graph.Graph) error {
	nodes := make(map[string]graph.Node, len(beings))
	for _, b := range beings {
		node, err := g.AddNode(graph.NodeSpec{Labels: b.labels, Props: append(text("name", b.name), b.props...)})
		if err != nil {
			return fmt.Errorf("sample node %s: %w", b.name, err)
		}
		nodes[b.name] = node
	}
	for _, t := range ties {
		spec := graph.EdgeSpec{Type: t.edgeType, Inverted: t.inverted, Props: t.props}
		for _, name := range t.names {
			spec.Nodes = append(spec.Nodes, nodes[name])
		}
		if _, err := g.AddEdge(spec); err != nil {
			return fmt.Errorf("sample edge %s %v: %w", t.edgeType, t.names, err)
		}
	}
	return nil
}
