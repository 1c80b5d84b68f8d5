package wend

import (
	"context"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/hooks/delegate"
	"github.com/wendgraph/wend/pipe"
)

// A Cursor reads a traversal's results and keeps its place: asking for more does only the work for those.
// It sees the graph as it was when the cursor was made. It holds no lock, so it can be kept for long, or
// dropped without Close. It is for one goroutine at a time.
//
// The cursor of a remote traversal holds a connection until its last result, so close that one.
type Cursor struct {
	lazy    pipe.Cursor
	written []graph.Value // the results of a traversal that wrote, which has run to its end
	tx      *Tx           // set if the results come from a snapshot of an open transaction
	value   graph.Value
	err     error

	remote delegate.Rows // in place of lazy, for a traversal that runs on a server
	memory int64         // that one Take of those may hold
}

// Cursor starts the traversal. One that writes runs and commits here, and one that only reads does nothing
// until it is asked. ctx applies for as long as the cursor is used.
func (t Traversal) Cursor(ctx context.Context) *Cursor {
	if t.isRemote() {
		return t.remoteCursor(ctx)
	}
	c := new(Cursor)
	planned, err := t.planned()
	if err != nil {
		c.err = err
		return c
	}
	plan, input := planned.Parts()
	if plan.Writes() {
		c.written, c.err = Collect[graph.Value](ctx, t)
		return c
	}
	g, err := t.version()
	c.err = err
	if err == nil {
		if g.Writable() {
			c.tx = t.tx
		}
		c.lazy = plan.OpenWith(ctx, g.Snapshot(), t.db.limits, input)
	}
	return c
}

// Next moves to the next result, and reports whether there is one. When there is none, check [Cursor.Err].
func (c *Cursor) Next() bool {
	if c.remote != nil {
		return c.nextRemote()
	}
	if len(c.written) > 0 {
		c.value, c.written = c.written[0], c.written[1:]
		return true
	}
	if c.err != nil || !c.advance() {
		c.value = graph.Value{}
		return false
	}
	c.value = c.lazy.Value()
	if c.tx != nil && !c.tx.done && c.value.Kind().IsElement() {
		if writable, ok := c.tx.graph.Resolve(c.value.Element()); ok {
			c.value = writable.Value()
		}
	}
	return true
}

// advance moves the lazy cursor. If a Go function panics in it, the results end with an error, since the
// pipes have lost their place.
func (c *Cursor) advance() (more bool) {
	c.err = errInterrupted
	if c.tx == nil || c.tx.done {
		more = c.lazy.Next()
	} else { // a Go function may write to the transaction
		_ = c.tx.atomically(func() error {
			more = c.lazy.Next()
			return c.lazy.Err()
		})
	}
	c.err = nil
	return more
}

// Value returns the result that Next moved to.
func (c *Cursor) Value() graph.Value { return c.value }

// Take returns the next n results, and fewer only at their end.
func (c *Cursor) Take(n int) ([]graph.Value, error) {
	if c.remote != nil {
		return takeRemote[graph.Value](c, n)
	}
	var page []graph.Value
	c.lazy.Expect(n)
	defer c.lazy.Release()
	for len(page) < n && c.Next() {
		c.lazy.Hold(c.value)
		page = append(page, c.value)
	}
	if err := c.Err(); err != nil {
		return nil, err
	}
	return page, nil
}

// Err returns the error that ended the results, if any.
func (c *Cursor) Err() error {
	if c.err != nil {
		return c.err
	}
	return c.lazy.Err()
}

// Close ends the results early, and lets the next run reuse the cursor's buffers.
func (c *Cursor) Close() {
	if c.remote != nil {
		c.remote.Close()
	}
	c.written = nil
	c.lazy.Close()
}
