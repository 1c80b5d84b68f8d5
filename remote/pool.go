package remote

import (
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/wendgraph/wend"
)

// A pool lends connections, and opens them as they are needed. That is also how a client reconnects.
type pool struct {
	config *config
	turns  chan struct{} // has an item for each loan that counts against the pool's size
	closed chan struct{}

	mutex sync.Mutex
	idle  []*conn
	open  map[*conn]bool // idle or lent; nil once the pool is closed
}

func newPool(c *config) *pool {
	return &pool{config: c, turns: make(chan struct{}, c.poolSize), closed: make(chan struct{}), open: map[*conn]bool{}}
}

// A loan is the use of a connection.
type loan struct {
	*conn
	pool     *pool
	hasTurn  bool
	once     sync.Once
	stopWait func() bool
}

// borrow returns a connection, which is hung up if ctx ends before the loan does. A request that serves another
// one goes out of turn, because that other may hold the last turn.
func (p *pool) borrow(ctx context.Context, outOfTurn bool) (*loan, error) {
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	if !outOfTurn {
		select {
		case p.turns <- struct{}{}:
		case <-p.closed:
			return nil, wend.ErrClosed
		case <-ctx.Done():
			return nil, fmt.Errorf("all %d connections of the pool stayed in use: %w", cap(p.turns), context.Cause(ctx))
		}
	}
	c, err := p.soundConn(ctx)
	if err != nil {
		if !outOfTurn {
			<-p.turns
		}
		return nil, err
	}
	l := &loan{conn: c, pool: p, hasTurn: !outOfTurn}
	l.stopWait = context.AfterFunc(ctx, func() { l.giveBack(false) })
	return l, nil
}

// end gives the connection back, or hangs up if it cannot take another request. Only the first call counts.
func (l *loan) end(reusable bool) {
	l.stopWait()
	l.giveBack(reusable)
}

func (l *loan) giveBack(reusable bool) {
	l.once.Do(func() {
		if !reusable || !l.pool.keep(l.conn) {
			l.pool.discard(l.conn)
		}
		if l.hasTurn {
			<-l.pool.turns
		}
	})
}

func (p *pool) soundConn(ctx context.Context) (*conn, error) {
	for c := p.takeIdle(); c != nil; c = p.takeIdle() {
		if c.isSound(ctx) {
			return c, nil
		}
		p.discard(c)
		p.discardIdle() // they are older still, and a ping to each would add up
	}
	if p.isClosed() {
		return nil, wend.ErrClosed
	}
	c, err := p.config.connect(ctx)
	if err != nil {
		return nil, err
	}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.open == nil {
		c.close()
		return nil, wend.ErrClosed
	}
	p.open[c] = true
	return c, nil
}

// takeIdle returns the connection that was used last, or nil.
func (p *pool) takeIdle() *conn {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if len(p.idle) == 0 {
		return nil
	}
	c := p.idle[len(p.idle)-1]
	p.idle = p.idle[:len(p.idle)-1]
	return c
}

// keep makes a connection idle, and reports whether there was room for it.
func (p *pool) keep(c *conn) bool {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.open == nil || len(p.idle) > cap(p.turns) { // one more than the turns, for a request out of turn
		return false
	}
	c.idleSince = time.Now()
	p.idle = append(p.idle, c)
	return true
}

func (p *pool) discard(c *conn) {
	c.close()
	p.mutex.Lock()
	defer p.mutex.Unlock()
	delete(p.open, c)
}

// discardIdle is for when one connection has failed, and the others have likely met the same fate.
func (p *pool) discardIdle() {
	for c := p.takeIdle(); c != nil; c = p.takeIdle() {
		p.discard(c)
	}
}

func (p *pool) isClosed() bool {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	return p.open == nil
}

func (p *pool) close() {
	p.mutex.Lock()
	open := p.open
	p.open, p.idle = nil, nil
	p.mutex.Unlock()
	if open == nil {
		return
	}
	close(p.closed)
	for c := range open {
		c.close()
	}
}
