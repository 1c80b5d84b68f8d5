package plan

import (
	"slices"

	"github.com/wendgraph/wend/internal/base/slice"
	"github.com/wendgraph/wend/internal/program"
)

// NearMark is the mark that the step ~near sets on the node from which a gremlin takes an edge. The step ~otherEnd reads it.
const NearMark = "~near"

// WithoutPaths spares a program its paths if only otherV() reads them. That step needs no more than the node before the edge:
//
//	outE().has('w', 1).otherV()    →  outE().has('w', 1).inV()
//	bothE().has('w', 1).otherV()   →  ~near().bothE().has('w', 1).~otherEnd()
//
// Gremlins without paths can merge, so it leaves a program alone in which that could show.
func (c *Planner) WithoutPaths(steps []program.Step) []program.Step {
	found := false
	program.Walk(steps, func(step program.Step) { found = found || step.Name == "otherV" })
	if !found || c.NoRewrites || c.Interleaved || c.RunOptions.Stepwise {
		return steps
	}
	rewritten := markNearEnds(program.Program{Steps: steps}).Steps
	ops := c.Ops(rewritten)
	if TraitsOf(ops).Any(ReadsPath) || mergingShows(ops) {
		return steps
	}
	return rewritten
}

// stayingSteps leave a gremlin on its object, as do their modulators.
var stayingSteps = []string{
	"has", "hasLabel", "hasId", "hasNot", "where", "filter", "not", "and", "or", "as", "identity",
	"dedup", "limit", "range", "skip", "tail", "order", "by",
}

func markNearEnds(p program.Program) program.Program {
	var steps []program.Step
	move := -1 // the move that has brought the gremlins to their edges, if they stand on such
	for _, step := range p.Steps {
		step = program.MapChildren(step, markNearEnds)
		switch {
		case step.Name != "otherV" || len(step.Args) > 0 || move < 0:
		case steps[move].Name == "outE":
			step.Name = "inV"
		default:
			step.Name = "~otherEnd"
			steps = slices.Insert(steps, move, program.Step{Name: "~near", Pos: step.Pos})
		}
		if step.Name == "outE" || step.Name == "inE" || step.Name == "bothE" {
			move = len(steps)
		} else if !slices.Contains(stayingSteps, step.Name) {
			move = -1
		}
		steps = append(steps, step)
	}
	return program.Program{Steps: steps}
}

// mergingShows reports whether a program merges gremlins, unless that is in a repeat whose results it only counts.
func mergingShows(ops []Op) bool {
	first := slices.IndexFunc(ops, holdsMerging)
	if first < 0 {
		return false
	}
	for _, o := range ops[first:] {
		switch {
		case o.Is("count"):
			return false
		case mergesOutOfSight(o) || o.Traits.Any(Remembers|HasEffect|Writes) && !o.isPlainDedup():
			return true
		}
	}
	return true
}

// mergesOutOfSight reports whether a step is or holds one that merges, other than a repeat of the program itself.
func mergesOutOfSight(o Op) bool {
	if !o.Is("repeat") {
		return holdsMerging(o)
	}
	merging := 0
	walk(o, func(step program.Step) { merging += slice.OneIf(merges(step)) })
	return merging > 1 // the repeat is one of them
}
