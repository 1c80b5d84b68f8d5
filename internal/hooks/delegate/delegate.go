// Package delegate lets a traversal of package wend run on an engine elsewhere, without wend linking the code
// that talks to one.
package delegate

import (
	"context"
	"fmt"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/base/limit"
	"github.com/wendgraph/wend/internal/program"
)

// An Engine runs programs.
type Engine interface {
	// Open starts a program, which may end in terminal steps such as tryNext or iterate. One that writes has
	// finished when Open returns. ctx applies for as long as the rows are read.
	Open(ctx context.Context, p program.Program) (Rows, error)
}

// Rows are the results of one program.
type Rows interface {
	// Next returns the next result. When there is none, check Err.
	Next() (v graph.Value, ok bool)
	Err() error
	// Close ends the results early.
	Close()
}

// Start returns the wend.Traversal without steps whose traversals run on an engine. It takes its limits and its
// cache of parsed text from a *wend.DB. Package wend sets it, and so neither type can be named here.
var Start func(db any, engine Engine) (traversal any)

// A Budget is the memory, in bytes, that results which are held together may take.
type Budget struct {
	Limit int64
	spent int64
}

// Hold counts a result against the budget.
func (b *Budget) Hold(v graph.Value) error {
	const placeInSlice = 24
	b.spent += placeInSlice + v.Footprint().Bytes
	if b.spent > b.Limit {
		return fmt.Errorf("%w: the results take more than %d bytes of memory", limit.ErrExceeded, b.Limit)
	}
	return nil
}
