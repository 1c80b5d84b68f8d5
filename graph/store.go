package graph

import (
	"cmp"
	"context"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/wendgraph/wend/internal/storage/stored"
	"github.com/wendgraph/wend/internal/storage/table"
)

// DefaultWriteWait is how long a writer waits for one other transaction, unless told otherwise.
const DefaultWriteWait = 10 * time.Second

// StoreOptions configure a [Store]. The zero value is an empty store in memory.
type StoreOptions struct {
	Initial      *Graph        // the first version
	CommitNumber uint64        // of the first version
	ReadOnly     bool          // every Update fails with [ErrReadOnly]
	Journal      journal       // for package persist, and no part of the stable API
	WriteWait    time.Duration // how long to wait for one other transaction; see [Store.Update]
}

// A Store publishes the versions of a graph. It is safe for concurrent use.
type Store struct {
	current   atomic.Pointer[Graph]
	journal   journal // nil in memory
	writeWait time.Duration
	readOnly  bool
	closed    atomic.Bool

	turn       chan struct{}             // full while a transaction is open
	turnsTaken atomic.Uint64             // so that a waiting writer can see progress
	lastWriter table.Stamp               // that the next transaction goes on from, or 0; guarded by the turn
	lone       *[1]stored.Commit[*Graph] // the group of a commit that is not queued; guarded by the turn

	queues   bool // its commits wait for a sync; otherwise the queue stays empty
	queue    *commitQueue
	watchers *watchers
}

// NewStore returns a store.
func NewStore(options StoreOptions) *Store {
	s := &Store{
		journal: options.Journal, writeWait: cmp.Or(options.WriteWait, DefaultWriteWait), readOnly: options.ReadOnly,
		turn: make(chan struct{}, 1), lone: new([1]stored.Commit[*Graph]), queue: new(commitQueue), watchers: new(watchers),
	}
	s.queues = s.journal != nil && s.journal.Syncs()
	s.queue.init(s)
	if options.Initial == nil {
		options.Initial = New()
	}
	first := options.Initial.Clone()
	first.seal()
	first.commit = options.CommitNumber
	s.current.Store(first)
	return s
}

// CommitNumber returns the number of the last commit that the version includes. A store numbers its commits in
// order, without gaps, and a database in files goes on counting when it is opened again. In an open
// transaction it is the number of the commit that the transaction started from.
func (g *Graph) CommitNumber() uint64 { return g.commit }

// Current returns the latest committed version. It never waits, and holding the version blocks no one.
func (s *Store) Current() *Graph { return s.current.Load() }

// View calls read with the latest committed version.
func (s *Store) View(read func(*Graph) error) error { return read(s.Current()) }

// Update calls write with the next version, and publishes it if write returns nil and ctx has not ended.
// A version that breaks a [Unique] constraint is refused. On an error or a panic nothing changes, and the panic goes on.
//
// Writers take turns. One that finds the same transaction open for a whole WriteWait fails with [ErrBusy].
//
// In a store that syncs its commits, a turn ends before the commit is on disk, so that commits can share a sync.
// So write may see commits that [Store.Current] does not show yet. Update returns only once those are on disk
// too, and if they fail it returns their error.
func (s *Store) Update(ctx context.Context, write func(*Graph) error) (err error) {
	if s.readOnly {
		return errOpenedReadOnly
	}
	if s.queues {
		s.queue.writers.Add(1)
		defer s.queue.writers.Add(-1)
	}
	if err := s.waitTurn(ctx); err != nil {
		return err
	}
	if s.closed.Load() {
		s.endTurn()
		return ErrClosed
	}
	t := s.begin()
	defer func() { err = cmp.Or(s.end(&t), err) }()

	if err := write(t.next); err != nil {
		return err
	}
	return s.commit(ctx, &t)
}

var errOpenedReadOnly = fmt.Errorf("%w: the database was opened for reading only", ErrReadOnly)

// A transaction is one call of Update, from the start of its turn.
type transaction struct {
	base, next *Graph
	touched    *touchLog    // nil if there was no watcher and no constraint when it began
	awaits     *commitGroup // whose fate it shares: that of base and then its own; nil if there is nothing to wait for
	committed  bool         // next is published, or is the queue's
}

func (s *Store) begin() transaction {
	var t transaction
	start := func(newest *Graph, group *commitGroup, dropped bool) {
		if dropped {
			s.lastWriter = 0
		}
		t = transaction{base: newest, next: newest.successor(s.lastWriter.Next()), awaits: group}
	}
	if s.queues {
		s.queue.withNewest(start)
	} else {
		start(s.Current(), nil, false)
	}
	s.lastWriter = 0 // writes that are dropped end the line
	t.next.journal = s.journal
	if s.watchers.interested.Load() > 0 || t.next.hasConstraints() {
		t.touched = &touchLog{journal: s.journal}
		t.next.journal = t.touched
	}
	return t
}

// commit checks, seals and numbers the transaction's version, if it has writes.
func (s *Store) commit(ctx context.Context, t *transaction) error {
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	if t.next.version.Writes() == 0 {
		return nil
	}
	if err := t.checkConstraints(); err != nil {
		return err
	}
	if t.next.unsettled() {
		return errUnsettled
	}
	writer := t.next.version.Stamp()
	t.next.seal()
	t.next.commit++
	if err := s.submit(t); err != nil {
		return err
	}
	t.committed, s.lastWriter = true, writer
	return nil
}

// submit publishes a version, or hands it to the queue if that has to wait for a sync.
func (s *Store) submit(t *transaction) error {
	if s.journal != nil {
		record, err := s.journal.Finish()
		if err != nil {
			return err
		}
		if s.queues {
			return s.queue.add(t, record)
		}
		s.lone[0] = stored.Commit[*Graph]{Version: t.next, Record: record}
		defer clear(s.lone[:])
		if err := s.journal.Commit(s.lone[:]); err != nil {
			return err
		}
	}
	s.current.Store(t.next)
	s.watchers.notify(t.base, t.next, t.touched)
	return nil
}

// end gives up the turn, and waits until all that the transaction has seen or written is durable.
func (s *Store) end(t *transaction) error {
	if !t.committed {
		if t.next.version.Writes() == 0 { // every change to a table counts as a write, or it would not be committed
			s.lastWriter = t.next.version.Stamp()
		}
		if s.journal != nil {
			s.journal.Rollback()
		}
	}
	s.endTurn()
	err := s.queue.wait(t.awaits)
	if !t.committed {
		*t.next = *t.base // for the elements that outlive the transaction
	}
	return err
}

// Close waits its turn as a writer does, and makes every later Update fail with [ErrClosed]. Reading goes on.
// If it fails, with [ErrBusy], the store stays open.
func (s *Store) Close() error {
	if err := s.waitTurn(context.Background()); err != nil {
		return err
	}
	defer s.endTurn()
	s.closed.Store(true)
	s.queue.drain()
	s.watchers.end(ErrClosed)
	return nil
}

func (s *Store) waitTurn(ctx context.Context) error {
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	select {
	case s.turn <- struct{}{}:
		return nil
	default:
	}
	for {
		taken := s.turnsTaken.Load()
		select {
		case s.turn <- struct{}{}:
			return nil
		case <-ctx.Done():
			return context.Cause(ctx)
		case <-time.After(s.writeWait):
			if s.turnsTaken.Load() == taken {
				return fmt.Errorf("%w after %s: is this write nested inside an Update? There, write through its transaction", ErrBusy, s.writeWait)
			}
		}
	}
}

func (s *Store) endTurn() {
	s.turnsTaken.Add(1)
	<-s.turn
}
