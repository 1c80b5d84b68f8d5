package persist

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/storage/disk/disktest"
)

// A workload uses a database in every way that writes, goes on after failures, and knows what a crash may leave.
type workload struct {
	t   *testing.T
	dir *disktest.Dir
	db  *DB

	mu sync.Mutex
	// possible has the last state that was acknowledged, and then those of the commits that were tried since.
	possible []string
	crashes  []crash
	failures int
}

type crash struct {
	before   string // the operation
	dir      *disktest.Dir
	possible []string
}

// smallLimit makes a few commits fill the log.
const smallLimit = 800

// newWorkload starts from nothing, or from a backup.
func newWorkload(t *testing.T, fromBackup bool) *workload {
	g, files := graph.NewStore(graph.StoreOptions{}).Current(), map[string][]byte{}
	if fromBackup {
		g = graph.NewStore(graph.StoreOptions{Initial: scribbled(1, 5)}).Current()
		files[dbName] = saved(g)
	}
	return &workload{t: t, dir: disktest.New(files), possible: []string{describe(g)}}
}

var looksOnly = regexp.MustCompile("^(stat|open|read|lock)")

// noteCrash skips an operation that changes nothing, since the next one finds the same files.
func (w *workload) noteCrash(before string) {
	if looksOnly.MatchString(before) {
		return
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	w.crashes = append(w.crashes, crash{before, w.dir.Killed(), slices.Clone(w.possible)})
}

func (w *workload) expect(change func([]string) []string) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.possible = change(w.possible)
}

func (w *workload) failed(err error) bool {
	if err != nil {
		require.ErrorIs(w.t, err, syscall.ENOSPC)
		w.failures++
	}
	return err != nil
}

func (w *workload) open() {
	for err := error(nil); ; {
		w.db, err = openDir(w.dir, Options{}, smallLimit)
		if !w.failed(err) {
			break
		}
	}
	state := describe(w.db.Store().Current())
	require.Contains(w.t, w.possible, state)
}

func (w *workload) commit(length int) {
	before, state := w.db.Store().Current(), ""
	err := w.db.Store().Update(w.t.Context(), func(g *graph.Graph) error {
		scribble(g, uint64(g.SlotBound()), 2)
		must(g.AddNode(graph.NodeSpec{Data: graph.String(strings.Repeat("x", length))}))
		state = describe(g)
		w.expect(func(possible []string) []string { return append(possible, state) })
		return nil
	})
	if w.failed(err) {
		require.Same(w.t, before, w.db.Store().Current(), "a failed commit is not seen")
	} else {
		w.expect(func([]string) []string { return []string{state} })
	}
	// Waiting for a checkpoint gives each run the same operations. TestCommitsDuringACheckpoint overlaps them.
	w.db.journal.rewriting.Lock()
	defer w.db.journal.rewriting.Unlock()
}

func (w *workload) close() {
	state := describe(w.db.Store().Current())
	if !w.failed(w.db.Close()) {
		w.expect(func([]string) []string { return []string{state} })
	}
	w.noteCrash("the next open")
}

func (w *workload) run() {
	w.open()
	for range 5 {
		w.commit(300) // until a checkpoint starts by itself
	}
	w.commit(5000) // by a snapshot
	w.commit(1)
	w.failed(w.db.Checkpoint())
	w.commit(1)
	w.close()
	w.open()
	w.commit(1)
	w.close()
}

// verify opens what a crash left, commits, loses power and opens it again.
func (c crash) verify(t *testing.T, dir *disktest.Dir) {
	db, err := openDir(dir, Options{}, noLimit)
	require.NoError(t, err, "crash before %s", c.before)
	require.True(t, slices.Contains(c.possible, describe(db.Store().Current())), "crash before %s", c.before)
	require.NoError(t, addNode(t, db, 1))
	again, err := openDir(dir.Crashed(nil), Options{ReadOnly: true}, noLimit)
	require.NoError(t, err, "crash before %s", c.before)
	require.Equal(t, describe(db.Store().Current()), describe(again.Store().Current()), "crash before %s", c.before)
	require.Zero(t, again.Info().TornBytes)
}

func (w *workload) verifyCrashes(partialLosses int) {
	random := rand.New(rand.NewPCG(uint64(len(w.crashes)), 3))
	for _, c := range w.crashes {
		c.verify(w.t, c.dir.Crashed(nil))
		for range partialLosses {
			c.verify(w.t, c.dir.Crashed(random))
		}
		c.verify(w.t, c.dir)
	}
}

func TestCrashAtEveryOperation(t *testing.T) {
	for _, fromBackup := range []bool{false, true} {
		w := newWorkload(t, fromBackup)
		w.dir.Before = func(op string) error { w.noteCrash(op); return nil }
		w.run()
		require.Zero(t, w.failures)
		snapshots := slices.DeleteFunc(slices.Clone(w.crashes), func(c crash) bool { return !strings.HasPrefix(c.before, "rename") })
		require.GreaterOrEqual(t, len(snapshots), 8, "the workload replaces both files in each of four ways")
		w.verifyCrashes(int(seeds(4)))
	}
}

// The faults come in runs, so that the attempts to undo or repair fail too. A crash follows each of the next operations.
func TestFailureAtEveryOperation(t *testing.T) {
	const crashesAfter = 3
	for _, faults := range []int{1, 3}[:min(2, seeds(2))] {
		for _, fromBackup := range []bool{false, true} {
			failures := 0
			for first, ops := 1, 1; first <= ops; first++ {
				w := newWorkload(t, fromBackup)
				ops = 0
				w.dir.Before = func(op string) error {
					ops++
					if ops >= first && ops < first+faults {
						return syscall.ENOSPC
					}
					if ops > first && ops < first+faults+int(seeds(crashesAfter)) {
						w.noteCrash(fmt.Sprintf("%s, after %d faults from operation %d", op, faults, first))
					}
					return nil
				}
				w.run()
				w.verifyCrashes(1)
				failures += w.failures
			}
			require.Greater(t, failures, 50)
		}
	}
}

func TestCommitsDuringACheckpoint(t *testing.T) {
	w := newWorkload(t, false)
	w.open()
	w.commit(1)
	during := 0
	w.dir.Before = func(op string) error {
		w.noteCrash(op)
		if op == "create "+dbName+tempSuffix && during == 0 {
			for during = 0; during < 3; during++ {
				require.NoError(t, w.db.Store().Update(t.Context(), func(g *graph.Graph) error {
					must(g.AddNode(graph.NodeSpec{}))
					w.expect(func(possible []string) []string { return append(possible, describe(g)) })
					return nil
				}))
				w.expect(func(possible []string) []string { return possible[1:] })
			}
		}
		return nil
	}
	require.NoError(t, w.db.Checkpoint())
	require.Equal(t, 3, during)
	w.commit(1)
	w.close()
	w.verifyCrashes(4)
}

// The writer commits and checkpoints before each of a reader's operations in turn.
func TestReaderBesideACheckpoint(t *testing.T) {
	for turn, ops := 1, 1; turn <= ops; turn++ {
		dir := disktest.New(nil)
		db := must(openDir(dir, Options{}, noLimit))
		require.NoError(t, addNode(t, db, 1))
		ops = 0
		var before func(string) error
		before = func(string) error {
			ops++
			if ops == turn {
				dir.Before = nil
				for range 2 {
					require.NoError(t, errors.Join(addNode(t, db, 1), db.Checkpoint(), addNode(t, db, 1)))
				}
				dir.Before = before
			}
			return nil
		}
		dir.Before = before
		reader, err := openDir(dir, Options{ReadOnly: true}, noLimit)
		require.NoError(t, err, "turn %d", turn)
		assert.Positive(t, reader.Info().Nodes)
		assert.EqualValues(t, reader.Info().Transaction, reader.Info().Nodes)
	}
}

func TestReaderBesideCreation(t *testing.T) {
	dir := disktest.New(nil)
	dir.Before = func(op string) error {
		if op == "stat "+dbName { // the reader has already found no log
			dir.Before = nil
			require.NoError(t, addNode(t, must(openDir(dir, Options{}, noLimit)), 1))
		}
		return nil
	}
	reader, err := openDir(dir, Options{ReadOnly: true}, noLimit)
	require.NoError(t, err)
	assert.Equal(t, 1, reader.Info().Nodes)
}

func TestFailedBackgroundCheckpointIsReported(t *testing.T) {
	dir := disktest.New(nil)
	db := must(openDir(dir, Options{}, smallLimit))
	dir.Before = func(op string) error {
		if strings.HasPrefix(op, "create") {
			return syscall.ENOSPC
		}
		return nil
	}
	for range 10 {
		require.NoError(t, addNode(t, db, 100))
	}
	db.journal.rewriting.Lock()
	assert.ErrorIs(t, db.Info().CheckpointErr, syscall.ENOSPC)
	db.journal.rewriting.Unlock()
	err := db.Close()
	require.ErrorIs(t, err, syscall.ENOSPC)
	require.ErrorIs(t, err, ErrCheckpoint)
	require.NoError(t, db.Close())
	assert.Equal(t, 10, must(openDir(dir.Crashed(nil), Options{}, noLimit)).Info().Nodes)
}

func TestWhatACommitCosts(t *testing.T) {
	for _, c := range []struct {
		options Options
		want    []string
	}{{Options{}, []string{"write", "sync"}}, {Options{NoSync: true}, []string{"write"}}} {
		dir := disktest.New(nil)
		db := must(openDir(dir, c.options, minLogLimit))
		empty := db.Info().LogBytes
		require.NoError(t, addNode(t, db, 2*minLogLimit))
		assert.InDelta(t, empty, db.Info().LogBytes, 4, "a large transaction leaves nothing to replay")

		var ops []string
		dir.Before = func(op string) error {
			if !looksOnly.MatchString(op) {
				ops = append(ops, op)
			}
			return nil
		}
		require.NoError(t, addNode(t, db, 1))
		require.NoError(t, db.Store().Update(t.Context(), func(*graph.Graph) error { return nil }))
		assert.Equal(t, c.want, ops)
		assert.Less(t, db.Info().LogBytes-empty, int64(70))

		require.NoError(t, db.Close())
		assert.Equal(t, 2, must(openDir(dir.Crashed(nil), Options{}, noLimit)).Info().Nodes, "Close syncs")
	}
}

func TestReadersSeeACommitOnlyOnceItIsSynced(t *testing.T) {
	dir := disktest.New(nil)
	db := must(openDir(dir, Options{}, noLimit))
	seen := map[string]int{}
	dir.Before = func(op string) error { seen[op] = db.Store().Current().NodeCount(); return nil }
	require.NoError(t, addNode(t, db, 1))
	assert.Subset(t, seen, map[string]int{"write": 0, "sync": 0})
}
