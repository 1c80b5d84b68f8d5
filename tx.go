package wend

import "github.com/wendgraph/wend/graph"

// A Tx is a transaction. One from [DB.Update] is for one goroutine at a time, and ends with its function.
// One from [DB.View] can only read, and can be shared and kept.
type Tx struct {
	db      *DB
	graph   *graph.Graph
	done    bool
	failure error // of a traversal that stopped half way through its writes
}

// G returns the traversal to start from. Each traversal built on it sees the transaction's writes so far.
// If one fails after it has written, the transaction cannot commit, even if the error is ignored.
func (tx *Tx) G() Traversal { return Traversal{db: tx.db, tx: tx} }

// Graph returns the transaction's version, for the core API.
func (tx *Tx) Graph() *graph.Graph { return tx.graph }

// DB returns the database of the transaction.
func (tx *Tx) DB() *DB { return tx.db }

// Err returns why no more queries can run in the transaction: [ErrTxDone], or the failure of a traversal
// that had begun to write. Otherwise it returns nil.
func (tx *Tx) Err() error {
	_, err := tx.G().version()
	return err
}
