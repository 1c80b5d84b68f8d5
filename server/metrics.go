package server

import (
	"net/http"
	"strconv"
	"sync/atomic"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/wire"
)

// metrics has a registry of its own, so that a process can have several handlers.
type metrics struct {
	registry *prometheus.Registry
	requests *prometheus.CounterVec
	seconds  *prometheus.HistogramVec
	refusals *prometheus.CounterVec
	rows     prometheus.Counter

	// The number of refusals in the present second, which bounds how many are logged.
	refusalSecond, recentRefusals atomic.Int64
}

func newMetrics(h *Handler) *metrics {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	add := promauto.With(registry)
	gauge := func(name, help string, read func() int64) {
		add.NewGaugeFunc(prometheus.GaugeOpts{Name: name, Help: help}, func() float64 { return float64(read()) })
	}
	count := func(of func(*graph.Graph) int) func() int64 {
		return func() (n int64) {
			_ = h.db.View(func(tx *wend.Tx) error { // a closed database has none
				n = int64(of(tx.Graph()))
				return nil
			})
			return n
		}
	}
	gauge("wend_running_requests", "Requests that are running.", h.requests.n.Load)
	gauge("wend_connections", "WebSockets that are open.", h.connections.n.Load)
	gauge("wend_sessions", "Sessions that are open.", h.sessions.n.Load)
	gauge("wend_request_memory_bytes", "The estimated memory that all requests hold.", h.memory.Used)
	gauge("wend_nodes", "Nodes in the graph.", count((*graph.Graph).NodeCount))
	gauge("wend_edges", "Edges in the graph.", count((*graph.Graph).EdgeCount))
	return &metrics{
		registry: registry,
		requests: add.NewCounterVec(prometheus.CounterOpts{Name: "wend_requests_total", Help: "Requests that were let in and have ended."},
			[]string{"transport", "op", "status"}),
		seconds: add.NewHistogramVec(prometheus.HistogramOpts{
			Name: "wend_request_duration_seconds", Help: "The time from a request to its last response.",
			Buckets: prometheus.ExponentialBuckets(25e-6, 4, 12),
		}, []string{"op"}),
		refusals: add.NewCounterVec(prometheus.CounterOpts{Name: "wend_refusals_total", Help: "Requests that a guard or a limit refused."},
			[]string{"reason"}),
		rows: add.NewCounter(prometheus.CounterOpts{Name: "wend_rows_total", Help: "Rows in responses."}),
	}
}

func (m *metrics) handler() http.Handler {
	return promhttp.HandlerFor(m.registry, promhttp.HandlerOpts{})
}

func (m *metrics) observe(j *job, status wire.Status, took time.Duration) {
	m.requests.WithLabelValues(j.transport, j.operation, strconv.Itoa(int(status))).Inc()
	m.seconds.WithLabelValues(j.operation).Observe(took.Seconds())
	m.rows.Add(float64(max(j.rows, 0)))
}

// refuse counts a refusal, and reports whether to log it too. A flood of requests must not become one of lines.
func (m *metrics) refuse(reason string) (log bool) {
	const mostPerSecond = 20
	m.refusals.WithLabelValues(reason).Inc()
	if now := time.Now().Unix(); m.refusalSecond.Swap(now) != now {
		m.recentRefusals.Store(0)
	}
	return m.recentRefusals.Add(1) <= mostPerSecond
}
