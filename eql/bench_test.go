package eql_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/eql"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/test/corpus"
)

var workloads = []struct {
	name, query string
	rows        int
}{
	{"E1", "get airport where country = US show code", 586},
	{"E2", "get airport where code = AUS traverse from:route:to:airport traverse from:route:to:airport where country = UK end end show 3:n:code", 151},
	{"E3", "get airport where @count(from:route:to:airport) > 200 show code", 25},
}

func airRoutes(t testing.TB) *wend.DB {
	db := load(t, corpus.Path(t, "data", "air-routes"))
	change(t, db, func(g *graph.Graph) { require.NoError(t, g.CreateIndex(graph.String("code"))) })
	return db
}

func TestAirRoutes(t *testing.T) {
	db := airRoutes(t)
	for _, w := range workloads {
		require.Len(t, lines(t, db, w.query), w.rows, w.query)
	}
	expect(t, db, map[string]string{
		"get airport where code in [NAN, INF] show city":                                                "Nadi,In Guezzam",
		`lookup airport "3" show key, kind, code`:                                                       "3 airport AUS",
		"get airport where code = AUS traverse to:contains:from: end show 2:n:code":                     "US,NA",
		"get airport where code = AUS traverse from::: where code = LHR and dist > 0 end show 2:e:dist": "4901",
	})
}

func BenchmarkAirRoutes(b *testing.B) {
	db := airRoutes(b)
	for _, w := range workloads {
		b.Run(w.name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if result, err := eql.Run(b.Context(), db, w.query); err != nil || len(result.Rows) != w.rows {
					b.Fatal(len(result.Rows), err)
				}
			}
		})
	}
}

func BenchmarkParameter(b *testing.B) {
	db := airRoutes(b)
	codes := []string{"AUS", "LHR", "SYD", "NRT"}
	b.ReportAllocs()
	for i := 0; b.Loop(); i++ {
		result, err := eql.Run(b.Context(), db, "get airport where code = @code show city", map[string]any{"code": codes[i%len(codes)]})
		if err != nil || len(result.Rows) != 1 {
			b.Fatal(len(result.Rows), err)
		}
	}
}
