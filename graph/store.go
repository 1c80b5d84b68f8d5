package graph

import (
	"cmp"
	"context"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/wendgraph/wend/internal/storage/table"
)

// DefaultWriteWait is how long a writer waits for one other transaction, unless told otherwise.
const DefaultWriteWait = 10 * time.Second

// StoreOptions configure a [Store]. The zero value is an empty store in memory.
type StoreOptions struct {
	Initial   *Graph        // the first version
	ReadOnly  bool          // every Update fails with [ErrReadOnly]
	Journal   journal       // for package persist, and no part of the stable API
	WriteWait time.Duration // how long to wait for one other transaction; see [Store.Update]
}

// A Store publishes the versions of a graph. It is safe for concurrent use.
type Store struct {
	current    atomic.Pointer[Graph]
	writing    chan struct{} // full while a transaction is open
	finished   atomic.Uint64 // counts transactions, so that a waiting writer can see progress
	lastWriter table.Stamp   // that the next transaction goes on from, or 0
	journal    journal
	writeWait  time.Duration
	readOnly   bool
	closed     atomic.Bool
}

// NewStore returns a store.
func NewStore(options StoreOptions) *Store {
	s := &Store{writing: make(chan struct{}, 1), journal: options.Journal, writeWait: cmp.Or(options.WriteWait, DefaultWriteWait)}
	s.readOnly = options.ReadOnly
	if options.Initial == nil {
		options.Initial = New()
	}
	first := options.Initial.Clone()
	first.seal()
	s.current.Store(first)
	return s
}

// Current returns the latest committed version. It never waits, and holding the version blocks no one.
func (s *Store) Current() *Graph { return s.current.Load() }

// View calls read with the latest committed version.
func (s *Store) View(read func(*Graph) error) error { return read(s.Current()) }

// Update calls write with the next version, and publishes it if write returns nil and ctx has not ended.
// On an error or a panic nothing changes, and the panic goes on.
//
// Writers take turns. One that finds the same transaction open for a whole WriteWait fails with [ErrBusy].
func (s *Store) Update(ctx context.Context, write func(*Graph) error) error {
	if s.readOnly {
		return fmt.Errorf("%w: the database was opened for reading only", ErrReadOnly)
	}
	if err := s.waitTurn(ctx); err != nil {
		return err
	}
	if s.closed.Load() {
		<-s.writing
		return ErrClosed
	}
	base := s.Current()
	next := base.successor(s.lastWriter.Next())
	s.lastWriter = 0 // writes that are dropped end the line
	next.journal = s.journal
	committed := false
	defer func() {
		if !committed {
			if next.version.Writes() == 0 { // every change to a table counts as a write, or it would not be committed
				s.lastWriter = next.version.Stamp()
			}
			*next = *base // for the elements that outlive the transaction
			if s.journal != nil {
				s.journal.Rollback()
			}
		}
		s.finished.Add(1)
		<-s.writing
	}()

	switch err := write(next); {
	case err != nil:
		return err
	case ctx.Err() != nil:
		return context.Cause(ctx)
	case next.version.Writes() == 0:
		return nil
	}
	writer := next.version.Stamp()
	next.seal()
	if s.journal != nil {
		if err := s.journal.Commit(next); err != nil {
			return err
		}
	}
	committed, s.lastWriter = true, writer
	s.current.Store(next)
	return nil
}

// Close waits its turn as a writer does, and makes every later Update fail with [ErrClosed]. Reading goes on.
// If it fails, with [ErrBusy], the store stays open.
func (s *Store) Close() error {
	if err := s.waitTurn(context.Background()); err != nil {
		return err
	}
	s.closed.Store(true)
	<-s.writing
	return nil
}

func (s *Store) waitTurn(ctx context.Context) error {
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	select {
	case s.writing <- struct{}{}:
		return nil
	default:
	}
	for {
		finished := s.finished.Load()
		select {
		case s.writing <- struct{}{}:
			return nil
		case <-ctx.Done():
			return context.Cause(ctx)
		case <-time.After(s.writeWait):
			if s.finished.Load() == finished {
				return fmt.Errorf("%w after %s: is this write nested inside an Update? There, write through its transaction", ErrBusy, s.writeWait)
			}
		}
	}
}
