// Package guide holds what helps a person to write a query: the words of each language, what each step does,
// the schema of a graph, and the results of agdb as rows. The shell and the explorer both show it.
package guide

import (
	_ "embed" // for the list of steps
	"slices"
	"strings"
)

// stepList has a line for each Gremlin step: how it is called, a tab, and what it does.
//
//go:embed steps.txt
var stepList string

// A Step describes one of Gremlin's steps.
type Step struct {
	Name  string `json:"name"`
	Usage string `json:"usage"`
	Help  string `json:"help"`
}

// Steps returns the built-in steps, in alphabetical order.
func Steps() (steps []Step) {
	for line := range strings.Lines(stepList) {
		usage, help, _ := strings.Cut(strings.TrimSpace(line), "\t")
		name, _, _ := strings.Cut(usage, "(")
		steps = append(steps, Step{Name: name, Usage: usage, Help: help})
	}
	slices.SortFunc(steps, func(a, b Step) int { return strings.Compare(strings.ToLower(a.Name), strings.ToLower(b.Name)) })
	return steps
}

// Predicates returns the names of Gremlin's predicates.
func Predicates() []string {
	return strings.Fields(`eq neq lt lte gt gte inside outside between within without containing notContaining
		startingWith notStartingWith endingWith notEndingWith regex notRegex`)
}

// EQLWords returns the keywords and functions of EQL.
func EQLWords() []string {
	return strings.Fields(`get lookup from group where traverse end show primary with
		as format ordering ascending descending filtering unique uniquecount isnotnull nulltraversal
		and or not in notin like contains containsnot beginswith endswith true false null @count @objget @parseDate`)
}

// AgdbWords returns the names that agdb's queries have in JSON.
func AgdbWords() []string {
	return strings.Fields(`InsertAlias InsertEdges InsertIndex InsertNodes InsertValues Remove
		RemoveAliases RemoveIndex RemoveValues Search SelectAliases SelectAllAliases SelectEdgeCount SelectIndexes
		SelectKeyCount SelectKeys SelectNodeCount SelectValues`)
}
