package persist

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/storage/disk/disktest"
	"github.com/wendgraph/wend/internal/storage/stored"
)

// A database that is reopened, checkpointed and rolled back at random stays the twin of one in memory.
// Later writes show what reading cannot: the counter, and the order in which handles and slots are reused.
func TestReopeningChangesNoAnswer(t *testing.T) {
	for seed := range seeds(32) {
		random := rand.New(rand.NewPCG(seed, 2))
		dir, limit := disktest.New(nil), []int64{noLimit, 300}[seed%2]
		db, twin := must(openDir(dir, Options{}, limit)), graph.NewStore(graph.StoreOptions{})
		for range 25 {
			writes, count := random.Uint64(), random.IntN(25)
			require.NoError(t, commitScribbles(t, db.Store(), writes, count))
			require.NoError(t, commitScribbles(t, twin, writes, count))
			switch random.IntN(6) {
			case 0:
				require.NoError(t, db.Checkpoint())
			case 1:
				require.Error(t, db.Store().Update(t.Context(), func(g *graph.Graph) error {
					scribble(g, writes+1, 10)
					return errors.New("roll back")
				}))
			case 2, 3:
				before := db.Info()
				require.NoError(t, db.Close())
				db = must(openDir(dir, Options{}, limit))
				require.NoError(t, db.Store().Current().Check(), "seed %d", seed)
				require.Equal(t, describe(twin.Current()), describe(db.Store().Current()), "seed %d", seed)
				require.Equal(t, before.Transaction, db.Info().Transaction)
			}
		}
		require.Equal(t, describe(twin.Current()), describe(db.Store().Current()), "seed %d", seed)
		require.NoError(t, errors.Join(db.Check(), db.Close()))
	}
}

func requireRoundTrip(t *testing.T, g *graph.Graph) *graph.Graph {
	t.Helper()
	var b bytes.Buffer
	require.NoError(t, Save(&b, g))
	b.WriteString("what follows")
	loaded, err := Load(&b)
	require.NoError(t, err)
	require.Equal(t, "what follows", b.String())
	require.NoError(t, loaded.Check())
	require.Equal(t, describe(g), describe(loaded))
	return loaded
}

func TestLoadedGraphGoesOnAsTheSavedOne(t *testing.T) {
	for seed := range seeds(48) {
		g := scribbled(seed, int(seed)*3)
		loaded := requireRoundTrip(t, g)
		scribble(g, seed+1, 60)
		scribble(loaded, seed+1, 60)
		require.Equal(t, describe(g), describe(loaded), "seed %d", seed)
	}
}

func TestEveryValueSurvivesInAColumnAndInTheLog(t *testing.T) {
	deep := graph.Int64(1)
	for range graph.MaxDepth {
		deep = graph.List(deep)
	}
	dir := disktest.New(nil)
	db := must(openDir(dir, Options{}, noLimit))
	require.NoError(t, db.Store().Update(t.Context(), func(g *graph.Graph) error {
		for range 2 {
			n := must(g.AddNode(graph.NodeSpec{}))
			for i, v := range append(slices.Clone(everyValue), deep) {
				must(0, errors.Join(n.Put(graph.String(fmt.Sprint(i)), v), n.Put(graph.String(v.Kind().String()), v)))
			}
		}
		for _, v := range everyValue {
			must(g.AddNode(graph.NodeSpec{Props: []graph.Pair{{Key: graph.String(v.Kind().String()), Value: v}}}))
		}
		return nil
	}))
	fromLog := must(openDir(dir, Options{ReadOnly: true}, noLimit))
	require.Equal(t, describe(db.Store().Current()), describe(fromLog.Store().Current()))
	requireRoundTrip(t, db.Store().Current())
}

func TestSectionsThatSpanChunks(t *testing.T) {
	store := graph.NewStore(graph.StoreOptions{})
	connect := func(g *graph.Graph) error {
		hub := must(g.FindOrAddNode(graph.String("hub")))
		nodes := []graph.Node{hub}
		for i := range stored.MaxRows + 10 {
			n := must(g.AddNode(graph.NodeSpec{}))
			must(0, must(g.Connect(hub, "spoke", n)).Set("i", i%300))
			nodes = append(nodes, n)
		}
		return errOf(g.AddEdge(graph.EdgeSpec{Nodes: nodes}))
	}
	require.NoError(t, store.Update(t.Context(), connect))
	require.NoError(t, store.Update(t.Context(), func(g *graph.Graph) error {
		for _, e := range slices.Collect(g.Edges())[100:200] {
			must(0, e.Delete())
		}
		return nil
	}))
	require.NoError(t, store.Update(t.Context(), func(g *graph.Graph) error {
		hub := must(g.FindOrAddNode(graph.String("hub")))
		return errors.Join(errOf(g.Connect(hub, "reuses a handle", hub)), errOf(g.Connect(hub, "and another", hub)))
	}))
	requireRoundTrip(t, store.Current())
}

func TestMoreKeysThanColumns(t *testing.T) {
	g := graph.New()
	for i := range 5000 {
		must(0, must(g.AddNode(graph.NodeSpec{})).Set(fmt.Sprint("key", i), 1))
	}
	// The last node's key has a column, and comes in the file after many that have none.
	first, _ := g.Node(graph.Int64(1))
	must(0, errors.Join(first.Delete(), must(g.AddNode(graph.NodeSpec{})).Set("key0", 1), g.CreateIndex(graph.String("key4999"))))
	requireRoundTrip(t, g)
}

func TestLargeValuesAreSplitOverChunks(t *testing.T) {
	g := graph.New()
	for i := range 6 {
		must(0, must(g.AddNode(graph.NodeSpec{})).Set("text", strings.Repeat(fmt.Sprint(i), 3<<20)))
	}
	_, frames, err := readHeader(bytes.NewReader(saved(g)), snapshotMagic)
	require.NoError(t, err)
	for payload := must(frames.next()); len(payload) > 0; payload = must(frames.next()) {
		require.Less(t, len(payload), 7<<20)
	}
}
