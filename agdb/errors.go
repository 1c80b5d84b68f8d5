package agdb

import (
	"fmt"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/pipe"
)

// The errors of this package wrap one of these, and name the id, alias, key or counts.
var (
	// ErrNotFound means that an id, an alias, a key or an index does not exist.
	ErrNotFound = graph.ErrNotFound
	// ErrExists means that an index exists already.
	ErrExists = graph.ErrExists
	// ErrInvalid means that a query makes no sense, or that a value cannot be converted.
	ErrInvalid = graph.ErrInvalid
	// ErrLimit means that a query passed one of the database's limits.
	ErrLimit = pipe.ErrLimit
)

// A SyntaxError is a fault in JSON, with its place. It wraps [ErrInvalid] or [ErrLimit].
type SyntaxError struct {
	Line, Column int // from 1; the column counts characters
	Err          error
}

func (e *SyntaxError) Error() string {
	return fmt.Sprintf("line %d, column %d: %v", e.Line, e.Column, e.Err)
}

func (e *SyntaxError) Unwrap() error { return e.Err }

// A fault wraps a sentinel such as ErrNotFound, but has a text of its own, as agdb words it.
type fault struct {
	text string
	kind error
}

func (f *fault) Error() string { return f.text }
func (f *fault) Unwrap() error { return f.kind }

func invalid(format string, args ...any) error {
	return &fault{fmt.Sprintf(format, args...), ErrInvalid}
}

func notFound(format string, args ...any) error {
	return &fault{fmt.Sprintf(format, args...), ErrNotFound}
}

func missingKey(key Value, id ID) error { return notFound("key '%s' not found on id '%d'", key, id) }

func tooDeep(nesting int) error {
	return fmt.Errorf("%w: conditions are nested more than %d deep", ErrLimit, nesting)
}
