package wend

import (
	"context"
	"iter"

	"github.com/wendgraph/wend/graph"
)

// WatchOptions say what to watch: Labels, Keys, the IDs of Nodes and Edges, and how long a Backlog to allow.
// The zero value is everything.
type WatchOptions = graph.WatchOptions

// A Commit is what one transaction did.
type Commit struct {
	// Number is one more than that of the commit before.
	Number uint64
	// Before and After read the database as it was on either side of the commit, as a Tx of [DB.View] does.
	Before, After *Tx

	commit graph.Commit
}

// Changes yields the commit's net changes to nodes and edges that pass the watcher's filters. See [graph.Commit.Changes].
func (c Commit) Changes() iter.Seq[graph.Change] { return c.commit.Changes() }

// Watch yields, in order, each commit that readers come to see after Watch returns, even if the loop starts later.
// A rollback yields nothing. Writers never wait for a watcher, and the body of the loop may write.
//
// The sequence is for one loop. Unless that breaks, it ends with an error: the cause of the end of ctx, [ErrClosed]
// after the last commit of a database that was closed, or [graph.ErrFellBehind].
func (db *DB) Watch(ctx context.Context, options WatchOptions) iter.Seq2[Commit, error] {
	commits := db.store.Watch(ctx, options)
	return func(yield func(Commit, error) bool) {
		for c, err := range commits {
			var commit Commit
			if err == nil {
				commit = Commit{Number: c.Number, Before: &Tx{db: db, graph: c.Before}, After: &Tx{db: db, graph: c.After}, commit: c}
			}
			if !yield(commit, err) {
				return
			}
		}
	}
}
