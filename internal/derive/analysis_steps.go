package derive

import (
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/internal/values/strs"
)

const (
	whyNotRandom    = "a derived prop must have the same value each time, and this depends on chance or on the clock"
	whyNotUnbounded = "its reach cannot be bounded, so any write could change every value"
)

// sackName lets the analysis treat the sack as a mark. If a user's mark had this name, the two would be taken to
// hold each other's elements, which costs work and gives no wrong value.
const sackName = "~sack"

// step returns where an op leads, and notes what it reads. A step that is not listed is refused, since it
// could read anything.
func (a *analysis) step(op plan.Op, at reach) reach {
	switch plan.DisplayName(op.Name) {
	case "out", "in", "both", "outE", "inE", "bothE", "to", "toE":
		return a.hop(op, at, a.HopOf(op))
	case "outV":
		return a.toNodes(op, at, graph.Out)
	case "inV":
		return a.toNodes(op, at, graph.In)
	case "bothV", "otherV":
		return a.toNodes(op, at, bothSides...)
	case "toV":
		return a.toNodes(op, at, sidesOf(a.Read(op).Directions(op.Args[0]))...)
	case "adjacent":
		return a.toNodes(op, a.toEdges(op, at, texts(op.Args), bothSides...), bothSides...)
	case "outWhere", "inWhere", "adjacentWhere":
		edges := a.toEdges(op, at, nil, sidesOf(!op.Is("inWhere"), !op.Is("outWhere"))...)
		a.child(op.Args[0], edges)
		far := a.toNodes(op, edges, bothSides...)
		a.child(op.Args[1], far)
		return far

	case "has", "hasNot":
		key := op.Args[0]
		if len(op.Args) == 3 {
			a.readLabels(at)
			key = op.Args[1]
		}
		a.readPart(key, at)
		return at
	case "hasLabel":
		a.readLabels(at)
		return at
	case "label":
		a.readLabels(at)
		return reach{}
	case "values":
		a.readKeys(texts(op.Args), at)
		return at.contents()
	case "properties", "propertyMap":
		a.readKeys(texts(op.Args), at)
		return at.or(a.children(op, at.wrap())).wrap()
	case "valueMap", "elementMap":
		a.readKeys(texts(op.Args), at)
		a.readLabels(at)
		if ends := a.movesFrom(at, graph.KindEdge, bothSides...); op.Is("elementMap") && len(ends) > 0 {
			a.readLabels(a.arrive(op, place{kind: graph.KindNode, from: ends}))
		}
		return a.children(op, reach{}).wrap() // a by() is given only the values
	case "format":
		_, names := strs.Template(op.Args[0].Value().Text())
		for _, name := range names {
			a.readKeys([]string{name}, at)
		}
		a.children(op, at)
		return reach{}

	case "as":
		for _, name := range texts(op.Args) {
			a.remember(name, at)
		}
		return at
	case "select", "back", "mergeMarks", "cap":
		return a.selection(op, at)
	case "where", "dedup":
		a.children(op, a.withMarksIfModulated(op, at))
		return at
	case "math":
		a.children(op, a.withMarksIfModulated(op, at))
		return reach{}
	case "path", "tree":
		path := a.everywhere()
		return a.fill(op, at, path.or(a.children(op, path)))
	case "simplePath", "cyclicPath":
		a.children(op, a.everywhere())
		return at
	case "aggregate", "store", "group", "groupCount":
		return a.fill(op, at, at.or(a.children(op, at)).wrap())
	case "sack":
		if len(op.Args) == 0 {
			return a.recall(sackName).wrap()
		}
		a.remember(sackName, at.or(a.children(op, at)))
		return at

	case "repeat":
		return a.repeat(op, at)
	case "match":
		for range op.Args { // the patterns run in any order
			a.children(op, at)
		}
		return at.or(a.recallAll()).wrap()
	case "map", "flatMap", "local", "union", "coalesce":
		return a.children(op, at)
	case "optional":
		return at.or(a.children(op, at))
	case "choose", "branch":
		a.readPart(op.Args[0], at)
		return at.or(a.children(op, at)).wrap()

	// These pass on some of their gremlins, as they are.
	case "filter", "not", "and", "or", "is", "hasId", "hasKey", "hasValue", "except", "all", "any", "none",
		"identity", "barrier", "sideEffect", "fail", "discard", "inject", "limit", "skip", "range", "tail", "order":
		a.children(op, at)
		return at
	// These make collections, or take them apart.
	case "project", "fold", "unfold", "index", "element", "min", "max", "reverse",
		"combine", "merge", "intersect", "difference", "disjunct", "product":
		return at.or(a.children(op, at)).wrap()
	// These give values that hold no element.
	case "id", "key", "value", "constant", "count", "sum", "mean", "loops", "conjoin", "concat", "asString", "length",
		"toLower", "toUpper", "trim", "lTrim", "rTrim", "replace", "split", "substring",
		"asBool", "asDate", "asNumber", "dateAdd", "dateDiff":
		a.children(op, at)
		return reach{}
	}
	a.FailAt(op.Step, "%s", whyNot(op))
	return reach{}
}

func whyNot(op plan.Op) string {
	switch plan.DisplayName(op.Name) {
	case "V", "E":
		return whyNotUnbounded + "; the traversal starts on the element itself, and goes on along edges"
	case "repeatBreadth", "repeatDepth", "breadthFirst", "depthFirst", "cheapestPath", "shortestPath",
		"pageRank", "peerPressure", "connectedComponent", "call":
		return whyNotUnbounded
	case "coin", "sample", "timeLimit":
		return whyNotRandom
	}
	if op.Def.Traits.Any(plan.Writes) {
		return "a derived prop's traversal cannot write"
	}
	return "this step has no place in a derived prop's traversal"
}

// selection is for the steps that go to named objects, or to the entries of a map.
func (a *analysis) selection(op plan.Op, at reach) reach {
	names := texts(op.Args)
	selected := at.contents().or(a.recall(names...))
	if slices.ContainsFunc(op.Args, func(arg program.Arg) bool { return arg.Kind() == program.ArgProgram }) {
		selected = selected.or(at).or(a.recallAll())
	}
	if len(names) == 1 && len(op.Args) == 1 && len(op.Mods) == 0 {
		return selected
	}
	return selected.or(a.children(op, selected)).wrap()
}

// withMarksIfModulated returns what the by() of a step that names marks can be applied to.
func (a *analysis) withMarksIfModulated(op plan.Op, at reach) reach {
	if len(op.Mods) == 0 {
		return at
	}
	return at.or(a.recallAll())
}

// fill is for a step that gives a collection or, if it has a name, puts that in a side effect and passes its gremlins on.
func (a *analysis) fill(op plan.Op, at, collection reach) reach {
	if len(op.Args) == 0 {
		return collection
	}
	name := op.Args[0].Value().Text()
	if a.followed[name] { // one gremlin could go on from where the last one ended
		a.FailAt(op.Step, "%s: an earlier step goes on from what this one adds to %q", whyNotUnbounded, name)
	}
	a.remember(name, collection)
	return at
}

func (a *analysis) repeat(op plan.Op, at reach) (results reach) {
	times := op.Modulators("times")
	if len(times) == 0 || len(times[0].Args) != 1 {
		a.FailAt(op.Step, "%s; give it times(n)", whyNotUnbounded)
		return reach{}
	}
	passes, emits := a.Read(op).Integer(times[0].Args[0]), op.Modulators("emit")
	if passes > maxSteps {
		a.FailAt(op.Step, "%d passes are too many to follow backwards", passes)
	}
	for pass := int64(0); a.Err == nil; pass++ {
		if len(emits) > 0 && (pass > 0 || op.ModsBefore > 0) || pass >= passes {
			results = results.or(at)
		}
		for _, emit := range emits {
			for _, test := range emit.Args {
				a.child(test, at)
			}
		}
		if pass >= max(passes, 1) { // times(0) after the repeat makes one pass
			break
		}
		at = a.child(op.Args[len(op.Args)-1], at)
	}
	return results
}
