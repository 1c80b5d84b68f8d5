package script

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
)

// Resolve replaces each node and edge among a program's arguments with the one that has its ID in g,
// so that inject(v).values('name') reads the graph, and not an older version or the copy that a client sent. One that g lacks stays.
func Resolve(p gremlin.Program, g *graph.Graph) gremlin.Program {
	steps := slices.Clone(p.Steps)
	for i, step := range steps {
		steps[i].Args = make([]gremlin.Arg, len(step.Args))
		for j, arg := range step.Args {
			steps[i].Args[j] = resolveArg(arg, g)
		}
	}
	return gremlin.Program{Steps: steps}
}

func resolveArg(arg gremlin.Arg, g *graph.Graph) gremlin.Arg {
	switch arg.Kind() {
	case gremlin.ArgValue:
		return gremlin.ValueArg(resolve(arg.Value(), g))
	case gremlin.ArgProgram:
		return gremlin.ProgramArg(Resolve(arg.Program(), g))
	}
	return arg // a predicate only compares elements, which it does by ID
}

func resolve(v graph.Value, g *graph.Graph) graph.Value {
	var items []graph.Value
	for item := range v.Items() {
		items = append(items, resolve(item, g))
	}
	var pairs []graph.Pair
	for key, value := range v.Pairs() {
		pairs = append(pairs, graph.Pair{Key: resolve(key, g), Value: resolve(value, g)})
	}
	switch kind := v.Kind(); {
	case kind.IsElement():
		if found, ok := g.Resolve(v.Element()); ok {
			return found.Value()
		}
	case kind == graph.KindList && v.ItemKind() == graph.KindNull:
		return graph.List(items...)
	case kind == graph.KindSet:
		return graph.Set(items...)
	case kind == graph.KindPath:
		return graph.Path{Objects: items, Marks: v.Path().Marks}.Value()
	case kind == graph.KindMap:
		return graph.Map(pairs...)
	case kind == graph.KindEntry:
		return graph.Entry(pairs[0].Key, pairs[0].Value)
	}
	return v
}
