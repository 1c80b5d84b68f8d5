package algo

import (
	"context"

	"github.com/wendgraph/wend/graph"
)

// An Algorithm is one that Gremlin's call step can run. Add yours with gremlin.Compiler.DefineAlgorithm.
type Algorithm struct {
	Name        string
	Description string
	// Options describes each option, by name, beyond labels, direction and weight, which choose the view.
	// A call with any other is refused.
	Options map[string]string
	// Run returns a value for each node of the view. A node whose value is null gets no row.
	// options has all that the call gave. Many goroutines may call Run at once.
	Run func(ctx context.Context, view *View, options map[string]graph.Value) ([]graph.Value, error)
}
