package workload

import (
	"context"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/bench/internal/flat"
	"github.com/wendgraph/wend/bench/internal/measure"
	"github.com/wendgraph/wend/eql"
)

var eqlQueries = []query{
	eqlQuery("E1", "586 rows", "40", (*flat.Graph).E1, "get airport where country = US show code"),
	eqlQuery("E2", "151 rows", "143", (*flat.Graph).E2,
		"get airport where code = AUS traverse from:route:to:airport traverse from:route:to:airport where country = UK end end show 3:n:code"),
	eqlQuery("E3", "25 rows", "180", (*flat.Graph).E3, "get airport where @count(from:route:to:airport) > 200 show code"),
}

func eqlQuery(name, published, milliseconds string, floor func(*flat.Graph) []string, text string) query {
	return query{
		name: name, text: text, graph: graphA, published: published, recorded: "EliasDB " + milliseconds + " ms, aim ×0.02",
		floor: loop(floor, measure.Unordered),
		wend: func(db *wend.DB, _ *flat.Graph) measure.Task {
			return measure.Of(func(ctx context.Context) (eql.Result, error) { return eql.Run(ctx, db, text) }, cells)
		},
	}
}

func cells(result eql.Result) measure.Answer {
	var texts []string
	for _, row := range result.Rows {
		for _, cell := range row {
			texts = append(texts, cell.Text())
		}
	}
	return measure.Unordered(texts)
}
