package persist

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/storage/disk"
)

// social has the size and shape of the benchmark's graph S.
func social() *graph.Graph {
	const people, friendships = 200_000, 2_000_000
	g, random := graph.New(), rand.New(rand.NewPCG(1, 2))
	prop := func(key string, v graph.Value) graph.Pair { return graph.Pair{Key: graph.String(key), Value: v} }
	nodes := make([]graph.Node, people)
	for i := range nodes {
		nodes[i] = must(g.AddNode(graph.NodeSpec{Labels: []string{"person"}, Props: []graph.Pair{
			prop("name", graph.String(fmt.Sprint("p", i))), prop("age", graph.Int64(random.Int64N(80))),
			prop("city", graph.String(fmt.Sprint("c", random.IntN(1000)))),
		}}))
	}
	for range friendships {
		must(g.AddEdge(graph.EdgeSpec{
			Type: "knows", Nodes: []graph.Node{nodes[random.IntN(people)], nodes[random.IntN(people)]},
			Props: []graph.Pair{prop("since", graph.Int64(2000+random.Int64N(25)))},
		}))
	}
	return g.Snapshot()
}

func BenchmarkOpen(b *testing.B) {
	path := filepath.Join(b.TempDir(), dbName)
	require.NoError(b, SaveFile(path, social()))
	b.ReportAllocs()
	for b.Loop() {
		require.NoError(b, must(Open(path, Options{})).Close())
	}
	b.ReportMetric(float64(must(os.Stat(path)).Size()), "file-bytes")
}

func BenchmarkSave(b *testing.B) {
	g, buffer := social(), new(bytes.Buffer)
	b.ReportAllocs()
	for b.Loop() {
		buffer.Reset()
		require.NoError(b, Save(buffer, g))
	}
}

func BenchmarkCommit(b *testing.B) {
	for name, options := range map[string]Options{"synced": {}, "unsynced": {NoSync: true}} {
		b.Run(name, func(b *testing.B) {
			db := mustOpen(b, filepath.Join(b.TempDir(), dbName), options)
			b.ReportAllocs()
			for b.Loop() {
				must(0, addNode(b, db, 10))
			}
		})
	}
	b.Run("bare append and fsync", func(b *testing.B) {
		file, record := must(os.Create(filepath.Join(b.TempDir(), "bare"))), make([]byte, 64)
		defer file.Close()
		for b.Loop() {
			must(file.Write(record))
			must(0, file.Sync())
		}
	})
}

// A slowDir counts the syncs of its files, and adds a delay to each.
type slowDir struct {
	disk.Dir
	delay time.Duration
	syncs atomic.Int64
}

type slowFile struct {
	disk.File
	dir *slowDir
}

func (d *slowDir) Create(name string, like os.FileInfo) (disk.File, error) {
	file, err := d.Dir.Create(name, like)
	return slowFile{file, d}, err
}

func (f slowFile) Sync() error {
	f.dir.syncs.Add(1)
	time.Sleep(f.dir.delay)
	return f.File.Sync()
}

func BenchmarkGroupCommit(b *testing.B) {
	for _, delay := range []time.Duration{0, time.Millisecond} {
		for _, writers := range []int{1, 2, 4, 16, 64} {
			b.Run(fmt.Sprintf("delay=%s/writers=%d", delay, writers), func(b *testing.B) {
				folder, _, err := disk.Locate(filepath.Join(b.TempDir(), dbName))
				require.NoError(b, err)
				dir := &slowDir{Dir: folder, delay: delay}
				db := must(openDir(dir, Options{}, minLogLimit))
				defer db.Close()
				dir.syncs.Store(0)
				b.ResetTimer()
				var started atomic.Int64
				var all sync.WaitGroup
				for range writers {
					all.Go(func() {
						for started.Add(1) <= int64(b.N) {
							must(0, addNode(b, db, 10))
						}
					})
				}
				all.Wait()
				b.ReportMetric(float64(dir.syncs.Load()), "syncs")
			})
		}
	}
}
