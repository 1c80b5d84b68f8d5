package stored

import (
	"context"
	"iter"
)

// A Follower publishes in a store the commits that were made elsewhere. It checks no constraint, since their writer
// has, and the store's journal hears nothing of them. Each method waits for the writer's turn for as long as ctx lasts.
type Follower[V any, H ~uint32, G any] interface {
	// Replay repeats the changes of the commit with this number, which must be the next.
	Replay(ctx context.Context, number uint64, changes iter.Seq[Change[V, H]]) error
	// Replace publishes a whole version as that of a commit. If it is not the next, every watch ends.
	Replace(ctx context.Context, number uint64, version G) error
	// EndWatches ends every present and later watch with an error, once it has yielded the commits that wait for it.
	EndWatches(why error)
}

// FollowerOf returns the [Follower] of a *graph.Store. It is set when package graph is initialized.
var FollowerOf func(store any) any
