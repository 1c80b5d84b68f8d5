package server_test

import (
	"bytes"
	"context"
	"encoding/json"
	"log/slog"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/coder/websocket"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/wire"
	"github.com/wendgraph/wend/server"
)

// endless gives rows of 100 kB for ever.
var endless = "g.inject('" + strings.Repeat("x", 100_000) + "').repeat(identity()).emit()"

func TestRequestSize(t *testing.T) {
	f := start(t, server.Options{Limits: server.Limits{RequestSize: 4000}})
	long := "g.inject('" + strings.Repeat("x", 100_000) + "')"
	status, body := f.post(long)
	assert.Equal(t, http.StatusRequestEntityTooLarge, status)
	assert.Contains(t, body, "longer than 4000 bytes")
	for _, format := range []wire.Format{wire.GraphBinary, wire.GraphSON3} {
		c := f.dial()
		c.format = format
		assert.Equal(t, "[3000]", c.eval("g.inject('"+strings.Repeat("x", 3000)+"').length()"))
		assert.Equal(t, "499 limit exceeded: the request is longer than 4000 bytes", c.eval(long))
		_, _, err := c.read()
		assert.Equal(t, websocket.StatusMessageTooBig, websocket.CloseStatus(err))
	}
	f.awaitMetric(`wend_refusals_total{reason="size"}`, 3)
}

func TestDepth(t *testing.T) {
	c := start(t, server.Options{}, wend.WithLimits(wend.Limits{Nesting: 10})).dial()
	nested := func(n int) string {
		return "g.inject(1)" + strings.Repeat(".map(__.identity()", n) + strings.Repeat(")", n)
	}
	assert.Contains(t, c.ask(nested(30)), "499 limit exceeded: the message is nested more than")
	assert.Contains(t, c.eval(nested(30)), "nested more than 10 deep")
	assert.Equal(t, "[1]", c.ask(nested(8)))
}

func TestRequestCannotRaiseTheTimeout(t *testing.T) {
	f := start(t, server.Options{Limits: server.Limits{Timeout: 300 * time.Millisecond}})
	q := script("g.addV().iterate(); " + forever)
	q.Timeout = time.Hour
	assert.Equal(t, "598 the request took longer than its timeout of 300ms", f.dial().do(q).String())
	assert.Zero(t, f.db.Info().Nodes)
}

func TestRequestsAtOnce(t *testing.T) {
	f := start(t, server.Options{Limits: server.Limits{Requests: 1}})
	slow, other := f.dial(), f.dial()
	for range 50 {
		require.Equal(t, "[0]", other.ask(count), "a request that has been answered no longer counts")
	}
	slow.send(script(forever))
	f.awaitMetric("wend_running_requests", 1)
	assert.Equal(t, "596 the server is running its limit of 1 requests at once: try again", other.ask(count))
	status, _ := f.post(count)
	assert.Equal(t, http.StatusServiceUnavailable, status)
	slow.hangUp()
	f.awaitMetric("wend_running_requests", 0)
	assert.Equal(t, "[0]", other.ask(count))
}

func TestConnectionsAndSessionsAtOnce(t *testing.T) {
	f := start(t, server.Options{Limits: server.Limits{Connections: 1}})
	c := f.begin()
	_, response, err := f.tryDial(nil)
	require.Error(t, err)
	assert.Equal(t, http.StatusServiceUnavailable, response.StatusCode)
	assert.Equal(t, "[0]", c.ask(count))
	c.session = "another"
	assert.Equal(t, "596 the server has its limit of 1 sessions", c.ask(count))
	c.hangUp()
	f.awaitMetric("wend_connections", 0)
	assert.Equal(t, "[0]", f.begin().ask(count))
}

func TestMemoryInTotal(t *testing.T) {
	f := start(t, server.Options{Limits: server.Limits{Memory: 12 << 20}})
	hog, other := f.dial(), f.dial()
	for _, tooLarge := range []string{
		"g.inject(1).repeat(union(identity(), math('_ + 1'))).times(30).fold()",
		"g.inject(1..900000).count()",
		"g.inject(" + strings.Repeat("1,", 100_000) + ").count()",
	} {
		assert.Contains(t, other.eval(tooLarge), "bytes of memory that all requests share")
	}

	q := script("g.inject(s).length().repeat(constant(1)).until(is(2))")
	q.Bindings = []wire.Binding{{Name: "s", Value: script(strings.Repeat("x", 2<<20-1000)).Gremlin}}
	hog.send(q)
	f.awaitMetric("wend_running_requests", 1)
	large := "g.inject('" + strings.Repeat("x", 3<<20) + "').length()"
	assert.Equal(t, "596 limit exceeded: the memory for all requests is in use", other.eval(large))
	assert.Equal(t, "[0]", other.ask(count), "a small request still fits, on the same connection")
	hog.hangUp()
	f.awaitMetric("wend_request_memory_bytes", 0)
	assert.Equal(t, "[3145728]", other.eval(large))
}

func TestResponseSize(t *testing.T) {
	f := start(t, server.Options{Limits: server.Limits{ResponseSize: 1000}})
	status, body := f.post("g.inject(1..1000).unfold()")
	assert.Equal(t, http.StatusInternalServerError, status)
	assert.Contains(t, body, "a response would be longer than 1000 bytes")
	assert.Len(t, f.dial().do(script("g.inject(1..1000).unfold()")).rows, 1000, "a WebSocket has batches")
	assert.Contains(t, f.dial().ask("g.addV().constant(1..1000)"), "the writes were committed, but")
}

func TestClientThatStopsReadingFreesItsQuery(t *testing.T) {
	f := start(t, server.Options{Limits: server.Limits{Timeout: 300 * time.Millisecond}})
	c := f.dial()
	c.send(script(endless))
	c.receive() // so the query has begun
	f.awaitMetric("wend_running_requests", 0)
	f.awaitMetric("wend_request_memory_bytes", 0)
}

func TestQueryKeepsPaceWithItsReader(t *testing.T) {
	f := start(t, server.Options{})
	c := f.dial()
	c.send(script(endless))
	for range 20 {
		require.Equal(t, wire.StatusPartial, c.receive().Status)
	}
	c.hangUp()
	f.awaitMetric("wend_running_requests", 0)
	assert.Less(t, f.metric("wend_rows_total"), 2000.0, "the query is ahead by no more than the sockets' buffers")
}

func TestHangingUpOverHTTPFreesTheQuery(t *testing.T) {
	f := start(t, server.Options{Limits: server.Limits{Timeout: time.Hour}})
	ctx, hangUp := context.WithCancel(t.Context())
	r, err := http.NewRequestWithContext(ctx, "POST", f.url, strings.NewReader(`{"gremlin":"`+forever+`"}`))
	require.NoError(t, err)
	failed := make(chan error)
	go func() {
		_, err := http.DefaultClient.Do(r)
		failed <- err
	}()
	f.awaitMetric("wend_running_requests", 1)
	hangUp()
	require.ErrorIs(t, <-failed, context.Canceled)
	f.awaitMetric("wend_running_requests", 0)
}

func TestShutdownFinishesWhatIsRunning(t *testing.T) {
	f := start(t, server.Options{})
	running, open, idle := f.dial(), f.begin(), f.dial()
	started, release := make(chan struct{}), make(chan struct{})
	defineStep(t, f.db, "wait", func() {
		close(started)
		<-release
	})
	open.ask("g.addV('lost')")
	running.send(script("g.addV('kept').wait().label()"))
	f.awaitMetric("wend_running_requests", 1)

	stopped := make(chan error)
	go func() { stopped <- f.handler.Shutdown(t.Context()) }()
	<-started // so the open transaction has been rolled back
	_, _, err := idle.read()
	assert.Equal(t, websocket.StatusGoingAway, websocket.CloseStatus(err))
	assert.Equal(t, "596 the server is shutting down", running.ask(count))
	response, _ := f.fetch("GET", "/health", "")
	assert.Equal(t, http.StatusServiceUnavailable, response.StatusCode)

	close(release)
	assert.Equal(t, "[kept]", running.result().String())
	require.NoError(t, <-stopped)
	labels, err := wend.Collect[graph.Value](t.Context(), f.db.G().V().Label().Fold())
	require.NoError(t, err)
	assert.Equal(t, "[kept]", labels[0].String())
}

func TestShutdownCancelsWhenItsTimeIsUp(t *testing.T) {
	f := start(t, server.Options{Limits: server.Limits{Timeout: time.Hour}})
	writing, stalled := f.dial(), f.dial()
	writing.send(script("g.addV().repeat(constant(1)).until(is(2))"))
	stalled.send(script(endless))
	overHTTP := make(chan int)
	go func() {
		status, _ := f.post(forever)
		overHTTP <- status
	}()
	f.awaitMetric("wend_running_requests", 3)

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	require.ErrorIs(t, f.handler.Shutdown(ctx), context.Canceled)
	assert.Equal(t, "596 the server is shutting down", writing.result().String())
	assert.Equal(t, http.StatusServiceUnavailable, <-overHTTP)
	assert.Zero(t, f.db.Info().Nodes)
	require.NoError(t, f.db.Close())
}

func TestLogAndMetrics(t *testing.T) {
	var log bytes.Buffer
	f := start(t, server.Options{Logger: slog.New(slog.NewJSONHandler(&log, nil)), SlowQuery: 20 * time.Millisecond})
	c := f.dial()
	slow := script("g.inject(secret).repeat(constant(1))")
	slow.Bindings, slow.Timeout = []wire.Binding{{Name: "secret", Value: script("hunter2").Gremlin}}, 30*time.Millisecond
	c.do(slow)
	f.awaitMetric(`wend_requests_total{op="eval",status="598",transport="websocket"}`, 1)
	c.ask("g.addV().addV().inject(1, 2)")
	f.awaitMetric("wend_rows_total", 3)
	f.awaitMetric("wend_nodes", 2)
	f.awaitMetric(`wend_request_duration_seconds_count{op="bytecode"}`, 1)
	c.hangUp()
	require.NoError(t, f.handler.Shutdown(t.Context()))

	assert.NotContains(t, log.String(), "hunter2")
	var first struct {
		Level, Msg, Query string
		Status            int
		MS                float64
	}
	require.NoError(t, json.NewDecoder(&log).Decode(&first))
	assert.Equal(t, []any{"WARN", "slow query", slow.Gremlin.Value().Text(), 598}, []any{first.Level, first.Msg, first.Query, first.Status})
	assert.GreaterOrEqual(t, first.MS, 30.0)
}
