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
	// Update takes the place of the store's, and may call write more than once.
	Update(ctx context.Context, write func(*graph.Graph) error) error
	// Stopped returns the fault after which the store must not be read, or nil.
	Stopped() error
}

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
}

// Wend is the [Bridge]. It is set when package wend is initialized.
var Wend any
