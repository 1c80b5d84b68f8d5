package wend

import (
	"context"
	"errors"
	"fmt"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/hooks/delegate"
	"github.com/wendgraph/wend/internal/storage/raw"
)

// A Tx is a transaction. One from [DB.Update] is for one goroutine at a time, and ends with its function.
// One from [DB.View] can only read, and can be shared and kept.
type Tx struct {
	db      *DB
	graph   *graph.Graph
	done    bool
	failure error // of a traversal that stopped half way through its writes, or of a derived prop

	ctx     context.Context // of Update, for computing derived props; nil in a View
	running int             // statements, one inside another

	engine delegate.Engine // set, and nothing else is, for traversals that run on a server
}

// G returns the traversal to start from. Each traversal built on it sees the transaction's writes so far.
// If one fails or panics after it has written, the transaction cannot commit, even if the error is ignored
// or the panic recovered.
func (tx *Tx) G() Traversal { return Traversal{db: tx.db, tx: tx} }

// Graph returns the transaction's version, for the core API.
func (tx *Tx) Graph() *graph.Graph { return tx.graph }

// DB returns the database of the transaction.
func (tx *Tx) DB() *DB { return tx.db }

// Err returns why no more queries can run in the transaction: [ErrTxDone], the failure of a traversal that had
// begun to write, or that of a derived prop, which it brings up to date to find out. Otherwise it returns nil.
func (tx *Tx) Err() error {
	_, err := tx.G().version()
	return err
}

var errInterrupted = errors.New("a Go function in the traversal panicked, or ended its goroutine")

// atomically runs one statement of the transaction. A statement cannot be undone alone, so if it has written
// and then fails, panics or ends its goroutine, the whole transaction fails.
func (tx *Tx) atomically(statement func() error) (err error) {
	before := raw.Of(tx.graph).Writes()
	tx.running++
	defer func() {
		tx.running--
		switch {
		case tx.failure != nil || raw.Of(tx.graph).Writes() == before:
		case err != nil:
			tx.failure = fmt.Errorf("the transaction cannot go on after a traversal that failed half way: %w", err)
		default:
			tx.settle()
			err = tx.failure
		}
	}()
	err = errInterrupted // unless the statement returns
	return statement()
}
