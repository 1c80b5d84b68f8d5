package wend

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/wendgraph/wend/internal/hooks/delegate"
	"github.com/wendgraph/wend/pipe"
)

// This file runs the traversals that start from package remote. Such a traversal is marked by a Tx that holds
// nothing but the engine to send it to. So all that a local traversal pays for the feature is a test for a nil Tx.

func init() {
	delegate.Start = func(db any, engine delegate.Engine) any {
		return Traversal{db: db.(*DB), tx: &Tx{engine: engine}}
	}
}

var (
	errNoLocalPlan = fmt.Errorf("%w: a remote traversal has no plan here, since its server makes one", errors.ErrUnsupported)
	errNotLocal    = fmt.Errorf("%w: this needs the graph in memory, and it is on a server", errors.ErrUnsupported)
)

func (t Traversal) isRemote() bool { return t.tx != nil && t.tx.engine != nil }

// remoteCursor sends the traversal to its engine.
func (t Traversal) remoteCursor(ctx context.Context) *Cursor {
	c := &Cursor{memory: t.db.limits.Memory}
	p, err := t.Program()
	if err == nil {
		c.remote, err = t.tx.engine.Open(ctx, p)
	}
	c.err = err
	return c
}

func (c *Cursor) nextRemote() (more bool) {
	c.value, more = c.remote.Next()
	if !more && c.err == nil {
		c.err = c.remote.Err()
	}
	return more
}

// takeRemote returns up to n results, within the memory of one statement.
func takeRemote[T any](c *Cursor, n int) ([]T, error) {
	var results []T
	budget := delegate.Budget{Limit: c.memory}
	for len(results) < n && c.Next() {
		if err := budget.Hold(c.value); err != nil {
			c.err = err
			c.Close()
			return nil, err
		}
		results = append(results, *new(T))
		if err := c.value.Decode(&results[len(results)-1]); err != nil {
			return nil, fmt.Errorf("result %d: %w", len(results), err)
		}
	}
	if c.err != nil {
		return nil, c.err
	}
	return results, nil
}

func collectRemote[T any](ctx context.Context, t Traversal) ([]T, error) {
	cursor := t.remoteCursor(ctx)
	defer cursor.Close()
	return takeRemote[T](cursor, math.MaxInt)
}

func firstRemote[T any](ctx context.Context, t Traversal) (T, error) {
	results, err := collectRemote[T](ctx, t.Step("next"))
	if err != nil {
		return *new(T), err
	}
	return results[0], nil
}

// profileRemote reads the rows of the step profile.
func profileRemote(ctx context.Context, t Traversal) (pipe.Profile, error) {
	rows, err := collectRemote[struct {
		Pipe           string
		Rows, Gremlins int64
		MS             float64
	}](ctx, t.Step("profile"))
	var profile pipe.Profile
	for _, row := range rows {
		spent := time.Duration(row.MS * float64(time.Millisecond))
		profile = append(profile, pipe.Measure{Pipe: row.Pipe, Rows: row.Rows, Gremlins: row.Gremlins, Time: spent})
	}
	return profile, err
}

// explainRemote asks the server for its plan. Explain has no context, so the wait has a bound of its own.
func explainRemote(t Traversal) (string, error) {
	ctx, cancel := context.WithTimeout(context.Background(), 30*time.Second)
	defer cancel()
	return firstRemote[string](ctx, t.Step("explain"))
}
