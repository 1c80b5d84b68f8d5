package replica

import (
	"bytes"
	"context"
	"flag"
	"fmt"
	"os"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/storage/codec"
	"github.com/wendgraph/wend/internal/storage/raw"
	"github.com/wendgraph/wend/internal/test/cluster"
)

// generous bounds every wait. No test waits that long unless it fails.
const generous = 90 * time.Second

// shared is a cluster for the tests that leave its servers alone.
var shared struct {
	sync.Mutex
	*cluster.Cluster
	databases atomic.Int64
}

func TestMain(m *testing.M) {
	_ = flag.Set("test.parallel", "12") // the default is the number of cores, but these tests mostly wait
	dir, err := os.MkdirTemp("", "replica")
	if err == nil {
		shared.Cluster, err = cluster.Start(cluster.Options{Dir: dir, Servers: 3})
	}
	if err != nil {
		fmt.Println(err)
		os.Exit(1)
	}
	code := m.Run()
	shared.Close()
	_ = os.RemoveAll(dir)
	os.Exit(code)
}

func sharedAccess() cluster.Access {
	shared.Lock()
	defer shared.Unlock()
	return shared.Access()
}

func ownCluster(t *testing.T, options cluster.Options) *cluster.Cluster {
	options.Dir = t.TempDir()
	c, err := cluster.Start(options)
	require.NoError(t, err)
	t.Cleanup(c.Close)
	return c
}

func newName() string { return fmt.Sprint("db", shared.databases.Add(1)) }

func urlOf(access cluster.Access, name string) string { return "nats://" + access.Hosts() + "/" + name }

func bounded(t *testing.T) context.Context {
	ctx, cancel := context.WithTimeout(t.Context(), generous)
	t.Cleanup(cancel)
	return ctx
}

// A member is an instance with links of its own to the servers.
type member struct {
	*wend.DB
	cluster.Access
	in *instance
}

func joinBy(t *testing.T, access cluster.Access, name string, options ...wend.Option) member {
	t.Helper()
	db, err := Open(bounded(t), urlOf(access, name), append([]wend.Option{WithTimeout(generous), wend.WithWriteWait(generous)}, options...)...)
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, db.Close()) })
	in, err := instanceOf(db)
	require.NoError(t, err)
	return member{db, access, in}
}

func join(t *testing.T, name string, options ...wend.Option) member {
	t.Helper()
	return joinBy(t, sharedAccess(), name, options...)
}

func smallLog(size int64) wend.Option { return option(func(s *settings) { s.minLogSize = size }) }

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	require.Eventually(t, holds, generous, 5*time.Millisecond, what)
}

// cut returns once the instance knows that it has no connection.
func (m member) cut(t *testing.T) {
	m.Set(cluster.Cut)
	eventually(t, "the connection is lost", func() bool { return !m.in.stream.conn.IsConnected() })
}

func (m member) mend(t *testing.T) {
	m.Set(cluster.Open)
	eventually(t, "the cluster answers", func() bool { return StatusOf(m.DB).Err == nil })
}

func (m member) version(t *testing.T) (g *graph.Graph) {
	t.Helper()
	require.NoError(t, m.View(func(tx *wend.Tx) error {
		g = tx.Graph()
		return nil
	}))
	return g
}

// number reads a node's prop "n", which is 0 if there is no such node.
func number(g *graph.Graph, id string) (n int64) {
	if node, ok := g.Node(graph.String(id)); ok {
		v := node.Get("n")
		_ = v.Decode(&n)
	}
	return n
}

func add(g *graph.Graph, id string, amount int64) (err error) {
	node, ok := g.Node(graph.String(id))
	if !ok {
		node, err = g.AddNode(graph.NodeSpec{ID: graph.String(id)})
	}
	if err != nil {
		return err
	}
	return node.Put(graph.String("n"), graph.Int64(number(g, id)+amount))
}

func (m member) increment(ctx context.Context, id string) error {
	return m.Update(ctx, func(tx *wend.Tx) error { return add(tx.Graph(), id, 1) })
}

// requireEqual syncs the instances, and compares all that their graphs hold.
func requireEqual(t *testing.T, members ...member) {
	t.Helper()
	var first []byte
	for i, m := range members {
		require.NoError(t, Sync(bounded(t), m.DB))
		g, e := m.version(t), codec.NewEncoder()
		require.NoError(t, g.Check())
		e.Uint(g.CommitNumber())
		require.NoError(t, raw.Dump(g, func(c *codec.Chunk) error {
			e.Chunk(c)
			return nil
		}))
		if i == 0 {
			first = e.Bytes()
		}
		require.True(t, bytes.Equal(first, e.Bytes()), "instance %d differs from the first", i)
	}
}
