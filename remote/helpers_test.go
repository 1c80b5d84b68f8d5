package remote_test

import (
	"context"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/coder/websocket"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/internal/wire"
	"github.com/wendgraph/wend/remote"
	"github.com/wendgraph/wend/server"
)

func urlOf(web *httptest.Server) string {
	return "ws" + strings.TrimPrefix(web.URL, "http") + "/gremlin"
}

// A disguise hides that a server is wend, so that the client speaks to it as to Gremlin Server.
type disguise struct{ http.ResponseWriter }

func (d disguise) Unwrap() http.ResponseWriter { return d.ResponseWriter }

func (d disguise) WriteHeader(status int) {
	d.Header().Del("Server")
	d.ResponseWriter.WriteHeader(status)
}

// serve returns the URL of a server of db, and a function that stops it.
func serve(t testing.TB, db *wend.DB, options server.Options, disguised bool) (url string, stop func()) {
	handler := server.New(db, options)
	web := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if disguised {
			w = disguise{w}
		}
		handler.ServeHTTP(w, r)
	}))
	stop = sync.OnceFunc(func() {
		_ = handler.Shutdown(context.Background())
		web.Close()
	})
	t.Cleanup(stop)
	return urlOf(web), stop
}

func dial(t testing.TB, url string, options ...remote.Option) *remote.Client {
	t.Helper()
	client, err := remote.Dial(t.Context(), url, options...)
	require.NoError(t, err)
	t.Cleanup(func() { _ = client.Close() })
	return client
}

// onBoth runs a test on an empty database, with a server that says it is wend and with one that does not.
func onBoth(t *testing.T, test func(*testing.T, *remote.Client, *wend.DB)) {
	for name, disguised := range map[string]bool{"wend": false, "disguised": true} {
		t.Run(name, func(t *testing.T) {
			db := wend.OpenMemory()
			url, _ := serve(t, db, server.Options{}, disguised)
			test(t, dial(t, url), db)
		})
	}
}

func collect[T any](t testing.TB, traversal wend.Traversal) []T {
	t.Helper()
	results, err := wend.Collect[T](t.Context(), traversal)
	require.NoError(t, err, traversal.String())
	return results
}

// A mock is a server whose answers a test gives. It answers the requests of Dial itself.
type mock struct {
	url      string
	mutex    sync.Mutex
	requests []*wire.Request
}

// A call is a request to a mock.
type call struct {
	*wire.Request
	socket *websocket.Conn
}

func (c call) text() string { return c.Gremlin.Program().String() }

func (c call) send(message []byte) {
	_ = c.socket.Write(context.Background(), websocket.MessageBinary, message)
}

func (c call) reply(status wire.Status, rows ...graph.Value) {
	var batch wire.Batch
	batch.Reset(wire.GraphBinary, wire.Style{Traversers: true})
	for _, row := range rows {
		_ = batch.Add(row, 1)
	}
	c.send(batch.AppendResponse(nil, wire.Header{ID: c.ID, Status: status}))
}

func (c call) hangUp() { _ = c.socket.CloseNow() }

func noContent(c call) { c.reply(wire.StatusNoContent) }

func newMock(t *testing.T, is37 bool, answer func(call)) *mock {
	m := new(mock)
	web := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		socket, err := websocket.Accept(w, r, nil)
		if !assert.NoError(t, err) {
			return
		}
		defer func() { _ = socket.CloseNow() }()
		socket.SetReadLimit(-1)
		for {
			_, frame, err := socket.Read(context.Background())
			if err != nil {
				return
			}
			format, message, _ := wire.CutPrefix(frame)
			request, err := format.DecodeRequest(message, wire.Limits{})
			assert.NoError(t, err)
			// Decoding gives the none() of 3.7 its new name.
			if is37 && strings.Contains(string(message), "discard") {
				call{request, socket}.reply(wire.StatusSerialization)
				continue
			}
			m.take(call{request, socket}, answer)
		}
	}))
	t.Cleanup(web.Close)
	m.url = urlOf(web)
	return m
}

func isOfDial(p gremlin.Program) bool {
	return p.String() == "g.inject(0).discard()" || p.String() == "g.inject(0)"
}

func (m *mock) take(c call, answer func(call)) {
	if isOfDial(c.Gremlin.Program()) {
		noContent(c)
		return
	}
	m.mutex.Lock()
	m.requests = append(m.requests, c.Request)
	m.mutex.Unlock()
	answer(c)
}

// received returns the requests since it was last called.
func (m *mock) received() []*wire.Request {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	requests := slices.Clone(m.requests)
	m.requests = nil
	return requests
}
