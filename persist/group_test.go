package persist

import (
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/storage/disk/disktest"
)

func TestWritersShareSyncs(t *testing.T) {
	for writers, most := range map[int]int64{1: 50, 16: 150} {
		synctest.Test(t, func(t *testing.T) {
			dir := disktest.New(nil)
			db := must(openDir(dir, Options{}, noLimit))
			var syncs atomic.Int64
			dir.Before = func(op string) error {
				if op == "sync" {
					syncs.Add(1)
					time.Sleep(time.Millisecond)
				}
				return nil
			}
			var all sync.WaitGroup
			for range writers {
				all.Go(func() {
					for range 50 {
						assert.NoError(t, addNode(t, db, 1))
					}
				})
			}
			all.Wait()
			assert.LessOrEqual(t, syncs.Load(), most, "%d writers", writers)
			info := must(openDir(dir.Crashed(nil), Options{}, noLimit)).Info()
			assert.Equal(t, 50*writers, info.Nodes)
			assert.EqualValues(t, 50*writers, info.Transaction)
			assert.Equal(t, info.Transaction, db.Store().Current().CommitNumber())
		})
	}
}

// A gate holds up the next write to a folder, so that a test can line up commits behind it. It needs a synctest bubble.
type gate struct {
	t       *testing.T
	db      *DB
	release chan struct{}
	armed   atomic.Bool
	writers sync.WaitGroup
}

func newGate(t *testing.T, dir *disktest.Dir, minLimit int64, then func(op string) error) *gate {
	g := &gate{t: t, db: must(openDir(dir, Options{}, minLimit)), release: make(chan struct{})}
	dir.Before = func(op string) error {
		if op == "write" && g.armed.Swap(false) {
			<-g.release
		}
		return then(op)
	}
	g.armed.Store(true)
	return g
}

// start begins a transaction, and returns once that can get no further.
func (g *gate) start(write func(*graph.Graph) error, done func(error)) {
	g.writers.Go(func() { done(g.db.Store().Update(g.t.Context(), write)) })
	synctest.Wait()
}

func (g *gate) open() {
	g.armed.Store(false)
	close(g.release)
	g.writers.Wait()
}

func addText(length int) func(*graph.Graph) error {
	return func(g *graph.Graph) error {
		return errOf(g.AddNode(graph.NodeSpec{Data: graph.String(strings.Repeat("x", length))}))
	}
}

func noFaults(string) error { return nil }

func TestNothingShowsOrReturnsBeforeItsSync(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		g := newGate(t, disktest.New(nil), noLimit, noFaults)
		var returned atomic.Int32
		var seen []uint64
		for _, write := range []func(*graph.Graph) error{
			addText(1), addText(1), func(*graph.Graph) error { return nil }, func(*graph.Graph) error { return fs.ErrInvalid },
		} {
			g.start(func(next *graph.Graph) error {
				seen = append(seen, next.CommitNumber(), uint64(next.NodeCount()))
				return write(next)
			}, func(error) { returned.Add(1) })
		}
		g.writers.Go(func() {
			assert.NoError(t, g.db.Store().Close())
			assert.Equal(t, 2, g.db.Store().Current().NodeCount(), "Close waits for the queue")
		})
		synctest.Wait()
		assert.Equal(t, []uint64{0, 0, 1, 1, 2, 2, 2, 2}, seen, "each writer goes on from the one before")
		assert.Zero(t, returned.Load())
		assert.Zero(t, g.db.Store().Current().NodeCount())
		g.open()
		assert.EqualValues(t, 4, returned.Load())
	})
}

func TestAFailedSyncFailsAllThatBuiltOnIt(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		dir, failed := disktest.New(nil), false
		g := newGate(t, dir, noLimit, func(op string) error {
			if op == "sync" && !failed {
				failed = true
				return syscall.EIO
			}
			return nil
		})
		commits := g.db.Store().Watch(t.Context(), graph.WatchOptions{})
		var added []graph.Node
		add := func(next *graph.Graph) error {
			added = append(added, must(next.AddNode(graph.NodeSpec{Data: graph.String("lost")})))
			return nil
		}
		fails := func(err error) { assert.ErrorIs(t, err, syscall.EIO) }
		g.start(add, fails)
		g.start(add, fails)
		g.start(func(*graph.Graph) error { return nil }, fails)
		g.start(func(*graph.Graph) error { return graph.ErrExists }, func(err error) {
			fails(err)
			assert.NotErrorIs(t, err, graph.ErrExists, "it judged by writes that never happened")
		})
		g.start(func(next *graph.Graph) error { // still open at the failure
			time.Sleep(time.Second)
			return add(next)
		}, fails)
		g.start(addText(1), func(err error) { assert.NoError(t, err) }) // still waiting for its turn
		g.open()

		for _, n := range added {
			assert.False(t, n.Exists())
		}
		current := g.db.Store().Current()
		assert.Equal(t, []any{1, uint64(1)}, []any{current.NodeCount(), current.CommitNumber()})
		assert.Equal(t, describe(current), describe(must(openDir(dir.Crashed(nil), Options{}, noLimit)).Store().Current()))
		require.NoError(t, errors.Join(g.db.Check(), g.db.Close()))
		var watched []*graph.Graph
		for commit, err := range commits {
			if err == nil {
				watched = append(watched, commit.After)
			}
		}
		assert.Equal(t, []*graph.Graph{current}, watched)
	})
}

// runGroups makes a commit and, behind it, a group of four, with a fault at one operation if that is not 0.
// It returns what a crash before each operation may leave.
func runGroups(t *testing.T, lengths []int, faultAt int) (w *workload, ops int) {
	synctest.Test(t, func(t *testing.T) {
		w = newWorkload(t, false)
		g := newGate(t, w.dir, 2000, func(op string) error {
			ops++
			w.noteCrash(fmt.Sprintf("%s, with a fault at operation %d", op, faultAt))
			if ops == faultAt {
				return syscall.ENOSPC
			}
			return nil
		})
		for i, length := range lengths {
			var state string
			g.start(func(next *graph.Graph) error {
				scribble(next, uint64(i), 3)
				must(0, addText(length)(next))
				state = describe(next)
				w.expect(func(possible []string) []string { return append(possible, state) })
				return nil
			}, func(err error) {
				if err != nil {
					assert.ErrorIs(t, err, syscall.ENOSPC)
					return
				}
				// A crash may keep any of the later commits, but only with all before it.
				w.expect(func(possible []string) []string { return possible[max(0, slices.Index(possible, state)):] })
			})
		}
		g.open()
		w.db = g.db
		w.noteCrash("Close")
		w.close()
	})
	w.t = t
	return w, ops
}

func TestCrashesAndFailuresInAGroup(t *testing.T) {
	for name, lengths := range map[string][]int{"by the log": {1, 90, 1, 200, 40}, "by a snapshot": {1, 1, 5000, 1, 1}} {
		t.Run(name, func(t *testing.T) {
			w, ops := runGroups(t, lengths, 0)
			w.verifyCrashes(int(seeds(24)))
			for faultAt := 1; faultAt <= ops; faultAt += int(4 / seeds(4)) {
				w, _ := runGroups(t, lengths, faultAt)
				w.crashes = w.crashes[max(0, len(w.crashes)-6):]
				w.verifyCrashes(1)
			}
		})
	}
}

// groupedSample has a log with the groups [1] [2 3 4] [5] [6 7 8].
func groupedSample(t *testing.T) (s sample) {
	dir := disktest.New(nil)
	for range 2 {
		synctest.Test(t, func(t *testing.T) {
			dir.Before = nil
			g := newGate(t, dir, noLimit, noFaults)
			for range 4 {
				g.start(addText(3), func(err error) { assert.NoError(t, err) })
			}
			g.open()
			require.NoError(t, g.db.Close())
		})
	}
	s.files = dir.Files()
	_, records, err := readLog(strings.NewReader(string(s.files[logName])))
	for ; err == nil; _, err = records.next() {
		s.ends = append(s.ends, int(records.end))
	}
	require.Len(t, s.ends, 9)
	return s
}

func TestOnlyTheLastGroupCanBeTorn(t *testing.T) {
	s := groupedSample(t)
	for at := s.ends[0]; at < s.ends[8]; at++ {
		data := slices.Clone(s.files[logName])
		data[at] ^= 0xff
		whole, _ := slices.BinarySearch(s.ends, at+1)
		if dir := s.with(logName, data); at < s.ends[5] {
			_ = requireRefused(t, dir, ErrDamaged)
		} else {
			require.Equal(t, whole-1, must(openDir(dir, Options{}, noLimit)).Info().Nodes, "byte %d", at)
		}
	}
}

// The process dies between a failed sync and taking its group back. The next one finds the group in the page cache alone.
func TestAnInheritedGroupIsWrittenAgain(t *testing.T) {
	var killed *disktest.Dir
	synctest.Test(t, func(t *testing.T) {
		dir, syncs := disktest.New(nil), 0
		g := newGate(t, dir, noLimit, func(op string) error {
			switch op {
			case "truncate":
				killed = dir.Killed()
			case "sync":
				syncs++
				if syncs == 2 {
					return syscall.EIO
				}
			}
			return nil
		})
		for range 4 {
			g.start(addText(50), func(error) {})
		}
		g.open()
	})
	db := must(openDir(killed, Options{}, noLimit))
	require.NoError(t, addNode(t, db, 1))
	assert.Equal(t, 5, must(openDir(killed.Crashed(nil), Options{}, noLimit)).Info().Nodes)
}

// Writers, rollbacks, checkpoints and a disk that fails now and then. Each writer adds one to a counter.
func TestTheCountOfAcknowledgedCommitsSurvives(t *testing.T) {
	dir := disktest.New(nil)
	db := must(openDir(dir, Options{}, smallLimit))
	var ops, acknowledged atomic.Int64
	dir.Before = func(op string) error {
		if !looksOnly.MatchString(op) && ops.Add(1)%23 == 0 {
			return syscall.EIO
		}
		return nil
	}
	count := func(g *graph.Graph) int64 {
		counter, _ := g.FindNode(graph.String("counter"))
		return counter.Get("n").Int()
	}
	var writers sync.WaitGroup
	for seed := range uint64(8) {
		writers.Go(func() {
			random := rand.New(rand.NewPCG(seed, 4))
			for range 100 {
				outcome := []error{nil, nil, nil, fs.ErrInvalid}[random.IntN(4)]
				if db.Store().Update(t.Context(), func(g *graph.Graph) error {
					return errors.Join(must(g.FindOrAddNode(graph.String("counter"))).Set("n", count(g)+1), addPair(g), outcome)
				}) == nil {
					acknowledged.Add(1)
				}
			}
		})
	}
	writers.Wait()
	db.journal.rewriting.Lock()
	dir.Before = nil
	db.journal.rewriting.Unlock()
	require.NoError(t, errors.Join(db.Store().Current().Check(), db.Close()))
	reopened := must(openDir(dir.Crashed(nil), Options{}, noLimit)).Store().Current()
	assert.Positive(t, acknowledged.Load())
	assert.Equal(t, acknowledged.Load(), count(reopened))
	assert.EqualValues(t, acknowledged.Load(), reopened.CommitNumber())
	assert.Equal(t, describe(db.Store().Current()), describe(reopened))
}

// The files are those of groupedSample, as it once was. They are never written anew.
func TestAGroupedLogOfFormatOneOpens(t *testing.T) {
	db := mustOpen(t, "testdata/format1-grouped.wend", Options{ReadOnly: true})
	info := db.Info()
	assert.Equal(t, []int64{8, 8, 0}, []int64{int64(info.Transaction), int64(info.Nodes), info.TornBytes})
	assert.NoError(t, db.Check())
}
