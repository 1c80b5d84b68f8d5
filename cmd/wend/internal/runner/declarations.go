package runner

import (
	"context"

	"github.com/wendgraph/wend/cmd/wend/internal/database"
	"github.com/wendgraph/wend/cmd/wend/internal/output"
	"github.com/wendgraph/wend/graph"
)

// Declare makes the declarations that the database lacks, and prints all that it then has.
func (r *Runner) Declare(ctx context.Context, declarations ...graph.Declaration) error {
	if _, err := r.Fill(ctx, database.Filling{Declarations: declarations}); err != nil {
		return err
	}
	g, err := r.Graph()
	if err != nil {
		return err
	}
	result := output.Result{Columns: []string{"kind", "label", "key", "traversal"}}
	for _, d := range database.Declarations(g) {
		row := graph.List(graph.String(string(d.Kind)), graph.String(d.Label), graph.String(d.Key), graph.String(d.Text))
		result.Rows = append(result.Rows, row)
	}
	return r.Printer.Print(ctx, result)
}
