package graph

import (
	"errors"

	"github.com/wendgraph/wend/internal/storage"
)

// The errors of this package wrap one of these, and add what and where.
var (
	// ErrNotFound means that an element was deleted or never was in this graph.
	ErrNotFound = errors.New("not found")
	// ErrExists means that an ID, an index or a unique value is taken.
	ErrExists = errors.New("already exists")
	// ErrInvalid means that a value cannot be stored or converted, or breaks a rule of the model.
	ErrInvalid = errors.New("invalid value")
	// ErrDerived means a write to a prop that is [Derived], or one that would leave such a prop untrue.
	ErrDerived = errors.New("derived prop")
	// ErrReadOnly means a write to a version that is not an open transaction's.
	ErrReadOnly = errors.New("the graph is read-only here")
	// ErrBusy means that a writer gave up waiting for the one before it.
	ErrBusy = errors.New("another write transaction is still open")
	// ErrClosed means a write after Close.
	ErrClosed = errors.New("the database is closed")
	// ErrCorrupt means that [Graph.Check] found a broken invariant.
	ErrCorrupt = storage.ErrCorrupt
)
