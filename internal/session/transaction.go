package session

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/storage/raw"
)

var (
	errConflict = fmt.Errorf("another transaction has changed what this one read: %w", ErrRetry)
	errPanicked = errors.New("it panicked")
	errRollback = errors.New("the transaction was rolled back")
)

// A transaction is in one of four states: not begun, which is the zero value; reading a snapshot; writing; or lost.
type transaction struct {
	snapshot *graph.Graph
	reads    readLog // of the snapshot
	writer   *writer
	lost     error
}

func (t *transaction) isOpen() bool { return t.snapshot != nil || t.writer != nil }

// version returns the graph that the transaction sees, and begins it if need be.
func (t *transaction) version(db *wend.DB) (g *graph.Graph, err error) {
	if t.writer != nil {
		return t.writer.graph, nil
	}
	if t.reads.isEmpty() { // so the client has seen nothing of an earlier snapshot
		t.snapshot, err = latest(db)
	}
	return t.snapshot, err
}

func latest(db *wend.DB) (g *graph.Graph, err error) {
	err = db.View(func(tx *wend.Tx) error {
		g = tx.Graph()
		return nil
	})
	return g, err
}

// takeTurn makes the transaction the database's writer, if what it has read still holds.
func (t *transaction) takeTurn(ctx context.Context, db *wend.DB) (err error) {
	if t.writer != nil {
		return nil
	}
	t.writer, err = startWriter(ctx, db)
	if err != nil {
		return err
	}
	unchanged := t.reads.isEmpty() || t.writer.graph.CommitNumber() == t.snapshot.CommitNumber()
	if !unchanged && !t.reads.holdIn(ctx, db, t.writer.graph) {
		t.lose(errConflict)
		return errConflict
	}
	t.snapshot, t.reads = nil, readLog{}
	return nil
}

// use calls run with the writer's graph. A single query cannot be undone, so one that fails after it has
// written takes the transaction with it.
func (t *transaction) use(run func(*graph.Graph) error) (err error) {
	g := t.writer.graph
	before := raw.Of(g).Writes()
	defer func() {
		if err != nil && raw.Of(g).Writes() != before {
			t.lose(fmt.Errorf("none of the transaction's writes were kept, because one failed half way: %s", err.Error()))
		}
	}()
	err = errPanicked // unless run returns
	return run(g)
}

// lose rolls back, and leaves an error for every request until the client ends the transaction.
func (t *transaction) lose(reason error) {
	t.rollback()
	t.lost = reason
}

func (t *transaction) rollback() {
	if t.writer != nil {
		_ = t.writer.end(errRollback) // which is what it returns
	}
	*t = transaction{}
}

func (t *transaction) commit() error {
	err := t.lost
	if t.writer != nil {
		err = t.writer.end(nil)
	}
	*t = transaction{}
	return err
}

// A writer keeps a call of DB.Update open, on a goroutine of its own, from one request to the next.
type writer struct {
	graph   *graph.Graph
	since   time.Time
	verdict chan error // what the function given to Update is to return
	outcome chan error // what Update returned
}

// startWriter waits for the writer's turn. Only that wait is bounded by ctx.
func startWriter(ctx context.Context, db *wend.DB) (*writer, error) {
	w := &writer{verdict: make(chan error, 1), outcome: make(chan error, 1)}
	started := make(chan *graph.Graph, 1)
	lasting, cancel := context.WithCancel(context.Background())
	go func() {
		defer cancel()
		calls := 0
		w.outcome <- db.Update(lasting, func(tx *wend.Tx) error {
			calls++
			if calls > 1 { // the database lost a race, and only the client can do the work again
				return errConflict
			}
			started <- tx.Graph()
			return <-w.verdict
		})
	}()
	select {
	case w.graph = <-started:
		w.since = time.Now()
		return w, nil
	case err := <-w.outcome:
		return nil, err
	case <-ctx.Done():
		cancel()
		_ = w.end(errRollback)
		return nil, context.Cause(ctx)
	}
}

// end commits if the verdict is nil, and otherwise rolls back.
func (w *writer) end(verdict error) error {
	w.verdict <- verdict
	return <-w.outcome
}
