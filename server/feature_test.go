package server_test

import (
	"context"
	"errors"
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/internal/test/corpus"
	"github.com/wendgraph/wend/internal/test/feature"
	"github.com/wendgraph/wend/internal/wire"
	"github.com/wendgraph/wend/server"
)

// TestFeatureSuiteAsBytecode sends each scenario's traversal over a WebSocket, and checks the rows that come back.
func TestFeatureSuiteAsBytecode(t *testing.T) {
	scenarios, err := feature.Load(os.DirFS(corpus.Path(t, "conformance", "gremlin", "features")))
	require.NoError(t, err)
	formats := []wire.Format{wire.GraphBinary, wire.GraphSON3}
	if testing.Short() {
		formats = formats[:1]
	}
	for _, format := range formats {
		runner := feature.NewRunner(corpus.Path(t, "conformance", "gremlin", "graphs"))
		remote := &remote{TB: t, format: format}
		runner.Remote = remote.run
		ran := 0
		for i, s := range scenarios {
			if s.Exclusion() == "" && (!testing.Short() || i%10 == 0) {
				ran++
				assert.NoError(t, runner.Run(t.Context(), s), "%s in %s", s.ID(), format)
			}
		}
		assert.Positive(t, ran)
		assert.Equal(t, ran, remote.sent, "every scenario crosses the wire")
	}
}

// A remote keeps a connection to a server of the database that it was last asked about.
type remote struct {
	testing.TB
	format  wire.Format
	fixture *fixture
	client  *client
	sent    int
}

func (r *remote) run(_ context.Context, db *wend.DB, program gremlin.Program) ([]graph.Value, error) {
	if r.fixture == nil || r.fixture.db != db {
		if r.fixture != nil {
			r.client.hangUp()
			r.fixture.stop()
		}
		r.fixture = serve(r.TB, db, server.Options{AllowIO: true})
		r.client = r.fixture.dial()
		r.client.format = r.format
	}
	r.sent++
	result := r.client.do(bytecodeOf(program))
	if result.Status >= 300 {
		return nil, errors.New(result.Message)
	}
	return result.rows, nil
}
