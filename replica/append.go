package replica

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"time"

	"github.com/google/uuid"

	"github.com/wendgraph/wend/graph"
	"github.com/wendgraph/wend/internal/storage/codec"
	"github.com/wendgraph/wend/internal/storage/stored"
)

// A journal takes a store's commits to the log. A group of them is one entry, so it is stored whole or not at all.
type journal struct {
	*codec.Recorder
	in *instance
}

func (journal) Syncs() bool { return true }

func (j journal) Commit(group []stored.Commit[*graph.Graph]) (err error) {
	var body []byte
	for _, c := range group {
		body, err = appendPart(body, c.Record, c.Version)
		if err != nil {
			return err
		}
	}
	base, newest := group[0].Version.CommitNumber()-1, group[len(group)-1].Version
	return j.in.wrap("commit to", j.in.appendCommits(j.in.life, base, len(group), body, newest))
}

// recordLimit is the size from which a snapshot is the cheaper form of a commit.
func (in *instance) recordLimit() int64 { return min(max(1<<20, in.snapshotSize.Load()), 64<<20) }

var (
	// errLost means that another instance has committed first, or has the turn.
	errLost = errors.New("another instance came first")
	// errDisplaced means that some other entry has the sequence that an append was meant for.
	errDisplaced = errors.New("another entry took its place")
)

// appendCommits appends commits that were made on the commit with the number base. If the store is to publish
// them itself, newest is the last one's version. If that is nil they reach the store as those of others do.
func (in *instance) appendCommits(ctx context.Context, base uint64, commits int, body []byte, newest *graph.Graph) error {
	e := entry{body: body, header: header{
		Format: entryFormat, Kind: kindCommits, Writer: in.id,
		At: position{Commit: base}, Commits: uint32(commits), Size: uint64(len(body)), BodySum: checksum(body),
	}}
	// Marks leave the graph as it is, so the same commits can follow them. Only the holder of the turn insists.
	const triesOutOfTurn = 3
	for try, deadline := 0, time.Now().Add(in.timeout); ; try++ {
		if err := peek(in, func() error { return in.mayAppend(base, try >= triesOutOfTurn) }); err != nil {
			return err
		}
		if len(body) > in.stream.largestBody() && !e.bodyIsObject() {
			if err := in.stream.put(ctx, &e.header, body); err != nil {
				return err
			}
			deadline = time.Now().Add(in.timeout)
		}
		err := in.fly(ctx, &flight{entry: e, version: newest})
		switch {
		case err == nil:
			in.checkpointIfDue()
			return nil
		case !errors.Is(err, errDisplaced):
			return err
		case time.Now().After(deadline):
			return errLost
		}
	}
}

func (in *instance) mayAppend(base uint64, needsTurn bool) error {
	holder := in.line.holder()
	if in.head.Commit != base || holder != in.id && (needsTurn || holder != uuid.Nil) {
		return errLost
	}
	return in.cutOff()
}

// A flight is an entry of commits on its way to one place in the log.
//
// Neither silence nor a refusal shows that it was not stored: a second try is refused because of the first. So it is
// sent again, unchanged, until it is acknowledged or the entry in that place has been read, whose ID settles it.
// Since it can only be stored in that place, it is never stored twice.
type flight struct {
	entry
	version *graph.Graph
	stop    context.CancelFunc // interrupts the sending
	settled bool
	outcome error
}

func (f *flight) end(outcome error) {
	f.settled, f.outcome = true, outcome
	f.stop()
}

// settle hears of the entry that follows a position, and reports whether it is this one. A nil flight is none.
func (f *flight) settle(from position, id uuid.UUID) bool {
	switch {
	case f == nil || f.settled || f.At.Sequence != from.Sequence:
		return false
	case f.ID != id:
		f.end(errDisplaced)
		return false
	}
	f.end(nil)
	return true
}

// skip hears that the flight's place was trimmed before it could be read.
func (f *flight) skip(hadCommits bool) {
	switch {
	case f == nil || f.settled:
	case hadCommits:
		// The sending goes on, since a refusal of the first try would still show that it was not stored.
		f.settled, f.outcome = true, errTrimmed
	default:
		f.end(errDisplaced)
	}
}

var errTrimmed = errors.New("its place in the log was trimmed before this instance could read it")

func (f *flight) bodyOf(id uuid.UUID) []byte {
	if f == nil || f.ID != id {
		return nil
	}
	return f.body
}

// fly appends a flight's entry at the head. If it gives up, the reader takes the entry for another's, should it turn up.
func (in *instance) fly(ctx context.Context, f *flight) (err error) {
	sending, stop := context.WithTimeout(ctx, in.timeout)
	defer stop()
	f.ID, f.stop = uuid.New(), stop
	in.locked(func() {
		if in.head.Commit != f.At.Commit || in.flight != nil {
			err = errLost
			return
		}
		f.At, in.flight = in.head, f
	})
	if err != nil {
		return err
	}
	mayBeStored, failure := in.send(sending, f)
	in.locked(func() {
		in.flight = nil
		switch {
		case f.settled && !errors.Is(f.outcome, errTrimmed):
			err = f.outcome
		case f.settled && !mayBeStored:
			err = errLost
		case f.settled:
			err = fmt.Errorf("%w: %w", ErrUnknownOutcome, f.outcome)
		case mayBeStored:
			err = unknownOutcome(in.stream.explain(failure), cmp.Or(context.Cause(ctx), context.Cause(in.life)))
		default:
			err = cmp.Or(context.Cause(ctx), context.Cause(in.life), in.stream.unavailable(failure))
		}
	})
	return err
}

func unknownOutcome(reason string, cause error) error {
	if cause == nil {
		return fmt.Errorf("%w: %s", ErrUnknownOutcome, reason)
	}
	return fmt.Errorf("%w: %s: %w", ErrUnknownOutcome, reason, cause)
}

// send publishes a flight's entry until it is acknowledged or ctx ends.
func (in *instance) send(ctx context.Context, f *flight) (mayBeStored bool, err error) {
	for {
		var sequence uint64
		brief, cancel := context.WithTimeout(ctx, requestTimeout)
		sequence, err = in.stream.publish(brief, f.entry)
		cancel()
		switch {
		case err == nil && sequence == f.At.Sequence+1:
			in.locked(func() { in.advance(f.At, f.entry) })
			return true, nil
		case err == nil:
			err = damaged(sequence, "it was appended out of place, and not after entry %d", f.At.Sequence)
			in.stop(err)
			return true, err
		case hitLimit(err) && !mayBeStored:
			return false, err
		case !reachedNoOne(err) && !wasOutrun(err):
			mayBeStored = true
		}
		if peek(in, func() bool { return f.settled }) {
			return mayBeStored, err
		}
		if sleep(ctx, patience) != nil || !mayBeStored && peek(in, in.cutOff) != nil {
			return mayBeStored, err
		}
		in.mayBeBehind.raise()
	}
}

// mark appends an entry without commits, wherever the log ends, and returns once it has been read.
func (in *instance) mark(ctx context.Context, h header) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	defer context.AfterFunc(in.life, func() { cancel(context.Cause(in.life)) })()

	h.Format, h.ID, h.Writer = entryFormat, uuid.New(), in.id
	known := in.position().Sequence
	var sequence uint64
	var cutOff error
	err := in.stream.retry(ctx, func(ctx context.Context) (err error) {
		cutOff = cmp.Or(context.Cause(in.life), peek(in, in.cutOff))
		if cutOff == nil {
			sequence, err = in.stream.publish(ctx, entry{header: h})
		}
		return err
	})
	if err := cmp.Or(cutOff, err); err != nil {
		return err
	}
	if sequence <= known {
		in.stop(damaged(sequence, "the log has lost entries: this instance had read it up to %d", known))
		return context.Cause(in.life)
	}
	return in.awaitHead(ctx, sequence)
}

func (in *instance) restore(ctx context.Context, g *graph.Graph) error {
	if g == nil {
		return fmt.Errorf("%w: the graph is nil", graph.ErrInvalid)
	}
	if err := in.writable(); err != nil {
		return err
	}
	body, err := appendPart(nil, nil, g)
	if err != nil {
		return err
	}
	for try := range maxRuns {
		if last := in.position().Commit; last > 0 {
			return fmt.Errorf("%w: the database has been written to, up to commit %d", fs.ErrExist, last)
		}
		if err := in.enter(ctx, try > 0); err != nil {
			return err
		}
		err = in.appendCommits(ctx, 0, 1, body, nil)
		in.leave()
		if err == nil {
			return in.awaitCommit(in.life, 1)
		} else if !errors.Is(err, errLost) {
			return err
		}
	}
	return ErrConflict
}
