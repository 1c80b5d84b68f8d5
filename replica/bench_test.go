package replica

import (
	"fmt"
	"os"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/internal/test/cluster"
)

// A rig is three servers that sync every write, and that nothing but loopback stands between.
type rig struct{ *cluster.Cluster }

func BenchmarkCluster(b *testing.B) {
	c, err := cluster.Start(cluster.Options{Dir: b.TempDir(), Servers: 3, Direct: true, Configure: func(o *server.Options) { o.SyncAlways = true }})
	require.NoError(b, err)
	defer c.Close()
	r := rig{c}
	b.Run("commit", r.commit)
	for _, size := range [][2]int{{1, 1}, {3, 1}, {1, 8}, {3, 8}} {
		b.Run(fmt.Sprintf("instances=%d/writers=%d", size[0], size[1]), func(b *testing.B) { r.throughput(b, size[0], size[1]) })
	}
	b.Run("lag", r.lag)
	b.Run("catch-up", r.catchUp)
}

func (r rig) open(b *testing.B, server int, name string) member {
	db, err := Open(b.Context(), "nats://"+r.Address(server)+"/"+name)
	require.NoError(b, err)
	b.Cleanup(func() { _ = db.Close() })
	in, _ := instanceOf(db)
	return member{DB: db, in: in}
}

func timeOf(b *testing.B, do func() error) time.Duration {
	start := time.Now()
	require.NoError(b, do())
	return time.Since(start)
}

func microseconds(times []time.Duration, percentile int) float64 {
	slices.Sort(times)
	return float64(times[len(times)*percentile/100].Microseconds())
}

// commit alternates commits with bare publishes of the same size. Each has a client on the leader of its stream.
func (r rig) commit(b *testing.B) {
	ctx, name := b.Context(), newName()
	first := r.open(b, 0, name)
	_, err := first.in.stream.js.CreateStream(ctx, jetstream.StreamConfig{Name: name, Subjects: []string{name}, Replicas: 3})
	require.NoError(b, err)
	onLeaderOf := func(stream, database string) member {
		leader, err := r.Leader(stream)
		require.NoError(b, err)
		return r.open(b, leader, database)
	}
	m, bare := onLeaderOf(first.in.stream.name, name), onLeaderOf(name, newName()).in.stream.js
	require.NoError(b, first.Close())
	require.NoError(b, m.increment(ctx, "x"))
	payload := make([]byte, m.Info().LogBytes)

	var commits, publishes []time.Duration
	for b.Loop() {
		commits = append(commits, timeOf(b, func() error { return m.increment(ctx, "x") }))
		publishes = append(publishes, timeOf(b, func() error {
			_, err := bare.Publish(ctx, name, payload)
			return err
		}))
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(microseconds(commits, 50), "µs/commit")
	b.ReportMetric(microseconds(publishes, 50), "µs/publish")
	b.ReportMetric(microseconds(commits, 50)/microseconds(publishes, 50), "ratio")
}

// throughput has so many goroutines on each instance increment one counter.
func (r rig) throughput(b *testing.B, instances, writers int) {
	const period = 2 * time.Second
	var members []member
	for name, i := newName(), 0; i < instances; i++ {
		members = append(members, r.open(b, i, name))
	}
	var commits, runs atomic.Int64
	for b.Loop() {
		var all sync.WaitGroup
		start := time.Now()
		for i := range instances * writers {
			all.Go(func() {
				for time.Since(start) < period && assert.NoError(b, members[i%instances].Update(b.Context(), func(tx *wend.Tx) error {
					runs.Add(1)
					return add(tx.Graph(), "x", 1)
				})) {
					commits.Add(1)
				}
			})
		}
		all.Wait()
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(float64(commits.Load())/b.Elapsed().Seconds(), "commits/s")
	b.ReportMetric(float64(runs.Load())/float64(commits.Load()), "runs/commit")
}

// lag is the time from the return of a commit until an instance on another server shows it.
func (r rig) lag(b *testing.B) {
	ctx, name := b.Context(), newName()
	writer, reader := r.open(b, 0, name), r.open(b, 1, name)
	var lags []time.Duration
	for b.Loop() {
		require.NoError(b, writer.increment(ctx, "x"))
		lags = append(lags, timeOf(b, func() error { return Wait(ctx, reader.DB, writer.Info().Transaction) }))
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(microseconds(lags, 50), "µs-median")
	b.ReportMetric(microseconds(lags, 99), "µs-p99")
}

// catchUp times a new instance of the database in the file WEND_GRAPH, with a snapshot and 2,000 later commits.
func (r rig) catchUp(b *testing.B) {
	path := os.Getenv("WEND_GRAPH")
	if path == "" {
		b.Skip("set WEND_GRAPH to the path of a database")
	}
	file, err := wend.Open(path, wend.ReadOnly())
	require.NoError(b, err)
	defer file.Close()
	ctx, name := b.Context(), newName()
	m := r.open(b, 0, name)
	moving := timeOf(b, func() error {
		return file.View(func(tx *wend.Tx) error { return Restore(ctx, m.DB, tx.Graph()) })
	})
	require.NoError(b, m.Checkpoint())
	for range 2000 {
		require.NoError(b, m.increment(ctx, "x"))
	}
	for b.Loop() {
		fresh := r.open(b, 1, name)
		require.Equal(b, m.Info().Props, fresh.Info().Props)
		require.NoError(b, fresh.Close())
	}
	b.ReportMetric(float64(moving.Milliseconds()), "ms/restore")
}
