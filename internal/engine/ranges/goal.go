package ranges

import "github.com/wendgraph/wend/graph"

// A Goal is what a query wants of the elements that pass the tests after a scan, where that is less than all of them.
type Goal struct {
	Want Want
	Key  graph.Value // that the elements are sorted by, or whose values are counted; null for a count of elements

	N        int  // how many are wanted
	Highest  bool // those with the highest values, and not the lowest
	LastTies bool // among equal values the last elements win, and not the first
	AllTies  bool // another sort key decides among equal values
}

// A Want is the sort of a [Goal].
type Want uint8

const (
	// Count wants only their number.
	Count Want = iota + 1
	// Top wants the N at one end of the order.
	Top
	// Extreme is Top for min or max. Those promote numbers and fail on unlike types, so they need every value unless all are of one kind.
	Extreme
)
