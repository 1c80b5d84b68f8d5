package remote

import (
	"context"
	"errors"
	"fmt"
	"runtime"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/internal/hooks/delegate"
	"github.com/wendgraph/wend/internal/wire"
)

// An engine runs the traversals of a client, or of one of its transactions.
type engine struct {
	client *Client
	tx     *Tx // or nil
}

// Open translates a program and sends it.
func (e engine) Open(ctx context.Context, p gremlin.Program) (delegate.Rows, error) {
	q, err := newQuery(p, e.client.dialect)
	if err != nil {
		return nil, err
	}
	x, err := e.newExchange(ctx, q.sent)
	if err != nil {
		return nil, err
	}
	r := &results{ctx: ctx, engine: e, query: q, exchange: x}
	var rows []wire.Row
	switch {
	case e.tx != nil:
		rows, err = e.tx.run(ctx, x, q.writes)
	case q.writes:
		rows, err = e.client.write(ctx, x)
	case len(q.endings) > 0:
		rows, _, err = e.client.read(ctx, x, (*exchange).all, false)
	default:
		rows, r.loan, err = e.client.read(ctx, x, (*exchange).start, false)
	}
	if err != nil {
		return nil, e.client.explained(err, q)
	}
	if r.loan != nil { // a cursor may be dropped without Close
		runtime.AddCleanup(r, func(l *loan) { l.end(false) }, r.loan)
	}
	rows, err = q.finish(rows)
	if err != nil {
		return nil, err
	}
	r.accept(rows)
	if r.err != nil && q.writes {
		return nil, fmt.Errorf("the traversal has made its writes, but the props of its results could not be read: %w", r.err)
	}
	return r, nil
}

func (e engine) newExchange(ctx context.Context, p gremlin.Program) (*exchange, error) {
	if e.tx != nil {
		return e.client.bytecodeExchange(ctx, p, e.tx.session)
	}
	return e.client.bytecodeExchange(ctx, p, "")
}

// explained adds wend's own account of a mistake, which names the step and its place in the text, to a server's
// refusal of bytecode. A traversal is not checked before it is sent, since an engine may take more than wend does.
func (c *Client) explained(err error, q *query) error {
	refusal, ok := errors.AsType[*Error](err)
	if !ok || refusal.Status != int(wire.StatusSerialization) {
		return err
	}
	_, mistake := c.local.G().Append(q.written).Plan()
	if mistake == nil {
		return err
	}
	return fmt.Errorf("%w (%w)", mistake, err)
}

// results are the rows of a traversal. They are read from the connection a batch at a time, as they are asked for.
type results struct {
	ctx      context.Context
	engine   engine
	query    *query
	exchange *exchange
	loan     *loan // nil once the server has no more to send

	batch []wire.Row // what is left of the last one
	err   error
}

func (r *results) Next() (graph.Value, bool) {
	for len(r.batch) > 0 || r.loan != nil {
		switch {
		case r.ctx.Err() != nil && !r.query.writes: // a write that was made is not reported as failed
			r.fail(context.Cause(r.ctx))
		case len(r.batch) == 0:
			r.fetch()
		case r.batch[0].Bulk == 0:
			r.batch = r.batch[1:]
		default:
			r.batch[0].Bulk--
			v := r.batch[0].Value
			if r.batch[0].Bulk == 0 {
				r.batch = r.batch[1:]
			}
			return v, true
		}
	}
	return graph.Value{}, false
}

func (r *results) fetch() {
	rows, err := r.exchange.next(r.ctx)
	if r.exchange.complete {
		r.loan.end(true)
		r.loan = nil
	}
	if err != nil {
		r.fail(err)
		return
	}
	r.accept(rows)
}

// accept makes a batch the present one, with what the protocol has left out of it.
func (r *results) accept(rows []wire.Row) {
	if r.query.givesEntries {
		restoreEntries(rows)
	}
	r.batch = rows
	if err := r.engine.addProps(r.ctx, r.query, rows); err != nil {
		r.fail(err)
	}
}

func (r *results) fail(err error) {
	r.err = err
	r.Close()
}

func (r *results) Err() error { return r.err }

// Close hangs up if the server is still sending, which is the only way to stop it.
func (r *results) Close() {
	if r.loan != nil {
		r.loan.end(false)
	}
	r.loan, r.batch = nil, nil
}
