package script

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/values/kinds"
)

// Resolve replaces each node and edge among a program's arguments with the one that has its ID in g,
// so that inject(v).values('name') reads the graph, and not an older version or the copy that a client sent. One that g lacks stays.
func Resolve(p gremlin.Program, g *graph.Graph) gremlin.Program {
	steps := slices.Clone(p.Steps)
	for i, step := range steps {
		steps[i].Args = slice.Map(step.Args, func(arg gremlin.Arg) gremlin.Arg { return resolveArg(arg, g) })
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
	if v.Kind().IsElement() {
		if found, ok := g.Resolve(v.Element()); ok {
			return found.Value()
		}
	}
	if v.ItemKind() != graph.KindNull { // a vector stays one
		return v
	}
	resolvePart := func(part graph.Value) graph.Value { return resolve(part, g) }
	return kinds.MapParts(v, resolvePart, resolvePart)
}
