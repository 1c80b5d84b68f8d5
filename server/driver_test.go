package server_test

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/internal/test/corpus"
	"github.com/wendgraph/wend/internal/wire"
	"github.com/wendgraph/wend/server"
)

// node runs a JavaScript program against a new server, and returns what it prints.
func node(t *testing.T, options server.Options, program, format string, environment ...string) string {
	if testing.Short() {
		t.Skip("Node.js is slow to start")
	}
	modules, err := filepath.Abs(filepath.Join("testdata", "js", "node_modules"))
	require.NoError(t, err)
	_, missing := exec.LookPath("node")
	if missing == nil {
		_, missing = os.Stat(filepath.Join(modules, "gremlin"))
	}
	if missing != nil {
		const advice = "the test needs Node.js, and npm install --no-package-lock in server/testdata/js"
		require.NotEqual(t, "true", os.Getenv("CI"), "%s: %v", advice, missing)
		t.Skipf("%s: %v", advice, missing)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	url := strings.Replace(start(t, options).url, "http", "ws", 1) + "/gremlin"
	command := exec.CommandContext(ctx, "node", program, url, format)
	command.Env = append(append(os.Environ(), "NODE_PATH="+modules), environment...)
	out, err := command.Output()
	assert.NoError(t, err)
	return strings.TrimSpace(string(out))
}

func TestJavaScriptDriver(t *testing.T) {
	smoke := corpus.Path(t, "conformance", "protocol", "drivers", "js", "smoke.js")
	assert.Equal(t, "34 of 34", node(t, server.Options{Authenticate: acceptsAda}, smoke, "graphbinary", "SMOKE_USER=ada", "SMOKE_PASSWORD=example"))
	assert.Equal(t, "34 of 34", node(t, server.Options{}, smoke, "graphson3"))
	assert.Equal(t, "33 of 33", node(t, server.Options{}, smoke, "graphson2"))
}

func TestOlderJavaScriptDriver(t *testing.T) {
	for _, format := range []wire.Format{wire.GraphBinary, wire.GraphSON3} {
		assert.Equal(t, "passed", node(t, server.Options{}, filepath.Join("testdata", "js", "older.js"), format.String()))
	}
}
