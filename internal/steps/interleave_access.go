package steps

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/internal/program"
)

// A resource is a part of the graph that a step can read or write: which nodes there are, the edges of a type,
// or the props of a key. Without a name it is all edges, or all props. The side effects that are filled as gremlins
// pass are one more, since a barrier between filling and reading them would show too.
type resource struct {
	kind graph.Kind
	name string
}

var (
	allNodes    = resource{kind: graph.KindNode}
	allEdges    = resource{kind: graph.KindEdge}
	allProps    = resource{kind: graph.KindProp}
	lazyEffects = resource{kind: graph.KindList}
	everything  = []resource{allNodes, allEdges, allProps}
)

func (r resource) overlaps(other resource) bool {
	return r.kind == other.kind && (r.name == other.name || r.name == "" || other.name == "")
}

var (
	// typedMoves follow the edges whose types are their arguments.
	typedMoves = []string{"out", "in", "both", "to", "outE", "inE", "bothE", "toE", "adjacent"}
	// keyedReads read the props whose keys are their arguments.
	keyedReads = []string{"values", "properties", "valueMap", "propertyMap", "elementMap", "hasNot"}
	// explorers follow edges of which only running them tells the types.
	explorers = []string{"outWhere", "inWhere", "adjacentWhere", "breadthFirst", "depthFirst", "cheapestPath"}
)

// named returns a resource for each string among some arguments, or the one for all if there is no string.
func named(all resource, args []program.Arg) (resources []resource) {
	for _, arg := range args {
		if program.IsText(arg) {
			resources = append(resources, resource{all.kind, arg.Value().Text()})
		}
	}
	if len(resources) == 0 {
		return []resource{all}
	}
	return resources
}

// readsOf returns what an op reads, apart from its children.
func readsOf(o plan.Op) (reads []resource) {
	for _, step := range append([]program.Step{o.Step}, o.Mods...) {
		if slices.ContainsFunc(step.Args, program.IsFunc) {
			return everything
		}
		if step.Name == "by" && len(step.Args) > 0 && program.IsText(step.Args[0]) {
			reads = append(reads, named(allProps, step.Args[:1])...)
		}
	}
	switch {
	case o.Is("V"):
		return append(reads, allNodes)
	case o.Is("E"):
		return append(reads, allEdges)
	case o.Is(typedMoves...):
		return append(reads, named(allEdges, o.Args)...)
	case o.Is(keyedReads...):
		return append(reads, named(allProps, o.Args)...)
	case o.Is("has"):
		key := len(o.Args) / 3 // has(label, key, test) has its key second
		return append(reads, named(allProps, o.Args[key:key+1])...)
	case o.Is("format"):
		return append(reads, allProps, lazyEffects)
	case o.Is("select", "where", "math", "cap"):
		return append(reads, lazyEffects)
	case o.Is("property"): // which of two writes to a key comes last shows as a read would
		return append(reads, writesOf(o)...)
	case o.Is("mergeV"):
		return append(reads, allNodes, allProps)
	case o.Is("mergeE", "subgraph"), o.Is(explorers...):
		return everything
	}
	return reads
}

// writesOf returns what an op writes, apart from its children. The props that a new element starts with do not
// count, since another gremlin can only reach it by reading which nodes or edges there are.
func writesOf(o plan.Op) (writes []resource) {
	switch {
	case fillsLazily(o):
		return []resource{lazyEffects}
	case !o.Def.Traits.Any(plan.Writes):
		return nil
	case o.Is("addV"):
		return []resource{allNodes}
	case o.Is("addE") && !slices.ContainsFunc(o.Modulators("property"), maySetLabel):
		return named(allEdges, o.Args)
	case o.Is("addE"):
		return []resource{allEdges}
	case o.Is("mergeV"):
		return []resource{allNodes, allProps}
	case o.Is("mergeE"):
		return []resource{allEdges, allProps}
	case o.Is("property"):
		for _, step := range append([]program.Step{o.Step}, o.Modulators("property")...) {
			writes = append(writes, named(allProps, keyArgument(step))...)
			if len(step.Args) > 3 { // it has meta-properties
				writes = append(writes, allProps)
			}
		}
		return writes
	}
	return everything
}

// fillsLazily reports whether an op adds to a side effect for each gremlin as it passes.
func fillsLazily(o plan.Op) bool {
	fills := func(step program.Step) bool {
		_, ok := filledBy(step)
		return ok
	}
	return o.Is("store", "aggregate(local)") || o.Is("local", "sideEffect") && anyStep(o.Args[0].Program().Steps, fills)
}

// keyArgument returns the argument of a property step that is its key or its map, if there is one.
func keyArgument(step program.Step) []program.Arg {
	args := step.Args
	if len(args) > 0 && program.TokenClass(args[0]) == "Cardinality" {
		args = args[1:]
	}
	return args[:min(1, len(args))]
}

func maySetLabel(property program.Step) bool {
	return !slices.ContainsFunc(keyArgument(property), program.IsText)
}

// A writeSet counts the ops of a program that write each resource.
type writeSet struct {
	byResource map[resource]int
	byKind     map[graph.Kind]int
}

func (w *writeSet) add(o plan.Op) {
	for _, r := range writesOf(o) {
		if w.byResource == nil {
			w.byResource, w.byKind = map[resource]int{}, map[graph.Kind]int{}
		}
		w.byResource[r]++
		w.byKind[r.kind]++
	}
}

// isReadBy reports whether an op, apart from its children, reads what another op writes. Its own writes do not
// count, as every step that writes takes its gremlins in turn anyway.
func (w *writeSet) isReadBy(o plan.Op) bool {
	own := writesOf(o)
	for _, read := range readsOf(o) {
		writers := w.byKind[read.kind]
		if read.name != "" {
			writers = w.byResource[read] + w.byResource[resource{kind: read.kind}]
		}
		for _, written := range own {
			if written.overlaps(read) {
				writers--
			}
		}
		if writers > 0 {
			return true
		}
	}
	return false
}
