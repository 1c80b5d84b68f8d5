package remote_test

import (
	"bytes"
	"context"
	"encoding/json"
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/internal/test/corpus"
	"github.com/wendgraph/wend/internal/test/feature"
	"github.com/wendgraph/wend/persist/exchange"
	"github.com/wendgraph/wend/remote"
	"github.com/wendgraph/wend/server"
)

func TestFeatureSuite(t *testing.T) {
	scenarios, err := feature.Load(os.DirFS(corpus.Path(t, "conformance", "gremlin", "features")))
	require.NoError(t, err)
	for _, disguised := range []bool{false, true} {
		var served *wend.DB
		var client *remote.Client
		stop := func() {}
		ran, sent := 0, 0
		runner := feature.NewRunner(corpus.Path(t, "conformance", "gremlin", "graphs"))
		runner.Remote = func(ctx context.Context, db *wend.DB, p gremlin.Program) ([]graph.Value, error) {
			if db != served {
				if client != nil {
					require.NoError(t, client.Close())
				}
				stop()
				var url string
				url, stop = serve(t, db, server.Options{AllowIO: true}, disguised)
				served, client = db, dial(t, url)
			}
			sent++
			return wend.Collect[graph.Value](ctx, client.G().Append(p))
		}
		for i, s := range scenarios {
			if s.Exclusion() == "" && (!testing.Short() || i%20 == 0) {
				ran++
				assert.NoError(t, runner.Run(t.Context(), s), "%s, disguised: %t", s.ID(), disguised)
			}
		}
		assert.Positive(t, ran)
		assert.Equal(t, ran, sent, "every scenario goes through the client")
	}
}

// TestAirRoutes compares with the database itself, whose answers other tests compare with TinkerGraph's.
func TestAirRoutes(t *testing.T) {
	if testing.Short() {
		t.Skip("the graph takes long to load under the race detector")
	}
	db := wend.OpenMemory()
	files := []string{corpus.Path(t, "data", "air-routes", "nodes.csv"), corpus.Path(t, "data", "air-routes", "edges.csv")}
	require.NoError(t, db.Update(t.Context(), func(tx *wend.Tx) error {
		_, err := exchange.Import(t.Context(), tx.Graph(), files, exchange.Options{})
		return err
	}))
	lines, err := os.ReadFile(corpus.Path(t, "conformance", "gremlin", "air-routes.jsonl"))
	require.NoError(t, err)
	require.Equal(t, 172, bytes.Count(lines, []byte("\n")))
	for _, disguised := range []bool{false, true} {
		url, _ := serve(t, db, server.Options{}, disguised)
		client := dial(t, url)
		for line := range bytes.Lines(lines) {
			var q struct{ Query string }
			require.NoError(t, json.Unmarshal(line, &q))
			assert.Equal(t, jsonOf(t, db.G().Parse(q.Query)), jsonOf(t, client.G().Parse(q.Query)), q.Query)
		}
	}
}

func jsonOf(t *testing.T, traversal wend.Traversal) string {
	text, err := json.Marshal(collect[graph.Value](t, traversal))
	require.NoError(t, err)
	return string(text)
}
