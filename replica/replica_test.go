package replica

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nats-io/nats.go/jetstream"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/guide/sample"
)

func TestInstancesShareCommits(t *testing.T) {
	t.Parallel()
	ctx, name := bounded(t), newName()
	a, b, reader := join(t, name), join(t, name), join(t, name, wend.ReadOnly())
	assert.True(t, a.Info().Created)
	assert.False(t, b.Info().Created)
	assert.Equal(t, 3, StatusOf(a.DB).Replicas)
	commits := reader.Watch(ctx, wend.WatchOptions{})

	for i, m := range []member{a, b, a, b} {
		require.NoError(t, m.increment(ctx, "x"))
		require.EqualValues(t, i+1, number(m.version(t), "x"), "it reads its own write")
		require.NoError(t, Wait(ctx, reader.DB, m.Info().Transaction))
		require.EqualValues(t, i+1, number(reader.version(t), "x"))
	}
	var seen []string
	for commit, err := range commits {
		require.NoError(t, err)
		for change := range commit.Changes() {
			seen = append(seen, fmt.Sprint(commit.Number, " ", change))
		}
		if commit.Number == 4 {
			break
		}
	}
	assert.Equal(t, []string{
		"1 v[x] node added", "1 v[x] prop added: n 1", "2 v[x] prop changed: n 1 -> 2", "3 v[x] prop changed: n 2 -> 3", "4 v[x] prop changed: n 3 -> 4",
	}, seen)
	require.ErrorIs(t, reader.increment(ctx, "x"), graph.ErrReadOnly)
	requireEqual(t, a, b, reader, join(t, name))
	require.NoError(t, a.Check())

	require.NoError(t, a.Close())
	assert.ErrorIs(t, a.increment(ctx, "x"), wend.ErrClosed)
	assert.ErrorIs(t, Sync(ctx, a.DB), wend.ErrClosed)
	assert.ErrorContains(t, Sync(ctx, wend.OpenMemory()), "not one from replica.Open")
	_, err := Open(ctx, urlOf(a.Access, newName()), wend.MustExist())
	assert.ErrorIs(t, err, fs.ErrNotExist)
}

func TestInstancesCreateOneDatabase(t *testing.T) {
	t.Parallel()
	ctx, url := bounded(t), urlOf(sharedAccess(), newName())
	infos := make([]wend.Info, 3)
	var all sync.WaitGroup
	for i := range infos {
		all.Go(func() {
			if db, err := Open(ctx, url, WithTimeout(generous)); assert.NoError(t, err) {
				infos[i] = db.Info()
				assert.NoError(t, db.Close())
			}
		})
	}
	all.Wait()
	assert.Equal(t, infos[0].ID, infos[1].ID)
	assert.Equal(t, infos[0].ID, infos[2].ID)
}

// overtaken runs write on a, and has b commit in the middle of its first run.
func overtaken(t *testing.T, a, b member, write func(*graph.Graph) error) (runs int, err error) {
	ctx := bounded(t)
	eventually(t, "a has given up the turn, which b would wait for", func() bool { return !peek(a.in, func() bool { return a.in.line.has(a.in.id) }) })
	err = a.Update(ctx, func(tx *wend.Tx) error {
		runs++
		if runs == 1 {
			require.NoError(t, b.increment(ctx, "x"))
		}
		return write(tx.Graph())
	})
	return runs, err
}

func TestTheLoserRunsAgain(t *testing.T) {
	t.Parallel()
	ctx, name := bounded(t), newName()
	a, b := join(t, name), join(t, name)
	runs, err := overtaken(t, a, b, func(g *graph.Graph) error { return add(g, "x", 10) })
	require.NoError(t, err)
	assert.Equal(t, 2, runs)
	assert.EqualValues(t, 11, number(a.version(t), "x"))

	runs, err = overtaken(t, a, b, func(g *graph.Graph) error {
		if number(g, "x") < 12 {
			return errors.New("too little")
		}
		return nil
	})
	require.NoError(t, err, "a verdict on an old version does not stand")
	assert.Equal(t, 2, runs)

	refusal := errors.New("no")
	assert.Equal(t, refusal, a.Update(ctx, func(*wend.Tx) error { return refusal }))
	assert.PanicsWithValue(t, "oops", func() { _ = a.Update(ctx, func(*wend.Tx) error { panic("oops") }) })

	runs = 0
	require.NoError(t, a.Update(ctx, func(tx *wend.Tx) error {
		runs++
		require.NoError(t, Sync(ctx, b.DB))
		return add(tx.Graph(), "x", 1)
	}))
	assert.Equal(t, 1, runs, "a mark is no conflict")
	requireEqual(t, a, b)
}

func TestATraversalThatRunsAgainGivesItsRowsOnce(t *testing.T) {
	t.Parallel()
	ctx, name := bounded(t), newName()
	a, b := join(t, name), join(t, name)
	overtake := sync.OnceFunc(func() { assert.NoError(t, b.increment(ctx, "x")) })
	rows, err := wend.Collect[string](ctx, a.G().AddV("person").Filter(func(graph.Node) bool {
		overtake()
		return true
	}).Label())
	require.NoError(t, err)
	assert.Equal(t, []string{"person"}, rows)
	assert.Equal(t, 2, a.Info().Nodes)
}

func TestRunsAreBounded(t *testing.T) {
	t.Parallel()
	ctx, name := bounded(t), newName()
	a, b := join(t, name), join(t, name)
	runs := 0
	err := a.Update(ctx, func(tx *wend.Tx) error {
		runs++
		require.NoError(t, b.in.mark(ctx, header{Kind: kindClaim, About: a.in.id})) // as if a had fallen silent
		require.NoError(t, b.increment(ctx, "x"))
		return add(tx.Graph(), "lost", 1)
	})
	require.ErrorIs(t, err, ErrConflict)
	assert.Equal(t, maxRuns, runs)
	requireEqual(t, a, b)
	assert.Zero(t, number(a.version(t), "lost"))
}

func TestASlowTransactionDoesNotStarve(t *testing.T) {
	t.Parallel()
	ctx, name := bounded(t), newName()
	members := []member{join(t, name), join(t, name), join(t, name)}
	var done atomic.Bool
	var quick atomic.Int64
	var all sync.WaitGroup
	for i := range 6 {
		all.Go(func() {
			for !done.Load() && assert.NoError(t, members[1+i%2].increment(ctx, "x")) {
				quick.Add(1)
			}
		})
	}
	all.Go(func() {
		for !done.Load() && assert.NoError(t, Sync(ctx, members[1].DB)) {
			continue
		}
	})
	for range 3 {
		before := quick.Load()
		eventually(t, "the others commit too", func() bool { return quick.Load() > before+10 })
		assert.NoError(t, members[0].Update(ctx, func(tx *wend.Tx) error {
			time.Sleep(4 * turnSlice) // the work
			return add(tx.Graph(), "x", 1)
		}))
	}
	done.Store(true)
	all.Wait()
	requireEqual(t, members...)
	assert.Equal(t, quick.Load()+3, number(members[0].version(t), "x"))
}

func TestANestedWriteIsBusy(t *testing.T) {
	t.Parallel()
	ctx := bounded(t)
	a := join(t, newName(), wend.WithWriteWait(50*time.Millisecond))
	assert.ErrorIs(t, a.Update(ctx, func(*wend.Tx) error { return a.increment(ctx, "x") }), graph.ErrBusy)
}

func TestConstraintsHoldAcrossInstances(t *testing.T) {
	t.Parallel()
	ctx, name := bounded(t), newName()
	a, b := join(t, name), join(t, name)
	require.NoError(t, a.Update(ctx, func(tx *wend.Tx) error {
		return tx.Graph().Declare(graph.Declaration{Kind: graph.Unique, Label: "user", Key: "email"})
	}))
	register := func(g wend.Traversal) error { return g.AddV("user").Property("email", "ada@example.com").Iterate(ctx) }
	first := sync.OnceFunc(func() { assert.NoError(t, register(b.G())) })
	err := a.Update(ctx, func(tx *wend.Tx) error {
		first()
		return register(tx.G())
	})
	require.ErrorIs(t, err, graph.ErrExists)
	require.ErrorIs(t, register(b.G()), graph.ErrExists)

	require.NoError(t, b.Checkpoint())
	late := join(t, name)
	require.ErrorIs(t, register(late.G()), graph.ErrExists)
	requireEqual(t, a, b, late)
	assert.Equal(t, 1, late.Info().Nodes)
}

func putText(ctx context.Context, m member, id string, size int) error {
	return m.Update(ctx, func(tx *wend.Tx) error {
		node, err := tx.Graph().AddNode(graph.NodeSpec{ID: graph.String(id)})
		if err != nil {
			return err
		}
		return node.Put(graph.String("text"), graph.String(strings.Repeat("x", size)))
	})
}

func TestCommitsAboveThePayloadLimit(t *testing.T) {
	t.Parallel()
	ctx, name := bounded(t), newName()
	a, b := join(t, name), join(t, name)
	next, stop := iter.Pull2(b.Watch(ctx, wend.WatchOptions{}))
	defer stop()
	// These are a record that just fits a message, one that does not, and a commit that is a snapshot.
	for i, size := range []int{1<<20 - 1100, 1<<20 - 500, 2 << 20} {
		id := fmt.Sprint("large", i)
		require.NoError(t, putText(ctx, a, id, size))
		commit, err, _ := next()
		require.NoError(t, err)
		assert.EqualValues(t, i+1, commit.Number)
		var kinds []graph.ChangeKind
		for change := range commit.Changes() {
			assert.Equal(t, id, change.Element.ID().Text())
			kinds = append(kinds, change.Kind)
		}
		assert.Equal(t, []graph.ChangeKind{graph.NodeAdded, graph.PropAdded}, kinds)
	}
	require.NoError(t, b.increment(ctx, "x"))
	requireEqual(t, a, b, join(t, name))
	assert.Len(t, objectNames(t, a), 2)

	require.NoError(t, a.Checkpoint())
	assert.Len(t, objectNames(t, a), 1, "only the snapshot is left")
}

func objectNames(t *testing.T, m member) (names []string) {
	found, err := m.in.stream.js.Stream(bounded(t), m.in.stream.objectStream())
	require.NoError(t, err)
	info, err := found.Info(bounded(t), jetstream.WithSubjectFilter("$O.*.M.>")) // the leader's answer, unlike a List
	require.NoError(t, err)
	for subject := range info.State.Subjects {
		names = append(names, subject)
	}
	return names
}

func TestTheLogIsTrimmed(t *testing.T) {
	t.Parallel()
	ctx, name := bounded(t), newName()
	a, absent := join(t, name, smallLog(2000)), join(t, name)
	require.NoError(t, a.increment(ctx, "x"))
	requireEqual(t, a, absent)
	commits := absent.Watch(ctx, wend.WatchOptions{})
	absent.cut(t)

	for first := uint64(0); first < 40; {
		require.NoError(t, a.increment(ctx, "x"))
		log, err := a.in.stream.extent(ctx)
		require.NoError(t, err)
		first = log.first
	}
	require.NoError(t, a.Info().CheckpointErr)
	assert.LessOrEqual(t, len(objectNames(t, a)), 3)

	absent.mend(t)
	if err := absent.increment(ctx, "x"); err != nil {
		require.ErrorIs(t, err, ErrUnknownOutcome, "only a try without an answer cannot be settled from a trimmed log")
	}
	requireEqual(t, a, absent, join(t, name))
	for _, err := range commits {
		assert.ErrorIs(t, err, graph.ErrFellBehind, "a watcher is told that it missed commits")
	}
}

func TestMovingInAndOut(t *testing.T) {
	t.Parallel()
	ctx, name := bounded(t), newName()
	a, b := join(t, name), join(t, name)
	g := graph.New()
	require.NoError(t, sample.Norse(g))
	require.NoError(t, g.CreateIndex(graph.String("name")))

	require.NoError(t, Restore(ctx, a.DB, g))
	assert.Equal(t, g.EdgeCount(), a.Info().Edges)
	require.ErrorIs(t, Restore(ctx, b.DB, g), fs.ErrExist)
	require.NoError(t, b.increment(ctx, "x"))
	requireEqual(t, a, b)

	path := filepath.Join(t.TempDir(), "out.wend")
	require.NoError(t, a.Backup(path))
	out, err := wend.Open(path)
	require.NoError(t, err)
	defer out.Close()
	assert.Equal(t, g.NodeCount()+1, out.Info().Nodes)
	assert.True(t, member{DB: out}.version(t).HasIndex(graph.String("name")))
}

func TestDerivedPropsHoldAcrossInstances(t *testing.T) {
	t.Parallel()
	ctx, name := bounded(t), newName()
	a, b := join(t, name), join(t, name)
	require.NoError(t, a.G().AddV("user").Property("name", "Ada").Iterate(ctx))
	require.NoError(t, wend.Derive(ctx, a.DB, "user", "followers", wend.Anon.In("follows").Count()))
	follow := func(m member) {
		require.NoError(t, m.G().V().HasLabel("user").As("ada").AddV("fan").AddE("follows").To("ada").Iterate(ctx))
	}
	follow(b)
	follow(a)
	require.NoError(t, a.Checkpoint())
	late := join(t, name)
	follow(late)
	requireEqual(t, a, b, late)
	followers, err := wend.First[int](ctx, b.G().V().HasLabel("user").Values("followers"))
	require.NoError(t, err)
	assert.Equal(t, 3, followers)
	assert.NoError(t, b.Check())
}
