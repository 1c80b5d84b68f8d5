package graph

import (
	"context"
	"errors"
	"fmt"
	"iter"

	"github.com/wendgraph/wend/internal/storage/stored"
)

// A follower is a store as a replica sees it. See [stored.Follower].
type follower struct{ store *Store }

func init() {
	stored.FollowerOf = func(store any) any { return follower{store.(*Store)} }
}

// takeTurn returns with the writer's turn, and with no commit queued.
func (f follower) takeTurn(ctx context.Context) error {
	err := f.store.waitTurn(ctx)
	for errors.Is(err, ErrBusy) {
		err = f.store.waitTurn(ctx)
	}
	if err != nil {
		return err
	}
	if f.store.closed.Load() {
		f.store.endTurn()
		return ErrClosed
	}
	f.store.queue.drain()
	return nil
}

func (f follower) Replay(ctx context.Context, number uint64, changes iter.Seq[change]) error {
	if err := f.takeTurn(ctx); err != nil {
		return err
	}
	s := f.store
	defer s.endTurn()
	t := s.begin()
	if number != t.base.commit+1 {
		return fmt.Errorf("%w: commit %d cannot follow commit %d", ErrInvalid, number, t.base.commit)
	}
	t.next.journal = nil
	if t.touched != nil {
		t.touched.journal = nil
		t.next.journal = t.touched
	}
	if err := t.next.replay(changes); err != nil {
		return err
	}
	s.lastWriter = t.next.version.Stamp()
	t.next.seal()
	t.next.commit = number
	s.current.Store(t.next)
	s.watchers.notify(t.base, t.next, t.touched)
	return nil
}

func (f follower) Replace(ctx context.Context, number uint64, version *Graph) error {
	next := version.Clone()
	next.seal()
	next.commit = number
	if err := f.takeTurn(ctx); err != nil {
		return err
	}
	s := f.store
	defer s.endTurn()
	s.lastWriter = 0
	before := s.current.Swap(next)
	if number == before.commit+1 {
		s.watchers.notify(before, next, nil)
	} else {
		s.watchers.dropAll(fmt.Errorf("%w: commits %d to %d came as one snapshot; watch again, and then read the graph afresh",
			ErrFellBehind, before.commit+1, number))
	}
	return nil
}

func (f follower) EndWatches(why error) { f.store.watchers.end(why) }
