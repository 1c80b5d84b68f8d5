package exchange_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/corpus"
	"github.com/wendgraph/wend/persist/exchange"
)

func imported(t *testing.T, paths ...string) *graph.Graph {
	t.Helper()
	g := graph.New()
	_, err := exchange.Import(t.Context(), g, paths, exchange.Options{})
	require.NoError(t, err)
	return g
}

func TestAirRoutes(t *testing.T) {
	g := imported(t, corpus.Path(t, "data", "air-routes"))
	assert.Equal(t, 3749, g.NodeCount())
	assert.Equal(t, 57645, g.EdgeCount())
	austin, _ := g.Node(graph.Int64(3))
	assert.Equal(t, "airport", austin.Label())
	assert.Equal(t, int64(3), austin.ID().Any())
	assert.Equal(t, "AUS", austin.Get("code").Any())
	assert.Equal(t, int32(2), austin.Get("runways").Any())
	assert.Equal(t, 30.1944999694824, austin.Get("lat").Any())
	assert.True(t, austin.Get("author").IsNull())
	route, _ := g.Edge(graph.Int64(3749))
	assert.Equal(t, "e[3749][1-route->3]", route.String())
	assert.Equal(t, int32(809), route.Get("dist").Any())
}
