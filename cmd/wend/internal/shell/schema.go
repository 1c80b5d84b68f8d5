package shell

import (
	"cmp"
	"context"
	"math"
	"strings"

	"github.com/wendgraph/wend/cmd/wend/internal/output"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/guide"
)

// describe returns a row for each label and edge type, one for each of their keys, and one for each index.
func describe(ctx context.Context, g *graph.Graph) (output.Result, error) {
	schema, err := guide.Survey(ctx, g, math.MaxInt64)
	rows := append(groupRows("node", schema.Nodes), groupRows("edge", schema.Edges)...)
	for key, count := range g.Indexes() {
		rows = append(rows, schemaRow("index", "", key.String(), "", int64(count)))
	}
	for d := range g.Declarations() {
		rows = append(rows, graph.List(graph.String(string(d.Kind)), graph.String(d.Label), graph.String(d.Key), graph.String(""), graph.Value{}))
	}
	return output.Result{Columns: []string{"kind", "label", "key", "types", "count"}, Rows: rows}, err
}

func groupRows(kind string, groups []guide.Group) (rows []graph.Value) {
	for _, group := range groups {
		rows = append(rows, schemaRow(kind, group.Name, "", "", group.Count))
		for _, use := range group.Keys {
			key := cmp.Or(use.Key.String(), `""`)
			if use.Key.IsNull() {
				key = "(no key)"
			}
			rows = append(rows, schemaRow(kind, group.Name, key, strings.Join(use.KindNames(), ", "), use.Count))
		}
	}
	return rows
}

func schemaRow(kind, label, key, types string, count int64) graph.Value {
	return graph.List(graph.String(kind), graph.String(label), graph.String(key), graph.String(types), graph.Int64(count))
}
