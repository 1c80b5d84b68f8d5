package plan

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// A Def is what the planner knows of a step.
//
// The form of a step that takes Scope.local first has the name "name(local)", and a form that any argument makes
// into another step has "name(...)". A name that starts with "~" is one that only a rewrite can produce.
type Def struct {
	Arity      Arity
	Modulators []string // the steps that attach to this one, such as by
	Traits     Traits
}

// StepNames returns the name of every step, modulator and alias, sorted.
func (c *Config) StepNames() []string {
	names := slices.Collect(maps.Keys(c.Aliases))
	for name, def := range c.Steps {
		if !strings.HasPrefix(name, "~") {
			names = append(append(names, DisplayName(name)), def.Modulators...)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// Arity is the least and the greatest number of arguments. The zero arity is none.
type Arity struct{ least, most int }

const unlimited = 1 << 30

func Exactly(n int) Arity           { return Arity{n, n} }
func Between(least, most int) Arity { return Arity{least, most} }
func AtLeast(n int) Arity           { return Arity{n, unlimited} }

// Traits say what a step does beyond making each gremlin, by itself, into some others. None is the usual case.
type Traits uint16

const (
	// MapsOne: it gives about one result for each input.
	MapsOne Traits = 1 << iota
	// TestsObject: it only drops gremlins, and decides by their object alone.
	TestsObject
	// Remembers: its output depends on earlier input, as that of a limit or a barrier does.
	Remembers
	// OrderFree: it reads all its input, and the order of that makes no difference.
	OrderFree
	// HasEffect: it changes a side effect, or does something else that shows, so each gremlin must reach it.
	HasEffect
	// Writes: it changes the graph. It runs between barriers, once for each unit of bulk.
	Writes
	// ReadsPath: the plan must keep paths.
	ReadsPath
	// AddsBaggage: it gives gremlins marks or sacks, after which few of them are equal.
	AddsBaggage
	// SharesChildren: its children see all its input, so it remembers if they do.
	SharesChildren
	// Configures: it stands before the traversal proper, as withSack does.
	Configures
	// Ends: nothing can follow it, as with toList.
	Ends

	// inherited are the traits that a step has if a child has them.
	inherited = HasEffect | Writes | ReadsPath | AddsBaggage
)

func (t Traits) Any(of Traits) bool { return t&of != 0 }

func (a Arity) String() string {
	noun := "arguments"
	if a.most == 1 || a.most == unlimited && a.least == 1 {
		noun = "argument"
	}
	switch {
	case a.most == 0:
		return "no arguments"
	case a.most == unlimited:
		return fmt.Sprintf("at least %d %s", a.least, noun)
	case a.least == a.most:
		return fmt.Sprintf("%d %s", a.least, noun)
	case a.least == 0:
		return fmt.Sprintf("at most %d %s", a.most, noun)
	}
	return fmt.Sprintf("%d to %d %s", a.least, a.most, noun)
}

// Synonyms are other names of steps. The planner knows each by the name that it stands for.
var Synonyms = map[string]string{"unique": "dedup", "take": "limit"}

var RepeatModulators = []string{"times", "until", "emit"}

const noRepeat = "the repeat()-traversal was not defined: this belongs just before or after a repeat()"
