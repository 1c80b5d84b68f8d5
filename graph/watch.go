package graph

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"time"
)

// DefaultBacklog is how many commits may wait for a watcher, unless it says otherwise.
const DefaultBacklog = 8192

// ErrFellBehind means that a watcher was dropped, because more commits waited for it than its backlog allows.
var ErrFellBehind = errors.New("the watcher fell too far behind")

// WatchOptions say what to watch. The zero value is every commit, with all its changes. With a filter, a change must
// pass each one that is set, and a commit that has no such change is skipped.
type WatchOptions struct {
	// Labels keeps the changes to nodes with one of these labels and to edges of one of these types, before the commit or after it.
	Labels []string
	// Keys keeps only changes of props, with one of these keys.
	Keys []string
	// Nodes and Edges, if either is set, keep the changes to the elements with these IDs, which need not exist yet.
	Nodes, Edges []Value
	// Backlog is how many commits may wait for the watcher, whether or not they pass its filters. Each keeps a version in
	// memory, so a large one counts as several: as up to an eighth of the backlog. The default is [DefaultBacklog].
	Backlog int
}

// A Commit is what one transaction did.
type Commit struct {
	Number        uint64 // the [Graph.CommitNumber] of After
	Before, After *Graph

	touched *touchLog
	filter  *changeFilter
}

// Watch yields, in order, each commit that readers come to see after Watch returns, even if the loop starts later.
// A rollback and a transaction without writes yield nothing. Writers never wait for a watcher.
//
// The sequence is for one loop. Unless that breaks, it ends with an error: the cause of the end of ctx, [ErrClosed] after
// the last commit of a store that was closed, or [ErrFellBehind]. A read-only store has no commits, and gives [ErrReadOnly].
func (s *Store) Watch(ctx context.Context, options WatchOptions) iter.Seq2[Commit, error] {
	filter, err := newChangeFilter(options)
	if s.readOnly {
		err = fmt.Errorf("%w, so it sees no commits to watch", errOpenedReadOnly)
	}
	if err != nil {
		return func(yield func(Commit, error) bool) { yield(Commit{}, err) }
	}
	w := s.subscribe(ctx, cmp.Or(options.Backlog, DefaultBacklog))
	forget := context.AfterFunc(ctx, func() { w.stop(context.Cause(ctx)) })
	return func(yield func(Commit, error) bool) {
		defer forget()
		defer w.stop(errors.New("this watch has ended: call Watch again"))
		for {
			commit, err := w.next(ctx)
			if err != nil {
				yield(Commit{}, err)
				return
			}
			commit.filter = filter
			if (filter == nil || commit.hasChanges()) && !yield(commit, nil) {
				return
			}
		}
	}
}

// subscribe adds a watcher. Transactions that began while no one was watching have not noted what they touch, and
// their changes can be found only by comparing every element. So it lets those finish first, if that is quick.
func (s *Store) subscribe(ctx context.Context, backlog int) *watcher {
	if s.watchers.interested.Add(1) == 1 {
		const patience = 100 * time.Millisecond
		brief, cancel := context.WithTimeout(ctx, patience)
		defer cancel()
		if s.waitTurn(brief) == nil {
			s.endTurn()
			s.queue.drain()
		}
	}
	return s.watchers.add(backlog)
}

func (c Commit) hasChanges() bool {
	for range c.Changes() {
		return true
	}
	return false
}
