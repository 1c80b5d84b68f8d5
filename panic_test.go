package wend_test

import (
	"runtime"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/agdb"
	"github.com/wendgraph/wend/pipe"
)

// survive calls f, and returns also if it panics or ends its goroutine.
func survive(f func()) {
	var wait sync.WaitGroup
	wait.Go(func() {
		defer func() { _ = recover() }()
		f()
	})
	wait.Wait()
}

func TestAnInterruptedTraversalCannotCommit(t *testing.T) {
	ctx := t.Context()
	for way, run := range map[string]func(wend.Traversal){
		"Iterate": func(q wend.Traversal) { _ = q.Iterate(ctx) },
		"Collect": func(q wend.Traversal) { _, _ = wend.Collect[any](ctx, q) },
		"First":   func(q wend.Traversal) { _, _ = wend.First[any](ctx, q) },
		"Cursor":  func(q wend.Traversal) { q.Cursor(ctx).Next() },
		"Profile": func(q wend.Traversal) { _, _ = q.Profile(ctx) },
		"All":     func(q wend.Traversal) { q.All(ctx)(func(any, error) bool { return true }) },
	} {
		for _, interrupt := range []func(){func() { panic("stop") }, runtime.Goexit} {
			db := wend.OpenMemory()
			err := db.Update(ctx, func(tx *wend.Tx) error {
				survive(func() { run(tx.G().AddV().SideEffect(func(pipe.Gremlin) { interrupt() }).AddV()) })
				assert.Error(t, tx.Err(), way)
				return nil
			})
			require.ErrorContains(t, err, "half way", way)

			err = agdb.New(db).TransactionMut(ctx, func(tx *agdb.TxMut) error {
				survive(func() {
					run(tx.G().Inject(1).SideEffect(func(pipe.Gremlin) {
						check(tx.G().AddV().Iterate(ctx))
						interrupt()
					}))
				})
				return nil
			})
			require.ErrorContains(t, err, "half way", "%s, writing from the Go function", way)
			assert.Empty(t, rows(t, db.G().V()), way)
		}
	}
}

func TestAPanicBeforeAnyWriteLeavesTheTransactionAlone(t *testing.T) {
	db, ctx := wend.OpenMemory(), t.Context()
	require.NoError(t, db.Update(ctx, func(tx *wend.Tx) error {
		check(tx.G().AddV().Iterate(ctx))
		survive(func() { _ = tx.G().V().SideEffect(func(pipe.Gremlin) { panic("stop") }).Drop().Iterate(ctx) })
		return nil
	}))
	assert.Len(t, rows(t, db.G().V()), 1)
}

func TestACursorEndsAfterAPanic(t *testing.T) {
	cursor := wend.OpenMemory().G().Inject(1, 2, 3).SideEffect(func(g pipe.Gremlin) {
		if g.Value.Int() == 1 {
			panic("stop")
		}
	}).Cursor(t.Context())
	assert.Panics(t, func() { cursor.Next() })
	assert.False(t, cursor.Next())
	assert.ErrorContains(t, cursor.Err(), "panicked")
}
