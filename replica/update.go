package replica

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/wendgraph/wend/graph"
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

func (in *instance) Update(ctx context.Context, write func(*graph.Graph) error) error {
	for run := range maxRuns {
		if err := cmp.Or(in.writable(), context.Cause(ctx)); err != nil {
			return err
		}
		if err := in.enter(ctx, run > 0); err != nil {
			return in.wrap("write to", err)
		}
		if lost, err := in.runOnce(ctx, write); !lost {
			return err
		}
	}
	return in.wrap("commit to", fmt.Errorf("%w, in all %d runs of the transaction", ErrConflict, maxRuns))
}

// runOnce runs a transaction that has entered.
//
// One that fails or writes nothing appends nothing, so nothing shows whether it saw the newest version. Its verdict
// (there is no such node, the name is taken) may be out of date, and is confirmed by a mark.
func (in *instance) runOnce(ctx context.Context, write func(*graph.Graph) error) (lost bool, err error) {
	defer in.leave()
	r := in.transact(ctx, write)
	switch {
	case errors.Is(r.err, errLost):
		return true, nil
	case !r.ran || r.wrote && r.err == nil || ctx.Err() != nil || errors.Is(r.err, ErrUnavailable) || errors.Is(r.err, ErrUnknownOutcome):
		return false, r.err
	}
	if err := in.confirmHead(ctx); err != nil {
		return false, cmp.Or(r.err, in.wrap("write to", err))
	}
	return peek(in, func() bool { return in.foreign > r.base }), r.err
}

// A result is how one run of a transaction went.
type result struct {
	ran, wrote bool
	base       uint64 // the commit that it started from
	err        error
}

// transact is the store's Update, but stops waiting for the commit when ctx ends. For that the store's part runs on
// another goroutine, which lends the transaction to this one: write must panic, or end its goroutine, where it was called.
func (in *instance) transact(ctx context.Context, write func(*graph.Graph) error) (r result) {
	started, verdict, outcome := make(chan *graph.Graph), make(chan error), make(chan error, 1)
	go func() {
		err := in.store.Update(ctx, func(g *graph.Graph) error {
			started <- g
			return <-verdict
		})
		in.locked(func() {}) // readers may see a new commit
		outcome <- err
	}()
	var g *graph.Graph
	select {
	case g = <-started:
	case r.err = <-outcome:
		return r
	}

	r.ran, r.base = true, g.CommitNumber()
	failure := errors.New("the transaction's function did not return")
	defer func() {
		r.wrote = raw.Of(g).Writes() > 0
		failure = cmp.Or(failure, context.Cause(ctx))
		verdict <- failure
		r.err = in.awaitOutcome(ctx, outcome, failure, r.wrote)
	}()
	failure = write(g)
	return r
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
