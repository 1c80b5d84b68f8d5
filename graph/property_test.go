package graph_test

import (
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/storage/stored"
)

var moreSeeds = flag.Int("model.seeds", 1, "multiplies the number of seeds of the tests against the model")

// A replica is a journal that applies each committed transaction to a second store.
type replica struct {
	t       *testing.T
	store   *graph.Store
	pending []stored.Change[graph.Value, graph.Handle]
}

func (r *replica) Record(c stored.Change[graph.Value, graph.Handle]) {
	r.pending = append(r.pending, c)
}

func (r *replica) Rollback() { r.pending = nil }

func (r *replica) Finish() ([]byte, error) { return nil, nil }

func (r *replica) Syncs() bool { return false }

func (r *replica) Commit([]stored.Commit[*graph.Graph]) error {
	defer r.Rollback()
	return r.store.Update(r.t.Context(), func(g *graph.Graph) error { return g.Replay(slices.Values(r.pending)) })
}

type version struct {
	g *graph.Graph
	m *model
}

// A history runs transactions, and keeps versions to look at again once all is done.
type history struct {
	t       *testing.T
	random  *rand.Rand
	store   *graph.Store
	replica *replica
	m       *model
	kept    []version
}

func newHistory(t *testing.T, seed int) *history {
	follower := &replica{t: t, store: graph.NewStore(graph.StoreOptions{})}
	store := graph.NewStore(graph.StoreOptions{Journal: follower})
	return &history{t: t, random: rand.New(rand.NewPCG(uint64(seed), 0)), store: store, replica: follower, m: newModel()}
}

var errGiveUp = errors.New("give up")

func (h *history) run(g *graph.Graph, m *model, script []op) {
	d := newDriver(h.t, h.random, g, m)
	snapshotAt := d.IntN(3 * len(script))
	for i, step := range script {
		if step(d); i == snapshotAt {
			h.kept = append(h.kept, version{g.Snapshot(), m.clone()})
		}
	}
}

// transact commits a script, at times after trying it on a clone or rolling it back.
func (h *history) transact(script []op) {
	if h.random.IntN(4) == 0 {
		fork := version{h.store.Current().Clone(), h.m.clone()}
		h.run(fork.g, fork.m, script)
		h.kept = append(h.kept, fork)
	}
	if h.random.IntN(3) == 0 {
		require.ErrorIs(h.t, h.store.Update(h.t.Context(), func(g *graph.Graph) error {
			h.run(g, h.m.clone(), script)
			require.NoError(h.t, g.Check())
			return errGiveUp
		}), errGiveUp)
	}
	require.NoError(h.t, h.store.Update(h.t.Context(), func(g *graph.Graph) error {
		h.run(g, h.m, script)
		return nil
	}))
	compare(h.t, h.store.Current(), h.m)
	if h.random.IntN(4) == 0 {
		h.kept = append(h.kept, version{h.store.Current(), h.m.clone()})
	}
}

func (h *history) mixed(steps int) (script []op) {
	for range 1 + h.random.IntN(steps) {
		script = append(script, ops[h.random.IntN(len(ops))])
	}
	return script
}

func (h *history) finish() {
	original, replayed := h.store.Current(), h.replica.store.Current()
	compare(h.t, replayed, h.m)
	require.Equal(h.t, refs(original.Nodes()), refs(replayed.Nodes()))
	require.Equal(h.t, refs(original.Edges()), refs(replayed.Edges()))
	for _, old := range h.kept {
		compare(h.t, old.g, old.m)
	}
}

func forSeeds(t *testing.T, seeds int, test func(*history)) {
	if testing.Short() {
		seeds = seeds/10 + 1
	}
	for seed := range seeds * *moreSeeds {
		t.Run(fmt.Sprint("seed", seed), func(t *testing.T) {
			h := newHistory(t, seed)
			test(h)
			h.finish()
		})
	}
}

func skipIfShort(t *testing.T) {
	if testing.Short() {
		t.Skip("takes seconds, on one goroutine")
	}
}

func TestSmallGraphsMatchTheModel(t *testing.T) {
	forSeeds(t, 25, func(h *history) {
		for range 30 {
			h.transact(h.mixed(25))
		}
	})
}

// The first script links in bulk and makes hubs. The rest sweep hints, shrink hubs and reuse handles.
func TestLargeGraphsMatchTheModel(t *testing.T) {
	skipIfShort(t)
	forSeeds(t, 1, func(h *history) {
		for _, script := range [][]op{
			{burst(8, toggleIndex), burst(900, addNode), burst(3000, addPlainEdge), burst(3000, addPlainEdge)},
			{burst(1500, addWideEdge), burst(400, reshapeEdge), burst(1000, setAlias)},
			{burst(5000, deleteEdge), burst(3000, putProp), burst(1500, changeLabel)},
			{burst(2500, addPlainEdge), burst(1200, deleteNode)},
			{burst(5000, deleteEdge), burst(500, addNode)},
		} {
			h.transact(slices.Concat(script, h.mixed(300)))
		}
	})
}

// These go past the keys that can have columns, and past the length of a shape and of a short list.
func TestManyPropsMatchTheModel(t *testing.T) {
	skipIfShort(t)
	forSeeds(t, 1, func(h *history) {
		h.transact([]op{burst(8, addNode), burst(8, addWideEdge), burst(8, toggleIndex), burst(3000, putRareKey)})
		h.transact([]op{burst(100, removeKey), burst(8000, putRareKey), burst(2000, addProp)})
		for range 3 {
			h.transact(slices.Concat([]op{burst(400, addProp), burst(200, changeProp), burst(2500, removeKey)}, h.mixed(40)))
		}
	})
}
