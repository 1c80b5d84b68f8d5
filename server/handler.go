// Package server lets Gremlin's drivers and tools use a wend database. Its [Handler] speaks the protocol of
// Gremlin Server 3.8, over WebSocket and HTTP:
//
//	/          the explorer, a page to query and look at the graph with
//	/gremlin   bytecode and scripts
//	/api/v1    queries from agdb's clients
//	/health    whether the server can answer; also at /status
//	/metrics   counts and times, for Prometheus
//
// It is safe by default: it serves only a loopback address unless it has a way to check passwords, refuses
// the web pages of other servers, keeps queries from the server's files, and bounds what clients can take.
// docs/server.md is the manual.
package server

import (
	"cmp"
	"context"
	"log/slog"
	"net/http"
	"sync"
	"sync/atomic"
	"time"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/internal/base/limit"
	"github.com/wendgraph/wend/internal/session"
)

// A Handler serves one database. To mount it under a prefix, wrap it in [http.StripPrefix].
type Handler struct {
	db      *wend.DB
	options Options
	limits  Limits
	log     *slog.Logger
	routes  *http.ServeMux
	metrics *metrics
	logins  loginLimiter

	memory *limit.Pool
	// strangerMemory is for clients that have not logged in, so that they cannot starve those that have.
	strangerMemory                  *limit.Pool
	requests, connections, sessions counter

	// closing ends when Shutdown is called, and stopped when it cancels what is still running.
	closing, stopped   context.Context
	beginClosing, stop context.CancelCauseFunc
	busyMutex          sync.Mutex     // orders busy.Add before busy.Wait
	busy               sync.WaitGroup // WebSockets, and requests over HTTP
}

// New returns a handler for a database, which stays the caller's to use and to close.
func New(db *wend.DB, options Options) *Handler {
	limits := options.Limits.OrDefault()
	options.SlowQuery = limit.PositiveOr(options.SlowQuery, time.Second)
	h := &Handler{
		db:             db,
		options:        options,
		limits:         limits,
		log:            cmp.Or(options.Logger, slog.New(slog.DiscardHandler)),
		routes:         http.NewServeMux(),
		memory:         limit.NewPool(limits.Memory),
		strangerMemory: limit.NewPool(limits.Memory / 8),
	}
	h.requests.most, h.connections.most, h.sessions.most = limits.Requests, limits.Connections, limits.Connections
	h.closing, h.beginClosing = context.WithCancelCause(context.Background())
	h.stopped, h.stop = context.WithCancelCause(context.Background())
	h.metrics = newMetrics(h)
	h.addRoutes()
	return h
}

// addRoutes lists the routes. All are behind the guards of ServeHTTP. One that shows anything of the database
// needs loggedIn, and one that runs a query needs admitted too.
func (h *Handler) addRoutes() {
	overHTTP := h.loggedIn(h.admitted(h.serveGremlinOverHTTP))
	gremlin := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if isWebSocket(r) {
			h.serveWebSocket(w, r)
		} else {
			overHTTP.ServeHTTP(w, r)
		}
	})
	for _, pattern := range []string{"GET /gremlin", "GET /gremlin/{$}", "POST /gremlin", "POST /gremlin/{$}", "POST /{$}"} {
		h.routes.Handle(pattern, gremlin)
	}
	h.addAgdbRoutes()
	h.routes.HandleFunc("GET /health", h.serveHealth)
	h.routes.HandleFunc("GET /status", h.serveHealth)
	h.routes.Handle("GET /metrics", h.loggedIn(h.metrics.handler()))
	h.addExplorerRoutes()
}

// ServeHTTP answers a request. For a WebSocket it returns when the connection has closed.
func (h *Handler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	header := w.Header()
	header.Set("Server", "wend")
	header.Set("X-Content-Type-Options", "nosniff")
	header.Set("Content-Security-Policy", "default-src 'none'; frame-ancestors 'none'")
	header.Set("Cache-Control", "no-store")
	if err := h.guard(r); err != nil {
		h.refuse(w, r, err)
		return
	}
	if answered := h.allowOrigin(w, r); !answered {
		h.routes.ServeHTTP(w, r)
	}
}

// Shutdown refuses new requests, lets those that are running finish, rolls back open transactions and closes
// every WebSocket, which [http.Server.Shutdown] does not. If ctx ends first, it cancels the running requests,
// whose writes are then rolled back, and returns the context's error. After it the database can be closed.
func (h *Handler) Shutdown(ctx context.Context) error {
	h.busyMutex.Lock()
	h.beginClosing(errShuttingDown)
	h.busyMutex.Unlock()
	cancelStop := context.AfterFunc(ctx, func() { h.stop(errShuttingDown) })
	h.busy.Wait()
	if !cancelStop() {
		return ctx.Err()
	}
	return nil
}

// enter counts work that Shutdown waits for, until h.busy.Done is called.
func (h *Handler) enter() error {
	h.busyMutex.Lock()
	defer h.busyMutex.Unlock()
	if h.closing.Err() != nil {
		return errShuttingDown
	}
	h.busy.Add(1)
	return nil
}

func (h *Handler) serveHealth(w http.ResponseWriter, _ *http.Request) {
	err := cmp.Or(context.Cause(h.closing), h.db.View(func(*wend.Tx) error { return nil }))
	if err != nil {
		writeJSON(w, http.StatusServiceUnavailable, map[string]any{"status": "unhealthy", "message": err.Error()})
		return
	}
	writeJSON(w, http.StatusOK, map[string]any{"status": "healthy"})
}

// sessionOptions returns what the handler lets a session do, whose variables a share pays for.
func (h *Handler) sessionOptions(variables *limit.Share) session.Options {
	// A transaction that has only read blocks no one, but keeps an old version of the graph in memory.
	const readerIdle = 30 * time.Minute
	options := session.Options{
		AllowIO:    h.options.AllowIO,
		Variables:  variables,
		ReaderIdle: max(readerIdle, h.limits.TransactionIdle),
		WriterIdle: h.limits.TransactionIdle,
		WriterTime: h.limits.TransactionTime,
	}
	if h.options.ReadOnly {
		options.ReadOnly = "the server is read-only"
	}
	return options
}

// A counter counts things of which there may be only so many at once.
type counter struct {
	n    atomic.Int64
	most int
}

// add counts one more, and reports false if there is no room for it.
func (c *counter) add() bool {
	if c.n.Add(1) > int64(c.most) {
		c.remove()
		return false
	}
	return true
}

func (c *counter) remove() { c.n.Add(-1) }
