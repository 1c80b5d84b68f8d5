package replica

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/hooks/backend"
	"github.com/wendgraph/wend/internal/storage/raw"
)

// maxRuns bounds the runs of one transaction. From the second on its instance has the turn, so it loses again only
// if that is taken away, or to an instance that has yet to learn who is waiting.
const maxRuns = 10

func (in *instance) writable() error {
	if in.ReadOnly {
		return fmt.Errorf("%w: the database was opened for reading only", graph.ErrReadOnly)
	}
	return context.Cause(in.life)
}

// Begin starts a run of a transaction. The store's Update works on another goroutine, which lends the transaction
// to this one, so that this one can stop waiting for the commit when ctx ends.
func (in *instance) Begin(ctx context.Context, lostRuns int) (*graph.Graph, backend.End, error) {
	if lostRuns == maxRuns {
		return nil, nil, in.wrap("commit to", fmt.Errorf("%w, in all %d runs of the transaction", ErrConflict, maxRuns))
	}
	if err := cmp.Or(in.writable(), context.Cause(ctx)); err != nil {
		return nil, nil, err
	}
	if err := in.enter(ctx, lostRuns > 0); err != nil {
		return nil, nil, in.wrap("write to", err)
	}
	started := make(chan *graph.Graph)
	r := &openRun{verdict: make(chan error), outcome: make(chan error, 1)}
	go func() {
		err := in.store.Update(ctx, func(g *graph.Graph) error {
			started <- g
			return <-r.verdict
		})
		in.locked(func() {}) // readers may see a new commit
		r.outcome <- err
	}()
	select {
	case r.graph = <-started:
		return r.graph, func(failure error) (bool, error) { return in.endRun(ctx, r, failure) }, nil
	case err := <-r.outcome:
		in.leave()
		return nil, nil, err
	}
}

// An openRun is a run of a transaction, whose Update waits for a verdict and then gives its outcome.
type openRun struct {
	graph            *graph.Graph
	verdict, outcome chan error
}

// endRun commits a run, unless it has failed.
//
// One that fails or writes nothing appends nothing, so nothing shows whether it saw the newest version. Its verdict
// (there is no such node, the name is taken) may be out of date, and is confirmed by a mark.
func (in *instance) endRun(ctx context.Context, r *openRun, failure error) (lost bool, err error) {
	defer in.leave()
	base, wrote := r.graph.CommitNumber(), raw.Of(r.graph).Writes() > 0
	failure = cmp.Or(failure, context.Cause(ctx))
	r.verdict <- failure
	err = in.awaitOutcome(ctx, r.outcome, failure, wrote)
	switch {
	case errors.Is(err, errLost):
		return true, nil
	case wrote && err == nil || ctx.Err() != nil || errors.Is(failure, backend.ErrNoReturn):
		return false, err
	case errors.Is(err, ErrUnavailable) || errors.Is(err, ErrUnknownOutcome):
		return false, err
	}
	if unconfirmed := in.confirmHead(ctx); unconfirmed != nil {
		return false, cmp.Or(err, in.wrap("write to", unconfirmed))
	}
	return peek(in, func() bool { return in.foreign > base }), err
}

func (in *instance) awaitOutcome(ctx context.Context, outcome <-chan error, failure error, wrote bool) (err error) {
	select {
	case err = <-outcome:
	case <-ctx.Done():
		select {
		case err = <-outcome:
		case <-time.After(patience):
			err = unknownOutcome("the context ended before the cluster answered", context.Cause(ctx))
			err = in.wrap("commit to", err)
		}
	}
	if errors.Is(err, ErrUnknownOutcome) && (failure != nil || !wrote) { // it was waiting for the commits that it had seen
		return cmp.Or(failure, context.Cause(ctx), in.wrap("write to", fmt.Errorf("%w: an earlier commit got no answer", ErrUnavailable)))
	}
	return err
}

// syncs lets one mark serve all who asked before it was sent.
type syncs struct {
	begun, finished uint64
	rested          time.Time // when the next may disturb the holder of the turn
}

// confirmHead returns once the head is past every entry that was stored before the call. Only an append can show
// that: a leader that has been replaced goes on answering questions for a while.
func (in *instance) confirmHead(ctx context.Context) error {
	needed := peek(in, func() uint64 { return in.syncs.begun + 1 })
	select {
	case in.syncing <- struct{}{}:
		defer func() { <-in.syncing }()
	case <-ctx.Done():
		return context.Cause(ctx)
	}
	var number uint64
	err := in.await(ctx, func() error {
		switch {
		case in.syncs.finished >= needed:
		case in.line.holder() != noOne && time.Now().Before(in.syncs.rested): // each mark costs the holder a try
			return errNotYet
		default:
			in.syncs.begun++
			number = in.syncs.begun
		}
		return nil
	})
	if err != nil || number == 0 {
		return err
	}
	start := time.Now()
	if err := in.mark(ctx, header{Kind: kindSync}); err != nil {
		return err
	}
	const restFactor = 4
	in.locked(func() {
		in.syncs.finished, in.syncs.rested = number, time.Now().Add(min(restFactor*time.Since(start), time.Second))
	})
	in.checkpointIfDue()
	return nil
}

func (in *instance) sync(ctx context.Context) error {
	if err := in.confirmHead(ctx); err != nil {
		return err
	}
	return in.awaitCommit(ctx, in.position().Commit)
}
