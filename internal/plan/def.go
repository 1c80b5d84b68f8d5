package plan

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/wendgraph/wend/internal/program"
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

// Arity is the least and the greatest number of arguments. The zero Arity is none.
type Arity struct{ least, most int }

const unlimited = 1 << 30

// Exactly returns the arity of n arguments.
func Exactly(n int) Arity { return Arity{n, n} }

// Between returns the arity from least to most, both included.
func Between(least, most int) Arity { return Arity{least, most} }

// AtLeast returns the arity of n arguments or more.
func AtLeast(n int) Arity { return Arity{n, unlimited} }

// Traits say what a step does beyond making each gremlin, by itself, into some others. None is the usual case.
type Traits uint16

// The traits.
const (
	// MapsOne says that it gives about one result for each input.
	MapsOne Traits = 1 << iota
	// TestsObject says that it only drops gremlins, and decides by their object alone.
	TestsObject
	// Remembers says that its output depends on earlier input, as that of a limit or a barrier does.
	Remembers
	// OrderFree says that it reads all its input, and the order of that makes no difference.
	OrderFree
	// HasEffect says that it changes a side effect, or does something else that shows, so each gremlin must reach it.
	HasEffect
	// Writes says that it changes the graph. It runs between barriers, once for each unit of bulk.
	Writes
	// ReadsPath says that the plan must keep paths.
	ReadsPath
	// AddsBaggage says that it gives gremlins marks or sacks, after which few of them are equal.
	AddsBaggage
	// SharesChildren says that its children see all its input, so it remembers if they do.
	SharesChildren
	// Configures says that it stands before the traversal proper, as withSack does.
	Configures
	// Ends says that nothing can follow it, as with toList.
	Ends

	// inherited are the traits that a step has if a child has them.
	inherited = HasEffect | Writes | ReadsPath | AddsBaggage
)

// Any reports whether t has any of some traits.
func (t Traits) Any(of Traits) bool { return t&of != 0 }

// String words the arity for an error, as in "at most 2 arguments".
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

// RepeatModulators are the modulators that may also stand before their step.
var RepeatModulators = []string{"times", "until", "emit"}

const noRepeat = "the repeat()-traversal was not defined: this belongs just before or after a repeat()"

// CheckStepNames reports the first step of a program that does not exist, without reading any argument.
func (c *Config) CheckStepNames(p program.Program) error {
	if len(c.Rewrites) > 0 {
		return nil // one of them may give any name a meaning
	}
	planner, names := Planner{Config: c}, c.StepNames()
	program.Walk(p.Steps, func(step program.Step) {
		if _, known := slices.BinarySearch(names, step.Name); !known {
			planner.unknown(step)
		}
	})
	return planner.Err
}
