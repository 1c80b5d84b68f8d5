package plan

import (
	"slices"
	"strings"

	"github.com/wendgraph/wend/internal/program"
)

// unsupported gives the reason for each step of TinkerPop's that is left out.
var unsupported = map[string]string{
	"program": "a vertex program is a JVM class; call('--list') shows the algorithms, and a Go program can add its own",
	"tx":      "each statement is one transaction; a Go program can make longer ones with Update",
}

// unknown reports a step that the table lacks: a modulator out of place, or a misspelling.
func (c *Planner) unknown(step program.Step) {
	if c.Err != nil {
		return
	}
	if reason := unsupported[step.Name]; reason != "" {
		c.FailAt(step, "is not supported: %s", reason)
		return
	}
	var hosts []string
	for name, def := range c.Steps {
		if slices.Contains(def.Modulators, step.Name) && !strings.HasPrefix(name, "~") {
			hosts = append(hosts, DisplayName(name)+"()")
		}
	}
	slices.Sort(hosts)
	if len(hosts) > 0 {
		c.FailAt(step, "must follow a step that it can modulate: %s", strings.Join(slices.Compact(hosts), ", "))
	} else if name, ok := nearest(step.Name, c.StepNames()); ok {
		c.Err = step.Pos.Errorf("unknown step %.60s(); did you mean %s()?", step.Name, name)
	} else {
		c.Err = step.Pos.Errorf("unknown step %.60s()", step.Name)
	}
}

// Suggest returns the end of a message about an unknown word: the name that may be meant, or else all the names.
func Suggest(word string, names []string) string {
	if name, ok := nearest(word, names); ok {
		return "did you mean " + name + "?"
	}
	return "there are " + strings.Join(names, ", ")
}

// nearest returns the name that the fewest edits make of a word, if they are few for its length.
func nearest(word string, names []string) (best string, ok bool) {
	const longestWord = 60
	if len(word) > longestWord {
		return "", false
	}
	// A difference in letter case costs less than any other, and settles ties.
	const editCost = 100
	least := editCost * (len(word)/3 + 2)
	for _, name := range names {
		if cost := editCost*edits(strings.ToLower(word), strings.ToLower(name)) + edits(word, name); cost < least {
			best, least = name, cost
		}
	}
	return best, best != ""
}

// edits counts the insertions, deletions, changes and swaps of neighbours that turn a into b.
func edits(a, b string) int {
	cost := make([][]int, len(a)+1)
	for i := range cost {
		cost[i] = make([]int, len(b)+1)
		for j := range cost[i] {
			switch {
			case i == 0 || j == 0:
				cost[i][j] = i + j
			case a[i-1] == b[j-1]:
				cost[i][j] = cost[i-1][j-1]
			case i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1]:
				cost[i][j] = 1 + cost[i-2][j-2]
			default:
				cost[i][j] = 1 + min(cost[i-1][j-1], cost[i-1][j], cost[i][j-1])
			}
		}
	}
	return cost[len(a)][len(b)]
}
