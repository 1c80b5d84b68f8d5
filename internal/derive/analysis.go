package derive

import (
	"errors"
	"maps"
	"slices"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/plan"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/pipe"
)

// These bound the analysis, which writes each repeat out.
const (
	maxPlaces = 512
	maxSteps  = 10_000
)

// errWrongKind means that a move meets none of the elements that it can leave from.
var errWrongKind = errors.New("it cannot follow the steps before it")

// An analysis runs a traversal on places instead of elements: out('knows') from the first place adds one for the edges
// and one for their far nodes, and values('age') then notes that age is read there. The planner keeps the first error.
type analysis struct {
	plan.Planner
	places   []place
	named    map[string]reach // marks, side effects and the sack
	followed map[string]bool  // the names whose objects a step has gone on from
	steps    int
}

// analyse returns the places of a traversal that starts on the elements of a kind and a label.
func analyse(steps []program.Step, kind graph.Kind, label string) ([]place, error) {
	first := place{kind: kind, readsLabels: true}
	if kind == graph.KindEdge {
		first.types = []string{label}
	}
	a := analysis{
		Planner: plan.Planner{Config: &language.Config},
		places:  []place{first}, named: map[string]reach{}, followed: map[string]bool{},
	}
	result := a.run(steps, reach{places: []int{0}})
	if a.Err == nil && len(result.places) > 0 && !result.wrapped {
		return nil, errors.New("it gives nodes or edges, which a prop cannot hold: end it with a step such as id(), count() or constant(true)")
	}
	return a.places, a.Err
}

func (a *analysis) run(steps []program.Step, at reach) reach {
	for _, op := range a.Ops(steps) {
		a.steps++
		if a.steps > maxSteps || len(a.places) > maxPlaces {
			a.FailAt(op.Step, "the traversal is too long to follow backwards, once each repeat() is written out")
		}
		if a.Err != nil {
			return reach{}
		}
		at = a.step(op, at)
	}
	return at
}

// child runs an argument if it is a traversal. One that begins with a mark may start from there, as in where().
func (a *analysis) child(arg program.Arg, at reach) reach {
	if arg.Kind() != program.ArgProgram {
		return reach{}
	}
	steps := arg.Program().Steps
	if len(steps) > 0 && steps[0].Name == "as" {
		at = at.or(a.recall(texts(steps[0].Args)...))
	}
	return a.run(steps, at)
}

// children runs an op's traversals and by() modulators, and returns all that they can give.
func (a *analysis) children(op plan.Op, at reach) (results reach) {
	for _, arg := range op.Args {
		results = results.or(a.child(arg, at))
	}
	for _, mod := range op.Mods {
		for _, arg := range mod.Args {
			results = results.or(a.child(arg, at))
			if mod.Name == "by" {
				a.readPart(arg, at)
			}
			if program.IsToken(arg, program.Shuffle) {
				a.FailAt(op.Step, "%s", whyNotRandom)
			}
		}
	}
	return results
}

// readPart reads what a key or T.label names. Other arguments read nothing.
func (a *analysis) readPart(arg program.Arg, at reach) {
	switch {
	case program.IsText(arg):
		a.readKeys([]string{arg.Value().Text()}, at)
	case program.IsToken(arg, program.Label):
		a.readLabels(at)
	}
}

// readKeys reads every key if it is given none.
func (a *analysis) readKeys(keys []string, at reach) {
	for _, i := range at.places {
		p := &a.places[i]
		p.keys = append(p.keys, keys...)
		p.readsAll = p.readsAll || len(keys) == 0
	}
}

func (a *analysis) readLabels(at reach) {
	for _, i := range at.places {
		a.places[i].readsLabels = true
	}
}

func (a *analysis) remember(name string, objects reach) { a.named[name] = a.named[name].or(objects) }

func (a *analysis) recall(names ...string) (objects reach) {
	for _, name := range names {
		objects = objects.or(a.named[name])
		a.followed[name] = true
	}
	return objects
}

func (a *analysis) recallAll() reach { return a.recall(slices.Collect(maps.Keys(a.named))...) }

// everywhere returns every place so far. That is what a path can hold.
func (a *analysis) everywhere() reach {
	all := reach{wrapped: true}
	for i := range a.places {
		all.places = append(all.places, i)
	}
	return all
}

// movesFrom returns the moves from the places of a kind, by each of some sides.
func (a *analysis) movesFrom(at reach, kind graph.Kind, sides ...graph.Direction) (moves []move) {
	for _, i := range at.places {
		for _, side := range sides {
			if a.places[i].kind == kind {
				moves = append(moves, move{i, side})
			}
		}
	}
	return moves
}

// arrive adds the place that some moves lead to.
func (a *analysis) arrive(op plan.Op, p place) reach {
	if len(p.from) == 0 {
		a.FailAt(op.Step, "%w", errWrongKind)
	}
	a.places = append(a.places, p)
	return reach{places: []int{len(a.places) - 1}}
}

func (a *analysis) toEdges(op plan.Op, at reach, types []string, sides ...graph.Direction) reach {
	return a.arrive(op, place{kind: graph.KindEdge, types: types, from: a.movesFrom(at, graph.KindNode, sides...)})
}

func (a *analysis) toNodes(op plan.Op, at reach, sides ...graph.Direction) reach {
	return a.arrive(op, place{kind: graph.KindNode, from: a.movesFrom(at, graph.KindEdge, sides...)})
}

// hop keeps the two directions of both() apart, so that the walk back does not return to the node that it left.
func (a *analysis) hop(op plan.Op, at reach, hop pipe.Hop) reach {
	if hop.ToEdges {
		return a.toEdges(op, at, hop.Types, sidesOf(hop.Out, hop.In)...)
	}
	far := place{kind: graph.KindNode}
	for _, side := range sidesOf(hop.Out, hop.In) {
		edges := a.toEdges(op, at, hop.Types, side)
		far.from = append(far.from, move{edges.places[0], graph.Out + graph.In - side})
	}
	return a.arrive(op, far)
}

var bothSides = []graph.Direction{graph.Out, graph.In}

func sidesOf(out, in bool) []graph.Direction {
	switch {
	case out && in:
		return bothSides
	case out:
		return bothSides[:1]
	}
	return bothSides[1:]
}

// texts returns the arguments that are strings.
func texts(args []program.Arg) (found []string) {
	for _, arg := range args {
		if program.IsText(arg) {
			found = append(found, arg.Value().Text())
		}
	}
	return found
}
