package wend

import (
	"context"
	"errors"
	"sync/atomic"
	"time"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/internal/derive"
	"github.com/wendgraph/wend/internal/hooks/backend"
	"github.com/wendgraph/wend/persist"
	"github.com/wendgraph/wend/pipe"
)

var (
	// ErrClosed means that the database is closed.
	ErrClosed = graph.ErrClosed
	// ErrTxDone means that a transaction was used after its function returned.
	ErrTxDone = errors.New("the transaction is over")
	// ErrLimit means that a statement passed one of the [Limits], in any language.
	ErrLimit = pipe.ErrLimit
)

// A DB is an open database. It is safe for concurrent use.
type DB struct {
	store    *graph.Store
	home     backend.Home   // nil in memory
	shared   backend.Shared // the home, if other instances write to it too
	limits   Limits
	compiler *gremlin.Compiler
	derived  derive.Engine
	closed   atomic.Bool
}

// Limits bound each statement. A field that is not positive has its default.
type Limits = pipe.Limits

// An Option configures a database as it is opened.
type Option func(*config)

type config struct {
	limits   Limits
	compiler gremlin.CompilerOptions
	files    persist.Options
	shared   backend.Settings
}

// WithLimits sets the limits of each statement.
func WithLimits(limits Limits) Option { return func(c *config) { c.limits = limits } }

// WithWriteWait sets how long a writer waits for one other transaction before it fails with
// [graph.ErrBusy]. The default is 10 seconds.
func WithWriteWait(wait time.Duration) Option { return func(c *config) { c.files.WriteWait = wait } }

// AllowIO lets the io step read and write any file that the process can. Leave it off for queries that you do not trust.
func AllowIO() Option { return func(c *config) { c.compiler.AllowIO = true } }

// NoRewrites turns off the rewrites that make traversals faster, to see what they do.
func NoRewrites() Option { return func(c *config) { c.compiler.NoRewrites = true } }

func configure(options []Option) config {
	var c config
	for _, option := range options {
		option(&c)
	}
	c.limits = c.limits.OrDefault()
	c.compiler.MaxNesting = c.limits.Nesting
	return c
}

// OpenMemory returns an empty database that lives in memory.
func OpenMemory(options ...Option) *DB {
	c := configure(options)
	return newDB(c, graph.NewStore(graph.StoreOptions{ReadOnly: c.files.ReadOnly, WriteWait: c.files.WriteWait}), nil)
}

func newDB(c config, store *graph.Store, home backend.Home) *DB {
	return &DB{store: store, home: home, limits: c.limits, compiler: gremlin.NewCompiler(c.compiler), derived: derive.Engine{Limits: c.limits}}
}

// Close waits for an open write transaction, as a writer does, and closes the database. If that wait fails,
// with [graph.ErrBusy], the database stays open. A second Close does nothing.
// Cursors and elements that have a version can still read it.
func (db *DB) Close() error {
	if err := db.store.Close(); err != nil {
		return err
	}
	db.closed.Store(true)
	if db.home == nil {
		return nil
	}
	return db.home.Close()
}

// G returns the traversal to start from. Each traversal built on it sees the version that is current
// when it runs, and one that writes is a transaction of its own.
func (db *DB) G() Traversal { return Traversal{db: db} }

// Limits returns the limits of each statement, with the defaults filled in.
func (db *DB) Limits() Limits { return db.limits }

// Compiler returns the compiler of the database's traversals, to which you can add steps, aliases and rewrites.
func (db *DB) Compiler() *gremlin.Compiler { return db.compiler }

// View calls read with a transaction that sees one version. It never waits, and blocks no one.
func (db *DB) View(read func(*Tx) error) error {
	g, err := db.current()
	if err != nil {
		return err
	}
	return read(&Tx{db: db, graph: g})
}

func (db *DB) current() (*graph.Graph, error) {
	if db.closed.Load() {
		return nil, ErrClosed
	}
	if db.shared != nil {
		if err := db.shared.Stopped(); err != nil {
			return nil, err
		}
	}
	return db.store.Current(), nil
}

// Update calls write in a transaction, and commits if it returns nil. On an error, a panic or the end of ctx
// nothing changes. Writers take turns, so inside write use only its Tx: a write through the DB would wait
// for this one, and fail with [graph.ErrBusy].
//
// In a database from package replica, write is run again if another instance has committed first.
func (db *DB) Update(ctx context.Context, write func(*Tx) error) error {
	return db.update(ctx, func(g *graph.Graph) error {
		tx := &Tx{db: db, graph: g, ctx: ctx}
		db.derived.Begin(g)
		defer func() { tx.done = true }()
		if err := write(tx); err != nil {
			return err
		}
		tx.settle()
		return tx.failure
	})
}
