package limit

import (
	"context"
	"fmt"
	"math"
	"sync/atomic"
)

// ErrPoolEmpty means that a request was refused memory because others hold it. It wraps [ErrExceeded].
var ErrPoolEmpty = fmt.Errorf("%w: the memory for all requests is in use", ErrExceeded)

// A Pool bounds the memory that many requests hold together. It is safe for concurrent use.
type Pool struct {
	size int64
	used atomic.Int64
}

// NewPool returns a pool of so many bytes.
func NewPool(size int64) *Pool { return &Pool{size: size} }

// Used returns the bytes that all shares hold.
func (p *Pool) Used() int64 { return p.used.Load() }

// NewShare returns a share that holds nothing yet.
func (p *Pool) NewShare() *Share { return &Share{pool: p} }

// A Share is what one request has taken from a pool. It is safe for concurrent use, and a nil Share has no bound.
type Share struct {
	pool *Pool
	held atomic.Int64
}

// Take adds bytes to the share. It fails with [ErrPoolEmpty] if other shares hold them, and with only
// [ErrExceeded] if the whole pool would be too small, since then it is no use to try again.
func (s *Share) Take(bytes int64) error {
	if s == nil {
		return nil
	}
	if bytes > s.pool.size-s.held.Load() {
		return fmt.Errorf("%w: the request needs more than the %d bytes of memory that all requests share", ErrExceeded, s.pool.size)
	}
	if s.pool.used.Add(bytes) > s.pool.size {
		s.pool.used.Add(-bytes)
		return ErrPoolEmpty
	}
	s.held.Add(bytes)
	return nil
}

// Held returns the bytes that the share has taken.
func (s *Share) Held() int64 {
	if s == nil {
		return 0
	}
	return s.held.Load()
}

// Give returns bytes that were taken, unless [Share.Release] has returned them already.
func (s *Share) Give(bytes int64) {
	for s != nil {
		held := s.held.Load()
		given := min(bytes, held)
		if s.held.CompareAndSwap(held, held-given) {
			s.pool.used.Add(-given)
			return
		}
	}
}

// Release gives back all that the share holds.
func (s *Share) Release() { s.Give(math.MaxInt64) }

type shareKey struct{}

// WithShare returns a context whose queries take the memory that they hold from a share.
func WithShare(ctx context.Context, share *Share) context.Context {
	return context.WithValue(ctx, shareKey{}, share)
}

// ShareOf returns the share of a context, or nil.
func ShareOf(ctx context.Context) *Share {
	share, _ := ctx.Value(shareKey{}).(*Share)
	return share
}
