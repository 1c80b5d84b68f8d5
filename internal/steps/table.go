package steps

import (
	"maps"

	"github.com/wendgraph/wend/internal/plan"
)

// A stepDef declares a step: what it takes, what the planner may assume of it, and how it becomes pipes.
type stepDef struct {
	arity      plan.Arity
	modulators []string // the steps that attach to this one, such as by
	traits     plan.Traits
	compile    func(*call)
}

// A family is the steps of one file, by the names that [plan.Def] describes.
type family map[string]*stepDef

// builtIn declares every built-in step.
var builtIn = joinFamilies(
	sourceSteps,
	writeSteps,
	elementSteps,
	localSteps,
	mergeSteps,
	dagobaSteps,
	ioSteps,
	totalSteps,
	stringSteps,
	listSteps,
	computeSteps,
	moveSteps,
	filterSteps,
	rangeSteps,
	orderSteps,
	reduceSteps,
	groupSteps,
	childSteps,
	repeatSteps,
	pathSteps,
	searchSteps,
	algorithmSteps,
	computerSteps,
	selectSteps,
	whereSteps,
	matchSteps,
	patternSteps,
	branchSteps,
	effectSteps,
	treeSteps,
	sackSteps,
	randomSteps,
	configurationSteps,
	terminalSteps,
	interleaveSteps,
)

func joinFamilies(families ...family) family {
	all := family{}
	for _, steps := range families {
		maps.Copy(all, steps)
	}
	return all
}

func (d *stepDef) forPlanner() *plan.Def {
	return &plan.Def{Arity: d.arity, Modulators: d.modulators, Traits: d.traits}
}
