package graph_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/storage/stored"
)

type failingJournal struct {
	ended int // transactions
}

func (*failingJournal) Record(stored.Change[graph.Value, graph.Handle]) {}
func (j *failingJournal) Finish() ([]byte, error) {
	j.ended++
	return nil, nil
}
func (j *failingJournal) Rollback()                                { j.ended++ }
func (*failingJournal) Commit([]stored.Commit[*graph.Graph]) error { return errGiveUp }
func (*failingJournal) Syncs() bool                                { return true }

func TestAFailedTransactionLeavesNothing(t *testing.T) {
	for name, end := range map[string]func(context.CancelCauseFunc) error{
		"error":     func(context.CancelCauseFunc) error { return errGiveUp },
		"panic":     func(context.CancelCauseFunc) error { panic(errGiveUp) },
		"cancelled": func(cancel context.CancelCauseFunc) error { cancel(errGiveUp); return nil },
		"journal":   func(context.CancelCauseFunc) error { return nil },
	} {
		t.Run(name, func(t *testing.T) {
			initial, _ := withNodes(1)
			journal := new(failingJournal)
			store := graph.NewStore(graph.StoreOptions{Initial: initial, Journal: journal})
			before := store.Current()
			ctx, cancel := context.WithCancelCause(t.Context())
			defer cancel(nil)
			var old, added graph.Node
			update := func() error {
				return store.Update(ctx, func(g *graph.Graph) error {
					old, added = nodeAt(g, 0), must(g.AddNode(graph.NodeSpec{}))
					require.NoError(t, old.Delete())
					return end(cancel)
				})
			}
			if name == "panic" {
				require.PanicsWithValue(t, errGiveUp, func() { _ = update() })
			} else {
				require.ErrorIs(t, update(), errGiveUp)
			}
			assert.Same(t, before, store.Current())
			assert.Equal(t, []any{true, false, 1}, []any{old.Exists(), added.Exists(), journal.ended})
			assert.ErrorIs(t, old.Delete(), graph.ErrReadOnly)
			assert.NoError(t, store.Update(t.Context(), func(g *graph.Graph) error { return g.Check() }), "the next writer has its turn")
		})
	}
}

func TestElementsOutliveTheirTransaction(t *testing.T) {
	store := graph.NewStore(graph.StoreOptions{})
	var node graph.Node
	require.NoError(t, store.Update(t.Context(), func(g *graph.Graph) error {
		node = must(g.AddNode(graph.NodeSpec{}))
		return node.Set("k", 1)
	}))
	assert.ErrorIs(t, node.Set("k", 2), graph.ErrReadOnly)
	require.NoError(t, store.Update(t.Context(), func(g *graph.Graph) error {
		return must(g.Connect(node, "", node)).From().Delete()
	}))
	assert.EqualValues(t, 1, node.Get("k").Int())
	assert.Zero(t, store.Current().NodeCount())
}

func TestANestedUpdateIsNamed(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		store := graph.NewStore(graph.StoreOptions{})
		err := store.Update(t.Context(), func(*graph.Graph) error {
			hurried, cancel := context.WithTimeout(t.Context(), time.Second)
			defer cancel()
			assert.ErrorIs(t, store.Update(hurried, (*graph.Graph).Check), context.DeadlineExceeded)
			assert.NoError(t, store.View((*graph.Graph).Check))
			return store.Update(t.Context(), (*graph.Graph).Check)
		})
		require.ErrorIs(t, err, graph.ErrBusy)
		assert.ErrorContains(t, err, "nested inside an Update")
	})
}

func TestALongQueueOfWritersIsNotBusy(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		store := graph.NewStore(graph.StoreOptions{})
		var writers sync.WaitGroup
		for range 10 {
			writers.Go(func() {
				assert.NoError(t, store.Update(t.Context(), func(g *graph.Graph) error {
					time.Sleep(graph.DefaultWriteWait * 2 / 3)
					_, err := g.AddNode(graph.NodeSpec{})
					return err
				}))
			})
		}
		writers.Wait()
		assert.Equal(t, 10, store.Current().NodeCount())
	})
}

// Each transaction keeps one node's count equal to its degree. Readers also write, to clones that share its tables.
func TestReadersBesideAWriter(t *testing.T) {
	initial, _ := withNodes(1)
	require.NoError(t, initial.CreateIndex(val("round")))
	store := graph.NewStore(graph.StoreOptions{Initial: initial})
	grow := func(g *graph.Graph, round int) error {
		centre := nodeAt(g, 0)
		for i := range 12 {
			leaf := must(g.AddNode(graph.NodeSpec{Labels: []string{"leaf"}, Props: []graph.Pair{pair("round", round), pair(round, i)}}))
			must(g.Connect(centre, fmt.Sprint(round), leaf))
		}
		must(centre.AddProp(graph.PropSpec{Key: val("round"), Value: val(-1)}))
		for old := range g.WithProp(graph.KindNode, val("round"), val(round/4)) {
			must(0, old.Delete())
		}
		return centre.Set("count", g.EdgeCount())
	}
	var readers sync.WaitGroup
	var done atomic.Bool
	for range 2 {
		readers.Go(func() {
			for last := false; !last; {
				last = done.Load()
				g := store.Current()
				fork := g.Clone()
				assert.NoError(t, errors.Join(grow(fork, 1000), fork.Check(), g.Check()))
				assert.Len(t, slices.Collect(nodeAt(g, 0).OutEdges()), int(nodeAt(g, 0).Get("count").Int()))
			}
		})
	}
	for round := range 150 {
		outcome := []error{nil, nil, errGiveUp}[round%3]
		assert.ErrorIs(t, store.Update(t.Context(), func(g *graph.Graph) error { return errors.Join(grow(g, round), outcome) }), outcome)
	}
	done.Store(true)
	readers.Wait()
}
