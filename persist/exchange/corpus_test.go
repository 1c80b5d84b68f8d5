package exchange_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/test/corpus"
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

func tinkerpop(t *testing.T, name string) *graph.Graph {
	return imported(t, corpus.Path(t, "conformance", "gremlin", "graphs", name))
}

func TestTinkerPopGraphs(t *testing.T) {
	for name, counts := range map[string][2]int{
		"tinkerpop-modern.json": {6, 6}, "tinkerpop-modern.xml": {6, 6}, "tinkerpop-classic.json": {6, 6}, "tinkerpop-classic.xml": {6, 6},
		"tinkerpop-crew.json": {6, 14}, "tinkerpop-sink.json": {3, 3}, "grateful-dead.json": {808, 8049}, "grateful-dead.xml": {808, 8049},
	} {
		g := tinkerpop(t, name)
		assert.Equal(t, counts, [2]int{g.NodeCount(), g.EdgeCount()}, name)
	}
}

func TestCrewHasPropsWithIDsAndMetaProperties(t *testing.T) {
	marko, _ := tinkerpop(t, "tinkerpop-crew.json").Node(graph.Int64(1))
	assert.Equal(t, int32(1), marko.ID().Any())
	props := slices.Collect(marko.Props())
	require.Len(t, props, 5)
	assert.Equal(t, "vp[location->santa cruz]", props[2].String())
	assert.Equal(t, int64(7), props[2].ID().Any())
	assert.Equal(t, int32(2004), props[2].Get("endTime").Any())
}

func TestEliasGraphs(t *testing.T) {
	tube := imported(t, corpus.Path(t, "conformance", "eql", "graphs", "tube.json"))
	assert.Equal(t, 771, tube.EdgeCount())
	ada, _ := imported(t, corpus.Path(t, "conformance", "eql", "graphs", "studio.json")).Node(graph.String("ada"))
	assert.Equal(t, "Person", ada.Label())
	assert.Equal(t, int64(36), ada.Get("age").Any())
	assert.Equal(t, "{city=Leeds, zip=LS1, geo={lat=53.8, lon=-1.55}}", ada.Get("address").String())
}
