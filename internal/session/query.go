package session

import (
	"context"
	"fmt"
	"slices"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/internal/base/limit"
	"github.com/wendgraph/wend/internal/session/script"
	"github.com/wendgraph/wend/internal/wire"
	"github.com/wendgraph/wend/pipe"
)

// A query is one traversal, with its variables bound.
type query struct {
	program     gremlin.Program
	parsed      *wend.Traversal // the same, if it came from text, which may have its plan already
	hasElements bool

	plan       *pipe.Plan
	plannedFor *graph.Graph // the version whose elements the plan holds, if it holds any
}

// A rowFunc takes a value that occurs bulk times.
type rowFunc func(v graph.Value, bulk int64) error

// prepare plans the query, and checks that the options allow it.
func (q *query) prepare(db *wend.DB, g *graph.Graph, options Options) error {
	if !options.AllowIO && slices.ContainsFunc(q.program.Steps, func(step gremlin.Step) bool { return step.Name == "io" }) {
		return fmt.Errorf("%w: io() is off, because it touches the server's files", ErrForbidden)
	}
	if err := q.planFor(db, g); err != nil {
		return err
	}
	if options.ReadOnly != "" && q.plan.Writes() {
		return fmt.Errorf("%w: the query writes, and %s", ErrForbidden, options.ReadOnly)
	}
	return nil
}

func (q *query) planFor(db *wend.DB, g *graph.Graph) (err error) {
	switch {
	case q.hasElements && q.plannedFor != g:
		q.plannedFor = g
		q.plan, err = db.G().Append(script.Resolve(q.program, g)).Plan()
	case q.plan != nil:
	case q.parsed != nil:
		q.plan, err = q.parsed.Plan()
	default:
		q.plan, err = db.G().Append(q.program).Plan()
	}
	if err != nil {
		return InvalidError{err}
	}
	return nil
}

// run gives each row as soon as it is known, so a row that blocks holds the query back.
func (q *query) run(ctx context.Context, db *wend.DB, g *graph.Graph, row rowFunc) error {
	if err := q.planFor(db, g); err != nil {
		return err
	}
	cursor := q.plan.Open(ctx, g, db.Limits())
	defer cursor.Close()
	for batch := cursor.NextBatch(); batch != nil; batch = cursor.NextBatch() {
		for i := range batch.Len() {
			if err := row(batch.Value(i), batch.Bulk(i)); err != nil {
				return err
			}
		}
		// The run looks at its context only as it works, and most of the time may be spent on the rows.
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
	}
	return cursor.Err()
}

// heldRows are results that wait for a commit, or for an assignment.
type heldRows struct {
	rows         []wire.Row
	bytes, taken int64
}

// holder returns a function that adds a row, within the memory of one statement and that of all requests.
func (h *heldRows) holder(ctx context.Context, memory int64) rowFunc {
	const rowCost, takeEvery = 64, 64 << 10
	return func(v graph.Value, bulk int64) error {
		h.rows = append(h.rows, wire.Row{Value: v, Bulk: bulk})
		h.bytes += rowCost + v.Footprint().Bytes
		if h.bytes > memory {
			return fmt.Errorf("%w: the results take more than %d bytes; if they are not needed, end with discard() or iterate()", limit.ErrExceeded, memory)
		}
		if untaken := h.bytes - h.taken; untaken > takeEvery {
			h.taken = h.bytes
			return limit.ShareOf(ctx).Take(untaken)
		}
		return nil
	}
}

func (h *heldRows) replay(sink Sink) error {
	for _, row := range h.rows {
		if err := sink.Row(row.Value, row.Bulk); err != nil {
			return err
		}
	}
	return nil
}
