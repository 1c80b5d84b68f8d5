package fast

import (
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/engine/bridge"
	"github.com/wendgraph/wend/internal/engine/ranges"
	"github.com/wendgraph/wend/pipe"
)

// Ordered gives a scan the hints that an ordered index serves, which are no public API.
var Ordered = bridge.Pipe.(interface {
	// AddRange adds a hint to a scan that is in no plan yet.
	AddRange(*pipe.Scan, ranges.Hint)
	// Ranges returns those hints.
	Ranges(*pipe.Scan) []ranges.Hint
	// WithGoal returns a scan that may leave out what a goal does not need of the elements that pass some tests.
	// Each test has the key of the hint that says the same, or else null.
	WithGoal(s *pipe.Scan, goal ranges.Goal, tests []pipe.Test, testKeys []graph.Value) *pipe.Scan
})
