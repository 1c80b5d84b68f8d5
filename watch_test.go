package wend_test

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"log"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"testing/synctest"
	"weak"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/graph"
)

func ExampleDB_Watch() {
	ctx := context.Background()
	db := wend.OpenMemory()

	commits := db.Watch(ctx, wend.WatchOptions{Labels: []string{"person"}})
	go func() {
		defer db.Close()
		for _, write := range []wend.Traversal{
			db.G().AddV("person").Property("age", 36),
			db.G().AddV("city"),
			db.G().V().HasLabel("person").Property("age", 37),
		} {
			if err := write.Iterate(ctx); err != nil {
				log.Fatal(err)
			}
		}
	}()

	for commit, err := range commits {
		if err != nil {
			fmt.Println(err)
			break
		}
		for change := range commit.Changes() {
			fmt.Println(commit.Number, change)
		}
	}
	// Output:
	// 1 v[1] node added
	// 1 v[1] label added: person
	// 1 v[1] prop added: age 36
	// 3 v[1] prop changed: age 36 -> 37
	// the database is closed
}

// followCount reports the number of people now and after each commit that touches one, without a gap between the two.
func followCount(ctx context.Context, db *wend.DB, report func(people int64)) error {
	count := func(tx *wend.Tx) error {
		people, err := wend.Collect[int64](ctx, tx.G().V().HasLabel("person").Count())
		if err == nil {
			report(people[0])
		}
		return err
	}

	commits := db.Watch(ctx, wend.WatchOptions{Labels: []string{"person"}})
	var start uint64
	err := db.View(func(tx *wend.Tx) error {
		start = tx.Graph().CommitNumber()
		return count(tx)
	})
	if err != nil {
		return err
	}
	for commit, err := range commits {
		if err == nil && commit.Number > start {
			err = count(commit.After)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func TestReadingAndThenFollowing(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	db := wend.OpenMemory()
	var counts []int64
	err := followCount(ctx, db, func(people int64) {
		counts = append(counts, people)
		if people == 3 {
			cancel()
		}
		assert.NoError(t, db.Update(t.Context(), addLonePerson), "the loop may write")
	})
	require.ErrorIs(t, err, context.Canceled)
	assert.Equal(t, []int64{0, 1, 2, 3}, counts)
}

func commitQueries(t *testing.T, db *wend.DB, queries ...string) {
	require.NoError(t, db.Update(t.Context(), func(tx *wend.Tx) error {
		for _, query := range queries {
			require.NoError(t, tx.G().Parse(query).Iterate(t.Context()), query)
		}
		return nil
	}))
}

// watched returns a line for each commit, and the error that ends them.
func watched(commits iter.Seq2[wend.Commit, error]) (lines []string, end error) {
	for commit, err := range commits {
		if err != nil {
			return lines, err
		}
		var changes []string
		for change := range commit.Changes() {
			changes = append(changes, change.String())
		}
		lines = append(lines, fmt.Sprint(commit.Number, ": ", strings.Join(changes, "; ")))
	}
	return lines, nil
}

func TestWatchFilters(t *testing.T) {
	const (
		aged     = "2: v[1] prop changed: age 36 -> 38"
		moved    = "3: e[3][1-in->2] prop added: since 1843"
		renamed  = "4: v[2] prop changed: name Londinium -> London"
		edgeGone = "e[3][1-in->2] prop removed: since 1843; e[3][1-in->2] edge removed"
		ageGone  = "v[1] prop removed: age 38"
		nodeGone = "v[1] label removed: person; " + ageGone + "; v[1] node removed"
	)
	ids := func(id graph.Value) []graph.Value { return []graph.Value{id} }
	for name, c := range map[string]struct {
		options wend.WatchOptions
		want    []string
	}{
		"none":          {wend.WatchOptions{}, []string{aged, moved, renamed, "5: ", "6: " + edgeGone + "; " + nodeGone}},
		"label":         {wend.WatchOptions{Labels: []string{"person"}}, []string{aged, "6: " + nodeGone}},
		"edge type":     {wend.WatchOptions{Labels: []string{"in"}}, []string{moved, "6: " + edgeGone}},
		"keys":          {wend.WatchOptions{Keys: []string{"age", "name"}}, []string{aged, renamed, "6: " + ageGone}},
		"node":          {wend.WatchOptions{Nodes: ids(graph.Int32(2))}, []string{renamed}},
		"edge":          {wend.WatchOptions{Edges: ids(graph.Int64(3))}, []string{moved, "6: " + edgeGone}},
		"label and key": {wend.WatchOptions{Labels: []string{"city"}, Keys: []string{"age"}}, nil},
	} {
		t.Run(name, func(t *testing.T) {
			db := wend.OpenMemory()
			commitQueries(t, db, "g.addV('person').property('age',36).as('a').addV('city').property('name','Londinium').addE('in').from('a')")
			commits := db.Watch(t.Context(), c.options)
			commitQueries(t, db, "g.V(1).property('age',37)", "g.V(1).property('age',38)")
			commitQueries(t, db, "g.E().property('since',1843)")
			commitQueries(t, db, "g.V().count()")
			require.Error(t, db.Update(t.Context(), func(tx *wend.Tx) error { return errors.Join(addLonePerson(tx), graph.ErrInvalid) }))
			commitQueries(t, db, "g.V(2).property('name','London')")
			commitQueries(t, db, "g.addV('person').drop()")
			commitQueries(t, db, "g.V(1).drop()")
			require.NoError(t, db.Close())
			lines, err := watched(commits)
			require.ErrorIs(t, err, wend.ErrClosed)
			assert.Equal(t, c.want, lines)
		})
	}
}

func TestASlowWatcherIsDroppedAndKeepsNoMemory(t *testing.T) {
	db := wend.OpenMemory()
	slow, patient := db.Watch(t.Context(), wend.WatchOptions{Backlog: 3}), db.Watch(t.Context(), wend.WatchOptions{Backlog: 4})
	var first weak.Pointer[graph.Graph]
	for i := range 4 {
		require.NoError(t, db.Update(t.Context(), func(tx *wend.Tx) error {
			if i == 0 {
				first = weak.Make(tx.Graph())
			}
			return addLonePerson(tx)
		}))
	}
	require.NoError(t, db.Close())
	lines, _ := watched(patient)
	assert.Len(t, lines, 4)
	runtime.GC()
	assert.Nil(t, first.Value())

	lines, err := watched(slow)
	assert.Empty(t, lines)
	require.ErrorIs(t, err, graph.ErrFellBehind)
	assert.ErrorContains(t, err, "missed commit 1 ")
}

func TestLargeCommitsFillABacklogSooner(t *testing.T) {
	for commits, want := range map[int]error{8: wend.ErrClosed, 9: graph.ErrFellBehind} {
		db := wend.OpenMemory()
		watch := db.Watch(t.Context(), wend.WatchOptions{Backlog: 80})
		for range commits {
			commitQueries(t, db, "g.inject(1).repeat(addV()).times(400)")
		}
		require.NoError(t, db.Close())
		_, err := watched(watch)
		assert.ErrorIs(t, err, want)
	}
}

func TestWatchingFromTheMiddleOfATransaction(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		db := wend.OpenMemory()
		var commits iter.Seq2[wend.Commit, error]
		require.NoError(t, db.Update(t.Context(), func(tx *wend.Tx) error {
			require.NoError(t, addLonePerson(tx))
			commits = db.Watch(t.Context(), wend.WatchOptions{})
			return nil
		}))
		require.NoError(t, db.Close())
		lines, _ := watched(commits)
		assert.Equal(t, []string{"1: v[1] node added; v[1] label added: person"}, lines)
	})
}

func TestHowAWatchEnds(t *testing.T) {
	ending := func(commits iter.Seq2[wend.Commit, error]) error {
		lines, err := watched(commits)
		assert.Empty(t, lines)
		return err
	}
	path := filepath.Join(t.TempDir(), "app.wend")
	db, err := wend.Open(path)
	require.NoError(t, err)
	assert.ErrorIs(t, ending(db.Watch(t.Context(), wend.WatchOptions{Backlog: -1})), graph.ErrInvalid)
	assert.ErrorIs(t, ending(db.Watch(t.Context(), wend.WatchOptions{Nodes: []graph.Value{graph.Float64(1)}})), graph.ErrInvalid)

	ctx, cancel := context.WithCancel(t.Context())
	waiting := db.Watch(ctx, wend.WatchOptions{})
	go cancel()
	assert.ErrorIs(t, ending(waiting), context.Canceled)

	once := db.Watch(t.Context(), wend.WatchOptions{})
	require.NoError(t, errors.Join(db.Update(t.Context(), addLonePerson), db.Update(t.Context(), addLonePerson)))
	for _, err := range once {
		require.NoError(t, err)
		break
	}
	assert.ErrorContains(t, ending(once), "call Watch again")

	require.NoError(t, db.Close())
	assert.ErrorIs(t, ending(db.Watch(t.Context(), wend.WatchOptions{})), wend.ErrClosed)
	db, err = wend.Open(path, wend.ReadOnly())
	require.NoError(t, err)
	defer db.Close()
	assert.ErrorIs(t, ending(db.Watch(t.Context(), wend.WatchOptions{})), graph.ErrReadOnly)
}
