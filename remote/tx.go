package remote

import (
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/google/uuid"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/internal/wire"
)

// A Tx is a transaction on a server. It ends with the function that was given it.
type Tx struct {
	client  *Client
	g       wend.Traversal
	session string

	mutex   sync.Mutex
	loan    *loan
	broken  bool  // the connection cannot take another request
	failure error // why no more traversals can run
}

// G returns the traversal to start from. Each traversal built on it sees the transaction's writes so far, and
// has all its results read before it gives the first. If one that writes fails, the transaction cannot commit,
// even if the error is ignored.
func (tx *Tx) G() wend.Traversal { return tx.g }

// Update calls write once, in a transaction, and commits if it returns nil. On an error, a panic or the end of ctx
// it rolls back. If the engine has no transactions, Update fails without calling write.
//
// The isolation is the engine's. A conflict is an [Error], after which it is for the caller to try again.
func (c *Client) Update(ctx context.Context, write func(*Tx) error) error {
	l, err := c.pool.borrow(ctx, false)
	if err != nil {
		return err
	}
	tx := &Tx{client: c, session: uuid.NewString(), loan: l}
	tx.g = c.start(tx)
	committed := false
	defer func() { tx.end(ctx, committed) }()

	if err := tx.begin(ctx); err != nil {
		return err
	}
	if err := write(tx); err != nil {
		return err
	}
	err = tx.commit(ctx)
	committed = err == nil
	return err
}

// begin makes sure that the engine has transactions. One without them would keep each write, and fail only at the commit.
func (tx *Tx) begin(ctx context.Context) error {
	if tx.client.dialect == wendDialect || tx.client.hasTransactions.Load() {
		return nil
	}
	if err := tx.control(ctx, "rollback"); err != nil {
		return fmt.Errorf("cannot begin a transaction: %w", err)
	}
	tx.client.hasTransactions.Store(true)
	return nil
}

func (tx *Tx) commit(ctx context.Context) error {
	tx.mutex.Lock()
	defer tx.mutex.Unlock()
	switch {
	case ctx.Err() != nil:
		return context.Cause(ctx)
	case tx.failure != nil:
		return tx.failure
	}
	tx.failure = wend.ErrTxDone
	return unsettled(tx.control(ctx, "commit"))
}

// end rolls back what is not committed, and closes the session. Hanging up does both, so a failure here does no
// harm. To wait for the answers only means that the server's locks are free when Update returns.
func (tx *Tx) end(ctx context.Context, committed bool) {
	tx.mutex.Lock()
	defer tx.mutex.Unlock()
	tx.failure = wend.ErrTxDone
	ctx, cancel := context.WithTimeout(ctx, 5*time.Second)
	defer cancel()
	if !committed && !tx.broken {
		_ = tx.control(ctx, "rollback")
	}
	x, err := tx.client.config.newExchange(wire.Request{Op: wire.OpClose, Processor: wire.ProcessorSession, Session: tx.session})
	if err == nil && !tx.broken {
		_, err = tx.send(ctx, x)
	}
	// Gremlin Server keeps a session for as long as its connection.
	tx.loan.end(err == nil && !tx.broken && tx.loan.isWend)
}

// control sends a commit or a rollback.
func (tx *Tx) control(ctx context.Context, verb string) error {
	steps := []gremlin.Step{program.StepOf("tx", gremlin.ValueArg(graph.String(verb)))}
	// The server is given no timeout, so that it does not break a commit off.
	x, err := tx.client.bytecodeExchange(context.WithoutCancel(ctx), gremlin.Program{Steps: steps}, tx.session)
	if err == nil {
		_, err = tx.send(ctx, x)
	}
	return err
}

func (tx *Tx) send(ctx context.Context, x *exchange) ([]wire.Row, error) {
	rows, err := x.all(ctx, tx.loan.conn)
	if !x.complete {
		tx.broken = true
		tx.loan.end(false)
	}
	return rows, err
}

// run sends a traversal's request, and returns all its rows.
func (tx *Tx) run(ctx context.Context, x *exchange, writes bool) ([]wire.Row, error) {
	tx.mutex.Lock()
	defer tx.mutex.Unlock()
	switch {
	case tx.failure != nil:
		return nil, tx.failure
	case ctx.Err() != nil:
		return nil, context.Cause(ctx)
	}
	rows, err := tx.send(ctx, x)
	if err != nil && (writes || tx.broken) { // Gremlin Server would commit the part that was written
		tx.failure = fmt.Errorf("the transaction cannot go on after a traversal that failed: %w", err)
	}
	return rows, err
}
