package agdb

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/hooks/backend"
)

var bridge = backend.Wend.(backend.Bridge[*wend.DB, wend.Option])

// A DB runs agdb's queries on a database. It is safe for concurrent use.
type DB struct {
	db      *wend.DB
	release Release
}

// New returns a DB for a database, which stays yours to use and to close.
func New(db *wend.DB) *DB { return &DB{db: db} }

// Exec runs a query that reads. It never waits for a writer.
func (db *DB) Exec(ctx context.Context, q ReadQuery) (result Result, err error) {
	g, err := bridge.Current(db.db)
	if err == nil {
		result, _, err = runQuery(ctx, db, g, q, nil)
	}
	return result, err
}

// ExecMut runs any query as a transaction of its own. If it fails, nothing has changed.
func (db *DB) ExecMut(ctx context.Context, q Query) (result Result, err error) {
	err = db.db.Update(ctx, func(tx *wend.Tx) error {
		result, _, err = runQuery(ctx, db, tx.Graph(), q, nil)
		return err
	})
	if err != nil {
		return Result{}, err
	}
	return result, nil
}

// Transaction calls read with a transaction whose queries all see one version.
func (db *DB) Transaction(read func(*Tx) error) error {
	return db.db.View(func(tx *wend.Tx) error { return read(&Tx{db: db, tx: tx}) })
}

// TransactionMut calls write in a transaction, and commits if it returns nil. On an error, a panic or the end
// of ctx nothing changes. Writers take turns, so inside write use only its TxMut.
func (db *DB) TransactionMut(ctx context.Context, write func(*TxMut) error) error {
	return db.db.Update(ctx, func(tx *wend.Tx) error {
		own := &TxMut{Tx{db: db, tx: tx}}
		if err := write(own); err != nil {
			return err
		}
		return own.failure
	})
}

// Run runs the queries of a statement as one transaction, and returns a result for each.
// If one fails, there are no results and nothing has changed.
func (db *DB) Run(ctx context.Context, s Statement) (results []Result, err error) {
	return db.run(ctx, s, func(q Query, _ []Result) (Query, error) { return q, nil })
}

// run lets prepare make each query anew, from the results before it.
func (db *DB) run(ctx context.Context, s Statement, prepare func(Query, []Result) (Query, error)) (results []Result, err error) {
	runAll := func(tx *wend.Tx) error {
		results = nil
		own, kept := Tx{db: db, tx: tx}, int64(0)
		for i, q := range s.Queries {
			var result Result
			q, err := prepare(q, results)
			if err == nil {
				result, err = own.run(ctx, q, &kept)
			}
			if err != nil && s.isArray() {
				return fmt.Errorf("query %d of %d: %w", i+1, len(s.Queries), err)
			} else if err != nil {
				return err
			}
			results = append(results, result)
		}
		return nil
	}
	if s.Writes() {
		err = db.db.Update(ctx, runAll)
	} else {
		err = db.db.View(runAll)
	}
	if err != nil {
		return nil, err
	}
	return results, nil
}

// Explain describes how a query would run now, a pipe to a line.
func (db *DB) Explain(q Query) (text string, err error) {
	err = db.db.View(func(tx *wend.Tx) error {
		text, err = explain(tx, q)
		return err
	})
	return text, err
}

// A Tx is a transaction that reads. One from [DB.Transaction] can be shared between goroutines, and kept.
type Tx struct {
	db      *DB
	tx      *wend.Tx
	failure error // of a query that had begun to write
}

// Exec runs a query that reads. It sees the transaction's writes so far.
func (tx *Tx) Exec(ctx context.Context, q ReadQuery) (Result, error) { return tx.run(ctx, q, nil) }

// G returns the traversal to start from, in this transaction.
func (tx *Tx) G() wend.Traversal { return tx.tx.G() }

// Graph returns the transaction's version, for the core API.
func (tx *Tx) Graph() *graph.Graph { return tx.tx.Graph() }

// A TxMut is a transaction that can write. It is for one goroutine at a time, and ends with its function.
type TxMut struct{ Tx }

// ExecMut runs any query. One that fails changes nothing and the transaction can go on, unless a limit or
// the end of ctx stopped it while it wrote: then the whole transaction fails.
func (tx *TxMut) ExecMut(ctx context.Context, q Query) (Result, error) { return tx.run(ctx, q, nil) }

var errInterrupted = errors.New("the transaction cannot go on after a query that panicked, or ended its goroutine")

func (tx *Tx) run(ctx context.Context, q Query, kept *int64) (Result, error) {
	if err := cmp.Or(tx.failure, tx.tx.Err()); err != nil {
		return Result{}, err
	}
	if !tx.tx.Graph().Writable() {
		result, _, err := runQuery(ctx, tx.db, tx.tx.Graph(), q, kept)
		return result, err
	}
	tx.failure = errInterrupted // unless the query returns
	result, wrote, err := runQuery(ctx, tx.db, tx.tx.Graph(), q, kept)
	tx.failure = nil
	if err != nil && wrote {
		tx.failure = fmt.Errorf("the transaction cannot go on after a query that was stopped half way: %w", err)
	}
	return result, err
}

// runQuery runs a query on a version. If kept is not nil, it sums the sizes of results that share one memory budget.
func runQuery(ctx context.Context, db *DB, g *graph.Graph, q Query, kept *int64) (result Result, wrote bool, err error) {
	if err := db.release.check(); err != nil {
		return Result{}, false, err
	}
	j := newJob(db.db, g)
	j.release = db.release
	defer j.free()
	if kept != nil {
		j.size = *kept
	}
	if err := j.execute(ctx, q); err != nil {
		return Result{}, j.wrote, err
	}
	if kept != nil {
		*kept = j.size
	}
	if db.release == Release013 {
		return toRelease013(j.result, q, g), j.wrote, nil
	}
	return j.result, j.wrote, nil
}
