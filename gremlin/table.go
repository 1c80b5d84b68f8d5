package gremlin

import (
	"maps"
	"slices"
	"strings"
)

// A stepDef declares a step: what it takes, what the planner may assume of it, and how it becomes pipes.
type stepDef struct {
	arity      arity
	modulators []string // the steps that attach to this one, such as by
	traits     traits
	compile    func(*call)
}

// A family is the steps of one file, by name. The form of a step that takes Scope.local first is declared
// as "name(local)", and a form that any argument makes into another step as "name(...)".
// A name that starts with "~" is one that only a rewrite can produce.
type family map[string]*stepDef

// stepTable declares every built-in step. It is filled by init, because compiling a child refers back to it.
var stepTable = family{}

func init() {
	for _, steps := range []family{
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
		selectSteps,
		whereSteps,
		matchSteps,
		branchSteps,
		effectSteps,
		treeSteps,
		sackSteps,
		randomSteps,
		configurationSteps,
		terminalSteps,
	} {
		maps.Copy(stepTable, steps)
	}
}

// arity is the least and the greatest number of arguments. The zero arity is none.
type arity struct{ least, most int }

const unlimited = 1 << 30

func exactly(n int) arity           { return arity{n, n} }
func between(least, most int) arity { return arity{least, most} }
func atLeast(n int) arity           { return arity{n, unlimited} }

// traits say what a step does beyond making each gremlin, by itself, into some others. None is the usual case.
type traits uint16

const (
	// mapsOne: it gives about one result for each input.
	mapsOne traits = 1 << iota
	// testsObject: it only drops gremlins, and decides by their object alone.
	testsObject
	// remembers: its output depends on earlier input, as that of a limit or a barrier does.
	remembers
	// orderFree: it reads all its input, and the order of that makes no difference.
	orderFree
	// hasEffect: it changes a side effect, or does something else that shows, so each gremlin must reach it.
	hasEffect
	// writes: it changes the graph. It runs between barriers, once for each unit of bulk.
	writes
	// readsPath: the plan must keep paths.
	readsPath
	// loads: it gives gremlins marks or sacks, after which few of them are equal.
	loads
	// sharesChildren: its children see all its input, so it remembers if they do.
	sharesChildren
	// configures: it stands before the traversal proper, as withSack does.
	configures
	// ends: nothing can follow it, as with toList.
	ends

	// inherited are the traits that a step has if a child has them.
	inherited = hasEffect | writes | readsPath | loads
)

func (t traits) any(of traits) bool { return t&of != 0 }

// StepNames returns the name of every built-in step and modulator, sorted.
func StepNames() []string {
	var names []string
	for name, def := range stepTable {
		if !strings.HasPrefix(name, "~") {
			names = append(append(names, displayName(name)), def.modulators...)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}
