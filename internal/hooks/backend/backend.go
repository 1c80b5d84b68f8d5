// Package backend joins a wend.DB to the place where its commits are kept. Package replica builds a DB through it,
// so that package wend needs neither to export the means nor to link a network client.
package backend

import (
	"context"
	"errors"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/persist"
)

// The errors of a [Shared] home, which package replica exports. They are here for the server, which has to tell
// a client whether to try again.
var (
	ErrUnavailable    = errors.New("the cluster is unavailable")
	ErrUnknownOutcome = errors.New("the outcome of the commit is unknown")
	ErrConflict       = errors.New("other instances kept committing first")
)

// A Home keeps the commits of a store. Its methods do the work of those of wend.DB.
type Home interface {
	Store() *graph.Store
	Info() persist.Info
	Backup(path string) error
	Checkpoint() error
	Check() error
	// Close comes after the store is closed.
	Close() error
}

// A Shared home is written to by other instances too.
type Shared interface {
	Home
	// Begin starts a run of a transaction, in place of the store's Update. Unless it fails, End must follow.
	// It does not take the transaction's function, which Go would then keep on the heap in every kind of database.
	Begin(ctx context.Context, lostRuns int) (*graph.Graph, End, error)
	// Stopped returns the fault after which the store must not be read, or nil.
	Stopped() error
}

// An End commits a run of a transaction, or drops it after a failure. If the run has lost to another instance's
// commit, the caller begins the next.
type End func(failure error) (lost bool, err error)

// ErrNoReturn is the failure of a transaction whose function has panicked, or ended its goroutine.
var ErrNoReturn = errors.New("the transaction's function did not return")

// Settings are the options that only a shared home understands, as that home's own type.
type Settings []any

// A Bridge reaches the private parts of package wend. DB is *wend.DB and Option is wend.Option, which this
// package cannot name.
type Bridge[DB, Option any] struct {
	// Option wraps one of the [Settings].
	Option func(setting any) Option
	// Open makes a database of the home that open returns.
	Open func(options []Option, open func(persist.Options, Settings) (Shared, error)) (DB, error)
	// SharedOf returns nil for a database in memory or in files.
	SharedOf func(DB) Shared
	// Current returns the version that a View would see, without the allocation of a transaction.
	Current func(DB) (*graph.Graph, error)
}

// Wend is the [Bridge]. It is set when package wend is initialized.
var Wend any
