package remote

import (
	"context"
	"errors"
	"sync/atomic"

	"github.com/wendgraph/wend"
	"github.com/wendgraph/wend/gremlin"
	"github.com/wendgraph/wend/internal/hooks/delegate"
	"github.com/wendgraph/wend/internal/program"
	"github.com/wendgraph/wend/internal/wire"
)

// A Client is a pool of connections to one server. It is safe for concurrent use.
type Client struct {
	config  *config
	pool    *pool
	dialect dialect
	local   *wend.DB // stays empty: it parses text, and words the mistakes in a traversal
	g       wend.Traversal

	// What the server has shown that it does.
	sendsProps, hasTransactions atomic.Bool
}

// Dial connects to a server, logs in if it asks for that, and finds out which Gremlin it speaks.
// ctx applies to that alone. The URL is like
//
//	ws://host:8182/gremlin
//	wss://user:password@host:8182/gremlin?source=g2
//
// where source is the server's name for the traversal source, by default g.
func Dial(ctx context.Context, url string, options ...Option) (*Client, error) {
	settings, err := configure(url, options)
	if err != nil {
		return nil, err
	}
	c := &Client{config: settings, pool: newPool(settings), local: wend.OpenMemory(wend.WithLimits(settings.limits), wend.AllowIO())}
	c.g = c.start(nil)
	c.dialect, err = c.findDialect(ctx)
	if err != nil {
		c.pool.close()
		return nil, err
	}
	return c, nil
}

// G returns the traversal to start from. Each traversal built on it is one request, and a transaction of its own
// if the engine has transactions.
func (c *Client) G() wend.Traversal { return c.g }

// Close hangs up. Traversals that are under way fail, and open transactions are rolled back.
func (c *Client) Close() error {
	c.pool.close()
	return nil
}

func (c *Client) start(tx *Tx) wend.Traversal {
	return delegate.Start(c.local, engine{c, tx}).(wend.Traversal)
}

// findDialect asks by trying, since the protocol has no word for a version: discard() came with 3.8.
func (c *Client) findDialect(ctx context.Context) (dialect, error) {
	l, err := c.pool.borrow(ctx, false)
	if err != nil {
		return 0, err
	}
	try := func(steps ...gremlin.Step) error {
		x, err := c.bytecodeExchange(context.Background(), gremlin.Program{Steps: steps}, "")
		if err == nil {
			_, err = x.all(ctx, l.conn)
		}
		return err
	}
	found, inject := tinkerPop38, program.StepOf("inject", intArg(0))
	if l.isWend {
		found = wendDialect
	}
	err = try(inject, program.StepOf("discard"))
	if isRefusal(err) {
		found, err = tinkerPop37, try(inject)
	}
	l.end(err == nil)
	return found, err
}

// write sends a request once, and returns all its rows.
func (c *Client) write(ctx context.Context, x *exchange) ([]wire.Row, error) {
	l, err := c.pool.borrow(ctx, false)
	if err != nil {
		return nil, err
	}
	rows, err := x.all(ctx, l.conn)
	l.end(x.complete)
	return rows, unsettled(err)
}

// A reader is [exchange.start] or [exchange.all].
type reader func(*exchange, context.Context, *conn) ([]wire.Row, error)

// read sends a request that does not write, and once more if the connection fails. The loan that it returns is
// nil unless there are more rows to come.
func (c *Client) read(ctx context.Context, x *exchange, read reader, outOfTurn bool) ([]wire.Row, *loan, error) {
	for isLastTry := false; ; isLastTry = true {
		l, err := c.pool.borrow(ctx, outOfTurn)
		if err != nil {
			return nil, nil, err
		}
		rows, err := read(x, ctx, l.conn)
		if err == nil && !x.complete {
			return rows, l, nil
		}
		l.end(x.complete)
		if isLastTry || !errors.Is(err, errLost) {
			return rows, nil, err
		}
		c.pool.discardIdle()
	}
}
